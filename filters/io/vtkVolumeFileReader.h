/**
 * @class vtkVolumeFileReader
 * @brief The base of Isolith's volume readers.
 *
 * The output is a vtkImageData in world coordinates, or a vtkStructuredGrid where the samples lie on no
 * regular grid. Its active scalars are named `Values`. Only the requested extent or piece is read.
 */
#ifndef vtkVolumeFileReader_h
#define vtkVolumeFileReader_h

#include "IsolithFiltersModule.h"

#include <vtkDataSetAlgorithm.h>

#include <memory>

namespace isolith
{
class Run;
class VolumeFile;
} // namespace isolith

class ISOLITHFILTERS_EXPORT vtkVolumeFileReader : public vtkDataSetAlgorithm
{
public:
    vtkTypeMacro(vtkVolumeFileReader, vtkDataSetAlgorithm);
    void PrintSelf(ostream &os, vtkIndent indent) override;

    vtkSetStringMacro(FileName);
    vtkGetStringMacro(FileName);

    ///@{
    /// The first and the last slice to read. Negative numbers count from the end: the default 0, -1 reads
    /// all.
    vtkSetVector2Macro(SliceRange, int);
    vtkGetVector2Macro(SliceRange, int);
    ///@}

protected:
    vtkVolumeFileReader();
    ~vtkVolumeFileReader() override;

    int RequestDataObject(vtkInformation *, vtkInformationVector **, vtkInformationVector *outputs) override;
    int RequestInformation(vtkInformation *, vtkInformationVector **, vtkInformationVector *outputs) override;
    int RequestData(vtkInformation *, vtkInformationVector **, vtkInformationVector *outputs) override;

    // Reads and checks the header of FileName.
    virtual std::unique_ptr<isolith::VolumeFile> Open(isolith::Run &run) = 0;

private:
    vtkVolumeFileReader(const vtkVolumeFileReader &) = delete;
    void operator=(const vtkVolumeFileReader &) = delete;

    void OpenQuietly();

    char *FileName = nullptr;
    int SliceRange[2] = {0, -1};

    struct Opened;
    std::unique_ptr<Opened> Current;
};

#endif
