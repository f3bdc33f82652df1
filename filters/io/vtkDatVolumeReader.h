/**
 * @class vtkDatVolumeReader
 * @brief Reads a .dat header and the raw file that it names.
 *
 * It knows the dialects of OpenQVis, ImageVis3D, Voreen and Inviwo.
 */
#ifndef vtkDatVolumeReader_h
#define vtkDatVolumeReader_h

#include "vtkVolumeFileReader.h"

class ISOLITHFILTERS_EXPORT vtkDatVolumeReader : public vtkVolumeFileReader
{
public:
    static vtkDatVolumeReader *New();
    vtkTypeMacro(vtkDatVolumeReader, vtkVolumeFileReader);

    /// Whether the file is meant to be of this format, even if it is damaged.
    int CanReadFile(const char *fileName);

protected:
    vtkDatVolumeReader() = default;
    ~vtkDatVolumeReader() override = default;

    std::unique_ptr<isolith::VolumeFile> Open(isolith::Run &run) override;

private:
    vtkDatVolumeReader(const vtkDatVolumeReader &) = delete;
    void operator=(const vtkDatVolumeReader &) = delete;
};

#endif
