/* The branch decomposition. docs/contour-tree.md defines it by pruning leaves one at a time; this finds the
 * same branches without a priority queue. */
#ifndef ISOLITH_TREE_BRANCHES_H
#define ISOLITH_TREE_BRANCHES_H

#include "tree/full.h"

/* How large everything beyond one end of an arc is, once it has been pruned to a single leaf arc.
 * Compared field by field. It grows strictly along a path, as the arc takes in more of the tree. */
typedef struct iso_reach {
    double measure; /* in units of weight and height; at least that of everything pruned into it */
    int64_t weight;
    int32_t weightless; /* nodes without weight */
    int32_t tip;        /* the leaf */
} iso_reach;

static inline bool iso_reach_is_less(const iso_reach *a, const iso_reach *b)
{
    if (a->measure != b->measure)
        return a->measure < b->measure;
    if (a->weight != b->weight)
        return a->weight < b->weight;
    return a->weightless != b->weightless ? a->weightless < b->weightless : a->tip < b->tip;
}

/* A node with all that lies beyond it, and the arc that leads there from the centre's side. */
typedef struct iso_limb {
    iso_reach reach;
    iso_wide hypervolume;
    int32_t inward; /* the arc's other end */
    bool continued; /* whether that node's branch goes on through this arc */
} iso_limb;

/* From the limbs of the node's other neighbours, in which it sets `continued`. */
iso_limb iso_grow_limb(const iso_tree *tree, iso_measure measure, iso_limb *limbs, int32_t node,
                       int32_t inward);

static inline double iso_wide_to_double(iso_wide number)
{
    return (double)(int64_t)(number >> 64) * 0x1p64 + (double)(uint64_t)number;
}

/* Times an iso_reach's measure, it gives the one that the threshold applies to. */
static inline double iso_measure_unit(const iso_tree *tree, iso_measure measure)
{
    return measure == ISO_PERSISTENCE ? 1
           : measure == ISO_VOLUME    ? tree->unit
                                      : tree->unit * tree->scale.unit;
}

typedef struct iso_branches {
    int32_t count;        /* of those that are kept */
    bool pruned;          /* whether there are others */
    int32_t *of_arc;      /* per node: the branch of its arc, or -1 */
    double *persistences; /* per branch */
    int32_t centre_count;
    int32_t *centres; /* a node on the trunk of each part */
} iso_branches;

iso_status iso_check_simplify_options(const iso_simplify_options *options, iso_context *context);

/* Free it whatever the status. */
iso_status iso_branches_find(const iso_tree *tree, const iso_simplify_options *options, iso_context *context,
                             iso_branches *branches);
void iso_branches_free(iso_branches *branches);

#endif
