// How the four filters work on an image that is spread over ranks.
#ifndef isolith_Plans_h
#define isolith_Plans_h

#include "parallel/Ranks.h"

#include <isolith/contour.h>
#include <isolith/wrap.h>

class vtkCurvatureAlgorithm;

namespace isolith
{

class Run;

struct TreeSettings {
    iso_tree_options Build;
    iso_simplify_options Simplify;
};

RankPlan TreePlan(vtkAlgorithm *filter, std::function<TreeSettings()> settings);

RankPlan IsosurfacePlan(vtkAlgorithm *filter, std::function<iso_contour_options()> options);

RankPlan CurvaturePlan(vtkCurvatureAlgorithm *filter);

// `finish` runs on rank 0. It calls the wrapper with its options, and fills the outputs.
using Wrapper = std::function<iso_status(const iso_wrap_options &, iso_wrap **)>;
RankPlan WrapPlan(vtkAlgorithm *filter, std::function<iso_wrap_options()> options,
                  std::function<void(Run &, const Wrapper &, vtkInformationVector *outputs)> finish);

} // namespace isolith

#endif
