/**
 * @class vtkContourSpectrum
 * @brief The number of contours, their area and the solid's volume, over the isovalue.
 *
 * The input is that of vtkSeededIsosurface, and so are the contours that a row counts.
 */
#ifndef vtkContourSpectrum_h
#define vtkContourSpectrum_h

#include "IsolithFiltersModule.h"

#include <vtkTableAlgorithm.h>

#include <vector>

class ISOLITHFILTERS_EXPORT vtkContourSpectrum : public vtkTableAlgorithm
{
public:
    static vtkContourSpectrum *New();
    vtkTypeMacro(vtkContourSpectrum, vtkTableAlgorithm);
    void PrintSelf(ostream &os, vtkIndent indent) override;
    vtkContourSpectrum(const vtkContourSpectrum &) = delete;
    void operator=(const vtkContourSpectrum &) = delete;

    /// The range is cut into this many equal parts, and measured in the middle of each.
    vtkSetMacro(NumberOfSamples, int);
    vtkGetMacro(NumberOfSamples, int);

    /// Isovalues to measure at instead.
    void AddIsovalue(double value);
    void ClearIsovalues();

    /// As in vtkSeededIsosurface.
    vtkSetMacro(Stride, int);
    vtkGetMacro(Stride, int);
    vtkSetMacro(Interpolant, int);
    vtkGetMacro(Interpolant, int);
    vtkSetMacro(Boundary, int);
    vtkGetMacro(Boundary, int);

protected:
    vtkContourSpectrum();
    ~vtkContourSpectrum() override = default;

    int FillInputPortInformation(int port, vtkInformation *information) override;
    int RequestData(vtkInformation *, vtkInformationVector **inputs, vtkInformationVector *outputs) override;

private:
    int NumberOfSamples = 64;
    std::vector<double> Isovalues;
    int Stride = 1, Interpolant = 0, Boundary = 0;
};

#endif
