/* Blocks are joined at samples, and with two interpolants also at some of the centres that those add. */
#ifndef ISOLITH_DISTRIBUTED_CENTRES_H
#define ISOLITH_DISTRIBUTED_CENTRES_H

#include "distributed/partition.h"
#include "tree/full.h"

/* Whether a block's cells have tetrahedra that reach into the next block. */
static inline bool iso_cells_overreach(const iso_box *whole, iso_interpolant interpolant)
{
    return interpolant == ISO_BODY_CENTERED && iso_box_dimension(whole) == 3;
}

/* `outer` is the complex of `box`, which holds the block. */
void iso_embed_block(iso_complex *complex, const iso_box *block, const iso_complex *outer,
                     const iso_box *box);

/* Fills in the tree's border, in the ids of the whole. The tree must still have the centres' labels. */
iso_status iso_list_border_centres(const iso_partition *partition, const iso_complex *complex,
                                   iso_context *context, iso_tree *tree);

#endif
