/**
 * @class vtkShrinkWrapTetra
 * @brief Wraps an object in a coarse, well-shaped surface, and fills that with tetrahedra.
 *
 * The input is an image or a surface. Port 0 gives the tetrahedra and port 1 their surface, which is closed,
 * manifold, free of self-intersections, and encloses the whole object. The tetrahedra need the program Gmsh,
 * on the PATH or where the environment variable ISOLITH_GMSH says.
 */
#ifndef vtkShrinkWrapTetra_h
#define vtkShrinkWrapTetra_h

#include "IsolithFiltersModule.h"

#include <vtkUnstructuredGridAlgorithm.h>

class vtkPolyData;

class ISOLITHFILTERS_EXPORT vtkShrinkWrapTetra : public vtkUnstructuredGridAlgorithm
{
public:
    static vtkShrinkWrapTetra *New();
    vtkTypeMacro(vtkShrinkWrapTetra, vtkUnstructuredGridAlgorithm);
    void PrintSelf(ostream &stream, vtkIndent indent) override;

    enum ObjectChoices { AUTOMATIC, RANGE, EACH_LABEL };
    enum Topologies { ADAPTIVE, SPHERE };

    ///@{
    /** Which voxels make up the object. EACH_LABEL also splits a surface by a cell array. */
    vtkSetMacro(Object, int);
    vtkGetMacro(Object, int);
    ///@}

    ///@{
    /** The values that RANGE takes, both ends included. */
    vtkSetVector2Macro(ObjectRange, double);
    vtkGetVector2Macro(ObjectRange, double);
    ///@}

    ///@{
    /** Wrap only the largest connected part, of each label. */
    vtkSetMacro(LargestPartOnly, bool);
    vtkGetMacro(LargestPartOnly, bool);
    vtkBooleanMacro(LargestPartOnly, bool);
    ///@}

    ///@{
    /** Count hollows that are shut off from the outside as solid. On by default. */
    vtkSetMacro(FillCavities, bool);
    vtkGetMacro(FillCavities, bool);
    vtkBooleanMacro(FillCavities, bool);
    ///@}

    ///@{
    /** The number of surface triangles, of all labels together. 5000 by default. */
    vtkSetMacro(TargetTriangles, int);
    vtkGetMacro(TargetTriangles, int);
    ///@}

    ///@{
    /** The least clearance from the object, in world units. */
    vtkSetMacro(Offset, double);
    vtkGetMacro(Offset, double);
    ///@}

    ///@{
    /** Gaps and holes narrower than this length are closed over. */
    vtkSetMacro(Smoothing, double);
    vtkGetMacro(Smoothing, double);
    ///@}

    ///@{
    /** ADAPTIVE follows the object's parts and tunnels; SPHERE gives one skin of genus 0. */
    vtkSetMacro(Topology, int);
    vtkGetMacro(Topology, int);
    ///@}

    ///@{
    /** Off stops at the surface, and needs no Gmsh. */
    vtkSetMacro(Tetrahedralize, bool);
    vtkGetMacro(Tetrahedralize, bool);
    vtkBooleanMacro(Tetrahedralize, bool);
    ///@}

    /** The data of port 1. */
    vtkPolyData *GetSurface();

    vtkShrinkWrapTetra(const vtkShrinkWrapTetra &) = delete;
    void operator=(const vtkShrinkWrapTetra &) = delete;

protected:
    vtkShrinkWrapTetra();

    int FillInputPortInformation(int port, vtkInformation *information) override;
    int FillOutputPortInformation(int port, vtkInformation *information) override;
    int RequestData(vtkInformation *, vtkInformationVector **inputs, vtkInformationVector *outputs) override;

private:
    int Object = AUTOMATIC;
    double ObjectRange[2] = {1, VTK_DOUBLE_MAX};
    bool LargestPartOnly = false;
    bool FillCavities = true;
    int TargetTriangles = 5000;
    double Offset = 0;
    double Smoothing = 0;
    int Topology = ADAPTIVE;
    bool Tetrahedralize = true;
};

#endif
