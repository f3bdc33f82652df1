#include "vtkCurvatureEstimate.h"

#include "common/Input.h"
#include "common/Ports.h"
#include "common/Run.h"
#include "curvature/CurvatureArrays.h"
#include "curvature/Triangles.h"
#include "parallel/Plans.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

#include <cmath>

vtkStandardNewMacro(vtkCurvatureEstimate);

namespace
{

using namespace isolith;

iso_curvature_options MeshOptionsOf(vtkCurvatureEstimate *filter)
{
    iso_curvature_options options = OptionsOf(filter);
    options.method = static_cast<iso_curvature_method>(filter->GetMethod());
    options.neighborhood = static_cast<iso_neighborhood>(filter->GetNeighborhood());
    options.parametrization = static_cast<iso_parametrization>(filter->GetParametrization());
    options.rings = filter->GetRings();
    return options;
}

void AddPatchPoints(const iso_mesh &mesh, const iso_curvature_patch &patch, vtkPolyData *output)
{
    const vtkIdType count = patch.point_count + ISO_PATCH_SIDE * ISO_PATCH_SIDE;
    const Array<double> points = NewArray<double>(nullptr, count, 3),
                        parameters = NewArray<double>("Parameters", count, 2);
    const Array<int> ids = NewArray<int>("PointId", count);
    parameters->FillValue(NAN);
    ids->FillValue(-1);
    for (vtkIdType place = 0; place < count; place++) {
        const vtkIdType sample = place - patch.point_count;
        if (sample >= 0) {
            points->SetTypedTuple(place, patch.surface[sample / ISO_PATCH_SIDE][sample % ISO_PATCH_SIDE]);
            continue;
        }
        points->SetTypedTuple(place, mesh.points + 3 * vtkIdType{patch.points[place]});
        parameters->SetTypedTuple(place, patch.parameters + 2 * place);
        ids->SetValue(place, patch.points[place]);
    }
    output->SetPoints(PointsOf(points));
    output->GetPointData()->AddArray(parameters);
    output->GetPointData()->AddArray(ids);
}

void AddPatchCells(const iso_curvature_patch &patch, vtkPolyData *output)
{
    vtkNew<vtkCellArray> cells;
    for (const int32_t *ids = patch.triangles; cells->GetNumberOfCells() < patch.triangle_count; ids += 3)
        cells->InsertNextCell({ids[0], ids[1], ids[2]});
    const auto at = [&](vtkIdType ring, vtkIdType ray) {
        return patch.point_count + ring * ISO_PATCH_SIDE + ray % ISO_PATCH_SIDE;
    };
    for (vtkIdType ray = 0; ray < ISO_PATCH_SIDE; ray++) {
        cells->InsertNextCell({at(0, 0), at(1, ray), at(1, ray + 1)});
        for (vtkIdType ring = 1; ring + 1 < ISO_PATCH_SIDE; ring++)
            cells->InsertNextCell(
                {at(ring, ray), at(ring + 1, ray), at(ring + 1, ray + 1), at(ring, ray + 1)});
    }
    const Array<int> parts = NewArray<int>("Part", cells->GetNumberOfCells());
    for (vtkIdType cell = 0; cell < cells->GetNumberOfCells(); cell++)
        parts->SetValue(cell, cell >= patch.triangle_count);
    output->SetPolys(cells);
    output->GetCellData()->SetScalars(parts);
}

void EstimateOnMesh(Run &run, vtkCurvatureEstimate *filter, vtkPolyData *surface, vtkPolyData *inspection)
{
    const iso_curvature_options options = MeshOptionsOf(filter);
    const Triangles triangles(surface);
    const iso_mesh *mesh = triangles.Mesh();
    Curvature curvature;
    run.Check(iso_mesh_curvature(mesh, &options, run.Context(), &curvature.Result));
    // A wrong id costs the patch, not the estimate.
    if (filter->GetInspectPoint() >= mesh->point_count) {
        run.Warn("InspectPoint is " + std::to_string(filter->GetInspectPoint()) + ", but the mesh has only " +
                 std::to_string(mesh->point_count) + " points. Choose a smaller id, or -1 for none.");
    } else if (filter->GetInspectPoint() >= 0) {
        iso_curvature_patch patch{};
        const Owned<iso_curvature_patch, iso_curvature_patch_free> owner(&patch);
        run.Check(iso_inspect_curvature(mesh, &options, &curvature.Result,
                                        static_cast<int32_t>(filter->GetInspectPoint()), run.Context(),
                                        &patch));
        if (patch.point_count > 0) {
            AddPatchPoints(*mesh, patch, inspection);
            AddPatchCells(patch, inspection);
        }
    }
    curvature.MoveTo(surface->GetPointData(), filter, [&](const float *values, float *gradient) {
        run.Check(iso_mesh_gradient(mesh, values, run.Context(), gradient));
    });
}

void EstimateOnImage(Run &run, vtkCurvatureEstimate *filter, vtkImageData *input, vtkDataSet *output)
{
    const Scalars scalars = ChosenScalars(filter, input);
    AddVolumeCurvature(run, filter, GridOf(input, scalars.OnCells), scalars.View, OptionsOf(filter),
                       output->GetAttributes(scalars.OnCells ? vtkDataObject::CELL : vtkDataObject::POINT));
}

} // namespace

vtkCurvatureEstimate::vtkCurvatureEstimate()
{
    this->SetNumberOfOutputPorts(2);
    RunAcrossRanks(this, CurvaturePlan(this));
}

void vtkCurvatureEstimate::PrintSelf(ostream &os, vtkIndent indent)
{
    this->Superclass::PrintSelf(os, indent);
    os << indent << "Method: " << this->Method << "\n"
       << indent << "Neighborhood: " << this->Neighborhood << "\n"
       << indent << "Rings: " << this->Rings << "\n"
       << indent << "Parametrization: " << this->Parametrization << "\n"
       << indent << "InspectPoint: " << this->InspectPoint << "\n";
}

int vtkCurvatureEstimate::FillOutputPortInformation(int port, vtkInformation *info)
{
    info->Set(vtkDataObject::DATA_TYPE_NAME(), port == 0 ? "vtkDataSet" : "vtkPolyData");
    return 1;
}

int vtkCurvatureEstimate::RequestData(vtkInformation *, vtkInformationVector **inputs,
                                      vtkInformationVector *outputs)
{
    return Execute(this, outputs, [&](Run &run) {
        vtkDataSet *input = DataSetIn(inputs[0]), *output = vtkDataSet::GetData(outputs, 0);
        if (input->GetNumberOfPoints() == 0)
            return;
        output->ShallowCopy(input);
        if (auto *surface = vtkPolyData::SafeDownCast(output))
            EstimateOnMesh(run, this, surface, vtkPolyData::GetData(outputs, 1));
        else if (auto *image = vtkImageData::SafeDownCast(input))
            EstimateOnImage(run, this, image, output);
        else
            throw Error(std::string("The input is a ") + input->GetClassName() +
                        ", but a polygonal mesh or an image is needed. Apply Extract Surface or Resample To "
                        "Image first.");
    });
}
