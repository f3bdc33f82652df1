#include "parallel/Merge.h"

#include "common/Run.h"
#include "parallel/Packing.h"

#include <vtkCellData.h>
#include <vtkIdList.h>
#include <vtkImageData.h>
#include <vtkPointData.h>
#include <vtkRectilinearGrid.h>
#include <vtkStructuredGrid.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <tuple>

namespace isolith
{
namespace
{

using Pieces = std::vector<vtkSmartPointer<vtkDataSet>>;
using Places = std::vector<std::vector<vtkIdType>>;
constexpr int Point = vtkDataObject::POINT, Cell = vtkDataObject::CELL;

// Backwards, so that the lowest rank has the last word on what several hold.
template <typename Visit> void EachPlaced(const Places &places, Visit visit)
{
    for (size_t piece = places.size(); piece-- > 0;)
        for (size_t i = 0; i < places[piece].size(); i++)
            if (places[piece][i] >= 0)
                visit(piece, static_cast<vtkIdType>(i), places[piece][i]);
}

void ForgetDuplicates(vtkDataSetAttributes *attributes)
{
    auto *ghosts = vtkUnsignedCharArray::SafeDownCast(attributes->GetArray(attributes->GhostArrayName()));
    bool hidden = false;
    for (vtkIdType i = 0; ghosts && i < ghosts->GetNumberOfValues(); i++) {
        ghosts->SetValue(i, ghosts->GetValue(i) & ~vtkDataSetAttributes::DUPLICATECELL);
        hidden = hidden || ghosts->GetValue(i);
    }
    if (!hidden)
        attributes->RemoveArray(attributes->GhostArrayName());
}

void MergeAttributes(const Pieces &pieces, int kind, vtkIdType count, Merged &merged)
{
    vtkDataSetAttributes::FieldList common;
    std::vector<int> entries(pieces.size());
    for (size_t piece = 0, used = 0; piece < pieces.size(); piece++)
        if (!merged.Places[kind][piece].empty()) {
            common.IntersectFieldList(pieces[piece]->GetAttributes(kind));
            entries[piece] = static_cast<int>(used++);
        }
    vtkDataSetAttributes *attributes = merged.Whole->GetAttributes(kind);
    attributes->CopyAllOn();
    attributes->CopyAllocate(common, count);
    attributes->SetNumberOfTuples(count);
    EachPlaced(merged.Places[kind], [&](size_t piece, vtkIdType from, vtkIdType to) {
        attributes->CopyData(common, pieces[piece]->GetAttributes(kind), entries[piece], from, to);
    });
    ForgetDuplicates(attributes);
}

void MergeCoordinates(const Pieces &pieces, vtkPointSet *first, vtkIdType count, Merged &merged)
{
    vtkNew<vtkPoints> points;
    points->SetDataType(first->GetPoints()->GetDataType());
    points->SetNumberOfPoints(count);
    EachPlaced(merged.Places[Point], [&](size_t piece, vtkIdType from, vtkIdType to) {
        points->SetPoint(to, pieces[piece]->GetPoint(from));
    });
    vtkPointSet::SafeDownCast(merged.Whole)->SetPoints(points);
}

vtkSmartPointer<vtkDataArray> MergedAxis(const Pieces &pieces, vtkDataSet *first, const iso_box &whole,
                                         int axis)
{
    auto merged = vtk::TakeSmartPointer(AxisOf(first, axis)->NewInstance());
    merged->SetNumberOfTuples(iso_box_size(&whole, axis));
    for (vtkDataSet *piece : pieces)
        if (const iso_box box = BoxOf(piece); piece)
            merged->InsertTuples(box.first[axis] - whole.first[axis], iso_box_size(&box, axis), 0,
                                 AxisOf(piece, axis));
    return merged;
}

vtkIdType PlaceInGrid(const Pieces &pieces, int kind, const iso_box &points, Places &places)
{
    const iso_box whole = kind == Cell ? CellsWithin(points, points) : points;
    std::vector<bool> reached(iso_box_count(&whole));
    for (size_t piece = 0; piece < pieces.size(); piece++) {
        const iso_box box = kind == Cell ? CellsWithin(BoxOf(pieces[piece]), points) : BoxOf(pieces[piece]);
        for (int64_t i = 0; i < iso_box_count(&box); i++) {
            places[piece].push_back(iso_box_reindex(&box, i, &whole));
            reached[places[piece].back()] = true;
        }
    }
    if (std::find(reached.begin(), reached.end(), false) != reached.end())
        throw Error("The ranks' pieces of the grid leave a gap. Make one mesh of them with Append Datasets.");
    return iso_box_count(&whole);
}

void MergeGrids(const Pieces &pieces, vtkDataSet *first, Merged &merged)
{
    iso_box whole{};
    for (vtkDataSet *piece : pieces) {
        const iso_box box = BoxOf(piece);
        whole = iso_box_around(&whole, &box);
    }
    int extent[6];
    ExtentOf(whole, extent);
    for (const int kind : {Point, Cell})
        MergeAttributes(pieces, kind, PlaceInGrid(pieces, kind, whole, merged.Places[kind]), merged);
    if (auto *image = vtkImageData::SafeDownCast(merged.Whole)) {
        auto *model = vtkImageData::SafeDownCast(first);
        image->SetExtent(extent);
        image->SetOrigin(model->GetOrigin());
        image->SetSpacing(model->GetSpacing());
        image->SetDirectionMatrix(model->GetDirectionMatrix());
    } else if (auto *grid = vtkRectilinearGrid::SafeDownCast(merged.Whole)) {
        grid->SetExtent(extent);
        grid->SetXCoordinates(MergedAxis(pieces, first, whole, 0));
        grid->SetYCoordinates(MergedAxis(pieces, first, whole, 1));
        grid->SetZCoordinates(MergedAxis(pieces, first, whole, 2));
    } else {
        vtkStructuredGrid::SafeDownCast(merged.Whole)->SetExtent(extent);
        MergeCoordinates(pieces, vtkPointSet::SafeDownCast(first), iso_box_count(&whole), merged);
    }
}

struct Element {
    std::array<int64_t, 3> Key;
    size_t Piece;
    vtkIdType Id;

