// ContourTree, and SeededIsosurface behind it or by itself.
#include "common/Output.h"
#include "contour/ContourOutput.h"
#include "contour/requests.h"
#include "distributed/contours.h"
#include "distributed/fetch.h"
#include "parallel/Block.h"
#include "parallel/Gather.h"
#include "parallel/Plans.h"
#include "parallel/TreeRecipe.h"
#include "tree/MeshCells.h"
#include "tree/TreeOutput.h"

#include <vtkCellData.h>
#include <vtkIdTypeArray.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkTable.h>
#include <vtkTimerLog.h>

#include <cstdlib>
#include <utility>

namespace isolith
{
namespace
{

// An entry in ParaView's Timer Log.
class Phase
{
public:
    explicit Phase(const char *name) : Name(name) { vtkTimerLog::MarkStartEvent(name); }
    ~Phase() { vtkTimerLog::MarkEndEvent(this->Name); }
    Phase(const Phase &) = delete;
    Phase &operator=(const Phase &) = delete;

private:
    const char *Name;
};

// Changes with the values, the grid and its cuts.
std::vector<double> StampOf(const Samples &samples, const Scalars &scalars)
{
    std::vector<double> stamp{iso_box_count(&samples.Held) ? static_cast<double>(scalars.Array->GetMTime())
                                                           : 0};
    for (int axis = 0; axis < 3; axis++) {
        for (const iso_box &box : {samples.Held, samples.Partition.block, samples.Partition.whole})
            stamp.insert(stamp.end(),
                         {static_cast<double>(box.first[axis]), static_cast<double>(box.end[axis])});
        stamp.insert(stamp.end(), samples.Grid.step[axis], samples.Grid.step[axis] + 3);
    }
    return stamp;
}

// A rank's samples, fetched once for as long as they stay the same.
struct CachedValues {
    // Returns whether they have changed.
    bool Update(Team &team, const Samples &samples, const Scalars &scalars, const iso_box &box)
    {
        const std::vector<double> stamp = StampOf(samples, scalars);
        if (!team.Any(stamp != this->Stamp))
            return false;
        *this = CachedValues();
        this->Array = samples.Fetch(team, scalars.Storage, box);
        this->Field = samples.FieldOf(box, this->Array);
        team.Check(iso_summarize(team.Core(), &samples.Partition, &box, &this->Field.values, &this->Summary));
        this->Stamp = stamp;
        return true;
    }

    std::vector<double> Stamp;
    vtkSmartPointer<vtkDataArray> Array;
    iso_field Field{};
    iso_summary Summary{};
};

// The tree of this rank's block. It serves every simplification, until the input or the options change.
struct FullBlockTree {
    void Update(Team &team, const Samples &samples, const Scalars &scalars, const iso_tree_options &options)
    {
        const Phase phase("Isolith: tree of the block");
        const std::vector<int> settings{options.type, options.interpolant, options.boundary};
        const std::vector<int> known = std::exchange(this->Settings, {});
        const bool changed = this->Values.Update(team, samples, scalars, samples.Partition.block);
        // A run that failed on one rank may have left the others their trees.
        if (team.Any(changed || settings != known)) {
            this->Tree.reset();
            const iso_box box = iso_box_for_tree(&samples.Partition, options.interpolant);
            const vtkSmartPointer<vtkDataArray> around =
                Moved(team, this->Values.Array, samples.Partition.block, box);
            const iso_field wider = samples.FieldOf(box, around);
            iso_tree *built = nullptr;
            team.Check(iso_block_tree_build(&samples.Partition, &this->Values.Field, &wider.values,
                                            &this->Values.Summary, &options, team.Context(), &built));
            this->Tree.reset(built);
        }
        this->Settings = settings;
        // Waiting for the slowest block is no part of merging.
        team.Any(false);
    }

    std::shared_ptr<const BlockSeeds> Simplify(Team &team, const Samples &samples, const TreeRecipe &recipe,
                                               iso_block_result &result) const
    {
        const Phase phase("Isolith: merging the trees");
        team.Check(iso_block_trees_simplify(team.Core(), &samples.Partition, &this->Values.Field,
                                            this->Tree.get(), &recipe.Simplify, &result));
        return std::make_shared<BlockSeeds>(result, samples.Partition.block, recipe, this->Values.Summary);
    }

