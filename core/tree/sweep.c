/* From events to nodes, and the join and split trees over them (Carr 2000, chapter 6).
 * The sets that are joined hold extrema, not vertices. */
#include "base/sort.h"
#include "tree/build.h"

enum { AHEAD = 24 };

typedef struct sorted_events {
    int32_t count;
    uint64_t base; /* taken off each key */
    uint64_t *keys;
    int32_t *places;   /* in the builder's events */
    uint8_t *marks[2]; /* whether that direction's sweep makes the event a node */
    int32_t *nodes;    /* after compaction: each event's node */
} sorted_events;

static void list_events(const iso_builder *builder, sorted_events *sorted, const int32_t *starts)
{
    const iso_events *events = &builder->events;
    for (int32_t i = 0; i < builder->outside.count; i++) {
        sorted->keys[i] = 0;
        sorted->places[i] = i;
    }
#pragma omp parallel for schedule(dynamic, 16) num_threads(iso_threads(builder->context))
    for (int32_t chunk = 0; chunk < events->chunk_count; chunk++)
        for (int32_t i = 0; i < events->chunks[chunk].count; i++) {
            const int32_t place = (int32_t)events->chunks[chunk].first + i;
            sorted->keys[starts[chunk] + i] =
                iso_key_at(&builder->values, events->vertices[place]) - sorted->base;
            sorted->places[starts[chunk] + i] = place;
        }
}

/* The events are listed by vertex and the sort is stable, which settles ties. */
static iso_status sort_events(iso_builder *builder, sorted_events *sorted)
{
    const iso_events *events = &builder->events;
    const iso_heights *scale = &builder->tree->scale;
    int32_t *starts = iso_arena_alloc(&builder->arena, events->chunk_count, sizeof *starts);
    if (!starts)
        return ISO_OUT_OF_MEMORY;
    sorted->count = builder->outside.count;
    for (int32_t i = 0; i < events->chunk_count; i++) {
        starts[i] = sorted->count;
        sorted->count += (int32_t)events->chunks[i].count;
    }
    sorted->base = iso_type_is_real(scale->type) ? 0 : scale->low;
    sorted->keys = iso_arena_alloc(&builder->arena, sorted->count, sizeof *sorted->keys);
    sorted->places = iso_arena_alloc(&builder->arena, sorted->count, sizeof *sorted->places);
    if (builder->arena.failed)
        return ISO_OUT_OF_MEMORY;
    list_events(builder, sorted, starts);
    return iso_sort_by_key(sorted->keys, sorted->places, sorted->count, builder->context);
}

/* A root holds minus the size of its set. */
ISO_INLINE int32_t find(int32_t *sets, int32_t member)
{
    for (int32_t parent; (parent = sets[member]) >= 0; member = parent)
        if (sets[parent] >= 0)
            parent = sets[member] = sets[parent];
    return member;
}

ISO_INLINE int32_t in_sweep_order(int side, int32_t count, int32_t step)
{
    return side == ISO_UP ? count - 1 - step : step;
}

/* Leaves in each pair the set that lives on, and the one that it took in. */
static void join_basins(const sorted_events *sorted, int side, iso_pair *pairs, int32_t *sets)
{
    const int32_t count = sorted->count;
    for (int32_t step = 0; step < count; step++) {
        if (step < count - AHEAD) {
            __builtin_prefetch(&pairs[sorted->places[in_sweep_order(side, count, step + AHEAD)]]);
            const iso_pair soon = pairs[sorted->places[in_sweep_order(side, count, step + AHEAD / 2)]];
            __builtin_prefetch(&sets[soon.own]);
            __builtin_prefetch(&sets[soon.other < 0 ? soon.own : soon.other]);
        }
        const int32_t event = in_sweep_order(side, count, step);
        iso_pair *pair = &pairs[sorted->places[event]];
        int32_t own = find(sets, pair->own), other = pair->other;
        if (other >= 0 && (other = find(sets, other)) == own)
            other = ISO_NO_MEETING;
        if (other >= 0) {
            const int32_t larger = sets[other] < sets[own] ? other : own;
            other ^= own ^ larger;
            own = larger;
            sets[own] += sets[other];
            sets[other] = own;
        }
        *pair = (iso_pair){own, other};
        sorted->marks[side][event] = other != ISO_NO_MEETING;
    }
}

/* A join or split tree ends at the last event of each part. */
static void mark_roots(const sorted_events *sorted, int side, const iso_pair *pairs, int32_t *sets)
{
    for (int32_t step = sorted->count - 1; step >= 0; step--) {
        const int32_t event = in_sweep_order(side, sorted->count, step);
        const int32_t set = find(sets, pairs[sorted->places[event]].own);
        sorted->marks[side][event] |= sets[set] != INT32_MIN;
        sets[set] = INT32_MIN;
    }
}

/* The events' vertices become the numbers of their nodes. */
static iso_status list_nodes(iso_tree *tree, const sorted_events *sorted, iso_context *context)
{
    int32_t *nodes = sorted->nodes;
    for (int32_t i = 0; i < sorted->count; i++)
        tree->node_count += i == 0 || nodes[i] != nodes[i - 1];
    tree->keys = iso_alloc(context, tree->node_count, sizeof *tree->keys);
    tree->vertices = iso_alloc(context, (int64_t)tree->node_count + 1, sizeof *tree->vertices);
    if (!tree->keys || !tree->vertices)
        return ISO_OUT_OF_MEMORY;
    int64_t last = INT64_MIN;
    for (int32_t i = 0, node = -1; i < sorted->count; i++) {
        node += nodes[i] != last;
        last = tree->vertices[node] = nodes[i];
        tree->keys[node] = sorted->keys[i] + sorted->base;
        nodes[i] = node;
    }
    tree->vertices[tree->node_count] = INT64_MIN; /* ends the lookup of ranks */
    return ISO_OK;
}