    bool operator<(const Element &other) const
    {
        return std::tie(this->Key, this->Piece, this->Id) < std::tie(other.Key, other.Piece, other.Id);
    }
};

bool HaveGlobalIds(const Pieces &pieces, int kind)
{
    return std::all_of(pieces.begin(), pieces.end(), [&](vtkDataSet *piece) {
        return !piece || piece->GetNumberOfElements(kind) == 0 || piece->GetAttributes(kind)->GetGlobalIds();
    });
}

int64_t GlobalId(vtkDataSet *piece, int kind, vtkIdType id)
{
    return piece->GetAttributes(kind)->GetGlobalIds()->GetVariantValue(id).ToTypeInt64();
}

std::array<int64_t, 3> CoordinateBits(vtkDataSet *piece, vtkIdType id)
{
    const double *point = piece->GetPoint(id);
    // Adding 0 makes -0 and 0 alike.
    const double position[3] = {point[0] + 0.0, point[1] + 0.0, point[2] + 0.0};
    std::array<int64_t, 3> bits{};
    std::memcpy(bits.data(), position, sizeof position);
    return bits;
}

vtkIdType PlacePoints(const Pieces &pieces, Places &places)
{
    const bool named = HaveGlobalIds(pieces, Point);
    std::vector<Element> points;
    for (size_t piece = 0; piece < pieces.size(); piece++) {
        vtkDataSet *data = pieces[piece];
        places[piece].resize(data ? data->GetNumberOfPoints() : 0);
        for (vtkIdType id = 0; data && id < data->GetNumberOfPoints(); id++)
            points.push_back(
                {named ? std::array<int64_t, 3>{GlobalId(data, Point, id)} : CoordinateBits(data, id), piece,
                 id});
    }
    std::sort(points.begin(), points.end());
    vtkIdType count = 0;
    for (size_t i = 0, first = 0; i < points.size(); i++) {
        first = points[i].Key == points[first].Key ? first : i;
        // Points that one piece keeps apart stay apart.
        const bool joins = named ? i != first : points[i].Piece != points[first].Piece;
        places[points[i].Piece][points[i].Id] =
            joins ? places[points[first].Piece][points[first].Id] : count++;
    }
    if (named)
        return count;
    std::vector<vtkIdType> inPieceOrder(count, -1);
    vtkIdType next = 0;
    for (std::vector<vtkIdType> &ofPiece : places)
        for (vtkIdType &place : ofPiece)
            place = inPieceOrder[place] < 0 ? inPieceOrder[place] = next++ : inPieceOrder[place];
    return count;
}

// Polygonal data numbers its vertices first, then its lines, polygons and strips.
int64_t PolygonalOrder(int type)
{
    return type <= VTK_POLY_VERTEX ? 0 : type <= VTK_POLY_LINE ? 1 : type != VTK_TRIANGLE_STRIP ? 2 : 3;
}

std::vector<Element> OwnedCells(const Pieces &pieces, Places &places)
{
    const bool named = HaveGlobalIds(pieces, Cell);
    std::vector<Element> cells;
    for (size_t piece = 0; piece < pieces.size(); piece++) {
        vtkDataSet *data = pieces[piece];
        if (!data)
            continue;
        places[piece].assign(data->GetNumberOfCells(), -1);
        vtkUnsignedCharArray *ghosts = data->GetCellGhostArray();
        const bool polygonal = data->IsA("vtkPolyData");
        for (vtkIdType id = 0; id < data->GetNumberOfCells(); id++)
            if (!ghosts || !(ghosts->GetValue(id) & vtkDataSetAttributes::DUPLICATECELL))
                cells.push_back({{polygonal ? PolygonalOrder(data->GetCellType(id)) : 0,
                                  named ? GlobalId(data, Cell, id) : 0},
                                 piece,
                                 id});
    }
    std::sort(cells.begin(), cells.end());
    return cells;
}

void CopyCell(vtkDataSet *piece, vtkIdType cell, const std::vector<vtkIdType> &places, vtkIdList *ids,
              vtkDataSet *whole)
{
    const int type = piece->GetCellType(cell);
    ReadCell(piece, cell, ids);
    if (type == VTK_POLYHEDRON)
        for (vtkIdType face = 1; face < ids->GetNumberOfIds(); face += 1 + ids->GetId(face))
            for (vtkIdType corner = face + 1; corner <= face + ids->GetId(face); corner++)
                ids->SetId(corner, places[ids->GetId(corner)]);
    else
        for (vtkIdType &id : *ids)
            id = places[id];
    AppendCell(whole, type, ids);
}

void MergeMeshes(const Pieces &pieces, vtkDataSet *first, Merged &merged)
{
    const vtkIdType pointCount = PlacePoints(pieces, merged.Places[Point]);
    MergeCoordinates(pieces, vtkPointSet::SafeDownCast(first), pointCount, merged);
    const std::vector<Element> cells = OwnedCells(pieces, merged.Places[Cell]);
    vtkNew<vtkIdList> ids;
    vtkIdType cellCount = 0;
    for (const Element &cell : cells) {
        CopyCell(pieces[cell.Piece], cell.Id, merged.Places[Point][cell.Piece], ids, merged.Whole);
        merged.Places[Cell][cell.Piece][cell.Id] = cellCount++;
    }
    MergeAttributes(pieces, Point, pointCount, merged);
    MergeAttributes(pieces, Cell, cellCount, merged);
}

} // namespace

iso_box BoxOf(const int extent[6])
{
    iso_box box{};
    for (size_t axis = 0; extent && axis < 3; axis++) {
        box.first[axis] = extent[2 * axis];
        box.end[axis] = int64_t{extent[2 * axis + 1]} + 1;
    }
    return iso_box_count(&box) > 0 ? box : iso_box{};
}

iso_box BoxOf(vtkDataObject *data)
{
    if (auto *image = vtkImageData::SafeDownCast(data))
        return BoxOf(image->GetExtent());
    if (auto *grid = vtkRectilinearGrid::SafeDownCast(data))
        return BoxOf(grid->GetExtent());
    auto *grid = vtkStructuredGrid::SafeDownCast(data);
    return grid ? BoxOf(grid->GetExtent()) : iso_box{};
}

void ExtentOf(const iso_box &box, int extent[6])
{
    for (size_t axis = 0; axis < 3; axis++) {
        extent[2 * axis] = static_cast<int>(box.first[axis]);
        extent[2 * axis + 1] = static_cast<int>(box.end[axis] - 1);
    }
}

iso_box CellsWithin(iso_box points, const iso_box &whole)
{
    for (int axis = 0; axis < 3; axis++)
        points.end[axis] -= iso_box_size(&whole, axis) > 1;
    return points;
}

Merged Merge(const Pieces &pieces)
{
    vtkDataSet *first = *std::find_if(pieces.begin(), pieces.end(), [](vtkDataSet *piece) { return piece; });
    Merged merged{vtk::TakeSmartPointer(first->NewInstance()),
                  {Places(pieces.size()), Places(pieces.size())}};
    merged.Whole->GetFieldData()->ShallowCopy(first->GetFieldData());
    if (first->GetExtentType() == VTK_3D_EXTENT)
        MergeGrids(pieces, first, merged);
    else
        MergeMeshes(pieces, first, merged);
    return merged;
}

} // namespace isolith
