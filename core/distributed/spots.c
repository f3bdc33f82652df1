#include "distributed/spots.h"

enum { NONE = -1 };

static iso_status add_spot(iso_tracker *tracker, iso_ordinal at, iso_edge place, int32_t *spot)
{
    ISO_TRY(iso_reserve(tracker->context, &tracker->spots, &tracker->capacity, tracker->count + 1,
                        sizeof *tracker->spots));
    tracker->spots[tracker->count] = (iso_spot){.at = at, .place = place};
    *spot = (int32_t)tracker->count++;
    return ISO_OK;
}

/* A pruned node and its arc, added to the load of its anchor. A branch's own limb sums up all within it. */
static void add_pruned(const iso_trimmer *trimmer, int32_t node, iso_residue *load)
{
    const iso_tree *tree = trimmer->tree;
    const int32_t inward = trimmer->inward[node], arc = iso_arc_joining(tree, node, inward);
    load->sums.samples += iso_vertex_is_sample(tree, tree->vertices[node]) + tree->arc_sums[arc].samples;
    if (tree->residues)
        load->sums.samples += tree->residues[iso_node_label(node)].sums.samples +
                              tree->residues[iso_arc_label(arc)].sums.samples;
    if (inward != trimmer->anchors[node])
        return;
    const iso_limb *limb = &trimmer->limbs[node];
    iso_add_residue(load, &(iso_residue){.fill = node > inward ? limb->hypervolume : 0,
                                         .cut = node > inward ? 0 : limb->hypervolume,
                                         .sums = iso_sums_at(tree, tree->keys[inward], limb->reach.weight, 0),
                                         .measure = limb->reach.measure,
                                         .weightless = limb->reach.weightless});
}

static iso_status add_own_node(iso_tracker *tracker, const iso_trimmer *trimmer, int32_t node)
{
    const iso_tree *tree = tracker->tree;
    const iso_box owned = iso_box_owned(&tracker->partition->block, &tracker->partition->whole);
    int64_t sample[3];
    iso_box_sample(&tracker->partition->whole, tree->vertices[node] / tree->sites, sample);
    ISO_TRY(add_spot(tracker, iso_node_ordinal(tree, node), trimmer->places[iso_node_label(node)],
                     &tracker->of_node[node]));
    tracker->spots[tracker->count - 1].load.sums =
        iso_sums_at(tree, tree->keys[node], tree->node_weights[node],
                    iso_vertex_is_sample(tree, tree->vertices[node]) && iso_box_has(&owned, sample));
    return ISO_OK;
}

iso_status iso_spots_start(iso_tracker *tracker, const iso_trimmer *trimmer, const iso_pins *pins)
{
    const int32_t count = tracker->tree->node_count, *anchors = trimmer->anchors;
    for (int32_t node = 0; node < count; node++)
        tracker->own_count += anchors[node] == node;
    /* With room for those that the merges add, because growing would copy them all. */
    tracker->capacity = tracker->own_count + pins->count;
    tracker->spots = iso_alloc(tracker->context, tracker->capacity, sizeof *tracker->spots);
    tracker->of_node = iso_alloc(tracker->context, count, sizeof *tracker->of_node);
    if (!tracker->spots || !tracker->of_node)
        return ISO_OUT_OF_MEMORY;
    for (int32_t node = 0; node < count; node++)
        if (anchors[node] == node)
            ISO_TRY(add_own_node(tracker, trimmer, node));
    for (int32_t node = 0; node < count; node++)
        if (anchors[node] != node) {
            tracker->of_node[node] = tracker->of_node[anchors[node]];
            iso_spot *anchor = &tracker->spots[tracker->of_node[node]];
            add_pruned(trimmer, node, &anchor->load);
            anchor->weightless = tracker->tree->node_weights[anchors[node]] == 0;
        }
    tracker->contact_spot = NONE;
    for (int32_t pin = 0; pin < pins->count; pin++)
        if (pins->items[pin].beyond) {
            tracker->contact = pins->items[pin].at.vertex;
            return add_spot(tracker, pins->items[pin].at, (iso_edge){pin, pin}, &tracker->contact_spot);
        }
    return ISO_OK;
}

