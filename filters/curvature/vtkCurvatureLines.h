/**
 * @class vtkCurvatureLines
 * @brief Evenly spaced hatching, or ridge and valley lines, on a mesh.
 *
 * The input is the output of vtkCurvatureEstimate or vtkCrossField. The output is polylines with the cell
 * array LineType (0 hatch, 1 ridge, 2 valley), and the point arrays SurfaceNormal and NormalCurvature: along
 * a hatch, or across a ridge or valley.
 */
#ifndef vtkCurvatureLines_h
#define vtkCurvatureLines_h

#include "IsolithFiltersModule.h"

#include <vtkPolyDataAlgorithm.h>

class ISOLITHFILTERS_EXPORT vtkCurvatureLines : public vtkPolyDataAlgorithm
{
public:
    static vtkCurvatureLines *New();
    vtkTypeMacro(vtkCurvatureLines, vtkPolyDataAlgorithm);
    void PrintSelf(ostream &os, vtkIndent indent) override;

    enum Modes { HATCHING = 0, RIDGES = 1, VALLEYS = 2, RIDGES_AND_VALLEYS = 3 };
    enum Directions { AUTOMATIC = 0, MAXIMUM = 1, MINIMUM = 2 };

    ///@{
    /** The default is HATCHING. */
    vtkSetMacro(Mode, int);
    vtkGetMacro(Mode, int);
    ///@}

    ///@{
    /** What hatching follows. AUTOMATIC, the default, takes a cross field, or else MAXIMUM. */
    vtkSetMacro(Direction, int);
    vtkGetMacro(Direction, int);
    ///@}

    ///@{
    /** Between hatches. 0, the default, takes a hundredth of the root of the area. */
    vtkSetMacro(Spacing, double);
    vtkGetMacro(Spacing, double);
    ///@}

    ///@{
    /** Also hatches at right angles. Off by default. */
    vtkSetMacro(CrossHatch, bool);
    vtkGetMacro(CrossHatch, bool);
    ///@}

    ///@{
    /** The least integral of the curvature along a ridge or valley. The default is 2. */
    vtkSetMacro(LeastStrength, double);
    vtkGetMacro(LeastStrength, double);
    ///@}

    ///@{
    /** Raises the lines off the surface by this share of its diagonal. The default is 0.0005. */
    vtkSetMacro(Lift, double);
    vtkGetMacro(Lift, double);
    ///@}

    vtkCurvatureLines(const vtkCurvatureLines &) = delete;
    void operator=(const vtkCurvatureLines &) = delete;

protected:
    vtkCurvatureLines();
    ~vtkCurvatureLines() override = default;

    int FillInputPortInformation(int port, vtkInformation *info) override;
    int RequestData(vtkInformation *, vtkInformationVector **inputs, vtkInformationVector *outputs) override;

private:
    int Mode = HATCHING;
    int Direction = AUTOMATIC;
    double Spacing = 0;
    bool CrossHatch = false;
    double LeastStrength = 2;
    double Lift = 0.0005;
};

#endif
