/**
 * @class vtkSeededIsosurface
 * @brief Whole level sets, or single contours each at its own level.
 *
 * The input is output 0 of vtkContourTree, or any data set without a tree. Output 0 holds the triangles
 * (lines, for 2D data), and output 1 a table with a row per contour. See docs/seeded-isosurface.md.
 */
#ifndef vtkSeededIsosurface_h
#define vtkSeededIsosurface_h

#include "IsolithFiltersModule.h"

#include <vtkPolyDataAlgorithm.h>

#include <memory>
#include <vector>

class vtkTable;

class ISOLITHFILTERS_EXPORT vtkSeededIsosurface : public vtkPolyDataAlgorithm
{
public:
    static vtkSeededIsosurface *New();
    vtkTypeMacro(vtkSeededIsosurface, vtkPolyDataAlgorithm);
    void PrintSelf(ostream &os, vtkIndent indent) override;
    vtkSeededIsosurface(const vtkSeededIsosurface &) = delete;
    void operator=(const vtkSeededIsosurface &) = delete;

    enum SeedModes { LEVEL, ARCS, LEAVES, POINTS };
    vtkSetMacro(SeedMode, int);
    vtkGetMacro(SeedMode, int);

    /// Without any: the range's middle, each arc's middle, or the value at each seed point.
    void AddIsovalue(double value);
    void ClearIsovalues();

    void AddArcId(int arc);
    void ClearArcIds();

    void AddSeedPoint(double x, double y, double z);
    void ClearSeedPoints();

    enum LeafTypes { MAXIMA, MINIMA, BOTH };
    vtkSetMacro(LeafType, int);
    vtkGetMacro(LeafType, int);

    /// The level on a leaf's arc, from its saddle (0) to its extremum (1).
    vtkSetMacro(LeafFraction, double);
    vtkGetMacro(LeafFraction, double);

    /// As in vtkContourTree. A tree brings its own.
    vtkSetMacro(Interpolant, int);
    vtkGetMacro(Interpolant, int);
    vtkSetMacro(Boundary, int);
    vtkGetMacro(Boundary, int);

    /// Uses every n-th sample of a grid, in the modes LEVEL and POINTS.
    vtkSetMacro(Stride, int);
    vtkGetMacro(Stride, int);

    vtkSetMacro(ComputeNormals, bool);
    vtkGetMacro(ComputeNormals, bool);
    vtkBooleanMacro(ComputeNormals, bool);

    /// Carries the input's other point arrays onto the surface.
    vtkSetMacro(InterpolateArrays, bool);
    vtkGetMacro(InterpolateArrays, bool);
    vtkBooleanMacro(InterpolateArrays, bool);

    /// Output 1.
    vtkTable *GetContours();

protected:
    vtkSeededIsosurface();
    ~vtkSeededIsosurface() override;

    int FillInputPortInformation(int port, vtkInformation *information) override;
    int FillOutputPortInformation(int port, vtkInformation *information) override;
    int RequestData(vtkInformation *, vtkInformationVector **inputs, vtkInformationVector *outputs) override;

private:
    int SeedMode = LEVEL;
    std::vector<double> Isovalues, SeedPoints;
    std::vector<int> ArcIds;
    int LeafType = MAXIMA;
    double LeafFraction = 0.05;
    int Interpolant = 0, Boundary = 0, Stride = 1;
    bool ComputeNormals = true, InterpolateArrays = false;

    struct Internals;
    std::unique_ptr<Internals> Internal;
};

#endif