    CachedValues Values;
    std::vector<int> Settings;
    Owned<iso_tree, iso_tree_free> Tree;
};

void MoveLabels(Team &team, const Samples &samples, int32_t *&labels)
{
    void *copy = nullptr;
    team.Check(
        iso_fetch(team.Core(), &samples.Partition.block, labels, sizeof *labels, &samples.Held, &copy));
    if (copy)
        std::free(std::exchange(labels, static_cast<int32_t *>(copy)));
}

void WriteBlockOutputs(Team &team, const Block &block, const Samples &samples, const Scalars &scalars,
                       iso_block_result &result, vtkDataArray *recipe, vtkInformationVector *outputs)
{
    if (!result.tree &&
        !(result.tree = static_cast<iso_simplified_tree *>(std::calloc(1, sizeof *result.tree))))
        throw std::bad_alloc();
    iso_simplified_tree &tree = *result.tree;
    MoveLabels(team, samples, tree.sample_arcs);
    MoveLabels(team, samples, tree.sample_branches);
    const Array<double> positions = NewArray<double>("Points", team.Rank() == 0 ? tree.node_count : 0, 3);
    if (team.Rank() == 0)
        iso_block_result_positions(&result, &samples.Grid, positions->GetPointer(0));
    vtkDataSet *segmentation = vtkDataSet::GetData(outputs, 0);
    segmentation->ShallowCopy(block.Image);
    const char *name =
        ShowField(segmentation, scalars.OnCells ? scalars.Storage.Get() : scalars.Array, scalars.OnCells);
    WriteTreeOutputs(tree, positions, name, segmentation,
                     team.Rank() == 0 ? vtkPolyData::GetData(outputs, 1) : nullptr);
    ReplaceTreeByRecipe(segmentation->GetFieldData(), recipe);
}

void WriteParts(iso_block_contours &result, const char *scalarsName, vtkPolyData *surface)
{
    WriteSurface(*result.parts, scalarsName, surface);
    auto *ids = static_cast<int32_t *>(surface->GetCellData()->GetArray("ContourId")->GetVoidPointer(0));
    for (int32_t cell = 0; cell < result.parts->cell_count; cell++)
        ids[cell] = result.contour_ids[ids[cell]];
    if (!result.point_ids)
        return;
    const auto adopt = [](const char *name, int64_t *&block, vtkIdType count) {
        vtkNew<vtkIdTypeArray> array;
        array->SetName(name);
        array->SetVoidArray(std::exchange(block, nullptr), count, 0, vtkAbstractArray::VTK_DATA_ARRAY_FREE);
        return vtkSmartPointer<vtkIdTypeArray>(array);
    };
    static_assert(sizeof(vtkIdType) == sizeof(int64_t));
    surface->GetPointData()->SetGlobalIds(
        adopt("GlobalPointIds", result.point_ids, result.parts->point_count));
    surface->GetCellData()->SetGlobalIds(adopt("GlobalCellIds", result.cell_ids, result.parts->cell_count));
}

class BlockIsosurface
{
public:
    bool Run(Team &team, vtkAlgorithm *filter, const Block &block, iso_contour_options options,
             vtkInformationVector *outputs)
    {
        // A tree from one process has seeds that lead across the whole.
        if (iso_box_dimension(&block.Whole) < 2 ||
            team.Any(HasHiddenCells(block.Image) || HasStoredTree(block.Image->GetFieldData()))) {
            *this = BlockIsosurface();
            return false;
        }
        const Scalars scalars =
            SharedScalars(team, block, true, [&] { return ScalarsBehindTree(filter, block.Image); });
        const std::optional<TreeRecipe> recipe = SharedRecipe(team, block);
        const Samples all(team, block, false,
                          iso_block_step(recipe ? recipe->Build.interpolant : ISO_MARCHING_CUBES));
        if (recipe && !iso_tree_works_on_blocks(&recipe->Build, &all.Partition))
            return false;
        team.Execution.Stage(0, 0.2);
        this->Inner.Update(team, all, scalars, all.Partition.block);
        const bool fits = recipe && recipe->Fingerprint == this->Inner.Summary.fingerprint;
        if (fits) {
            options.interpolant = recipe->Build.interpolant;
            options.boundary = recipe->Build.boundary;
        } else if (team.Any(RecipeIn(block.Image->GetFieldData())) && team.Rank() == 0) {
            team.Execution.Warn(RecipeDoesNotFit);
        }
        const bool followsArcs = options.mode == ISO_SEED_ARCS || options.mode == ISO_SEED_LEAVES;
        const bool guided = fits && (followsArcs || options.stride == 1);
        const std::shared_ptr<const BlockSeeds> seeds =
            guided ? this->SeedsFor(team, block, all, scalars, *recipe) : nullptr;
        const std::vector<double> levels = this->DefaultLevels(team, all, options);

        team.Execution.Stage(0.2, 1);
        const Samples cut(team, block, false, iso_block_step(options.interpolant),
                          guided ? 1 : options.stride);
        const int64_t ghosts[3] = {ISO_CONTOUR_GHOSTS, ISO_CONTOUR_GHOSTS, ISO_CONTOUR_GHOSTS};
        const iso_box box = iso_box_widened(&cut.Partition.block, ghosts, &cut.Partition.whole);
        this->WithGhosts.Update(team, cut, scalars, box);
        const iso_contour_block view{&cut.Partition,
                                     cut.Grid,
                                     box,
                                     this->WithGhosts.Field.values,
                                     this->WithGhosts.Summary,
                                     seeds ? &seeds->Guide : nullptr,
                                     this->Inner.Field.values,
                                     levels.data()};
        iso_block_contours result{};
        const Owned<iso_block_contours, iso_block_contours_free> owner(&result);
        team.Check(iso_block_contours_extract(team.Core(), &view, &options, &result));

        const vtkSmartPointer<vtkPointData> others =
            options.sources ? cut.FetchAll(team, block.Image->GetPointData(), box) : nullptr;
        vtkPolyData *surface = vtkPolyData::GetData(outputs, 0);
        if (result.parts)
            WriteParts(result, scalars.Array->GetName(), surface);
        if (result.parts && others)
            InterpolateAtContours(team.Execution, *result.parts, others, surface->GetPointData());
        for (int port = 0; port < 2; port++)
            RemoveStoredTree(vtkDataObject::GetData(outputs, port)->GetFieldData());
        // ParaView wants the same columns on all ranks.
        WriteContourTable(result.rows, result.row_count, vtkTable::GetData(outputs, 1));
        return true;
    }

private:
    static std::optional<TreeRecipe> SharedRecipe(Team &team, const Block &block)
    {
        vtkDataArray *array = RecipeIn(block.Image->GetFieldData());
        for (const std::optional<TreeRecipe> &recipe : team.Share(array ? ReadRecipe(array) : std::nullopt))
            if (recipe)
                return recipe;
        return {};
    }

