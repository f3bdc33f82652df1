// The visible cells of any data set, as the core takes them.
#ifndef isolith_MeshCells_h
#define isolith_MeshCells_h

#include <isolith/field.h>

#include <vtkSmartPointer.h>

#include <vector>

class vtkDataArray;
class vtkDataSet;
class vtkObject;

namespace isolith
{

// The objects whose times tell whether the cells have changed. Some may be null.
std::vector<vtkObject *> PartsOfCells(vtkDataSet *input);

bool HasHiddenCells(vtkDataSet *input);

// An ordinary unstructured grid is read in place; other cells are copied.
class MeshCells
{
public:
    MeshCells(vtkDataSet *input, const iso_array &points);
    MeshCells(const MeshCells &) = delete;
    MeshCells &operator=(const MeshCells &) = delete;

    const iso_cells &View() const { return this->Cells; }

private:
    void Copy(vtkDataSet *input);
    void Add(int type, const vtkIdType *entries, vtkIdType count);

    iso_cells Cells{};
    std::vector<int64_t> Offsets, Entries;
    std::vector<uint8_t> Types;
    vtkSmartPointer<vtkDataArray> Storage[2];
};

} // namespace isolith

#endif