/* Drops the events that make no node, and numbers the nodes of the others. */
static iso_status number_nodes(iso_builder *builder, sorted_events *sorted)
{
    int32_t count = 0;
    for (int32_t i = 0; i < sorted->count; i++) {
        sorted->keys[count] = sorted->keys[i];
        sorted->places[count] = sorted->places[i];
        count += sorted->marks[ISO_UP][i] | sorted->marks[ISO_DOWN][i];
    }
    sorted->count = count;
    int32_t *nodes = sorted->nodes = iso_arena_alloc(&builder->arena, count, sizeof *nodes);
    if (!nodes)
        return ISO_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(iso_threads(builder->context))
    for (int32_t i = 0; i < count; i++)
        nodes[i] = builder->events.vertices[sorted->places[i]];
    iso_arena_release(&builder->arena, builder->events.vertices);
    return list_nodes(builder->tree, sorted, builder->context);
}

ISO_INLINE void link_nodes(iso_sweep_node *nodes, int32_t child, int32_t parent)
{
    if (child == parent)
        return;
    nodes[child].parent = parent;
    nodes[parent].child_count++;
    nodes[parent].child_xor ^= child;
}

/* `heads` holds the last node of each set. */
static void link_sweep(iso_builder *builder, const sorted_events *sorted, int side, int32_t *heads)
{
    const iso_pair *pairs = builder->events.pairs[side];
    iso_sweep_node *nodes = builder->sweeps[side];
    const int32_t count = sorted->count;
    for (int32_t node = 0; node < builder->tree->node_count; node++)
        nodes[node] = (iso_sweep_node){ISO_NO_NODE, 0, 0};
    for (int32_t step = 0; step < count; step++) {
        if (step < count - AHEAD) {
            __builtin_prefetch(&pairs[sorted->places[in_sweep_order(side, count, step + AHEAD)]]);
            const iso_pair soon = pairs[sorted->places[in_sweep_order(side, count, step + AHEAD / 2)]];
            __builtin_prefetch(&heads[soon.other < 0 ? soon.own : soon.other]);
        }
        const int32_t event = in_sweep_order(side, count, step), node = sorted->nodes[event];
        const iso_pair pair = pairs[sorted->places[event]];
        if (pair.other == ISO_EXTREMUM)
            builder->extrema[side][pair.own] = node;
        else
            link_nodes(nodes, heads[pair.own], node);
        if (pair.other >= 0)
            link_nodes(nodes, heads[pair.other], node);
        heads[pair.own] = node;
    }
}

static bool is_swept(const iso_builder *builder, int side)
{
    const iso_tree_type type = builder->tree->options.type;
    return type == ISO_CONTOUR_TREE || side == iso_seed_direction(type);
}

static iso_status find_nodes(iso_builder *builder, sorted_events *sorted, int32_t *sets[2])
{
    for (int side = 0; side < 2; side++) {
        sets[side] = iso_arena_alloc(&builder->arena, builder->extremum_counts[side], sizeof(int32_t));
        sorted->marks[side] = iso_arena_zeroed(&builder->arena, sorted->count, sizeof(uint8_t));
    }
    if (builder->arena.failed)
        return ISO_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(iso_threads(builder->context))
    for (int side = 0; side < 2; side++) {
        if (!is_swept(builder, side))
            continue;
        memset(sets[side], 0xff, (size_t)builder->extremum_counts[side] * sizeof(int32_t));
        join_basins(sorted, side, builder->events.pairs[side], sets[side]);
        if (!is_swept(builder, !side))
            mark_roots(sorted, side, builder->events.pairs[side], sets[side]);
    }
    return iso_progress(builder->context, 0.6);
}

iso_status iso_sweep_events(iso_builder *builder)
{
    iso_arena *arena = &builder->arena;
    sorted_events sorted = {0};
    int32_t *sets[2];
    ISO_TRY(sort_events(builder, &sorted));
    ISO_TRY(iso_progress(builder->context, 0.3));
    ISO_TRY(find_nodes(builder, &sorted, sets));
    ISO_TRY(number_nodes(builder, &sorted));
    iso_arena_release(arena, sorted.keys);

    for (int side = 0; side < 2; side++) {
        iso_arena_release(arena, sorted.marks[side]);
        builder->sweeps[side] = iso_arena_alloc(arena, builder->tree->node_count, sizeof(iso_sweep_node));
        builder->extrema[side] = iso_arena_zeroed(arena, builder->extremum_counts[side], sizeof(int32_t));
    }
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(iso_threads(builder->context))
    for (int side = 0; side < 2; side++)
        if (is_swept(builder, side))
            link_sweep(builder, &sorted, side, sets[side]);
    for (int side = 0; side < 2; side++) {
        iso_arena_release(arena, sets[side]);
        iso_arena_release(arena, builder->events.pairs[side]);
    }
    iso_arena_release(arena, sorted.places);
    iso_arena_release(arena, sorted.nodes);
    return iso_progress(builder->context, 1);
}
