#include "vtkShrinkWrapTetra.h"

#include "common/Input.h"
#include "common/Output.h"
#include "common/Ports.h"
#include "common/Run.h"
#include "parallel/Plans.h"
#include "tree/StoredTree.h"
#include "wrap/Gmsh.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDataSetSurfaceFilter.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkTriangleFilter.h>
#include <vtkUnstructuredGrid.h>

#include <cmath>
#include <map>
#include <optional>

vtkStandardNewMacro(vtkShrinkWrapTetra);

namespace
{

using isolith::Error;

iso_wrap_options OptionsOf(vtkShrinkWrapTetra *filter)
{
    iso_wrap_options options = iso_wrap_default_options();
    options.object = static_cast<iso_wrap_object>(filter->GetObject());
    filter->GetObjectRange(options.range);
    options.largest_part_only = filter->GetLargestPartOnly();
    options.fill_cavities = filter->GetFillCavities();
    options.target_triangles = filter->GetTargetTriangles();
    options.offset = filter->GetOffset();
    options.smoothing = filter->GetSmoothing();
    options.topology = static_cast<iso_wrap_topology>(filter->GetTopology());
    return options;
}

// A mesh of cells stands for its boundary, so that a clipped or thresholded object can be wrapped.
vtkSmartPointer<vtkPolyData> TrianglesOf(vtkDataSet *input)
{
    vtkSmartPointer<vtkPolyData> surface = vtkPolyData::SafeDownCast(input);
    const auto copy = vtkSmartPointer<vtkDataSet>::Take(input->NewInstance());
    copy->ShallowCopy(input);
    if (vtkUnstructuredGrid::SafeDownCast(input)) {
        vtkNew<vtkDataSetSurfaceFilter> boundary;
        boundary->SetInputData(copy);
        boundary->Update();
        surface = boundary->GetOutput();
    }
    if (!surface)
        throw Error(std::string("ShrinkWrapTetra needs an image or a surface, not a ") +
                    input->GetClassName() +
                    ". Apply Resample To Image, or take a surface with Contour or Extract Surface. "
                    "Open a DICOM series with Resample on.");
    if (surface->GetNumberOfCells() == surface->GetNumberOfPolys() &&
        surface->GetPolys()->IsHomogeneous() == 3)
        return surface;
    vtkNew<vtkTriangleFilter> triangles;
    triangles->SetInputData(surface == input ? copy.Get() : surface.Get());
    triangles->Update();
    return triangles->GetOutput();
}

vtkDataArray *LabelsOf(vtkAlgorithm *filter, vtkPolyData *surface)
{
    const isolith::Scalars chosen = isolith::ChosenScalars(filter, surface);
    if (!chosen.OnCells)
        throw Error("To wrap each label of a surface, choose a cell array such as ContourId as Scalars. "
                    "Otherwise set Object to Automatic.");
    return chosen.Array;
}

// A surface's labels, each with only the points that it uses.
class LabelledSurfaces
{
public:
    LabelledSurfaces(vtkPolyData *surface, vtkDataArray *labels)
    {
        if (surface->GetNumberOfPoints() > VTK_INT_MAX || surface->GetNumberOfPolys() > VTK_INT_MAX)
            throw Error("The surface has more than 2^31 points or triangles. Decimate it.");
        const vtkIdType firstCell = surface->GetNumberOfVerts() + surface->GetNumberOfLines();
        vtkNew<vtkIdList> ids;
        for (vtkIdType cell = 0; cell < surface->GetNumberOfPolys(); cell++) {
            std::vector<int32_t> &corners =
                this->Parts[labels ? WholeLabel(labels->GetTuple1(firstCell + cell)) : 1].Corners;
            surface->GetPolys()->GetCellAtId(cell, ids);
            for (const vtkIdType id : *ids) {
                if (id < 0 || id >= surface->GetNumberOfPoints())
                    throw Error("A triangle names a point that does not exist. Repair the surface.");
                corners.push_back(static_cast<int32_t>(id));
            }
        }
        std::vector<Use> uses(surface->GetNumberOfPoints());
        for (auto &[label, part] : this->Parts) {
            TakePoints(surface->GetPoints(), uses, part);
            this->Labels.push_back(label);
            this->Meshes.push_back({part.Points.data(), part.Corners.data(),
                                    static_cast<int32_t>(part.Points.size() / 3),
                                    static_cast<int32_t>(part.Corners.size() / 3)});
        }
    }

