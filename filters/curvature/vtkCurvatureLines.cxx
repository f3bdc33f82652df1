#include "vtkCurvatureLines.h"

#include "common/Ports.h"
#include "common/Run.h"
#include "curvature/CurvatureArrays.h"
#include "curvature/Triangles.h"
#include "parallel/Ranks.h"

#include <isolith/curvature_lines.h>

#include <vtkAppendPolyData.h>
#include <vtkBoundingBox.h>
#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>

#include <cmath>
#include <numeric>

vtkStandardNewMacro(vtkCurvatureLines);

namespace
{

using namespace isolith;

// Takes over the core's lines.
vtkSmartPointer<vtkPolyData> PolylinesOf(iso_lines &lines, int type, double lift)
{
    for (int64_t i = 0; i < 3 * lines.point_count; i++)
        lines.points[i] += lift * lines.normals[i];
    const Array<vtkTypeInt64> ids = NewArray<vtkTypeInt64>(nullptr, lines.point_count);
    const Array<vtkTypeInt64> starts = NewArray<vtkTypeInt64>(nullptr, lines.line_count + 1);
    const Array<int> types = NewArray<int>("LineType", lines.line_count);
    std::iota(ids->Begin(), ids->End(), 0);
    std::copy_n(lines.starts, lines.line_count + 1, starts->Begin());
    types->FillValue(type);
    vtkNew<vtkCellArray> cells;
    cells->SetData(starts, ids);
    auto output = vtkSmartPointer<vtkPolyData>::New();
    output->SetPoints(PointsOf(AdoptArray(nullptr, lines.points, lines.point_count, 3)));
    output->SetLines(cells);
    output->GetCellData()->SetScalars(types);
    output->GetPointData()->AddArray(AdoptArray("SurfaceNormal", lines.normals, lines.point_count, 3));
    output->GetPointData()->AddArray(AdoptArray("NormalCurvature", lines.curvatures, lines.point_count));
    return output;
}

vtkSmartPointer<vtkPolyData> Draw(Run &run, vtkCurvatureLines *filter, vtkPolyData *input, int type)
{
    CurvatureInput curvature(input, "input");
    const Triangles triangles(input);
    double bounds[6];
    input->GetCellsBounds(bounds);
    const double lift = filter->GetLift() * vtkBoundingBox(bounds).GetDiagonalLength();
    iso_lines lines{};
    const Owned<iso_lines, iso_lines_free> owner(&lines);
    if (type != vtkCurvatureLines::HATCHING) {
        run.Check(iso_find_ridges(triangles.Mesh(), curvature.View(), type == vtkCurvatureLines::VALLEYS,
                                  filter->GetLeastStrength(), run.Context(), &lines));
        return PolylinesOf(lines, type, lift);
    }
    const bool crosses = filter->GetDirection() == vtkCurvatureLines::AUTOMATIC &&
                         input->GetPointData()->HasArray("CrossDirection");
    const char *principal =
        filter->GetDirection() == vtkCurvatureLines::MINIMUM ? "MinimumDirection" : "MaximumDirection";
    const iso_hatching_options options{filter->GetSpacing(), crosses, filter->GetCrossHatch()};
    run.Check(iso_hatch(triangles.Mesh(), curvature.View(),
                        curvature.Floats(crosses ? "CrossDirection" : principal, 3), &options, run.Context(),
                        &lines));
    return PolylinesOf(lines, type, lift);
}

} // namespace

vtkCurvatureLines::vtkCurvatureLines()
{
    RunAcrossRanks(this);
}

void vtkCurvatureLines::PrintSelf(ostream &os, vtkIndent indent)
{
    this->Superclass::PrintSelf(os, indent);
    os << indent << "Mode: " << this->Mode << "\n"
       << indent << "Direction: " << this->Direction << "\n"
       << indent << "Spacing: " << this->Spacing << "\n"
       << indent << "CrossHatch: " << this->CrossHatch << "\n"
       << indent << "LeastStrength: " << this->LeastStrength << "\n"
       << indent << "Lift: " << this->Lift << "\n";
}

int vtkCurvatureLines::FillInputPortInformation(int port, vtkInformation *info)
{
    return isolith::AcceptAnyType(port, info);
}

int vtkCurvatureLines::RequestData(vtkInformation *, vtkInformationVector **inputs,
                                   vtkInformationVector *outputs)
{
    return Execute(this, outputs, [&](Run &run) {
        vtkPolyData *input = PolyDataIn(inputs[0]), *output = vtkPolyData::GetData(outputs);
        if (this->Mode < HATCHING || this->Mode > RIDGES_AND_VALLEYS || this->Direction < AUTOMATIC ||
            this->Direction > MINIMUM)
            throw Error("Mode or Direction has an unknown value. Choose one from its list.");
        if (!(std::abs(this->Lift) <= 1))
            throw Error("Lift is a share of the diagonal. Choose -1 to 1.");
        if (input->GetNumberOfPoints() == 0)
            return;
        if (this->Mode != RIDGES_AND_VALLEYS) {
            output->ShallowCopy(Draw(run, this, input, this->Mode));
            return;
        }
        vtkNew<vtkAppendPolyData> both;
        for (const int type : {RIDGES, VALLEYS}) {
            run.Stage(type == RIDGES ? 0 : 0.5, type == RIDGES ? 0.5 : 1);
            both->AddInputData(Draw(run, this, input, type));
        }
        both->Update();
        output->ShallowCopy(both->GetOutput());
    });
}
