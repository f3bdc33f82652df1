// The tree that rides in a data set's field data: see docs/tree-format.md.
#ifndef isolith_StoredTree_h
#define isolith_StoredTree_h

#include "tree/FieldInput.h"

#include <isolith/tree.h>

#include <array>

class vtkFieldData;

namespace isolith
{

using StoredArrays = std::array<vtkSmartPointer<vtkDataArray>, ISO_STORED_ARRAYS>;

// Names the arrays and adds them, in place of any earlier tree.
void WriteStoredTree(vtkFieldData *data, const StoredArrays &arrays, const char *scalarsName);

// For filters that pass field data on to an output that the tree does not describe.
void RemoveStoredTree(vtkFieldData *data);

bool HasStoredTree(vtkFieldData *data);

// What a distributed tree stores instead: see parallel/TreeRecipe.h. Null if there is none.
vtkDataArray *RecipeIn(vtkFieldData *data);
void ReplaceTreeByRecipe(vtkFieldData *data, vtkDataArray *recipe);

// The algorithm's choice; without one the tree's array, or else the default.
Scalars ScalarsBehindTree(vtkAlgorithm *algorithm, vtkDataSet *input);

// A filter's input, with the tree that it carries. Keep one as a member of the filter:
// while the input is unchanged, Update costs nothing.
class TreeInput
{
public:
    // The input must have points. The array is the algorithm's choice; without one it is the tree's, or else
    // the default. Warns of a tree that is damaged or no longer fits. Returns whether the field has changed.
    bool Update(Run &run, vtkAlgorithm *algorithm, vtkDataSet *input);

    const iso_field &Field() const { return this->Input.Field(); }
    vtkDataArray *Values() const { return this->Input.Values(); }

    // Null if there is no tree, or none that can be used.
    const iso_stored_tree *Tree() const { return this->Usable ? &this->Stored : nullptr; }

private:
    void ReadTree(Run &run, const StoredArrays &arrays, const std::string &scalarsName);

    FieldInput Input;
    std::vector<vtkMTimeType> Stamp;
    StoredArrays Storage;
    iso_stored_tree Stored{};
    bool Usable = false;
};

} // namespace isolith

#endif
