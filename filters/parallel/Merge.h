// One data set from the pieces of the ranks.
#ifndef isolith_Merge_h
#define isolith_Merge_h

#include "distributed/box.h"

#include <vtkDataSet.h>
#include <vtkSmartPointer.h>

#include <vector>

namespace isolith
{

// The points of an image, rectilinear or structured grid. Empty for all other data.
iso_box BoxOf(vtkDataObject *data);
iso_box BoxOf(const int extent[6]);
void ExtentOf(const iso_box &box, int extent[6]);

// A flat direction of the whole counts as one layer of cells. A piece that is flatter has none.
iso_box CellsWithin(iso_box points, const iso_box &whole);

struct Merged {
    vtkSmartPointer<vtkDataSet> Whole;
    // By vtkDataObject::POINT or CELL, then by piece: where each element went. -1 for a ghost cell of a mesh.
    std::vector<std::vector<vtkIdType>> Places[2];
};

// Null pieces are skipped; the others are of one type. A mesh's points are joined by their global ids,
// or else where pieces have the same coordinates. Global ids also give the order.
Merged Merge(const std::vector<vtkSmartPointer<vtkDataSet>> &pieces);

} // namespace isolith

#endif