static int32_t successor(const iso_tracker *tracker, int32_t spot)
{
    return tracker->spots[spot].place.low == ISO_SPOT_PRUNED ? tracker->spots[spot].place.high : spot;
}

static iso_status move_spots(iso_tracker *tracker, const iso_trimmer *trimmer, iso_group group,
                             int32_t *spot_of_anchor)
{
    const iso_tree *tree = trimmer->tree;
    const int64_t earlier = tracker->count;
    memset(spot_of_anchor, 0xff, (size_t)tree->node_count * sizeof *spot_of_anchor);
    for (int32_t node = 0; node < tree->node_count; node++)
        if (trimmer->anchors[node] != node)
            spot_of_anchor[trimmer->anchors[node]] = 0;
    for (int32_t node = 0; node < tree->node_count; node++)
        if (spot_of_anchor[node] != NONE)
            ISO_TRY(add_spot(tracker, iso_node_ordinal(tree, node), trimmer->places[iso_node_label(node)],
                             &spot_of_anchor[node]));
    for (iso_spot *spot = tracker->spots + earlier; spot < tracker->spots + tracker->count; spot++)
        spot->weightless =
            group.place == 0 && spot->at.vertex >= 0 && !iso_vertex_is_sample(tree, spot->at.vertex);
    for (int32_t node = group.place; node < tree->node_count; node += group.count)
        if (trimmer->anchors[node] != node)
            add_pruned(trimmer, node, &tracker->spots[spot_of_anchor[trimmer->anchors[node]]].load);
    for (iso_spot *spot = tracker->spots; spot < tracker->spots + earlier; spot++) {
        if (spot->place.low == ISO_SPOT_PRUNED)
            continue;
        spot->weightless &= spot->label % 2 == 0 || spot_of_anchor[spot->label / 2] == NONE;
        const int32_t anchor = iso_anchor_of_label(tree, trimmer->anchors, spot->label);
        spot->place = anchor == ISO_NO_NODE ? trimmer->places[spot->label]
                                            : (iso_edge){ISO_SPOT_PRUNED, spot_of_anchor[anchor]};
    }
    for (int32_t node = 0; node < tracker->tree->node_count; node++)
        tracker->of_node[node] = successor(tracker, tracker->of_node[node]);
    if (tracker->contact_spot != NONE)
        tracker->contact_spot = successor(tracker, tracker->contact_spot);
    return ISO_OK;
}

iso_status iso_spots_move(iso_tracker *tracker, const iso_trimmer *trimmer, iso_group group)
{
    int32_t *spot_of_anchor = iso_alloc(tracker->context, trimmer->tree->node_count, sizeof *spot_of_anchor);
    const iso_status status =
        spot_of_anchor ? move_spots(tracker, trimmer, group, spot_of_anchor) : ISO_OUT_OF_MEMORY;
    free(spot_of_anchor);
    return status;
}

/* The spots of each round are in rising order, so their ranks are found by walking. */
void iso_spots_locate(iso_tracker *tracker, const iso_merged_tree *merged)
{
    const iso_tree *tree = merged->tree;
    int32_t rank = 0;
    for (iso_spot *spot = tracker->spots; spot < tracker->spots + tracker->count; spot++) {
        if (spot->place.low == ISO_SPOT_PRUNED)
            continue;
        if (rank > 0 && !iso_precedes(iso_node_ordinal(tree, rank - 1), spot->at))
            rank = 0;
        while (rank < tree->node_count && iso_precedes(iso_node_ordinal(tree, rank), spot->at))
            rank++;
        const uint32_t low = merged->own_labels[spot->place.low], high = merged->own_labels[spot->place.high];
        spot->rank = rank;
        spot->label = low == high ? low : iso_label_at(merged, low, high, rank, spot->at.vertex);
    }
}
