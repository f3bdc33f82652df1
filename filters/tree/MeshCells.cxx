#include "tree/MeshCells.h"

#include "common/Input.h"

#include <vtkCellArray.h>
#include <vtkDataSetAttributes.h>
#include <vtkGenericCell.h>
#include <vtkIdList.h>
#include <vtkNew.h>
#include <vtkPolyData.h>
#include <vtkPolygon.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>

namespace isolith
{
namespace
{

bool HasAny(vtkUnsignedCharArray *flags, unsigned char mask)
{
    return flags && std::any_of(flags->GetPointer(0), flags->GetPointer(0) + flags->GetNumberOfValues(),
                                [mask](unsigned char flag) { return flag & mask; });
}

bool IsSet(vtkUnsignedCharArray *flags, vtkIdType index, unsigned char mask)
{
    return flags && index >= 0 && index < flags->GetNumberOfValues() && flags->GetValue(index) & mask;
}

bool IsPolygon(int type)
{
    return type == VTK_POLYGON || type == VTK_QUAD;
}

// A polyhedron's faces, in the core's layout.
void ReadFaces(vtkCell *cell, vtkIdList *entries)
{
    entries->Reset();
    entries->InsertNextId(cell->GetNumberOfFaces());
    for (int face = 0; face < cell->GetNumberOfFaces(); face++) {
        vtkIdList *points = cell->GetFace(face)->GetPointIds();
        entries->InsertNextId(points->GetNumberOfIds());
        for (const vtkIdType point : *points)
            entries->InsertNextId(point);
    }
}

// The core fans a polygon from one corner, which would leave a concave one. Gives nothing for a convex one.
std::vector<vtkIdType> TrianglesOfConcave(vtkDataSet *input, vtkIdList *corners, vtkPolygon *polygon)
{
    const vtkIdType count = corners->GetNumberOfIds();
    polygon->GetPointIds()->SetNumberOfIds(count);
    polygon->GetPoints()->SetNumberOfPoints(count);
    for (vtkIdType i = 0; i < count; i++) {
        if (corners->GetId(i) < 0 || corners->GetId(i) >= input->GetNumberOfPoints())
            return {};
        polygon->GetPointIds()->SetId(i, i);
        polygon->GetPoints()->SetPoint(i, input->GetPoint(corners->GetId(i)));
    }
    if (count < 4 || polygon->IsConvex())
        return {};
    vtkNew<vtkIdList> places;
    if (!polygon->NonDegenerateTriangulate(places) || places->GetNumberOfIds() != 3 * (count - 2))
        return {};
    std::vector<vtkIdType> triangles;
    for (const vtkIdType place : *places)
        triangles.push_back(corners->GetId(place));
    return triangles;
}

} // namespace

std::vector<vtkObject *> PartsOfCells(vtkDataSet *input)
{
    std::vector<vtkCellArray *> lists;
    std::vector<vtkObject *> parts;
    if (auto *grid = vtkUnstructuredGrid::SafeDownCast(input))
        lists = {grid->GetCells()};
    else if (auto *surface = vtkPolyData::SafeDownCast(input))
        lists = {surface->GetLines(), surface->GetPolys(), surface->GetStrips()};
    else
        parts = {input};
    for (vtkCellArray *list : lists)
        if (list && list->GetNumberOfCells() > 0)
            parts.insert(parts.end(), {list, list->GetOffsetsArray(), list->GetConnectivityArray()});
    return parts;
}

bool HasHiddenCells(vtkDataSet *input)
{
    return HasAny(input->GetCellGhostArray(), vtkDataSetAttributes::HIDDENCELL) ||
           HasAny(input->GetPointGhostArray(), vtkDataSetAttributes::HIDDENPOINT);
}

MeshCells::MeshCells(vtkDataSet *input, const iso_array &points)
{
    this->Cells.points = points;
    auto *grid = vtkUnstructuredGrid::SafeDownCast(input);
    const vtkIdType count = input->GetNumberOfCells();
    const uint8_t *types = grid && count > 0 ? grid->GetCellTypesArray()->GetPointer(0) : nullptr;
    const auto needsCare = [](uint8_t type) { return type == VTK_POLYHEDRON || IsPolygon(type); };
    if (!types || HasHiddenCells(input) || std::any_of(types, types + count, needsCare)) {
        this->Copy(input);
        return;
    }
    this->Cells.types = types;
    this->Cells.offsets = ViewOf(grid->GetCells()->GetOffsetsArray(), this->Storage[0]);
    this->Cells.entries = ViewOf(grid->GetCells()->GetConnectivityArray(), this->Storage[1]);
}

void MeshCells::Add(int type, const vtkIdType *entries, vtkIdType count)
{
    this->Types.push_back(static_cast<uint8_t>(count > 0 ? type : VTK_EMPTY_CELL));
    this->Entries.insert(this->Entries.end(), entries, entries + count);
    this->Offsets.push_back(static_cast<int64_t>(this->Entries.size()));
}

void MeshCells::Copy(vtkDataSet *input)
{
    vtkUnsignedCharArray *cellFlags = input->GetCellGhostArray(), *pointFlags = input->GetPointGhostArray();
    const auto isHidden = [&](vtkIdType point) {
        return IsSet(pointFlags, point, vtkDataSetAttributes::HIDDENPOINT);
    };
    vtkNew<vtkIdList> entries;
    vtkNew<vtkGenericCell> polyhedron;
    vtkNew<vtkPolygon> polygon;
    this->Offsets.push_back(0);
    for (vtkIdType cell = 0, count = input->GetNumberOfCells(); cell < count; cell++) {
        const int type = input->GetCellType(cell);
        if (type == VTK_EMPTY_CELL || IsSet(cellFlags, cell, vtkDataSetAttributes::HIDDENCELL))
            entries->Reset();
        else
            input->GetCellPoints(cell, entries);
        if (pointFlags && std::any_of(entries->begin(), entries->end(), isHidden))
            entries->Reset();
        if (type == VTK_POLYHEDRON && entries->GetNumberOfIds() > 0) {
            input->GetCell(cell, polyhedron);
            ReadFaces(polyhedron, entries);
        }
        const std::vector<vtkIdType> triangles =
            IsPolygon(type) ? TrianglesOfConcave(input, entries, polygon) : std::vector<vtkIdType>();
        for (size_t first = 0; first < triangles.size(); first += 3)
            this->Add(VTK_TRIANGLE, &triangles[first], 3);
        if (triangles.empty())
            this->Add(type, entries->begin(), entries->GetNumberOfIds());
    }
    this->Cells.types = this->Types.data();
    this->Cells.offsets = {this->Offsets.data(), ISO_INT64, static_cast<int64_t>(this->Offsets.size())};
    this->Cells.entries = {this->Entries.data(), ISO_INT64, static_cast<int64_t>(this->Entries.size())};
}

} // namespace isolith
