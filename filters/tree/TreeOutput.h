// A simplified tree as the two outputs of ContourTree.
#ifndef isolith_TreeOutput_h
#define isolith_TreeOutput_h

#include "tree/StoredTree.h"

#include <vtkSmartPointer.h>

class vtkDataArray;
class vtkDataSet;
class vtkPolyData;

namespace isolith
{

// The same numbers under another name.
vtkSmartPointer<vtkDataArray> Alias(const char *name, vtkDataArray *array);

StoredArrays TakeStoredArrays(iso_simplified_tree &tree);

// Makes the tree's field the active scalars, which the filters that follow take by default. Returns its name.
const char *ShowField(vtkDataSet *segmentation, vtkDataArray *values, bool averaged);

// Takes over the tree's arrays. `segmentation` is a shallow copy of the input, with a point for each of the
// tree's samples, and `positions` has a point per node. `drawing` may be null.
void WriteTreeOutputs(iso_simplified_tree &tree, vtkDataArray *positions, const char *scalarsName,
                      vtkDataSet *segmentation, vtkPolyData *drawing);

} // namespace isolith

#endif
