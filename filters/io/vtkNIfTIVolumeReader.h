/**
 * @class vtkNIfTIVolumeReader
 * @brief Reads a NIfTI-1 or NIfTI-2 file in world coordinates, with scaled values.
 *
 * The sform places the image, or else the qform. The fourth dimension is time, the fifth gives components.
 */
#ifndef vtkNIfTIVolumeReader_h
#define vtkNIfTIVolumeReader_h

#include "vtkVolumeFileReader.h"

class ISOLITHFILTERS_EXPORT vtkNIfTIVolumeReader : public vtkVolumeFileReader
{
public:
    static vtkNIfTIVolumeReader *New();
    vtkTypeMacro(vtkNIfTIVolumeReader, vtkVolumeFileReader);

    /// Whether the file is meant to be of this format, even if it is damaged.
    int CanReadFile(const char *fileName);

protected:
    vtkNIfTIVolumeReader() = default;
    ~vtkNIfTIVolumeReader() override = default;

    std::unique_ptr<isolith::VolumeFile> Open(isolith::Run &run) override;

private:
    vtkNIfTIVolumeReader(const vtkNIfTIVolumeReader &) = delete;
    void operator=(const vtkNIfTIVolumeReader &) = delete;
};

#endif
