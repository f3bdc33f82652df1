/**
 * @class vtkDICOMSeriesReader
 * @brief Reads a DICOM series in patient coordinates, with rescaled values.
 *
 * FileName is any slice of the series, or its folder. An evenly spaced stack gives an image, sheared if the
 * gantry was tilted. Any other gives a structured grid with each slice in its true place. GDCM runs in child
 * processes, so that a damaged file cannot end the program.
 */
#ifndef vtkDICOMSeriesReader_h
#define vtkDICOMSeriesReader_h

#include "vtkVolumeFileReader.h"

#include <vtkNew.h>

class vtkStringArray;
namespace isolith
{
class DicomFolder;
}

class ISOLITHFILTERS_EXPORT vtkDICOMSeriesReader : public vtkVolumeFileReader
{
public:
    static vtkDICOMSeriesReader *New();
    vtkTypeMacro(vtkDICOMSeriesReader, vtkVolumeFileReader);

    /// Whether it is a DICOM file, even a damaged one, or a folder that holds some.
    int CanReadFile(const char *fileName);

    ///@{
    /// An entry of GetAvailableSeries(), or a series' number, description or UID. The default, "Automatic",
    /// takes the series of the slice in FileName, or the one with the most slices in a folder.
    vtkSetStringMacro(Series);
    vtkGetStringMacro(Series);
    ///@}

    /// "Automatic", then the folder's series, the largest first. Valid after UpdateInformation().
    vtkStringArray *GetAvailableSeries();

    ///@{
    /// Interpolates a tilted or unevenly spaced stack into an image with right angles. Off by default.
    vtkSetMacro(Resample, bool);
    vtkGetMacro(Resample, bool);
    vtkBooleanMacro(Resample, bool);
    ///@}

protected:
    vtkDICOMSeriesReader();
    ~vtkDICOMSeriesReader() override;

    std::unique_ptr<isolith::VolumeFile> Open(isolith::Run &run) override;

private:
    vtkDICOMSeriesReader(const vtkDICOMSeriesReader &) = delete;
    void operator=(const vtkDICOMSeriesReader &) = delete;

    char *Series = nullptr;
    bool Resample = false;
    vtkNew<vtkStringArray> AvailableSeries;
    std::shared_ptr<const isolith::DicomFolder> Folder;
};

#endif
