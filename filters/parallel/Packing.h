// A data set as bytes for another rank. VTK's own marshalling cuts ids to 32 bits and drops an image's
// direction.
#ifndef isolith_Packing_h
#define isolith_Packing_h

#include <vtkDataArray.h>
#include <vtkDataSet.h>
#include <vtkSmartPointer.h>

#include <string>

namespace isolith
{

// Takes an image, a rectilinear, structured or unstructured grid, or polygonal data.
std::string Packed(vtkDataSet *data);

// Fills an empty data set of the type that was packed.
void Unpack(const char *bytes, vtkDataSet *data);

// The point ids of a cell, or the faces of a polyhedron, as AppendCell takes them.
void ReadCell(vtkDataSet *mesh, vtkIdType cell, vtkIdList *entries);
void AppendCell(vtkDataSet *mesh, int type, vtkIdList *entries);

vtkDataArray *AxisOf(vtkDataSet *rectilinear, int axis);

} // namespace isolith

#endif
