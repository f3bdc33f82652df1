#include "parallel/TreeRecipe.h"

#include "tree/TreeOutput.h"

#include <vtkObjectFactory.h>
#include <vtkTypeInt64Array.h>

#include <cstring>
#include <utility>

namespace isolith
{
namespace
{

enum { Version, Type, Interpolant, Boundary, Measure, MaximumBranches, Threshold, Fingerprint, RecipeSize };
constexpr int64_t CurrentVersion = 1;

class ArrayWithSeeds : public vtkTypeInt64Array
{
public:
    static ArrayWithSeeds *New() { VTK_STANDARD_NEW_BODY(ArrayWithSeeds); }
    std::shared_ptr<const BlockSeeds> Seeds;
};

std::array<int64_t, RecipeSize> NumbersOf(const TreeRecipe &recipe)
{
    int64_t threshold = 0;
    std::memcpy(&threshold, &recipe.Simplify.threshold, sizeof threshold);
    return {CurrentVersion,
            recipe.Build.type,
            recipe.Build.interpolant,
            recipe.Build.boundary,
            recipe.Simplify.measure,
            recipe.Simplify.maximum_branches,
            threshold,
            static_cast<int64_t>(recipe.Fingerprint)};
}

} // namespace

const char *const RecipeDoesNotFit = "The contour tree no longer fits the data: a filter in between has "
                                     "changed the values or the grid, or the "
                                     "Scalars differ. Apply ContourTree again. The tree is not used.";

BlockSeeds::BlockSeeds(iso_block_result &result, const iso_box &block, const TreeRecipe &recipe,
                       const iso_summary &summary)
    : Guide(iso_guide_of(&result, &recipe.Build, &summary)), Recipe(recipe), Box(block),
      Seeds(std::exchange(result.seeds, nullptr))
{
    const auto keep = [](auto &copy, const auto *&values, int64_t count) {
        copy.assign(values, values + count);
        values = copy.data();
    };
    iso_stored_tree &tree = this->Guide.tree;
    keep(this->Vertices, tree.node_vertices, tree.node_count);
    keep(this->Values, tree.node_values, tree.node_count);
    keep(this->Types, tree.node_types, tree.node_count);
    keep(this->Arcs, tree.arc_nodes, 2 * int64_t{tree.arc_count});
}

bool BlockSeeds::Serve(const TreeRecipe &recipe, const iso_box &block) const
{
    return NumbersOf(recipe) == NumbersOf(this->Recipe) && iso_box_equal(&block, &this->Box);
}

vtkSmartPointer<vtkDataArray> RecipeArray(const TreeRecipe &recipe, std::shared_ptr<const BlockSeeds> seeds)
{
    vtkNew<ArrayWithSeeds> array;
    array->Seeds = std::move(seeds);
    for (const int64_t number : NumbersOf(recipe))
        array->InsertNextValue(number);
    return array.Get();
}

std::shared_ptr<const BlockSeeds> SeedsWith(vtkDataArray *recipe)
{
    auto *array = dynamic_cast<ArrayWithSeeds *>(recipe);
    return array ? array->Seeds : nullptr;
}

std::optional<TreeRecipe> ReadRecipe(vtkDataArray *array)
{
    vtkSmartPointer<vtkDataArray> storage;
    const iso_array view = ViewOf(array, storage);
    if (view.type != ISO_INT64 || view.count != RecipeSize)
        return {};
    const auto *numbers = static_cast<const int64_t *>(view.data);
    const auto within = [&](int place, int64_t greatest) {
        return numbers[place] >= 0 && numbers[place] <= greatest;
    };
    double threshold = 0;
    std::memcpy(&threshold, &numbers[Threshold], sizeof threshold);
    if (numbers[Version] != CurrentVersion || !within(Type, ISO_SPLIT_TREE) ||
        !within(Interpolant, ISO_FACE_CENTERED) || !within(Boundary, ISO_CLOSED) ||
        !within(Measure, ISO_VOLUME) || !within(MaximumBranches, INT32_MAX) || !(threshold >= 0))
        return {};
    return TreeRecipe{{static_cast<iso_tree_type>(numbers[Type]),
                       static_cast<iso_interpolant>(numbers[Interpolant]),
                       static_cast<iso_boundary>(numbers[Boundary]), false},
                      {static_cast<iso_measure>(numbers[Measure]), threshold,
                       static_cast<int32_t>(numbers[MaximumBranches])},
                      static_cast<uint64_t>(numbers[Fingerprint])};
}

StoredArrays TreeFromRecipe(Run &run, vtkDataArray *array, const iso_field &field)
{
    const std::optional<TreeRecipe> recipe = ReadRecipe(array);
    if (!recipe || field.kind != ISO_IMAGE ||
        recipe->Fingerprint != iso_whole_fingerprint(field.grid.size, &field.values, run.Context())) {
        run.Warn(RecipeDoesNotFit);
        return {};
    }
    iso_tree *built = nullptr;
    const iso_status status = iso_tree_build(&field, &recipe->Build, run.Context(), &built);
    const Owned<iso_tree, iso_tree_free> full(built);
    run.Check(status);
    iso_simplified_tree *simplified = nullptr;
    run.Check(iso_tree_simplify(built, &recipe->Simplify, run.Context(), &simplified));
    const Owned<iso_simplified_tree, iso_simplified_tree_free> tree(simplified);
    return TakeStoredArrays(*tree);
}

} // namespace isolith
