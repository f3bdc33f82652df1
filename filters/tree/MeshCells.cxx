#include "tree/MeshCells.h"

#include "common/Input.h"

#include <vtkCellArray.h>
#include <vtkDataSetAttributes.h>
#include <vtkGenericCell.h>
#include <vtkIdList.h>
#include <vtkNew.h>
#include <vtkPolyData.h>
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
    if (!types || HasHiddenCells(input) || std::find(types, types + count, VTK_POLYHEDRON) != types + count) {
        this->Copy(input);
        return;
    }
    this->Cells.types = types;
    this->Cells.offsets = ViewOf(grid->GetCells()->GetOffsetsArray(), this->Storage[0]);
    this->Cells.entries = ViewOf(grid->GetCells()->GetConnectivityArray(), this->Storage[1]);
}

void MeshCells::Copy(vtkDataSet *input)
{
    vtkUnsignedCharArray *cellFlags = input->GetCellGhostArray(), *pointFlags = input->GetPointGhostArray();
    const auto isHidden = [&](vtkIdType point) {
        return IsSet(pointFlags, point, vtkDataSetAttributes::HIDDENPOINT);
    };
    vtkNew<vtkIdList> entries;
    vtkNew<vtkGenericCell> polyhedron;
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
        this->Types.push_back(static_cast<uint8_t>(entries->GetNumberOfIds() > 0 ? type : VTK_EMPTY_CELL));
        this->Entries.insert(this->Entries.end(), entries->begin(), entries->end());
        this->Offsets.push_back(static_cast<int64_t>(this->Entries.size()));
    }
    this->Cells.types = this->Types.data();
    this->Cells.offsets = {this->Offsets.data(), ISO_INT64, static_cast<int64_t>(this->Offsets.size())};
    this->Cells.entries = {this->Entries.data(), ISO_INT64, static_cast<int64_t>(this->Entries.size())};
}

} // namespace isolith
