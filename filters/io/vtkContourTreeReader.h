/**
 * @class vtkContourTreeReader
 * @brief Reads a .cts file, and gives what the Tree port of vtkContourTree gives.
 *
 * A file without Isolith's appendix has no values or positions. They are then taken from the .dat volume.
 */
#ifndef vtkContourTreeReader_h
#define vtkContourTreeReader_h

#include "IsolithFiltersModule.h"

#include <vtkPolyDataAlgorithm.h>

class ISOLITHFILTERS_EXPORT vtkContourTreeReader : public vtkPolyDataAlgorithm
{
public:
    static vtkContourTreeReader *New();
    vtkTypeMacro(vtkContourTreeReader, vtkPolyDataAlgorithm);
    void PrintSelf(ostream &os, vtkIndent indent) override;

    vtkSetStringMacro(FileName);
    vtkGetStringMacro(FileName);

    ///@{
    /// The .dat volume of a file without values. By default, the one of the same name beside it.
    vtkSetStringMacro(VolumeFile);
    vtkGetStringMacro(VolumeFile);
    ///@}

protected:
    vtkContourTreeReader();
    ~vtkContourTreeReader() override;

    int RequestData(vtkInformation *, vtkInformationVector **, vtkInformationVector *outputs) override;

private:
    vtkContourTreeReader(const vtkContourTreeReader &) = delete;
    void operator=(const vtkContourTreeReader &) = delete;

    char *FileName = nullptr;
    char *VolumeFile = nullptr;
};

#endif
