/**
 * @class vtkDensityMapReader
 * @brief Reads a CCP4 or MRC density map, plain or gzipped.
 *
 * The image's axes run along the edges a, b and c of the unit cell, whatever their order in the file.
 */
#ifndef vtkDensityMapReader_h
#define vtkDensityMapReader_h

#include "vtkVolumeFileReader.h"

class ISOLITHFILTERS_EXPORT vtkDensityMapReader : public vtkVolumeFileReader
{
public:
    static vtkDensityMapReader *New();
    vtkTypeMacro(vtkDensityMapReader, vtkVolumeFileReader);

    /// Whether the file is meant to be of this format, even if it is damaged.
    int CanReadFile(const char *fileName);

protected:
    vtkDensityMapReader() = default;
    ~vtkDensityMapReader() override = default;

    std::unique_ptr<isolith::VolumeFile> Open(isolith::Run &run) override;

private:
    vtkDensityMapReader(const vtkDensityMapReader &) = delete;
    void operator=(const vtkDensityMapReader &) = delete;
};

#endif
