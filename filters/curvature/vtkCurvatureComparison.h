/**
 * @class vtkCurvatureComparison
 * @brief The differences between two estimates of curvature.
 *
 * Both inputs need the point arrays MaximumCurvature and MinimumCurvature. Each point of input 0 is compared
 * with the nearest point of input 1, the reference.
 *
 * Port 0 is input 0 plus MaximumCurvatureDifference, MinimumCurvatureDifference, MeanCurvatureDifference and
 * GaussianCurvatureDifference; and DirectionAngle and NormalAngle, in degrees, if both have directions.
 * Port 1 is a table with a row for each of these.
 */
#ifndef vtkCurvatureComparison_h
#define vtkCurvatureComparison_h

#include "IsolithFiltersModule.h"

#include <vtkDataSetAlgorithm.h>

class ISOLITHFILTERS_EXPORT vtkCurvatureComparison : public vtkDataSetAlgorithm
{
public:
    static vtkCurvatureComparison *New();
    vtkTypeMacro(vtkCurvatureComparison, vtkDataSetAlgorithm);

    void SetReferenceConnection(vtkAlgorithmOutput *reference) { this->SetInputConnection(1, reference); }
    void SetReferenceData(vtkDataObject *reference) { this->SetInputData(1, reference); }

    vtkCurvatureComparison(const vtkCurvatureComparison &) = delete;
    void operator=(const vtkCurvatureComparison &) = delete;

protected:
    vtkCurvatureComparison();
    ~vtkCurvatureComparison() override = default;

    int FillInputPortInformation(int port, vtkInformation *info) override;
    int FillOutputPortInformation(int port, vtkInformation *info) override;
    int RequestDataObject(vtkInformation *, vtkInformationVector **inputs,
                          vtkInformationVector *outputs) override;
    int RequestData(vtkInformation *, vtkInformationVector **inputs, vtkInformationVector *outputs) override;
};

#endif
