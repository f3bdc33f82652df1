/* Basins and events of any complex, through its lists of neighbours. */
#include "tree/build.h"

typedef struct vertex_visit {
    const iso_builder *builder;
    int32_t vertex;
    uint64_t key;
    int32_t best[2];
    uint64_t best_keys[2];
    iso_meeting meetings[2];
} vertex_visit;

static bool note_steepest(void *user, int32_t neighbor)
{
    vertex_visit *visit = user;
    const uint64_t key = iso_key_at(&visit->builder->values, neighbor);
    for (int side = 0; side < 2; side++) {
        const uint64_t best = visit->best_keys[side];
        const bool above = key > best || (key == best && neighbor > visit->best[side]);
        if (above == (side == ISO_UP)) {
            visit->best[side] = neighbor;
            visit->best_keys[side] = key;
        }
    }
    return true;
}

static void start_paths(iso_builder *builder, int32_t vertex)
{
    const uint64_t key = iso_key_at(&builder->values, vertex);
    vertex_visit visit = {.builder = builder, .best = {vertex, vertex}, .best_keys = {key, key}};
    iso_complex_visit_neighbors(&builder->complex, vertex, true, note_steepest, &visit);
    const bool alone = visit.best[ISO_UP] == visit.best[ISO_DOWN];
    for (int side = 0; side < 2; side++) {
        int32_t next = alone ? ISO_NO_BASIN : visit.best[side];
        if (next == vertex) {
            const int32_t outside =
                side == ISO_DOWN ? iso_outside_of(&builder->outside, &builder->complex, vertex) : -1;
            next = ~(outside >= 0 ? outside
                                  : __atomic_fetch_add(&builder->extremum_counts[side], 1, __ATOMIC_RELAXED));
        }
        builder->basins[side][vertex] = next;
    }
}

static bool note_basin(void *user, int32_t neighbor)
{
    vertex_visit *visit = user;
    const int side =
        iso_is_above(&visit->builder->values, neighbor, visit->vertex, visit->key) ? ISO_UP : ISO_DOWN;
    iso_meeting_add(&visit->meetings[side], visit->builder->basins[side][neighbor]);
    return true;
}

/* Writes the vertex's events from `place` on, or with a negative place only counts them. */
static int32_t meet(const iso_builder *builder, int32_t vertex, int64_t place)
{
    const iso_events *events = &builder->events;
    vertex_visit visit = {.builder = builder, .vertex = vertex, .key = iso_key_at(&builder->values, vertex)};
    for (int side = 0; side < 2; side++)
        iso_meeting_start(&visit.meetings[side], place < 0 ? NULL : events->pairs[side] + place,
                          builder->basins[side][vertex]);
    iso_complex_visit_neighbors(&builder->complex, vertex, true, note_basin, &visit);
    const int32_t outside = iso_outside_of(&builder->outside, &builder->complex, vertex);
    if (outside >= 0)
        iso_meeting_add(&visit.meetings[ISO_DOWN], ~outside);
    return iso_meetings_finish(visit.meetings, vertex, place < 0 ? NULL : events->vertices + place);
}

typedef enum pass { START_PATHS, COUNT_EVENTS, WRITE_EVENTS } pass;

/* Until the vertices are placed, their labels hold their numbers of events. */
static void run_chunk(iso_builder *builder, pass which, int32_t index)
{
    iso_chunk *chunk = &builder->events.chunks[index];
    uint32_t *counts = builder->tree->labels;
    const int64_t first = (int64_t)index * ISO_CHUNK;
    int64_t total = 0;
    for (int32_t vertex = (int32_t)first;
         vertex < builder->complex.vertex_count && vertex < first + ISO_CHUNK; vertex++)
        if (which == START_PATHS)
            start_paths(builder, vertex);
        else if (which == COUNT_EVENTS)
            total += counts[vertex] =
                builder->basins[ISO_UP][vertex] == ISO_NO_BASIN ? 0 : (uint32_t)meet(builder, vertex, -1);
        else if (counts[vertex])
            total += meet(builder, vertex, chunk->first + total);
    chunk->count = total;
}

static iso_status run_pass(iso_builder *builder, pass which, double from, double to)
{
    const int32_t chunks = builder->events.chunk_count;
#pragma omp parallel for schedule(dynamic) num_threads(iso_threads(builder->context))
    for (int32_t i = 0; i < chunks; i++)
        if (iso_progress(builder->context, from + (to - from) * i / chunks) == ISO_OK)
            run_chunk(builder, which, i);
    return iso_progress(builder->context, to);
}

iso_status iso_find_graph_events(iso_builder *builder)
{
    ISO_TRY(run_pass(builder, START_PATHS, 0, 0.5));
    ISO_TRY(iso_resolve_basins(builder));
    ISO_TRY(run_pass(builder, COUNT_EVENTS, 0.6, 0.9));
    ISO_TRY(iso_reserve_events(builder));
    return run_pass(builder, WRITE_EVENTS, 0.9, 1);
}
