// CurvatureEstimate and ShrinkWrapTetra on the blocks of an image.
#include "curvature/CurvatureArrays.h"
#include "distributed/summary.h"
#include "distributed/voxels.h"
#include "parallel/Block.h"
#include "parallel/Gather.h"
#include "parallel/Plans.h"

#include "vtkCurvatureAlgorithm.h"

#include <vtkPointData.h>

namespace isolith
{
namespace
{

bool IsTwoValued(Team &team, const Samples &samples, vtkDataArray *array)
{
    const iso_box &box = samples.Partition.block;
    const vtkSmartPointer<vtkDataArray> values = samples.Fetch(team, array, box);
    const iso_field field = samples.FieldOf(box, values);
    iso_summary summary{};
    team.Check(iso_summarize(team.Core(), &samples.Partition, &box, &field.values, &summary));
    return !team.Any(!iso_is_two_valued(&field.values, summary.range));
}

void CurvatureOnBlocks(Team &team, vtkCurvatureAlgorithm *filter, const Block &block, vtkDataSet *output)
{
    const Scalars scalars =
        SharedScalars(team, block, false, [&] { return ChosenScalars(filter, block.Image); });
    const Samples samples(team, block, scalars.OnCells);
    iso_curvature_options options = OptionsOf(filter);
    int64_t reach[3] = {};
    team.Check(iso_volume_curvature_resolve(&samples.Grid, IsTwoValued(team, samples, scalars.Storage),
                                            &options, team.Context(), reach));
    for (int64_t &layers : reach)
        layers += filter->GetGradientOf() != 0;
    const iso_box wide = iso_box_widened(&samples.Held, reach, &samples.Partition.whole);
    vtkSmartPointer<vtkDataArray> values = samples.Fetch(team, scalars.Storage, wide);
    output->ShallowCopy(block.Image);
    if (iso_box_count(&wide) == 0)
        return;

    // The arrays come with the ghost layers, in place of those of the same names, and are then cropped.
    const iso_field field = samples.FieldOf(wide, values);
    const int kind = scalars.OnCells ? vtkDataObject::CELL : vtkDataObject::POINT;
    vtkDataSetAttributes *attributes = output->GetAttributes(kind);
    AddVolumeCurvature(team.Execution, filter, field.grid, field.values, options, attributes);
    values = nullptr;
    for (int i = 0; i < attributes->GetNumberOfArrays(); i++) {
        vtkDataArray *array = attributes->GetArray(i);
        if (array && array->GetName() &&
            array != block.Image->GetAttributes(kind)->GetArray(array->GetName()))
            attributes->AddArray(Cropped(array, wide, samples.Held));
    }
}

// A run's two ends lie on the object's surface, so the runs take as much room as that does.
std::pair<Owned<iso_voxel_run, std::free>, int64_t>
GatherRuns(Team &team, const Samples &samples, vtkDataArray *array, const iso_wrap_options &options)
{
    const vtkSmartPointer<vtkDataArray> values = samples.Fetch(team, array, samples.Partition.block);
    const iso_field field = samples.FieldOf(samples.Partition.block, values);
    iso_voxel_run *listed = nullptr;
    int64_t count = 0, total = 0;
    const iso_status status = iso_list_own_runs(team.Core(), &samples.Partition, &field.grid, &field.values,
                                                &options, &listed, &count);
    const Owned<iso_voxel_run, std::free> own(listed);
    team.Check(status);
    for (const int64_t ofRank : team.Share(count))
        total += ofRank;
    constexpr int64_t size = sizeof(iso_voxel_run);
    CheckGatherLimit(total * size, "The object's surface");
    void *joined = nullptr;
    std::vector<int64_t> starts(team.Size() + 1);
    team.Check(iso_team_collect(team.Core(), listed, count * size, &joined, starts.data()));
    return {Owned<iso_voxel_run, std::free>(static_cast<iso_voxel_run *>(joined)), total};
}

} // namespace

RankPlan CurvaturePlan(vtkCurvatureAlgorithm *filter)
{
    return {true, [filter](Team &team, const Block &block, vtkInformationVector *outputs) {
                CurvatureOnBlocks(team, filter, block, vtkDataSet::GetData(outputs, 0));
                return true;
            }};
}

RankPlan WrapPlan(vtkAlgorithm *filter, std::function<iso_wrap_options()> options,
                  std::function<void(Run &, const Wrapper &, vtkInformationVector *outputs)> finish)
{
    return {false, [filter, options = std::move(options), finish = std::move(finish)](
                       Team &team, const Block &block, vtkInformationVector *outputs) {
                const Scalars scalars =
                    SharedScalars(team, block, false, [&] { return ChosenScalars(filter, block.Image); });
                const Samples samples(team, block, scalars.OnCells);
                const auto runs = GatherRuns(team, samples, scalars.Storage, options());
                if (team.Rank() > 0)
                    return true;
                iso_sort_runs(runs.first.get(), runs.second);
                finish(
                    team.Execution,
                    [&](const iso_wrap_options &chosen, iso_wrap **wrap) {
                        return iso_wrap_runs(&samples.Grid, runs.first.get(), runs.second, &chosen,
                                             team.Context(), wrap);
                    },
                    outputs);
                return true;
            }};
}

} // namespace isolith
