/* From a tree's arcs to edges of their contours. */
#ifndef ISOLITH_CONTOUR_SEEDS_H
#define ISOLITH_CONTOUR_SEEDS_H

#include "contour/space.h"

/* Crossed edges, each with a number that says who asked for it. */
typedef struct iso_seeds {
    uint64_t *edges;
    int32_t *owners;
    int64_t count, edge_capacity, owner_capacity;
} iso_seeds;

iso_status iso_add_seed(iso_seeds *seeds, uint64_t edge, int32_t owner, iso_context *context);
void iso_free_seeds(iso_seeds *seeds);

/* End 0 is the low one. */
static inline double iso_arc_value(const iso_stored_tree *tree, int64_t arc, int end)
{
    return tree->node_values[tree->arc_nodes[2 * arc + end]];
}

static inline bool iso_arc_spans(const iso_stored_tree *tree, int32_t arc, double level)
{
    return iso_arc_value(tree, arc, 0) < level && level <= iso_arc_value(tree, arc, 1);
}

/* An arc of a contour tree has one contour and gets one seed. An arc of a join or split tree stands for a
 * region, which several contours may bound; it gets every edge that leaves the region. */
iso_status iso_add_arc_seeds(const iso_space *space, const iso_stored_tree *tree, int32_t arc, double level,
                             int32_t owner, iso_context *context, iso_seeds *seeds);

/* Of every arc that spans the level, with the arc as their owner. */
iso_status iso_add_level_seeds(const iso_space *space, const iso_stored_tree *tree, double level,
                               iso_context *context, iso_seeds *seeds);

#endif
