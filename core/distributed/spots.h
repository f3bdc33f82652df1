/* Where a block's samples lie on the trees of ever larger boxes.
 *
 * Only the nodes of the block's tree are tracked. A sample lies between the ends of its arc, so it needs a
 * search of its own only where a larger tree has a node between those. */
#ifndef ISOLITH_DISTRIBUTED_SPOTS_H
#define ISOLITH_DISTRIBUTED_SPOTS_H

#include "distributed/tree.h"
#include "distributed/trim.h"

enum { ISO_SPOT_PRUNED = -1 };

/* A node of the block, or a node of a larger tree into which some were pruned. */
typedef struct iso_spot {
    iso_residue load; /* what this rank answers for there */
    iso_ordinal at;
    iso_edge place;  /* in the skeleton; after pruning, ISO_SPOT_PRUNED and the spot that took it in */
    uint32_t label;  /* in the merged tree */
    int32_t rank;    /* the merged tree's nodes below it */
    bool weightless; /* a centre with pruned branches: a node of the full tree, which this rank counts */
} iso_spot;

typedef struct iso_tracker {
    iso_context *context;
    const iso_partition *partition;
    const iso_tree *tree; /* the block's */
    iso_array values;     /* likewise */
    iso_spot *spots;
    int64_t count, capacity;
    int32_t own_count; /* the first spots are the block's own nodes */
    int32_t *of_node;  /* its spot */

    /* A sample on a closed boundary, or -1. */
    int32_t contact_spot;
    int64_t contact;
} iso_tracker;

/* Both follow iso_trim_skeleton: on the block's tree, and then on each merged one.
 * The ranks of `group` share that tree, and divide its pruned branches among themselves. */
iso_status iso_spots_start(iso_tracker *tracker, const iso_trimmer *trimmer, const iso_pins *pins);
iso_status iso_spots_move(iso_tracker *tracker, const iso_trimmer *trimmer, iso_group group);

void iso_spots_locate(iso_tracker *tracker, const iso_merged_tree *merged);

/* Adds the block's samples to the merged tree's residues, except on the core if one is given. */
iso_status iso_weigh_samples(const iso_tracker *tracker, const iso_merged_tree *merged,
                             const uint8_t *on_core);

/* Fills in the samples of the result. `map` gives its arc for each label of the merged tree. */
iso_status iso_segment_samples(const iso_tracker *tracker, const iso_merged_tree *merged, const int32_t *map,
                               iso_simplified_tree *result);

/* `anchors` is to the last merged tree what a trimmer's is to the others. */
iso_status iso_find_block_seeds(const iso_tracker *tracker, const iso_merged_tree *merged, const int32_t *map,
                                const int32_t *anchors, iso_block_result *result);

static inline const iso_spot *iso_spot_of(const iso_tracker *tracker, int32_t node)
{
    return &tracker->spots[tracker->of_node[node]];
}

/* The label just above `low`, and the one just below `high`, on the path between them. */
static inline uint32_t iso_label_after(const iso_merged_tree *merged, const iso_spot *low,
                                       const iso_spot *high)
{
    const int32_t rank = low->rank + (int32_t)(low->label % 2);
    return low->label % 2 ? iso_arc_at(merged, low->label, high->label, rank) : low->label;
}

static inline uint32_t iso_label_before(const iso_merged_tree *merged, const iso_spot *low,
                                        const iso_spot *high)
{
    return high->label % 2 ? iso_arc_at(merged, low->label, high->label, high->rank) : high->label;
}

static inline void iso_add_sums(iso_sums *sums, const iso_sums *more)
{
    sums->moment += more->moment;
    sums->weight += more->weight;
    sums->samples += more->samples;
}

static inline void iso_add_residue(iso_residue *residue, const iso_residue *more)
{
    residue->fill += more->fill;
    residue->cut += more->cut;
    iso_add_sums(&residue->sums, &more->sums);
    residue->measure = more->measure > residue->measure ? more->measure : residue->measure;
    residue->weightless += more->weightless;
}

static inline iso_sums iso_sums_at(const iso_tree *tree, uint64_t key, int64_t weight, int64_t samples)
{
    return (iso_sums){(iso_wide)(uint64_t)weight * (uint64_t)iso_height_of_key(&tree->scale, key), weight,
                      samples};
}

/* A vertex's share of the cells of a box. */
static inline int64_t iso_weight_in(const iso_box *box, const int64_t sample[3])
{
    int64_t weight = 1;
    for (int axis = 0; axis < 3; axis++)
        weight <<= (sample[axis] > box->first[axis]) & (sample[axis] + 1 < box->end[axis]);
    return weight;
}

#endif
