// No rank has the seeds of a whole distributed tree. So port 0 carries a recipe instead: the settings, and a
// fingerprint of the values. Whoever gets the data in other pieces, or from a file, builds the same tree
// anew.
#ifndef isolith_TreeRecipe_h
#define isolith_TreeRecipe_h

#include "distributed/tree.h"
#include "tree/StoredTree.h"

#include <memory>
#include <optional>

namespace isolith
{

struct TreeRecipe {
    iso_tree_options Build;
    iso_simplify_options Simplify;
    uint64_t Fingerprint;
};

// What a rank needs to find a distributed tree's contours in its block.
class BlockSeeds
{
public:
    // Takes over the seeds, and copies the tree.
    BlockSeeds(iso_block_result &result, const iso_box &block, const TreeRecipe &recipe,
               const iso_summary &summary);
    BlockSeeds(const BlockSeeds &) = delete;
    BlockSeeds &operator=(const BlockSeeds &) = delete;

    bool Serve(const TreeRecipe &recipe, const iso_box &block) const;

    iso_block_guide Guide{};

private:
    TreeRecipe Recipe;
    iso_box Box;
    std::vector<int64_t> Vertices;
    std::vector<double> Values;
    std::vector<int32_t> Types, Arcs;
    Owned<void, std::free> Seeds;
};

// The seeds stay with the array for as long as filters pass it on without a copy.
vtkSmartPointer<vtkDataArray> RecipeArray(const TreeRecipe &recipe, std::shared_ptr<const BlockSeeds> seeds);
std::shared_ptr<const BlockSeeds> SeedsWith(vtkDataArray *recipe);

// Nothing if the array is damaged, or from a later version.
std::optional<TreeRecipe> ReadRecipe(vtkDataArray *array);

extern const char *const RecipeDoesNotFit;

// In one process. Gives no arrays, and a warning, unless the recipe is for this field.
StoredArrays TreeFromRecipe(Run &run, vtkDataArray *array, const iso_field &field);

} // namespace isolith

#endif