    std::vector<iso_mesh> Meshes;
    std::vector<int64_t> Labels;

private:
    struct Part {
        std::vector<double> Points;
        std::vector<int32_t> Corners;
    };
    struct Use {
        const Part *By = nullptr;
        int32_t Id = 0;
    };

    static int64_t WholeLabel(double value)
    {
        if (!(std::fabs(value) < 0x1p53) || value != std::rint(value))
            throw Error("Labels must be whole numbers. Choose another array, or set Object to Automatic.");
        return static_cast<int64_t>(value);
    }

    static void TakePoints(vtkPoints *points, std::vector<Use> &uses, Part &part)
    {
        for (int32_t &corner : part.Corners) {
            Use &use = uses[corner];
            if (use.By != &part) {
                use = {&part, static_cast<int32_t>(part.Points.size() / 3)};
                part.Points.resize(part.Points.size() + 3);
                points->GetPoint(corner, &part.Points[part.Points.size() - 3]);
            }
            corner = use.Id;
        }
    }

    std::map<int64_t, Part> Parts;
};

iso_status WrapSurface(vtkAlgorithm *filter, vtkDataSet *input, const iso_wrap_options &options,
                       isolith::Run &run, iso_wrap **wrap)
{
    const vtkSmartPointer<vtkPolyData> surface = TrianglesOf(input);
    if (surface->GetNumberOfPolys() == 0)
        throw Error("The input has no polygons to wrap. Give a surface or an image; "
                    "Tube or Glyph turns lines or points into a surface.");
    const LabelledSurfaces parts(surface,
                                 options.object == ISO_WRAP_EACH_LABEL ? LabelsOf(filter, surface) : nullptr);
    if (surface->GetNumberOfCells() > surface->GetNumberOfPolys())
        run.Warn("The input's lines and vertices are not wrapped. Tube or Glyph turns them into a surface.");
    return iso_wrap_surfaces(parts.Meshes.data(), parts.Labels.data(),
                             static_cast<int32_t>(parts.Meshes.size()), &options, run.Context(), wrap);
}

iso_status WrapImage(vtkAlgorithm *filter, vtkImageData *image, const iso_wrap_options &options,
                     isolith::Run &run, iso_wrap **wrap)
{
    const isolith::Scalars scalars = isolith::ChosenScalars(filter, image);
    const iso_grid grid = isolith::GridOf(image, scalars.OnCells);
    return iso_wrap_image(&grid, &scalars.View, &options, run.Context(), wrap);
}

// 32 bits where they suffice, since most file formats take no more.
vtkSmartPointer<vtkDataArray> LabelArray(const int64_t *labels, vtkIdType count)
{
    const auto fill = [&](auto array) -> vtkSmartPointer<vtkDataArray> {
        std::copy_n(labels, count, array->GetPointer(0));
        return array;
    };
    const bool isNarrow = count == 0 || (labels[0] >= VTK_INT_MIN && labels[count - 1] <= VTK_INT_MAX);
    return isNarrow ? fill(isolith::NewArray<int>("Label", count))
                    : fill(isolith::NewArray<long long>("Label", count));
}

void SetOutputs(iso_wrap &wrap, vtkUnstructuredGrid *volume, vtkPolyData *surface)
{
    using namespace isolith;
    // The executive has copied the input's field data, but its tree does not describe the wrap.
    RemoveStoredTree(volume->GetFieldData());
    RemoveStoredTree(surface->GetFieldData());
    surface->SetPoints(PointsOf(AdoptArray("Points", wrap.surface_points, wrap.surface_point_count, 3)));
    surface->SetPolys(CellsOf(AdoptArray("Ids", wrap.triangles, 3 * vtkIdType{wrap.triangle_count}), 3));
    surface->GetPointData()->SetScalars(AdoptArray("Distance", wrap.distances, wrap.surface_point_count));
    surface->GetCellData()->AddArray(LabelArray(wrap.triangle_labels, wrap.triangle_count));
    if (wrap.tetrahedron_count == 0)
        return;
    volume->SetPoints(PointsOf(AdoptArray("Points", wrap.points, wrap.point_count, 3)));
    volume->SetCells(VTK_TETRA,
                     CellsOf(AdoptArray("Ids", wrap.tetrahedra, 4 * vtkIdType{wrap.tetrahedron_count}), 4));
    const int64_t *labels = wrap.tetrahedron_labels;
    volume->GetCellData()->AddArray(LabelArray(labels, wrap.tetrahedron_count));
    volume->GetCellData()->AddArray(
        AdoptArray("MinimumDihedralAngle", wrap.smallest_dihedrals, wrap.tetrahedron_count));
    volume->GetCellData()->SetActiveScalars(
        labels[0] != labels[wrap.tetrahedron_count - 1] ? "Label" : "MinimumDihedralAngle");
}

void WrapAndFill(vtkShrinkWrapTetra *filter, isolith::Run &run, const isolith::Wrapper &wrapper,
                 vtkInformationVector *outputs)
{
    iso_wrap_options options = OptionsOf(filter);
    std::optional<isolith::Gmsh> gmsh;
    if (filter->GetTetrahedralize()) {
        options.mesher = isolith::Gmsh::Fill;
        options.mesher_user = &gmsh.emplace();
    }
    iso_wrap *result = nullptr;
    const iso_status status = wrapper(options, &result);
    const isolith::Owned<iso_wrap, iso_wrap_free> wrap(result);
    run.Check(status);
    SetOutputs(*wrap, vtkUnstructuredGrid::GetData(outputs, 0), vtkPolyData::GetData(outputs, 1));
}

} // namespace

