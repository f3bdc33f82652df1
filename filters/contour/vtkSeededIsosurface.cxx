#include "vtkSeededIsosurface.h"

#include "common/PerBlock.h"
#include "common/Ports.h"
#include "contour/ContourOutput.h"
#include "parallel/Plans.h"
#include "tree/StoredTree.h"

#include <vtkDataSet.h>
#include <vtkInformation.h>
#include <vtkObjectFactory.h>
#include <vtkPolyData.h>
#include <vtkTable.h>

struct vtkSeededIsosurface::Internals {
    isolith::PerBlock<isolith::TreeInput> Inputs;

    // The options point into the filter's lists.
    static iso_contour_options OptionsOf(const vtkSeededIsosurface &filter)
    {
        iso_contour_options options = iso_contour_default_options();
        options.mode = static_cast<iso_seed_mode>(filter.SeedMode);
        options.isovalues = filter.Isovalues.data();
        options.isovalue_count = static_cast<int32_t>(filter.Isovalues.size());
        options.arcs = filter.ArcIds.data();
        options.arc_count = static_cast<int32_t>(filter.ArcIds.size());
        options.seed_points = filter.SeedPoints.data();
        options.seed_point_count = static_cast<int32_t>(filter.SeedPoints.size() / 3);
        options.leaf_type = static_cast<iso_leaf_type>(filter.LeafType);
        options.leaf_fraction = filter.LeafFraction;
        options.interpolant = static_cast<iso_interpolant>(filter.Interpolant);
        options.boundary = static_cast<iso_boundary>(filter.Boundary);
        options.stride = filter.Stride;
        options.normals = filter.ComputeNormals;
        options.sources = filter.InterpolateArrays;
        return options;
    }
};

vtkStandardNewMacro(vtkSeededIsosurface);

vtkSeededIsosurface::vtkSeededIsosurface() : Internal(std::make_unique<Internals>())
{
    this->SetNumberOfOutputPorts(2);
    isolith::RunAcrossRanks(this,
                            isolith::IsosurfacePlan(this, [this] { return Internals::OptionsOf(*this); }));
}

vtkSeededIsosurface::~vtkSeededIsosurface() = default;

void vtkSeededIsosurface::AddIsovalue(double value)
{
    this->Isovalues.push_back(value);
    this->Modified();
}

void vtkSeededIsosurface::ClearIsovalues()
{
    this->Isovalues.clear();
    this->Modified();
}

void vtkSeededIsosurface::AddArcId(int arc)
{
    this->ArcIds.push_back(arc);
    this->Modified();
}

void vtkSeededIsosurface::ClearArcIds()
{
    this->ArcIds.clear();
    this->Modified();
}

void vtkSeededIsosurface::AddSeedPoint(double x, double y, double z)
{
    this->SeedPoints.insert(this->SeedPoints.end(), {x, y, z});
    this->Modified();
}

void vtkSeededIsosurface::ClearSeedPoints()
{
    this->SeedPoints.clear();
    this->Modified();
}

vtkTable *vtkSeededIsosurface::GetContours()
{
    return vtkTable::SafeDownCast(this->GetOutputDataObject(1));
}

int vtkSeededIsosurface::FillInputPortInformation(int port, vtkInformation *information)
{
    return isolith::AcceptAnyType(port, information);
}

int vtkSeededIsosurface::FillOutputPortInformation(int port, vtkInformation *information)
{
    information->Set(vtkDataObject::DATA_TYPE_NAME(), port == 0 ? "vtkPolyData" : "vtkTable");
    return 1;
}

int vtkSeededIsosurface::RequestData(vtkInformation *, vtkInformationVector **inputs,
                                     vtkInformationVector *outputs)
{
    return isolith::Execute(this, outputs, [&](isolith::Run &run) {
        // The pipeline has copied the input's field data to the outputs.
        for (int port = 0; port < 2; port++)
            isolith::RemoveStoredTree(vtkDataObject::GetData(outputs, port)->GetFieldData());
        vtkDataSet *input = isolith::DataSetIn(inputs[0]);
        if (input->GetNumberOfPoints() == 0)
            return;
        isolith::TreeInput &data = this->Internal->Inputs.Of(input, this->GetMTime());
        run.Stage(0, 0.2);
        data.Update(run, this, input);

        run.Stage(0.2, this->InterpolateArrays ? 0.7 : 1);
        const iso_contour_options options = Internals::OptionsOf(*this);
        iso_contours *result = nullptr;
        const iso_status status =
            iso_contours_extract(&data.Field(), data.Tree(), &options, run.Context(), &result);
        const isolith::Owned<iso_contours, iso_contours_free> contours(result);
        run.Check(status);

        vtkPolyData *surface = vtkPolyData::GetData(outputs, 0);
        isolith::WriteSurface(*contours, data.Values()->GetName(), surface);
        isolith::WriteContourTable(contours->contours, contours->contour_count,
                                   vtkTable::GetData(outputs, 1));
        run.Stage(0.7, 1);
        if (this->InterpolateArrays)
            isolith::InterpolateAtContours(run, *contours, input->GetPointData(), surface->GetPointData());
    });
}

void vtkSeededIsosurface::PrintSelf(ostream &os, vtkIndent indent)
{
    this->Superclass::PrintSelf(os, indent);
    os << indent << "SeedMode: " << this->SeedMode << '\n'
       << indent << "Isovalues: " << this->Isovalues.size() << '\n'
       << indent << "ArcIds: " << this->ArcIds.size() << '\n'
       << indent << "SeedPoints: " << this->SeedPoints.size() / 3 << '\n'
       << indent << "LeafType: " << this->LeafType << '\n'
       << indent << "LeafFraction: " << this->LeafFraction << '\n'
       << indent << "Interpolant: " << this->Interpolant << '\n'
       << indent << "Boundary: " << this->Boundary << '\n'
       << indent << "Stride: " << this->Stride << '\n'
       << indent << "ComputeNormals: " << this->ComputeNormals << '\n'
       << indent << "InterpolateArrays: " << this->InterpolateArrays << '\n';
}
