#include "tree/FieldInput.h"

#include "common/Output.h"
#include "tree/MeshCells.h"

#include <vtkCellData.h>
#include <vtkCellDataToPointData.h>
#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkRectilinearGrid.h>
#include <vtkStructuredGrid.h>
#include <vtkUnsignedCharArray.h>

#include <array>

namespace isolith
{
namespace
{

double TimeOf(vtkObject *object)
{
    return object ? static_cast<double>(object->GetMTime()) : 0;
}

// Zeros unless the data set is a grid.
std::array<int, 3> SizeOf(vtkDataSet *input)
{
    std::array<int, 3> size{};
    if (auto *image = vtkImageData::SafeDownCast(input))
        image->GetDimensions(size.data());
    else if (auto *rectilinear = vtkRectilinearGrid::SafeDownCast(input))
        rectilinear->GetDimensions(size.data());
    else if (auto *curvilinear = vtkStructuredGrid::SafeDownCast(input))
        curvilinear->GetDimensions(size.data());
    return size;
}

std::array<vtkDataArray *, 3> AxesOf(vtkRectilinearGrid *grid)
{
    return {grid->GetXCoordinates(), grid->GetYCoordinates(), grid->GetZCoordinates()};
}

std::vector<double> StampOfStructure(vtkDataSet *input)
{
    const std::array<int, 3> size = SizeOf(input);
    std::vector<double> stamp(size.begin(), size.end());
    stamp.insert(stamp.end(), {TimeOf(input->GetPointGhostArray()), TimeOf(input->GetCellGhostArray())});
    if (auto *image = vtkImageData::SafeDownCast(input)) {
        const iso_grid grid = GridOf(image);
        stamp.insert(stamp.end(), grid.origin, grid.origin + 3);
        for (const auto &step : grid.step)
            stamp.insert(stamp.end(), step, step + 3);
    } else if (auto *rectilinear = vtkRectilinearGrid::SafeDownCast(input)) {
        for (vtkDataArray *axis : AxesOf(rectilinear))
            stamp.push_back(TimeOf(axis));
    } else if (auto *points = vtkPointSet::SafeDownCast(input)) {
        stamp.push_back(TimeOf(points->GetPoints()));
    }
    if (size[0] == 0)
        for (vtkObject *part : PartsOfCells(input))
            stamp.push_back(TimeOf(part));
    return stamp;
}

vtkSmartPointer<vtkDataArray> CoordinatesOf(vtkDataSet *input)
{
    if (auto *points = vtkPointSet::SafeDownCast(input))
        return points->GetPoints()->GetData();
    const Array<double> coordinates = NewArray<double>("Points", input->GetNumberOfPoints(), 3);
    for (vtkIdType point = 0; point < input->GetNumberOfPoints(); point++)
        input->GetPoint(point, coordinates->GetPointer(3 * point));
    return coordinates;
}

} // namespace

// The means of whole numbers are not whole, so they are taken in doubles.
vtkSmartPointer<vtkDataArray> AveragedAtPoints(vtkDataSet *input, vtkDataArray *cellValues)
{
    vtkNew<vtkDoubleArray> values;
    values->DeepCopy(cellValues);
    values->SetName("values");
    const auto bare = vtkSmartPointer<vtkDataSet>::Take(input->NewInstance());
    bare->CopyStructure(input);
    bare->GetCellData()->AddArray(values);
    vtkNew<vtkCellDataToPointData> average;
    average->SetInputData(bare);
    average->Update();
    vtkSmartPointer<vtkDataArray> means = average->GetOutput()->GetPointData()->GetArray("values");
    if (!means)
        throw Error("The cell values could not be averaged at the points. Choose a point array as Scalars.");
    means->SetName(cellValues->GetName());
    return means;
}

void RefuseIfTooLarge(vtkDataSet *input)
{
    if (input->GetNumberOfPoints() > VTK_INT_MAX)
        throw Error("The input has " + std::to_string(input->GetNumberOfPoints()) +
                    " points, and one process takes at most " + std::to_string(VTK_INT_MAX) +
                    ". Crop or subsample it, or spread it over MPI ranks.");
}

void FieldInput::ReadStructure(Run &run, vtkDataSet *input)
{
    const std::array<int, 3> size = SizeOf(input);
    this->View.grid = iso_unit_grid(size[0], size[1], size[2]);
    if (size[0] == 0 || HasHiddenCells(input)) {
        const MeshCells cells(input, ViewOf(CoordinatesOf(input), this->GeometryStorage[0]));
        iso_simplices *simplices = nullptr;
        run.Check(iso_simplices_build(&cells.View(), run.Context(), &simplices));
        this->Simplices.reset(simplices);
        this->View.kind = ISO_MESH;
        this->View.simplices = simplices;
    } else if (auto *image = vtkImageData::SafeDownCast(input)) {
        this->View.kind = ISO_IMAGE;
        this->View.grid = GridOf(image);
    } else if (auto *rectilinear = vtkRectilinearGrid::SafeDownCast(input)) {
        this->View.kind = ISO_RECTILINEAR;
        for (size_t axis = 0; axis < 3; axis++)
            if (vtkDataArray *coordinates = AxesOf(rectilinear)[axis])
                this->View.axes[axis] = ViewOf(coordinates, this->GeometryStorage[axis]);
    } else {
        this->View.kind = ISO_CURVILINEAR;
        this->View.points = ViewOf(CoordinatesOf(input), this->GeometryStorage[0]);
    }
}

void FieldInput::ReadValues(vtkDataSet *input, const Scalars &scalars)
{
    this->PointValues = scalars.Array;
    this->ValueStorage = scalars.Storage;
    this->View.values = scalars.View;
    if (scalars.OnCells) {
        this->PointValues = AveragedAtPoints(input, scalars.Array);
        this->View.values = ViewOf(this->PointValues, this->ValueStorage);
    }
}

bool FieldInput::Update(Run &run, vtkDataSet *input, const Scalars &scalars)
{
    RefuseIfTooLarge(input);
    const std::vector<double> structure = StampOfStructure(input), values = {TimeOf(scalars.Array)};
    // A pointer can be set, or an array grown, without a new time.
    const bool moved =
        !scalars.OnCells && scalars.Storage == scalars.Array && scalars.View.data != this->View.values.data;
    if (structure == this->StructureStamp && values == this->ValueStamp && !moved)
        return false;
    this->ValueStamp.clear();
    if (structure != this->StructureStamp) {
        this->Clear();
        this->ReadStructure(run, input);
        this->StructureStamp = structure;
    }
    this->ReadValues(input, scalars);
    this->ValueStamp = values;
    return true;
}

} // namespace isolith
