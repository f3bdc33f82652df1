/* The contour, join or split tree of an image that is spread over ranks: see docs/cluster.md. */
#ifndef ISOLITH_DISTRIBUTED_TREE_H
#define ISOLITH_DISTRIBUTED_TREE_H

#include "distributed/summary.h"

#include <isolith/tree.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Whether blocks can give this tree. Their cuts must then be multiples of iso_block_step. */
bool iso_tree_works_on_blocks(const iso_tree_options *options, const iso_partition *partition);
int iso_block_step(iso_interpolant interpolant);

/* The samples that the tree of the caller's block depends on: the block, or with a layer around it. */
iso_box iso_box_for_tree(const iso_partition *partition, iso_interpolant interpolant);

/* The full tree of the caller's block, in the ids and heights of the whole; NULL on a rank without a block.
 * Release it with iso_tree_free. `field` is the block, and `around` has the values of iso_box_for_tree. */
iso_status iso_block_tree_build(const iso_partition *partition, const iso_field *field,
                                const iso_array *around, const iso_summary *summary,
                                const iso_tree_options *options, iso_context *context, iso_tree **tree);

/* Leads to one of the block's pieces of contour at each isovalue above `low` and up to `high`.
 * That contour lies on the monotone path between the two arcs. */
typedef struct iso_block_seed {
    double low, high;
    int32_t low_arc, high_arc;
    int32_t from, to; /* as in a stored tree, but vertices of the block */
} iso_block_seed;

typedef struct iso_block_result {
    /* The tree of the whole, without header and seeds. Its samples are the block's. NULL without a block. */
    iso_simplified_tree *tree;
    bool pruned;
    iso_block_seed *seeds;
    int64_t seed_count;
} iso_block_result;

/* Merges the blocks' trees, in one round per cut. The result is that of iso_tree_simplify on the whole.
 * Free it whatever the status. */
iso_status iso_block_trees_simplify(iso_team *team, const iso_partition *partition, const iso_field *field,
                                    const iso_tree *tree, const iso_simplify_options *options,
                                    iso_block_result *result);
void iso_block_result_free(iso_block_result *result);

/* A view of what it takes to find a result's contours. */
typedef struct iso_block_guide {
    iso_stored_tree tree; /* without header and seeds */
    const iso_block_seed *seeds;
    int64_t seed_count;
} iso_block_guide;

iso_block_guide iso_guide_of(const iso_block_result *result, const iso_tree_options *options,
                             const iso_summary *summary);

/* x, y, z per node of the result. `whole` is the grid of the whole. */
void iso_block_result_positions(const iso_block_result *result, const iso_grid *whole, double *positions);

#ifdef __cplusplus
}
#endif

#endif
