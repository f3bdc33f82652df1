/* The inside of iso_tree: a rooted, weighted tree. Simplification needs nothing else, so any tree in this
 * form can be simplified, wherever it came from. Every array is a block for free(). */
#ifndef ISOLITH_TREE_FULL_H
#define ISOLITH_TREE_FULL_H

#include "field/complex.h"
#include "field/order.h"

#include <isolith/tree.h>

enum { ISO_NO_NODE = -1, ISO_ANY_STEP = -2 };

typedef unsigned __int128 iso_wide __attribute__((aligned(8)));

/* Over the vertices on an arc. Being whole numbers, they do not depend on the order of summing. */
typedef struct iso_sums {
    iso_wide moment; /* weight times height */
    int64_t weight;
    int64_t samples;
} iso_sums;

/* What branches that were pruned beforehand have left on an arc or a node. */
typedef struct iso_residue {
    iso_wide fill;  /* added to the moment of an upward branch: pits count as filled to their saddles */
    iso_wide cut;   /* taken from the moment of a downward branch: peaks count as cut off at theirs */
    iso_sums sums;  /* of the pruned vertices */
    double measure; /* the greatest among those branches, as in iso_reach */
    int32_t weightless;
} iso_residue;

typedef struct iso_labelled_vertex {
    uint64_t key;
    int64_t vertex;
    uint32_t label;
} iso_labelled_vertex;

struct iso_tree {
    iso_tree_options options;
    iso_heights scale;
    double unit; /* the volume of one unit of weight */
    uint64_t fingerprint, value_hash;
    int64_t sample_count; /* of the whole field */
    int sites;

    /* Nodes are numbered by (key, vertex). Arc n joins node n to its parent. */
    int32_t node_count;
    uint64_t *keys;
    int64_t *vertices; /* of the complex; negative outside a closed boundary */
    int32_t *parents;  /* ISO_NO_NODE for a root, which in a join or split tree is the end of its trunk */
    int32_t *order;    /* every node before its parent */
    int32_t *child_offsets, *children; /* rising; made by iso_tree_list_children */

    int64_t *node_weights;
    iso_sums *arc_sums;
    iso_residue *residues; /* NULL, or by label */

    /* Per arc: the vertex through which a monotone path enters it from its low node (in a split tree, from
     * its high node). ISO_ANY_STEP where every such path does. */
    int64_t *steps;

    /* Per sample: its label, or twice the number of nodes if it has no neighbour. */
    int64_t label_count;
    uint32_t *labels;

    /* Of a block of a larger grid: the centres at which it may be joined to others. */
    int64_t border_count;
    iso_labelled_vertex *border;
};

static inline uint32_t iso_arc_label(int32_t arc)
{
    return 2 * (uint32_t)arc;
}

static inline uint32_t iso_node_label(int32_t node)
{
    return 2 * (uint32_t)node + 1;
}

/* For a part of a larger field, whose survey sets the heights. NULL takes the field's own.
 * The tree has a label per vertex, until those of the centres are dropped. */
iso_status iso_tree_build_within(const iso_complex *complex, const iso_tree_options *options,
                                 const iso_survey *whole, iso_context *context, iso_tree **tree);

/* On failure, it frees the tree and sets it to NULL. */
iso_status iso_tree_drop_centres(iso_tree **tree, iso_context *context);

iso_status iso_tree_list_children(iso_tree *tree, iso_context *context);

/* Looks at the key first, which its callers need anyway. */
static inline bool iso_tree_node_is_outside(const iso_tree *tree, int32_t node)
{
    return tree->keys[node] <= tree->scale.low && tree->vertices[node] < 0;
}

static inline double iso_tree_node_value(const iso_tree *tree, int32_t node)
{
    return iso_tree_node_is_outside(tree, node) ? tree->scale.outside
                                                : iso_value_of_key(tree->scale.type, tree->keys[node]);
}

#endif
