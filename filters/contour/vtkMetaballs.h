/**
 * @class vtkMetaballs
 * @brief A test volume of Gaussian blobs in the unit cube.
 *
 * Each ball adds 1 at its centre and 0.5 at its radius to the point array "Density". A ball with a negative
 * radius is subtracted. Without centres, NumberOfBalls balls are drawn from RandomSeed.
 */
#ifndef vtkMetaballs_h
#define vtkMetaballs_h

#include "IsolithFiltersModule.h"

#include <vtkImageAlgorithm.h>

#include <vector>

class ISOLITHFILTERS_EXPORT vtkMetaballs : public vtkImageAlgorithm
{
public:
    static vtkMetaballs *New();
    vtkTypeMacro(vtkMetaballs, vtkImageAlgorithm);
    void PrintSelf(ostream &os, vtkIndent indent) override;
    vtkMetaballs(const vtkMetaballs &) = delete;
    void operator=(const vtkMetaballs &) = delete;

    /// Samples along each axis. An axis of one sample lies in the cube's middle.
    vtkSetVector3Macro(Dimensions, int);
    vtkGetVector3Macro(Dimensions, int);

    vtkSetMacro(NumberOfBalls, int);
    vtkGetMacro(NumberOfBalls, int);

    vtkSetMacro(RandomSeed, int);
    vtkGetMacro(RandomSeed, int);

    void AddCenter(double x, double y, double z);
    void ClearCenters();

    /// One radius for all centres, or one for each. Without any it is 0.1.
    void AddRadius(double radius);
    void ClearRadii();

protected:
    vtkMetaballs();
    ~vtkMetaballs() override = default;

    int RequestInformation(vtkInformation *, vtkInformationVector **, vtkInformationVector *outputs) override;
    int RequestData(vtkInformation *, vtkInformationVector **, vtkInformationVector *outputs) override;

private:
    int Dimensions[3] = {64, 64, 64};
    int NumberOfBalls = 12;
    int RandomSeed = 1;
    std::vector<double> Centers, Radii;
};

#endif
