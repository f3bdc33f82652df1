/**
 * @class vtkCrossField
 * @brief A smooth four-way direction field that follows the reliable principal directions.
 *
 * The input is a mesh with the arrays of vtkCurvatureEstimate. The output adds the point arrays
 * CrossDirection and SecondCrossDirection, which are unit tangents at right angles, and Reliable.
 */
#ifndef vtkCrossField_h
#define vtkCrossField_h

#include "IsolithFiltersModule.h"

#include <vtkPolyDataAlgorithm.h>

class ISOLITHFILTERS_EXPORT vtkCrossField : public vtkPolyDataAlgorithm
{
public:
    static vtkCrossField *New();
    vtkTypeMacro(vtkCrossField, vtkPolyDataAlgorithm);
    void PrintSelf(ostream &os, vtkIndent indent) override;

    ///@{
    /** A reliable point has curvatures that differ by this share of the larger. The default is 0.5. */
    vtkSetMacro(Anisotropy, double);
    vtkGetMacro(Anisotropy, double);
    ///@}

    ///@{
    /** Its larger curvature also exceeds this. 0, the default, takes 1 over the diagonal. */
    vtkSetMacro(LeastCurvature, double);
    vtkGetMacro(LeastCurvature, double);
    ///@}

    vtkCrossField(const vtkCrossField &) = delete;
    void operator=(const vtkCrossField &) = delete;

protected:
    vtkCrossField();
    ~vtkCrossField() override = default;

    int FillInputPortInformation(int port, vtkInformation *info) override;
    int RequestData(vtkInformation *, vtkInformationVector **inputs, vtkInformationVector *outputs) override;

private:
    double Anisotropy = 0.5;
    double LeastCurvature = 0;
};

#endif
