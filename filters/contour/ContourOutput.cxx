#include "contour/ContourOutput.h"

#include "common/Output.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkIdList.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkTable.h>

namespace isolith
{
namespace
{

void AddLabels(const iso_contours &contours, const char *scalarsName, vtkPolyData *surface)
{
    auto values = NewArray<double>(scalarsName, contours.point_count);
    auto ids = NewArray<int>("ContourId", contours.cell_count);
    auto arcs = NewArray<int>("ArcId", contours.cell_count);
    for (int32_t id = 0; id < contours.contour_count; id++) {
        const iso_contour &row = contours.contours[id];
        std::fill_n(values->GetPointer(row.first_point), row.point_count, row.isovalue);
        std::fill_n(ids->GetPointer(row.first_cell), row.cell_count, id);
        std::fill_n(arcs->GetPointer(row.first_cell), row.cell_count, row.arc);
    }
    // ParaView colours by the active scalars, and would prefer those of the points.
    surface->GetPointData()->AddArray(values);
    surface->GetCellData()->SetScalars(ids);
    surface->GetCellData()->AddArray(arcs);
}

template <typename Column, typename Row, typename Member>
void AddColumn(const Row *rows, int32_t count, const char *name, Member Row::*member, vtkTable *table)
{
    auto column = NewArray<Column>(name, count);
    for (int32_t row = 0; row < count; row++)
        column->SetValue(row, rows[row].*member);
    table->AddColumn(column);
}

// Labels of the tree's regions and VTK's ghost flags mean nothing between two samples.
bool IsCarried(const char *name, vtkPointData *to)
{
    const std::string text = name ? name : "";
    return name && !to->HasArray(name) && text != "ArcId" && text != "BranchId" &&
           text != vtkDataSetAttributes::GhostArrayName();
}

} // namespace

void WriteSurface(iso_contours &contours, const char *scalarsName, vtkPolyData *surface)
{
    const vtkIdType corners = vtkIdType{contours.cell_count} * contours.cell_size;
    surface->SetPoints(PointsOf(AdoptArray("Points", contours.points, contours.point_count, 3)));
    auto cells = CellsOf(AdoptArray(nullptr, contours.cells, corners), contours.cell_size);
    if (contours.cell_size == 3)
        surface->SetPolys(cells);
    else if (contours.cell_size == 2)
        surface->SetLines(cells);
    else
        surface->SetVerts(cells);
    AddLabels(contours, scalarsName && *scalarsName ? scalarsName : "Scalars", surface);
    if (!contours.normals)
        return;
    auto normals = AdoptArray("Normals", contours.normals, contours.point_count, 3);
    // A line's normal lies in the data's plane, so shading by it would darken the line when seen from above.
    if (contours.cell_size == 3)
        surface->GetPointData()->SetNormals(normals);
    else
        surface->GetPointData()->AddArray(normals);
}

void WriteContourTable(const iso_contour *rows, int32_t count, vtkTable *table)
{
    auto ids = NewArray<int>("ContourId", count);
    for (int32_t id = 0; id < count; id++)
        ids->SetValue(id, id);
    table->AddColumn(ids);
    AddColumn<int>(rows, count, "ArcId", &iso_contour::arc, table);
    AddColumn<double>(rows, count, "Isovalue", &iso_contour::isovalue, table);
    AddColumn<int>(rows, count, "Triangles", &iso_contour::cell_count, table);
    AddColumn<double>(rows, count, "Area", &iso_contour::area, table);
    AddColumn<int>(rows, count, "Closed", &iso_contour::closed, table);
    AddColumn<double>(rows, count, "EnclosedVolume", &iso_contour::enclosed_volume, table);
    AddColumn<int>(rows, count, "Genus", &iso_contour::genus, table);
    AddColumn<int>(rows, count, "Cavity", &iso_contour::cavity, table);
}

void WriteSpectrumTable(const iso_spectrum_row *rows, int32_t count, vtkTable *table)
{
    AddColumn<double>(rows, count, "Isovalue", &iso_spectrum_row::isovalue, table);
    AddColumn<int>(rows, count, "Contours", &iso_spectrum_row::contours, table);
    AddColumn<double>(rows, count, "Area", &iso_spectrum_row::area, table);
    AddColumn<double>(rows, count, "EnclosedVolume", &iso_spectrum_row::enclosed_volume, table);
}

void InterpolateAtContours(Run &run, const iso_contours &contours, vtkPointData *from, vtkPointData *to)
{
    vtkNew<vtkIdList> samples;
    samples->SetNumberOfIds(contours.source_count);
    for (int index = 0, count = from->GetNumberOfArrays(); index < count; index++) {
        vtkAbstractArray *source = from->GetAbstractArray(index);
        if (!IsCarried(source->GetName(), to))
            continue;
        auto carried = vtkSmartPointer<vtkAbstractArray>::Take(source->NewInstance());
        carried->SetName(source->GetName());
        carried->SetNumberOfComponents(source->GetNumberOfComponents());
        carried->CopyComponentNames(source);
        if (!carried->SetNumberOfValues(vtkIdType{contours.point_count} * source->GetNumberOfComponents()))
            throw std::bad_alloc();
        for (vtkIdType point = 0; point < contours.point_count; point++) {
            const vtkIdType first = point * contours.source_count;
            std::copy_n(contours.source_samples + first, contours.source_count, samples->GetPointer(0));
            carried->InterpolateTuple(point, samples, source, contours.source_weights + first);
        }
        to->AddArray(carried);
        run.Progress((index + 1.0) / count);
    }
}

} // namespace isolith
