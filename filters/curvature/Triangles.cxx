#include "curvature/Triangles.h"

#include "common/Input.h"
#include "common/Run.h"

#include <isolith/convert.h>

#include <vtkCellArray.h>
#include <vtkCellArrayIterator.h>
#include <vtkIdList.h>
#include <vtkPolyData.h>
#include <vtkPolygon.h>
#include <vtkVector.h>
#include <vtkVectorOperators.h>

namespace isolith
{
namespace
{

// An id that does not fit becomes one that the core refuses.
int32_t Narrowed(vtkTypeInt64 id)
{
    return id == static_cast<int32_t>(id) ? static_cast<int32_t>(id) : -1;
}

struct Polygon {
    const iso_mesh &Mesh;
    const vtkIdType *Ids;
    vtkIdType Size;

    vtkVector3d Point(vtkIdType corner) const
    {
        return vtkVector3d(this->Mesh.points + 3 * this->Ids[corner % this->Size]);
    }

    // Whether no triangle of the fan from this corner is folded over.
    bool FansFrom(vtkIdType hub) const
    {
        const auto normal = [&](vtkIdType i) {
            return (this->Point(hub + i) - this->Point(hub))
                .Cross(this->Point(hub + i + 1) - this->Point(hub));
        };
        vtkVector3d whole(0.0);
        for (vtkIdType i = 1; i + 1 < this->Size; i++)
            whole = whole + normal(i);
        for (vtkIdType i = 1; i + 1 < this->Size; i++)
            if (normal(i).Dot(whole) < 0)
                return false;
        return true;
    }

    // Equal diagonals go one way, whatever the rounding, so that a regular grid stays regular.
    vtkIdType Hub() const
    {
        if (this->Size != 4)
            return 0;
        const bool shorter =
            (this->Point(1) - this->Point(3)).Norm() < 0.9 * (this->Point(0) - this->Point(2)).Norm();
        return (shorter && this->FansFrom(1)) || !this->FansFrom(0);
    }

    bool CutEars(std::vector<int32_t> &corners) const
    {
        vtkNew<vtkPolygon> polygon;
        for (vtkIdType i = 0; i < this->Size; i++) {
            polygon->GetPointIds()->InsertNextId(i);
            polygon->GetPoints()->InsertNextPoint((this->Point(i) - this->Point(0)).GetData());
        }
        vtkNew<vtkIdList> cut;
        if (!polygon->EarCutTriangulation(cut) || cut->GetNumberOfIds() != 3 * (this->Size - 2))
            return false;
        for (const vtkIdType corner : *cut)
            corners.push_back(Narrowed(this->Ids[corner]));
        return true;
    }

    void Split(std::vector<int32_t> &corners) const
    {
        // Cutting ears takes quadratic time.
        constexpr vtkIdType mostEars = 2000;
        const bool valid = std::all_of(this->Ids, this->Ids + this->Size,
                                       [&](vtkIdType id) { return id >= 0 && id < this->Mesh.point_count; });
        if (valid && this->Size > 4 && this->Size <= mostEars && !this->FansFrom(0) && this->CutEars(corners))
            return;
        const vtkIdType hub = valid ? this->Hub() : 0;
        for (vtkIdType i = 1; i + 1 < this->Size; i++)
            for (const vtkIdType corner : {hub, hub + i, hub + i + 1})
                corners.push_back(Narrowed(this->Ids[corner % this->Size]));
    }
};

template <typename Visit> void EachCell(vtkCellArray *cells, Visit visit)
{
    const auto cell = vtk::TakeSmartPointer(cells->NewIterator());
    for (cell->GoToFirstCell(); !cell->IsDoneWithTraversal(); cell->GoToNextCell()) {
        vtkIdType size;
        const vtkIdType *ids;
        cell->GetCurrentCell(size, ids);
        visit(ids, size);
    }
}

void SplitFaces(vtkPolyData *surface, const iso_mesh &mesh, std::vector<int32_t> &corners)
{
    EachCell(surface->GetPolys(), [&](const vtkIdType *ids, vtkIdType size) {
        Polygon{mesh, ids, size}.Split(corners);
    });
    EachCell(surface->GetStrips(), [&](const vtkIdType *ids, vtkIdType size) {
        for (vtkIdType i = 0; i + 2 < size; i++)
            for (const vtkIdType corner : {i + i % 2, i + 1 - i % 2, i + 2})
                corners.push_back(Narrowed(ids[corner]));
    });
}

const int32_t *NarrowIdsOf(vtkCellArray *cells, Array<int32_t> &storage)
{
    if (!cells->IsStorage64Bit())
        return cells->GetConnectivityArray32()->GetPointer(0);
    const vtkIdType count = cells->GetNumberOfConnectivityIds();
    iso_context context = iso_default_context();
    int32_t *ids = nullptr;
    if (iso_convert_ids(static_cast<const int64_t *>(cells->GetConnectivityArray()->GetVoidPointer(0)), count,
                        &context, &ids) != ISO_OK)
        throw std::bad_alloc();
    storage = AdoptArray(nullptr, ids, count);
    return storage->GetPointer(0);
}

} // namespace

const double *CoordinatesOf(vtkPointSet *data, vtkSmartPointer<vtkDataArray> &storage)
{
    const iso_array view = ViewOf(data->GetPoints()->GetData(), storage);
    if (view.type == ISO_FLOAT64)
        return static_cast<const double *>(view.data);
    iso_context context = iso_default_context();
    double *converted = nullptr;
    if (iso_convert_coordinates(&view, &context, &converted) != ISO_OK)
        throw std::bad_alloc();
    storage = AdoptArray(nullptr, converted, view.count);
    return static_cast<const double *>(storage->GetVoidPointer(0));
}

Triangles::Triangles(vtkPolyData *surface)
{
    vtkCellArray *polygons = surface->GetPolys(), *strips = surface->GetStrips();
    if (polygons->GetNumberOfCells() + strips->GetNumberOfCells() == 0)
        throw Error("The input has points or lines, but no polygons. Make a surface first, for example with "
                    "Contour, Tube or Delaunay 2D.");
    if (surface->GetNumberOfPoints() > VTK_INT_MAX ||
        polygons->GetNumberOfConnectivityIds() + strips->GetNumberOfConnectivityIds() > VTK_INT_MAX)
        throw Error("The mesh has more than 2^31 points or corners. Decimate it, or split it.");
    this->View.points = CoordinatesOf(surface, this->Coordinates);
    this->View.point_count = static_cast<int32_t>(surface->GetNumberOfPoints());
    if (strips->GetNumberOfCells() == 0 && polygons->IsHomogeneous() == 3) {
        this->View.triangles = NarrowIdsOf(polygons, this->Ids);
        this->View.triangle_count = static_cast<int32_t>(polygons->GetNumberOfCells());
        return;
    }
    SplitFaces(surface, this->View, this->Corners);
    this->View.triangles = this->Corners.data();
    this->View.triangle_count = static_cast<int32_t>(this->Corners.size() / 3);
}

} // namespace isolith
