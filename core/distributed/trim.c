#include "distributed/trim.h"

#include "base/context.h"

/* Counts, up to 2, the children that lead to pins, and adds ISO_PINNED at the pins themselves. */
static void mark_ways_to_pins(const iso_tree *tree, const iso_pins *pins, uint8_t *marks)
{
    for (int64_t i = 0; i < pins->count; i++)
        marks[iso_label_low(tree, pins->items[i].label)] = marks[iso_label_high(tree, pins->items[i].label)] =
            ISO_PINNED;
    /* The trunk of a join or split tree runs on into the other boxes. */
    if (tree->options.type != ISO_CONTOUR_TREE)
        marks[tree->order[tree->node_count - 1]] = ISO_PINNED;
    for (int32_t i = 0; i < tree->node_count - 1; i++) {
        const int32_t node = tree->order[i];
        marks[tree->parents[node]] += marks[node] && marks[tree->parents[node]] < 2;
    }
}

iso_status iso_trim_find_core(iso_trimmer *trimmer, const iso_pins *pins)
{
    const iso_tree *tree = trimmer->tree;
    uint8_t *marks = trimmer->on_core = iso_arena_zeroed(&trimmer->arena, tree->node_count, 1);
    trimmer->outer = iso_arena_alloc(&trimmer->arena, tree->node_count, sizeof *trimmer->outer);
    trimmer->inward = iso_arena_alloc(&trimmer->arena, tree->node_count, sizeof *trimmer->inward);
    if (trimmer->arena.failed)
        return ISO_OUT_OF_MEMORY;
    mark_ways_to_pins(tree, pins, marks);
    memcpy(trimmer->inward, tree->parents, (size_t)tree->node_count * sizeof *trimmer->inward);
    for (int32_t i = 0; i < tree->node_count; i++)
        if (!marks[tree->order[i]])
            trimmer->outer[trimmer->outer_count++] = tree->order[i];
    for (int32_t node = tree->order[tree->node_count - 1]; marks[node] == 1; node = trimmer->inward[node]) {
        const int32_t *child = &tree->children[tree->child_offsets[node]];
        while (!marks[*child])
            child++;
        marks[node] = 0;
        trimmer->inward[node] = *child;
        trimmer->outer[trimmer->outer_count++] = node;
    }
    return ISO_OK;
}

static bool is_kept(const iso_trimmer *trimmer, int32_t node)
{
    return trimmer->anchors[node] == node;
}

static bool is_regular(const iso_trimmer *trimmer, int32_t node)
{
    int32_t degrees[2] = {0, 0};
    for (int32_t i = 0; i < iso_node_degree(trimmer->tree, node); i++) {
        const int32_t neighbor = iso_node_neighbor(trimmer->tree, node, i);
        degrees[neighbor > node] += is_kept(trimmer, neighbor);
    }
    return degrees[0] == 1 && degrees[1] == 1;
}

static int32_t add_node(iso_skeleton *skeleton, iso_ordinal node)
{
    skeleton->nodes[skeleton->node_count] = node;
    return (int32_t)skeleton->node_count++;
}

/* Hands the ends of each chain of regular nodes along it: the low end upwards, or the high end downwards. */
static void pass_ends(iso_trimmer *trimmer, const uint8_t *regular, bool upwards)
{
    const iso_tree *tree = trimmer->tree;
    iso_edge *places = trimmer->places;
    for (int32_t step = 0; step < tree->node_count; step++) {
        const int32_t node = upwards ? step : tree->node_count - 1 - step;
        for (int32_t i = 0; is_kept(trimmer, node) && i < iso_node_degree(tree, node); i++) {
            const int32_t next = iso_node_neighbor(tree, node, i);
            if ((next > node) != upwards || !is_kept(trimmer, next))
                continue;
            const iso_edge *own = &places[iso_node_label(node)];
            iso_edge *arc = &places[iso_arc_label(iso_arc_joining(tree, node, next))];
            if (upwards)
                arc->low = own->low;
            else
                *arc = (iso_edge){arc->low, own->high};
            if (regular[next])
                places[iso_node_label(next)] = *arc;
        }
    }
}

static void add_edges(const iso_trimmer *trimmer, const uint8_t *regular, const iso_pins *pins,
                      iso_skeleton *skeleton)
{
    const iso_tree *tree = trimmer->tree;
    for (int32_t arc = 0; arc < tree->node_count; arc++)
        if (tree->parents[arc] != ISO_NO_NODE && is_kept(trimmer, arc) &&
            is_kept(trimmer, tree->parents[arc]) && !regular[iso_label_low(tree, iso_arc_label(arc))])
            skeleton->edges[skeleton->edge_count++] = trimmer->places[iso_arc_label(arc)];
    /* Pins on one arc need no order among themselves: they meet at its ends. */
    for (int32_t pin = 0; pin < pins->count; pin++) {
        const iso_edge place = trimmer->places[pins->items[pin].label];
        if (place.low != place.high) {
            skeleton->edges[skeleton->edge_count++] = (iso_edge){place.low, pin};
            skeleton->edges[skeleton->edge_count++] = (iso_edge){pin, place.high};
        }
    }
    for (int32_t beyond = ISO_BEYOND_LOW_FACES; beyond < 0; beyond++)
        for (int32_t pin = 0, node = ISO_NO_NODE; pin < pins->count; pin++)
            if (pins->items[pin].beyond == beyond) {
                node = node == ISO_NO_NODE ? add_node(skeleton, (iso_ordinal){0, beyond}) : node;
                skeleton->edges[skeleton->edge_count++] = (iso_edge){node, pin};
            }
}

iso_status iso_trim_skeleton(iso_trimmer *trimmer, const iso_pins *pins, iso_skeleton *skeleton)
{
    const iso_tree *tree = trimmer->tree;
    uint8_t *regular = iso_arena_alloc(&trimmer->arena, tree->node_count, 1);
    iso_edge *places = trimmer->places =
        iso_arena_alloc(&trimmer->arena, 2 * (int64_t)tree->node_count, sizeof *places);
    if (trimmer->arena.failed)
        return ISO_OUT_OF_MEMORY;
    int64_t critical = 0;
    for (int32_t node = 0; node < tree->node_count; node++) {
        regular[node] = !is_kept(trimmer, node) || is_regular(trimmer, node);
        critical += !regular[node];
        places[iso_node_label(node)].low = ISO_NO_NODE;
    }
    skeleton->nodes = iso_alloc(trimmer->arena.context, critical + pins->count + 2, sizeof *skeleton->nodes);
    skeleton->edges = iso_alloc(trimmer->arena.context, critical + 3 * pins->count, sizeof *skeleton->edges);
    if (!skeleton->nodes || !skeleton->edges)
        return ISO_OUT_OF_MEMORY;
    for (int32_t pin = 0; pin < pins->count; pin++) {
        add_node(skeleton, pins->items[pin].at);
        if (pins->items[pin].label % 2)
            places[pins->items[pin].label] = (iso_edge){pin, pin};
    }
    for (int32_t node = 0; node < tree->node_count; node++) {
        iso_edge *place = &places[iso_node_label(node)];
        if (!regular[node] && place->low == ISO_NO_NODE)
            place->low = place->high = add_node(skeleton, iso_node_ordinal(tree, node));
    }
    pass_ends(trimmer, regular, true);
    pass_ends(trimmer, regular, false);
    add_edges(trimmer, regular, pins, skeleton);
    return ISO_OK;
}
