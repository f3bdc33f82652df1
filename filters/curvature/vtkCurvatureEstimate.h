/**
 * @class vtkCurvatureEstimate
 * @brief Principal curvatures and directions of a polygonal mesh, or of an image's isosurfaces.
 *
 * Port 0 is the input plus the arrays that vtkCurvatureAlgorithm lists; the method AUTOMATIC adds
 * NeighborhoodRadius. A mesh may have any polygons or strips, merged points or not. For an image, choose the
 * array with SetInputArrayToProcess(0, ...); a cell array gives cell arrays.
 *
 * Port 1 shows the neighbourhood of the point InspectPoint (cell array Part = 0), and the surface that was
 * fitted there (Part = 1).
 */
#ifndef vtkCurvatureEstimate_h
#define vtkCurvatureEstimate_h

#include "vtkCurvatureAlgorithm.h"

class ISOLITHFILTERS_EXPORT vtkCurvatureEstimate : public vtkCurvatureAlgorithm
{
public:
    static vtkCurvatureEstimate *New();
    vtkTypeMacro(vtkCurvatureEstimate, vtkCurvatureAlgorithm);
    void PrintSelf(ostream &os, vtkIndent indent) override;

    enum Methods { AUTOMATIC = 0, NORMAL_FIT, TAUBIN, MEYER, QUADRATIC, CUBIC, PARAMETRIC, BEZIER };
    enum Neighborhoods { RINGS = 0, GEODESIC, EUCLIDEAN };
    enum Parametrizations { PROJECTION = 0, GEODESIC_POLAR, HARMONIC };

    ///@{
    /** The estimator for meshes. The default is AUTOMATIC. */
    vtkSetMacro(Method, int);
    vtkGetMacro(Method, int);
    ///@}

    ///@{
    /** What the last four methods fit to: RINGS (the default), or all within Radius by either distance. */
    vtkSetMacro(Neighborhood, int);
    vtkGetMacro(Neighborhood, int);
    ///@}

    ///@{
    /** The number of rings, 1 to 32. The default is 2. */
    vtkSetMacro(Rings, int);
    vtkGetMacro(Rings, int);
    ///@}

    ///@{
    /** How the last four methods lay the neighbourhood out in the plane. The default is PROJECTION. */
    vtkSetMacro(Parametrization, int);
    vtkGetMacro(Parametrization, int);
    ///@}

    ///@{
    /** The id of the mesh's point that port 1 shows. The default, -1, leaves that port empty. */
    vtkSetMacro(InspectPoint, vtkIdType);
    vtkGetMacro(InspectPoint, vtkIdType);
    ///@}

    vtkCurvatureEstimate(const vtkCurvatureEstimate &) = delete;
    void operator=(const vtkCurvatureEstimate &) = delete;

protected:
    vtkCurvatureEstimate();
    ~vtkCurvatureEstimate() override = default;

    int FillOutputPortInformation(int port, vtkInformation *info) override;
    int RequestData(vtkInformation *, vtkInformationVector **inputs, vtkInformationVector *outputs) override;

private:
    int Method = AUTOMATIC;
    int Neighborhood = RINGS;
    int Rings = 2;
    int Parametrization = PROJECTION;
    vtkIdType InspectPoint = -1;
};

#endif
