/* The steps that build a full tree, and what they hand to each other.
 *
 * Only the vertices where paths to different extrema meet are sorted and swept; all others find their arc
 * afterwards by lookup (Carr et al. 2021, Lukasczyk et al. 2023). */
#ifndef ISOLITH_TREE_BUILD_H
#define ISOLITH_TREE_BUILD_H

#include "base/context.h"
#include "base/memory.h"
#include "field/boundary.h"
#include "field/weights.h"
#include "tree/chains.h"
#include "tree/events.h"

/* A node of the join tree (ISO_UP) or the split tree (ISO_DOWN). */
typedef struct iso_sweep_node {
    int32_t parent;
    int32_t child_count;
    int32_t child_xor; /* names the child when there is just one */
} iso_sweep_node;

typedef struct iso_builder {
    iso_context *context;
    iso_arena arena;
    iso_tree *tree;
    iso_complex complex;
    const iso_survey *whole;
    iso_array values; /* per vertex, with the centres */
    iso_outside outside;
    iso_weights weights;

    /* Per direction. A vertex's basin is the complement of the number of an extremum that a monotone path
     * reaches from it. Before iso_resolve_basins, it may be a vertex further along that path. */
    int32_t *basins[2];
    int32_t extremum_counts[2];
    int32_t *extrema[2];        /* each extremum's node */
    iso_shortcut *shortcuts[2]; /* per extremum */

    iso_events events;
    iso_sweep_node *sweeps[2];
    uint8_t *forks; /* per node: whether several arcs leave it in the direction of the seeds */
    iso_chains chains;
} iso_builder;

#define ISO_NO_BASIN INT32_MIN

/* Seeds run up, except in a split tree. */
static inline int iso_seed_direction(iso_tree_type type)
{
    return type == ISO_SPLIT_TREE ? ISO_DOWN : ISO_UP;
}

/* Both find the basins and the events: one for grids without centres, one for any complex. */
iso_status iso_find_grid_events(iso_builder *builder);
iso_status iso_find_graph_events(iso_builder *builder);

iso_status iso_resolve_basins(iso_builder *builder);

/* Makes room for the events that the chunks' counts allow, and adds those of the outside. */
iso_status iso_reserve_events(iso_builder *builder);

/* Turns the events into the tree's nodes, with the join and split trees over them. */
iso_status iso_sweep_events(iso_builder *builder);

/* Gives the nodes their parents and order. */
iso_status iso_merge_sweeps(iso_builder *builder);

/* Labels every vertex, and finds the arcs' sums and steps. */
iso_status iso_place_vertices(iso_builder *builder);

/* Replaces the counted sums by integrals over the simplices. */
iso_status iso_integrate_volumes(iso_builder *builder);

/* Refuses a mesh on which the contours do not form a tree. */
iso_status iso_check_for_loops(iso_builder *builder);
iso_status iso_refuse_loop(iso_context *context);

static inline bool iso_is_above(const iso_array *values, int32_t vertex, int32_t other, uint64_t other_key)
{
    const uint64_t key = iso_key_at(values, vertex);
    return (key > other_key) | ((key == other_key) & (vertex > other));
}

#endif
