#include "vtkCrossField.h"

#include "common/Ports.h"
#include "common/Run.h"
#include "curvature/CurvatureArrays.h"
#include "curvature/Triangles.h"
#include "parallel/Ranks.h"

#include <isolith/curvature_lines.h>

#include <vtkObjectFactory.h>
#include <vtkPointData.h>

using namespace isolith;

vtkStandardNewMacro(vtkCrossField);

vtkCrossField::vtkCrossField()
{
    RunAcrossRanks(this, {true, {}});
}

void vtkCrossField::PrintSelf(ostream &os, vtkIndent indent)
{
    this->Superclass::PrintSelf(os, indent);
    os << indent << "Anisotropy: " << this->Anisotropy << "\n"
       << indent << "LeastCurvature: " << this->LeastCurvature << "\n";
}

int vtkCrossField::FillInputPortInformation(int port, vtkInformation *info)
{
    return isolith::AcceptAnyType(port, info);
}

int vtkCrossField::RequestData(vtkInformation *, vtkInformationVector **inputs, vtkInformationVector *outputs)
{
    return Execute(this, outputs, [&](Run &run) {
        vtkPolyData *input = PolyDataIn(inputs[0]), *output = vtkPolyData::GetData(outputs);
        const vtkIdType count = input->GetNumberOfPoints();
        if (count == 0)
            return;
        const CurvatureInput curvature(input, "input");
        const Array<float> first = NewArray<float>("CrossDirection", count, 3);
        const Array<float> second = NewArray<float>("SecondCrossDirection", count, 3);
        const Array<uint8_t> reliable = NewArray<uint8_t>("Reliable", count);
        const iso_cross_field_options options{this->Anisotropy, this->LeastCurvature};
        const iso_cross_field field{first->GetPointer(0), second->GetPointer(0), reliable->GetPointer(0)};
        run.Check(iso_smooth_cross_field(Triangles(input).Mesh(), curvature.View(), &options, run.Context(),
                                         &field));
        output->ShallowCopy(input);
        output->GetPointData()->AddArray(first);
        output->GetPointData()->AddArray(second);
        output->GetPointData()->AddArray(reliable);
        output->GetPointData()->SetActiveVectors(first->GetName());
    });
}
