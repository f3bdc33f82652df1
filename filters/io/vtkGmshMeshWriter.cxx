#include "vtkGmshMeshWriter.h"

#include "common/Run.h"

#include <isolith/gmsh_file.h>

#include <vtkCellData.h>
#include <vtkCellTypes.h>
#include <vtkIdList.h>
#include <vtkObjectFactory.h>
#include <vtkPolyData.h>
#include <vtkTriangleFilter.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>
#include <vtksys/SystemTools.hxx>

#include <cmath>
#include <vector>

vtkStandardNewMacro(vtkGmshMeshWriter);

namespace
{

using isolith::Error;

struct Cells {
    int Size = 3;
    std::vector<int32_t> PointIds;
    std::vector<int64_t> Labels;
};

vtkSmartPointer<vtkDataSet> Triangulated(vtkDataSet *input)
{
    if (!vtkPolyData::SafeDownCast(input))
        return input;
    vtkNew<vtkTriangleFilter> triangles;
    triangles->SetInputData(input);
    triangles->Update();
    return triangles->GetOutput();
}

int64_t LabelOf(vtkDataArray *labels, vtkIdType cell)
{
    if (!labels)
        return 1;
    if (labels->GetNumberOfComponents() != 1 || cell >= labels->GetNumberOfTuples())
        throw Error("The array 'Label' must have one number per cell. Rename it or replace it.");
    const double label = labels->GetComponent(cell, 0);
    if (label != std::floor(label) || std::abs(label) >= 0x1p53)
        throw Error("The array 'Label' holds " + std::to_string(label) +
                    ", but a physical group needs a whole number below 2^53. Round it with Calculator.");
    return static_cast<int64_t>(label);
}

Cells CellsToWrite(vtkDataSet *mesh)
{
    if (mesh->GetNumberOfCells() == 0)
        throw Error("The input has no cells. Save a port that holds tetrahedra or a surface.");
    if (mesh->GetNumberOfPoints() > VTK_INT_MAX || mesh->GetNumberOfCells() > VTK_INT_MAX)
        throw Error("The input has more than 2^31 points or cells. Save it in parts.");
    vtkDataArray *labels = mesh->GetCellData()->GetArray("Label");
    vtkUnsignedCharArray *ghosts = mesh->GetCellGhostArray();
    Cells cells;
    cells.Size = mesh->GetCellType(0) == VTK_TETRA ? 4 : 3;
    vtkNew<vtkIdList> corners;
    for (vtkIdType cell = 0; cell < mesh->GetNumberOfCells(); cell++) {
        if (mesh->GetCellType(cell) != (cells.Size == 4 ? VTK_TETRA : VTK_TRIANGLE))
            throw Error("Cell " + std::to_string(cell) + " is a " +
                        vtkCellTypes::GetClassNameFromTypeId(mesh->GetCellType(cell)) +
                        ", but the cells must be all tetrahedra or all triangles. Apply Tetrahedralize or "
                        "Extract Surface first.");
        if (ghosts && ghosts->GetValue(cell) & vtkDataSetAttributes::DUPLICATECELL)
            continue;
        mesh->GetCellPoints(cell, corners);
        for (const vtkIdType point : *corners)
            cells.PointIds.push_back(static_cast<int32_t>(point));
        cells.Labels.push_back(LabelOf(labels, cell));
    }
    return cells;
}

iso_gmsh_format FormatOf(const char *fileName, int version)
{
    if (vtksys::SystemTools::StringEndsWith(vtksys::SystemTools::LowerCase(fileName), ".geo"))
        return ISO_GMSH_GEO;
    if (version != vtkGmshMeshWriter::MSH_2_2 && version != vtkGmshMeshWriter::MSH_4_1)
        throw Error("There is no such version of the MSH format. Set Version to '4.1' or '2.2'.");
    return version == vtkGmshMeshWriter::MSH_2_2 ? ISO_GMSH_MSH_2_2 : ISO_GMSH_MSH_4_1;
}

} // namespace

void vtkGmshMeshWriter::WriteContent(vtkDataSet *input, const iso_sink &sink, isolith::Run &run)
{
    const iso_gmsh_format format = FormatOf(this->GetFileName(), this->Version);
    const vtkSmartPointer<vtkDataSet> mesh = Triangulated(input);
    const Cells cells = CellsToWrite(mesh);
    std::vector<double> points(3 * mesh->GetNumberOfPoints());
    for (vtkIdType point = 0; point < mesh->GetNumberOfPoints(); point++)
        mesh->GetPoint(point, &points[3 * point]);
    const iso_gmsh_mesh view{points.data(),
                             cells.PointIds.data(),
                             cells.Labels.data(),
                             static_cast<int32_t>(mesh->GetNumberOfPoints()),
                             static_cast<int32_t>(cells.Labels.size()),
                             cells.Size};
    run.Check(iso_gmsh_write(&view, format, &sink, run.Context()));
}
