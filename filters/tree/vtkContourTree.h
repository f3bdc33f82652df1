/**
 * @class vtkContourTree
 * @brief Finds how the contours of a scalar field appear, join, split and vanish.
 *
 * Port 0 is the input with each point's ArcId and BranchId. The tree and its seeds ride in its field data,
 * for vtkSeededIsosurface. Port 1 is the tree itself, with a point per node and a line per arc.
 * Choose the array with SetInputArrayToProcess(0, ...); the default is the active one.
 *
 * The filter keeps the full tree, so that changing only the simplification is quick.
 */
#ifndef vtkContourTree_h
#define vtkContourTree_h

#include "IsolithFiltersModule.h"

#include <vtkDataSetAlgorithm.h>

#include <memory>

class vtkPolyData;

class ISOLITHFILTERS_EXPORT vtkContourTree : public vtkDataSetAlgorithm
{
public:
    static vtkContourTree *New();
    vtkTypeMacro(vtkContourTree, vtkDataSetAlgorithm);
    void PrintSelf(ostream &os, vtkIndent indent) override;

    enum TreeTypes { CONTOUR = 0, JOIN = 1, SPLIT = 2 };
    enum Interpolants {
        MARCHING_CUBES = 0,
        SIX_TETRAHEDRA = 1,
        FIVE_TETRAHEDRA = 2,
        BODY_CENTERED = 3,
        FACE_CENTERED = 4
    };
    enum Boundaries { OPEN = 0, CLOSED = 1 };
    enum Measures { HYPERVOLUME = 0, PERSISTENCE = 1, VOLUME = 2 };

    ///@{
    /** CONTOUR (the default), JOIN, whose leaves are maxima, or SPLIT, whose leaves are minima. */
    vtkSetMacro(TreeType, int);
    vtkGetMacro(TreeType, int);
    ///@}

    ///@{
    /** How a grid's cells are filled in. The default is MARCHING_CUBES. */
    vtkSetMacro(Interpolant, int);
    vtkGetMacro(Interpolant, int);
    ///@}

    ///@{
    /** OPEN (the default), or CLOSED, which surrounds the data with a value below all others. */
    vtkSetMacro(Boundary, int);
    vtkGetMacro(Boundary, int);
    ///@}

    ///@{
    /** The measure of a branch. The default is HYPERVOLUME. */
    vtkSetMacro(SimplifyBy, int);
    vtkGetMacro(SimplifyBy, int);
    ///@}

    ///@{
    /** Branches that measure less are pruned. The default is 0. */
    vtkSetMacro(Threshold, double);
    vtkGetMacro(Threshold, double);
    ///@}

    ///@{
    /** The smallest branches are pruned until this many are left. 0 keeps all. The default is 30. */
    vtkSetMacro(MaximumBranches, int);
    vtkGetMacro(MaximumBranches, int);
    ///@}

    ///@{
    /** Integrate over the simplices, instead of counting each point's share. Off by default. */
    vtkSetMacro(ExactVolumes, bool);
    vtkGetMacro(ExactVolumes, bool);
    vtkBooleanMacro(ExactVolumes, bool);
    ///@}

    /** Port 1. Null for composite input, where GetOutputDataObject(1) holds a tree per block. */
    vtkPolyData *GetTreeOutput();

    vtkContourTree(const vtkContourTree &) = delete;
    void operator=(const vtkContourTree &) = delete;

protected:
    vtkContourTree();
    ~vtkContourTree() override;

    int FillInputPortInformation(int port, vtkInformation *info) override;
    int FillOutputPortInformation(int port, vtkInformation *info) override;
    int RequestDataObject(vtkInformation *, vtkInformationVector **inputs,
                          vtkInformationVector *outputs) override;
    int RequestInformation(vtkInformation *, vtkInformationVector **, vtkInformationVector *outputs) override;
    int RequestUpdateExtent(vtkInformation *, vtkInformationVector **inputs, vtkInformationVector *) override;
    int RequestData(vtkInformation *, vtkInformationVector **inputs, vtkInformationVector *outputs) override;

private:
    int TreeType = CONTOUR;
    int Interpolant = MARCHING_CUBES;
    int Boundary = OPEN;
    int SimplifyBy = HYPERVOLUME;
    double Threshold = 0;
    int MaximumBranches = 30;
    bool ExactVolumes = false;

    struct FullTree;
    class FullTrees;
    std::unique_ptr<FullTrees> Cache;
};

#endif
