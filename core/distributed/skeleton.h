/* What two halves of a box tell each other about their trees, and the tree that results.
 *
 * A block's tree has the block's connectivity above and below every value. So the trees of two blocks, joined
 * at the extrema of the face that they share, make a graph whose tree is that of their union
 * (Pascucci and Cole-McLaughlin 2003; Carr, Rübel and Weber 2022). */
#ifndef ISOLITH_DISTRIBUTED_SKELETON_H
#define ISOLITH_DISTRIBUTED_SKELETON_H

#include "distributed/box.h"
#include "tree/chains.h"

/* A vertex of the whole grid, with its place in the order of all. */
typedef struct iso_ordinal {
    uint64_t key;
    int64_t vertex;
} iso_ordinal;

/* Until the last merge, a closed boundary is two vertices: one beyond the low faces, one beyond the high
 * ones. A single one would close a loop around a block that touches just two opposite faces. */
enum { ISO_BEYOND_LOW_FACES = ISO_OUTSIDE - 1, ISO_BEYOND_HIGH_FACES = ISO_OUTSIDE };

ISO_INLINE bool iso_precedes(iso_ordinal a, iso_ordinal b)
{
    return (a.key < b.key) | ((a.key == b.key) & (a.vertex < b.vertex));
}

ISO_INLINE iso_ordinal iso_node_ordinal(const iso_tree *tree, int32_t node)
{
    return (iso_ordinal){tree->keys[node], tree->vertices[node]};
}

/* Of the sample with this index in `values` and this id in the whole. With centres, all keys are doubles'. */
ISO_INLINE iso_ordinal iso_sample_ordinal(const iso_tree *tree, const iso_array *values, int64_t index,
                                          int64_t id)
{
    return tree->sites == 1
               ? (iso_ordinal){iso_key_at(values, index), id}
               : (iso_ordinal){iso_key_of_real(iso_array_value(values, index)), id * tree->sites};
}

static inline bool iso_vertex_is_sample(const iso_tree *tree, int64_t vertex)
{
    return vertex >= 0 && (tree->sites == 1 || vertex % tree->sites == 0);
}

/* The number in `to` of a vertex of `from`. */
static inline int64_t iso_renumber_vertex(const iso_box *from, int64_t vertex, int sites, const iso_box *to)
{
    return sites == 1 ? iso_box_reindex(from, vertex, to)
                      : iso_box_reindex(from, vertex / sites, to) * sites + vertex % sites;
}

/* For a node's label, both give the node. */
ISO_INLINE int32_t iso_label_low(const iso_tree *tree, uint32_t label)
{
    const int32_t node = (int32_t)(label / 2);
    return label % 2 || node < tree->parents[node] ? node : tree->parents[node];
}

ISO_INLINE int32_t iso_label_high(const iso_tree *tree, uint32_t label)
{
    const int32_t node = (int32_t)(label / 2);
    return label % 2 || node > tree->parents[node] ? node : tree->parents[node];
}

typedef struct iso_edge {
    int32_t low, high;
} iso_edge;

/* Nodes come in any order, and may repeat. Both arrays are blocks for free(). */
typedef struct iso_skeleton {
    int64_t node_count, edge_count;
    iso_ordinal *nodes;
    iso_edge *edges;
} iso_skeleton;

void iso_skeleton_free(iso_skeleton *skeleton);

typedef struct iso_merged_tree {
    iso_arena arena;
    iso_tree *tree; /* with residues, and no other sums; its labels are those of `vertices` */
    iso_chains chains;
    iso_ordinal *vertices; /* the skeletons' nodes, rising */
    uint32_t *own_labels;  /* per node of the first skeleton */
} iso_merged_tree;

/* Takes the type, the scale and the units from `model`. Free the result whatever the status. */
iso_status iso_merge_skeletons(const iso_skeleton halves[2], const iso_tree *model, bool last,
                               iso_context *context, iso_merged_tree *merged);
void iso_merged_tree_free(iso_merged_tree *merged);

/* The label of the arc on the monotone path between two labels, at the level above `rank` nodes. */
ISO_INLINE uint32_t iso_arc_at(const iso_merged_tree *merged, uint32_t low, uint32_t high, int32_t rank)
{
    const int32_t *chain_of = merged->chains.of_node;
    return iso_arc_label(iso_chains_locate(&merged->chains, chain_of[iso_label_high(merged->tree, high)],
                                           chain_of[iso_label_low(merged->tree, low)], rank));
}

/* The same for a vertex, which may be a node. */
ISO_INLINE uint32_t iso_label_at(const iso_merged_tree *merged, uint32_t low, uint32_t high, int32_t rank,
                                 int64_t vertex)
{
    const bool is_node = rank < merged->tree->node_count && merged->tree->vertices[rank] == vertex;
    return is_node ? iso_node_label(rank) : iso_arc_at(merged, low, high, rank);
}

#endif