vtkShrinkWrapTetra::vtkShrinkWrapTetra()
{
    this->SetNumberOfOutputPorts(2);
    const auto finish = [this](auto &&...arguments) { WrapAndFill(this, arguments...); };
    isolith::RunAcrossRanks(this, isolith::WrapPlan(
                                      this, [this] { return OptionsOf(this); }, finish));
}

vtkPolyData *vtkShrinkWrapTetra::GetSurface()
{
    return vtkPolyData::SafeDownCast(this->GetOutputDataObject(1));
}

int vtkShrinkWrapTetra::FillInputPortInformation(int port, vtkInformation *information)
{
    return isolith::AcceptAnyType(port, information);
}

int vtkShrinkWrapTetra::FillOutputPortInformation(int port, vtkInformation *information)
{
    information->Set(vtkDataObject::DATA_TYPE_NAME(), port == 0 ? "vtkUnstructuredGrid" : "vtkPolyData");
    return 1;
}

int vtkShrinkWrapTetra::RequestData(vtkInformation *, vtkInformationVector **inputs,
                                    vtkInformationVector *outputs)
{
    return isolith::Execute(this, outputs, [&](isolith::Run &run) {
        vtkDataSet *input = isolith::DataSetIn(inputs[0]);
        if (input->GetNumberOfPoints() == 0)
            return;
        vtkImageData *image = vtkImageData::SafeDownCast(input);
        const auto wrapper = [&](const iso_wrap_options &options, iso_wrap **wrap) {
            return image ? WrapImage(this, image, options, run, wrap)
                         : WrapSurface(this, input, options, run, wrap);
        };
        WrapAndFill(this, run, wrapper, outputs);
    });
}

void vtkShrinkWrapTetra::PrintSelf(ostream &stream, vtkIndent indent)
{
    this->Superclass::PrintSelf(stream, indent);
    stream << indent << "Object: " << this->Object << "\n"
           << indent << "ObjectRange: " << this->ObjectRange[0] << " " << this->ObjectRange[1] << "\n"
           << indent << "LargestPartOnly: " << this->LargestPartOnly << "\n"
           << indent << "FillCavities: " << this->FillCavities << "\n"
           << indent << "TargetTriangles: " << this->TargetTriangles << "\n"
           << indent << "Offset: " << this->Offset << "\n"
           << indent << "Smoothing: " << this->Smoothing << "\n"
           << indent << "Topology: " << this->Topology << "\n"
           << indent << "Tetrahedralize: " << this->Tetrahedralize << "\n";
}
