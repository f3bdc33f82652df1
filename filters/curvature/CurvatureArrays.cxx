#include "curvature/CurvatureArrays.h"

#include "common/Run.h"
#include "vtkCurvatureAlgorithm.h"

#include <vtkDataSet.h>
#include <vtkPointData.h>

namespace isolith
{

iso_curvature_options OptionsOf(vtkCurvatureAlgorithm *filter)
{
    if (filter->GetGradientOf() < vtkCurvatureAlgorithm::NONE ||
        filter->GetGradientOf() > vtkCurvatureAlgorithm::GAUSSIAN_CURVATURE)
        throw Error("GradientOf has an unknown value. Choose one from its list.");
    iso_curvature_options options = iso_curvature_default_options();
    options.volume_method = static_cast<iso_volume_method>(filter->GetVolumeMethod());
    options.radius = filter->GetRadius();
    options.shape_tolerance = filter->GetShapeTolerance();
    options.planar_curvature = filter->GetPlanarCurvature();
    return options;
}

void Curvature::MoveTo(vtkDataSetAttributes *attributes, vtkCurvatureAlgorithm *filter,
                       const Gradient &findGradient)
{
    iso_curvature &result = this->Result;
    filter->TypicalCurvature = iso_typical_curvature(&result);
    // These may be left from an earlier estimate, and would not match this one.
    attributes->RemoveArray("CurvatureGradient");
    attributes->RemoveArray("NeighborhoodRadius");
    const float *const choices[] = {nullptr, result.maximum, result.minimum, result.mean, result.gaussian};
    if (const float *values = choices[filter->GetGradientOf()]) {
        const Array<float> gradient = NewArray<float>("CurvatureGradient", result.count, 3);
        findGradient(values, gradient->GetPointer(0));
        attributes->AddArray(gradient);
    }
    const auto add = [&](const char *name, auto *&block, int components = 1) {
        if (block)
            attributes->AddArray(AdoptArray(name, block, result.count, components));
    };
    add("MaximumCurvature", result.maximum);
    add("MinimumCurvature", result.minimum);
    add("MeanCurvature", result.mean);
    add("GaussianCurvature", result.gaussian);
    add("MaximumDirection", result.maximum_direction, 3);
    add("MinimumDirection", result.minimum_direction, 3);
    add("ShapeIndex", result.shape_index);
    add("Curvedness", result.curvedness);
    add("ShapeClass", result.shape_class);
    add("Status", result.status);
    add("NeighborhoodRadius", result.radius);
    attributes->SetActiveScalars("MeanCurvature");
}

void AddVolumeCurvature(Run &run, vtkCurvatureAlgorithm *filter, const iso_grid &grid,
                        const iso_array &values, const iso_curvature_options &options,
                        vtkDataSetAttributes *attributes)
{
    Curvature curvature;
    run.Check(iso_volume_curvature(&grid, &values, &options, run.Context(), &curvature.Result));
    curvature.MoveTo(attributes, filter, [&](const float *chosen, float *gradient) {
        run.Check(iso_volume_gradient(&grid, &curvature.Result, chosen, run.Context(), gradient));
    });
}

CurvatureInput::CurvatureInput(vtkDataSet *data, const char *role, bool directions) : Data(data), Role(role)
{
    this->Arrays.count = data->GetNumberOfPoints();
    this->Arrays.maximum = this->Floats("MaximumCurvature", 1);
    this->Arrays.minimum = this->Floats("MinimumCurvature", 1);
    if (!directions)
        return;
    this->Arrays.maximum_direction = this->Floats("MaximumDirection", 3);
    this->Arrays.minimum_direction = this->Floats("MinimumDirection", 3);
}

float *CurvatureInput::Floats(const char *name, int components)
{
    vtkDataArray *array = this->Data->GetPointData()->GetArray(name);
    if (!array || array->GetNumberOfComponents() != components ||
        array->GetNumberOfTuples() != this->Arrays.count)
        throw Error(std::string("The ") + this->Role + " has no point array " + name + " with " +
                    std::to_string(components) +
                    " component(s) per point. Apply Curvature Estimate or Probe Curvature first.");
    Array<float> floats = vtkAOSDataArrayTemplate<float>::FastDownCast(array);
    if (!floats) {
        floats = NewArray<float>(name, array->GetNumberOfTuples(), components);
        floats->InsertTuples(0, array->GetNumberOfTuples(), 0, array);
    }
    this->Storage.push_back(floats);
    return floats->GetPointer(0);
}

} // namespace isolith
