/**
 * @class vtkCurvatureAlgorithm
 * @brief The settings that vtkCurvatureEstimate and vtkProbeCurvature share.
 *
 * Both add the arrays MaximumCurvature, MinimumCurvature, MeanCurvature, GaussianCurvature,
 * MaximumDirection, MinimumDirection, ShapeIndex, Curvedness, ShapeClass and Status to their first input.
 * A sphere of radius r, wound outward or bright inside, has the curvature +1/r.
 */
#ifndef vtkCurvatureAlgorithm_h
#define vtkCurvatureAlgorithm_h

#include "IsolithFiltersModule.h"

#include <vtkDataSetAlgorithm.h>

namespace isolith
{
class Curvature;
}

class ISOLITHFILTERS_EXPORT vtkCurvatureAlgorithm : public vtkDataSetAlgorithm
{
public:
    vtkAbstractTypeMacro(vtkCurvatureAlgorithm, vtkDataSetAlgorithm);
    void PrintSelf(ostream &os, vtkIndent indent) override;

    enum VolumeMethods { GAUSSIAN = 0, SPLINE = 1, CURVE_FIT = 2 };
    enum Curvatures {
        NONE = 0,
        MAXIMUM_CURVATURE = 1,
        MINIMUM_CURVATURE = 2,
        MEAN_CURVATURE = 3,
        GAUSSIAN_CURVATURE = 4
    };

    ///@{
    /** The estimator for images. The default is GAUSSIAN. */
    vtkSetMacro(VolumeMethod, int);
    vtkGetMacro(VolumeMethod, int);
    ///@}

    ///@{
    /** The size of each point's neighbourhood, in world units. 0, the default, picks it from the data. */
    vtkSetMacro(Radius, double);
    vtkGetMacro(Radius, double);
    ///@}

    ///@{
    /** For ShapeClass: a curvature or a difference below this share of the larger one counts as 0. */
    vtkSetMacro(ShapeTolerance, double);
    vtkGetMacro(ShapeTolerance, double);
    ///@}

    ///@{
    /** For ShapeClass: lower curvatures are planar. 0, the default, takes 0.25 over the data's diagonal. */
    vtkSetMacro(PlanarCurvature, double);
    vtkGetMacro(PlanarCurvature, double);
    ///@}

    ///@{
    /** Adds CurvatureGradient, the gradient of this curvature along the surface. The default is NONE. */
    vtkSetMacro(GradientOf, int);
    vtkGetMacro(GradientOf, int);
    ///@}

    /** After an update: the curvedness that nine points in ten stay below. It suits a colour range. */
    vtkGetMacro(TypicalCurvature, double);

    vtkCurvatureAlgorithm(const vtkCurvatureAlgorithm &) = delete;
    void operator=(const vtkCurvatureAlgorithm &) = delete;

protected:
    vtkCurvatureAlgorithm() = default;
    ~vtkCurvatureAlgorithm() override = default;

    int FillInputPortInformation(int port, vtkInformation *info) override;
    int RequestDataObject(vtkInformation *, vtkInformationVector **, vtkInformationVector *) override;
    int RequestUpdateExtent(vtkInformation *, vtkInformationVector **inputs, vtkInformationVector *) override;

private:
    friend class isolith::Curvature;

    int VolumeMethod = GAUSSIAN;
    double Radius = 0;
    double ShapeTolerance = 0.15;
    double PlanarCurvature = 0;
    int GradientOf = NONE;
    double TypicalCurvature = 0;
};

#endif
