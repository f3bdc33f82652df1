/* Each arc of a block's tree gives a seed for the part of it that simplification has kept. */
#include "distributed/spots.h"

typedef struct seeder {
    const iso_tracker *tracker;
    const iso_merged_tree *merged;
    const int32_t *map, *anchors;
    iso_block_result *result;
    int64_t capacity;
} seeder;

static iso_spot spot_at_node(const iso_tree *tree, int32_t node)
{
    return (iso_spot){.at = iso_node_ordinal(tree, node), .label = iso_node_label(node), .rank = node};
}

static iso_spot kept_spot(const seeder *work, const iso_spot *spot)
{
    const int32_t anchor = iso_anchor_of_label(work->merged->tree, work->anchors, spot->label);
    return anchor == ISO_NO_NODE ? *spot : spot_at_node(work->merged->tree, anchor);
}

static double value_of(const iso_tree *tree, iso_ordinal at)
{
    return at.vertex < 0 ? tree->scale.outside : iso_value_of_key(tree->scale.type, at.key);
}

static int32_t in_block(const iso_tracker *tracker, int64_t vertex)
{
    return (int32_t)iso_renumber_vertex(&tracker->partition->whole, vertex, tracker->tree->sites,
                                        &tracker->partition->block);
}

/* Gives NULL if no value of the path is left. Otherwise the caller fills in the seed's vertices. */
static iso_status add_seed(seeder *work, const iso_spot *low_end, const iso_spot *high_end,
                           iso_block_seed **seed)
{
    const iso_tree *tree = work->merged->tree;
    iso_block_result *result = work->result;
    const iso_spot low = kept_spot(work, low_end), high = kept_spot(work, high_end);
    *seed = NULL;
    if (!(value_of(tree, low.at) < value_of(tree, high.at)))
        return ISO_OK;
    ISO_TRY(iso_reserve(work->tracker->context, &result->seeds, &work->capacity, result->seed_count + 1,
                        sizeof *result->seeds));
    *seed = &result->seeds[result->seed_count++];
    **seed = (iso_block_seed){.low = value_of(tree, low.at),
                              .high = value_of(tree, high.at),
                              .low_arc = work->map[iso_label_after(work->merged, &low, &high)],
                              .high_arc = work->map[iso_label_before(work->merged, &low, &high)]};
    return ISO_OK;
}

iso_status iso_find_block_seeds(const iso_tracker *tracker, const iso_merged_tree *merged, const int32_t *map,
                                const int32_t *anchors, iso_block_result *result)
{
    seeder work = {tracker, merged, map, anchors, result, 0};
    const iso_tree *tree = tracker->tree;
    const bool upwards = tree->options.type != ISO_SPLIT_TREE;
    iso_block_seed *seed;
    for (int32_t arc = 0; arc < tree->node_count; arc++) {
        if (tree->parents[arc] == ISO_NO_NODE)
            continue;
        const int32_t low = iso_label_low(tree, iso_arc_label(arc)),
                      high = iso_label_high(tree, iso_arc_label(arc));
        if (tree->keys[low] == tree->keys[high] || tracker->of_node[low] == tracker->of_node[high])
            continue;
        ISO_TRY(add_seed(&work, iso_spot_of(tracker, low), iso_spot_of(tracker, high), &seed));
        if (seed) {
            seed->from = in_block(tracker, tree->vertices[upwards ? low : high]);
            seed->to = tree->steps[arc] == ISO_ANY_STEP ? seed->from : (int32_t)tree->steps[arc];
        }
    }
    if (tracker->contact_spot < 0)
        return ISO_OK;
    /* Blocks have open boundaries, so no arc of theirs has the contour that is nothing but the boundary. */
    const iso_spot outside = spot_at_node(merged->tree, 0);
    ISO_TRY(add_seed(&work, &outside, &tracker->spots[tracker->contact_spot], &seed));
    if (seed) {
        seed->from = upwards ? ISO_OUTSIDE : in_block(tracker, tracker->contact);
        seed->to = upwards ? in_block(tracker, tracker->contact) : ISO_OUTSIDE;
    }
    return ISO_OK;
}