    std::shared_ptr<const BlockSeeds> SeedsFor(Team &team, const Block &block, const Samples &samples,
                                               const Scalars &scalars, const TreeRecipe &recipe)
    {
        for (const auto &seeds : {SeedsWith(RecipeIn(block.Image->GetFieldData())), this->Rebuilt})
            if (!team.Any(!seeds || !seeds->Serve(recipe, samples.Partition.block)))
                return seeds;
        FullBlockTree full;
        full.Update(team, samples, scalars, recipe.Build);
        iso_block_result result{};
        const Owned<iso_block_result, iso_block_result_free> owner(&result);
        return this->Rebuilt = full.Simplify(team, samples, recipe, result);
    }

    std::vector<double> DefaultLevels(Team &team, const Samples &samples,
                                      const iso_contour_options &options) const
    {
        const double *range = this->Inner.Summary.range;
        if (options.mode != ISO_SEED_POINTS)
            return {iso_level_between(range[0], range[1], 0.5)};
        std::vector<double> values(options.seed_point_count);
        team.Check(iso_block_values_at_seeds(team.Core(), &samples.Grid, &samples.Partition.block,
                                             &this->Inner.Field.values, &options, values.data()));
        return values;
    }

    CachedValues Inner, WithGhosts;
    std::shared_ptr<const BlockSeeds> Rebuilt;
};

} // namespace

RankPlan IsosurfacePlan(vtkAlgorithm *filter, std::function<iso_contour_options()> options)
{
    return {false, [filter, options = std::move(options), state = std::make_shared<BlockIsosurface>()](
                       Team &team, const Block &block, vtkInformationVector *outputs) {
                return state->Run(team, filter, block, options(), outputs);
            }};
}

RankPlan TreePlan(vtkAlgorithm *filter, std::function<TreeSettings()> settings)
{
    const auto onBlocks = [filter, settings = std::move(settings), full = std::make_shared<FullBlockTree>()](
                              Team &team, const Block &block, vtkInformationVector *outputs) {
        const auto [build, simplify] = settings();
        const Samples samples(team, block, false, iso_block_step(build.interpolant));
        const auto choose = [&] { return ChosenScalars(filter, block.Image); };
        if (build.exact_volumes)
            CheckGatherLimit(iso_box_count(&block.Whole) *
                                 SharedScalars(team, block, false, choose).Storage->GetDataTypeSize(),
                             "For exact volumes, the image", "Switch ExactVolumes off");
        if (!iso_tree_works_on_blocks(&build, &samples.Partition) || team.Any(HasHiddenCells(block.Image))) {
            *full = FullBlockTree();
            return false;
        }
        const Scalars scalars = SharedScalars(team, block, true, choose);
        team.Execution.Stage(0, 0.7);
        full->Update(team, samples, scalars, build);
        team.Execution.Stage(0.7, 1);
        const TreeRecipe recipe{build, simplify, full->Values.Summary.fingerprint};
        iso_block_result result{};
        const Owned<iso_block_result, iso_block_result_free> owner(&result);
        const auto array = RecipeArray(recipe, full->Simplify(team, samples, recipe, result));
        WriteBlockOutputs(team, block, samples, scalars, result, array, outputs);
        vtkTimerLog::FormatAndMarkEvent("Isolith: %lld bytes sent",
                                        static_cast<long long>(team.Core()->bytes_sent));
        return true;
    };
    return {true, onBlocks};
}

} // namespace isolith
