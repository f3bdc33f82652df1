// Between the core's curvature and VTK's named arrays.
#ifndef isolith_CurvatureArrays_h
#define isolith_CurvatureArrays_h

#include "common/Output.h"

#include <isolith/curvature.h>

#include <functional>
#include <vector>

class vtkCurvatureAlgorithm;
class vtkDataSet;
class vtkDataSetAttributes;

namespace isolith
{

class Run;

// The settings that all curvature filters share. The others are the core's defaults.
iso_curvature_options OptionsOf(vtkCurvatureAlgorithm *filter);

// Owns a result of the core until its arrays go to VTK.
class Curvature
{
public:
    Curvature() = default;
    Curvature(const Curvature &) = delete;
    Curvature &operator=(const Curvature &) = delete;
    ~Curvature() { iso_curvature_free(&this->Result); }

    // Adds CurvatureGradient, if the filter asks for it, and all other arrays. MeanCurvature becomes active.
    using Gradient = std::function<void(const float *values, float *gradient)>;
    void MoveTo(vtkDataSetAttributes *attributes, vtkCurvatureAlgorithm *filter,
                const Gradient &findGradient);

    iso_curvature Result{};
};

// The curvature of an image's isosurfaces, as arrays on its samples.
void AddVolumeCurvature(Run &run, vtkCurvatureAlgorithm *filter, const iso_grid &grid,
                        const iso_array &values, const iso_curvature_options &options,
                        vtkDataSetAttributes *attributes);

// The point arrays of a curvature filter, as floats. Throws isolith::Error where they are missing.
class CurvatureInput
{
public:
    CurvatureInput(vtkDataSet *data, const char *role, bool directions = true);

    // The principal curvatures and directions only.
    const iso_curvature *View() const { return &this->Arrays; }

    // Any other point array.
    float *Floats(const char *name, int components);

private:
    vtkDataSet *Data;
    const char *Role;
    std::vector<Array<float>> Storage;
    iso_curvature Arrays{};
};

} // namespace isolith

#endif
