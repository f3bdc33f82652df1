#include "vtkProbeCurvature.h"

#include "common/Input.h"
#include "common/Ports.h"
#include "common/Run.h"
#include "curvature/CurvatureArrays.h"
#include "curvature/Triangles.h"
#include "parallel/Ranks.h"

#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

using namespace isolith;

vtkStandardNewMacro(vtkProbeCurvature);

vtkProbeCurvature::vtkProbeCurvature()
{
    this->SetNumberOfInputPorts(2);
    RunAcrossRanks(this, {true, {}});
}

int vtkProbeCurvature::RequestData(vtkInformation *, vtkInformationVector **inputs,
                                   vtkInformationVector *outputs)
{
    return Execute(this, outputs, [&](Run &run) {
        if (DataSetIn(inputs[0])->GetNumberOfPoints() == 0)
            return;
        vtkPointSet *input = vtkPointSet::GetData(inputs[0]);
        vtkImageData *volume = vtkImageData::GetData(inputs[1]);
        if (!input)
            throw Error(
                "The Input is a grid, but a surface or other points are needed. For a whole image, use "
                "Curvature Estimate.");
        if (!volume || volume->GetNumberOfPoints() == 0)
            throw Error("The Volume is missing, empty or not an image. Connect the image that the surface "
                        "came from.");
        const Scalars scalars = ChosenScalars(this, volume);
        const iso_grid grid = GridOf(volume, scalars.OnCells);
        const iso_curvature_options options = OptionsOf(this);
        vtkSmartPointer<vtkDataArray> storage;
        Curvature curvature;
        run.Check(iso_probe_curvature(&grid, &scalars.View, CoordinatesOf(input, storage),
                                      input->GetNumberOfPoints(), &options, run.Context(),
                                      &curvature.Result));
        vtkDataSet *output = vtkDataSet::GetData(outputs);
        output->ShallowCopy(input);
        curvature.MoveTo(output->GetPointData(), this, [&](const float *values, float *gradient) {
            auto *surface = vtkPolyData::SafeDownCast(input);
            if (!surface)
                throw Error(
                    "GradientOf needs a polygonal Input. Apply Extract Surface first, or choose None.");
            run.Check(iso_mesh_gradient(Triangles(surface).Mesh(), values, run.Context(), gradient));
        });
    });
}
