/* Cuts a box's tree down to what the other boxes need of it.
 *
 * The core of the tree joins the pins: the vertices at which other boxes attach. Whatever hangs on the core
 * is the same in the tree of the whole grid, so its branches can be measured here. One is pruned only if the
 * simplification of the whole would prune it too, whatever the other boxes hold. */
#ifndef ISOLITH_DISTRIBUTED_TRIM_H
#define ISOLITH_DISTRIBUTED_TRIM_H

#include "base/context.h"
#include "distributed/skeleton.h"
#include "tree/branches.h"

typedef struct iso_pin {
    iso_ordinal at;
    uint32_t label;
    int32_t beyond; /* the vertex of a closed boundary that it touches, or 0 */
} iso_pin;

typedef struct iso_pins {
    iso_pin *items;
    int64_t count, capacity;
} iso_pins;

/* In `on_core`, of a pin's node or of both ends of its arc. */
enum { ISO_PINNED = 4 };

typedef struct iso_trimmer {
    const iso_tree *tree;
    iso_arena arena;
    uint8_t *on_core;
    int32_t outer_count;
    int32_t *outer;  /* the other nodes, each before the next one towards the core */
    int32_t *inward; /* per node off the core: that next one */

    /* From iso_trim_prune. */
    iso_limb *limbs;
    int32_t *anchors; /* per node: itself, or if it is pruned the node that it hangs on */

    /* From iso_trim_skeleton: per label that is not pruned, the skeleton's nodes below and above it. */
    iso_edge *places;
} iso_trimmer;

/* Start from `iso_trimmer trimmer = {tree, {.context = context}}`, and end by freeing the arena. */
iso_status iso_trim_find_core(iso_trimmer *trimmer, const iso_pins *pins);

/* The tree must have its sums by now, at least off the core. */
iso_status iso_trim_prune(iso_trimmer *trimmer, const iso_simplify_options *options);

/* The skeleton's first nodes are the pins, in their order. */
iso_status iso_trim_skeleton(iso_trimmer *trimmer, const iso_pins *pins, iso_skeleton *skeleton);

/* A node's neighbours are numbered from 0. */
static inline int32_t iso_node_degree(const iso_tree *tree, int32_t node)
{
    return tree->child_offsets[node + 1] - tree->child_offsets[node] + (tree->parents[node] != ISO_NO_NODE);
}

static inline int32_t iso_node_neighbor(const iso_tree *tree, int32_t node, int32_t number)
{
    const int32_t place = tree->child_offsets[node] + number;
    return place < tree->child_offsets[node + 1] ? tree->children[place] : tree->parents[node];
}

static inline int32_t iso_arc_joining(const iso_tree *tree, int32_t node, int32_t neighbor)
{
    return tree->parents[node] == neighbor ? node : neighbor;
}

/* Never, if there is no core. */
static inline bool iso_label_is_on_core(const iso_tree *tree, const uint8_t *on_core, uint32_t label)
{
    return on_core && on_core[iso_label_low(tree, label)] && on_core[iso_label_high(tree, label)];
}

/* The node that a label was pruned into, or ISO_NO_NODE. */
static inline int32_t iso_anchor_of_label(const iso_tree *tree, const int32_t *anchors, uint32_t label)
{
    const int32_t low = iso_label_low(tree, label), high = iso_label_high(tree, label);
    return anchors[low] != low ? anchors[low] : anchors[high] != high ? anchors[high] : ISO_NO_NODE;
}

#endif
