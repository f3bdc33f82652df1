/* What the two ways of finding events share. */
#include "tree/build.h"

/* Threads shorten each other's paths. All that they write is a path's end, so any order gives the same. */
static int32_t follow(int32_t *basins, int32_t start)
{
    int32_t end = start;
    while (end >= 0)
        end = __atomic_load_n(&basins[end], __ATOMIC_RELAXED);
    for (int32_t vertex = start, next; vertex >= 0; vertex = next) {
        next = __atomic_load_n(&basins[vertex], __ATOMIC_RELAXED);
        __atomic_store_n(&basins[vertex], end, __ATOMIC_RELAXED);
    }
    return end;
}

/* Backwards, because the first pass has already followed the paths that lead to earlier vertices. */
static void resolve_range(int32_t *basins, int32_t first, int32_t end)
{
    for (int32_t vertex = end - 1; vertex >= first; vertex--) {
        const int32_t next = __atomic_load_n(&basins[vertex], __ATOMIC_RELAXED);
        const int32_t mask = next >> 31;
        int32_t basin = __atomic_load_n(&basins[(vertex & mask) | (next & ~mask)], __ATOMIC_RELAXED);
        if (basin >= 0)
            basin = follow(basins, basin);
        __atomic_store_n(&basins[vertex], basin, __ATOMIC_RELAXED);
    }
}

iso_status iso_resolve_basins(iso_builder *builder)
{
    const int64_t count = builder->complex.vertex_count, parts = (iso_threads(builder->context) + 1) / 2;
#pragma omp parallel for schedule(dynamic) num_threads(iso_threads(builder->context))
    for (int64_t task = 2 * parts - 1; task >= 0; task--)
        resolve_range(builder->basins[task % 2], (int32_t)(count * (task / 2) / parts),
                      (int32_t)(count * (task / 2 + 1) / parts));
    return iso_progress(builder->context, 0.6);
}

iso_status iso_reserve_events(iso_builder *builder)
{
    iso_events *events = &builder->events;
    const iso_outside *outside = &builder->outside;
    int64_t total = outside->count;
    for (int32_t i = 0; i < events->chunk_count; i++) {
        events->chunks[i].first = total;
        total += events->chunks[i].count;
    }
    if (total > INT32_MAX - 1)
        return iso_fail(builder->context, ISO_TOO_LARGE,
                        "The field has over two billion critical points. Smooth, crop or subsample it.");
    events->vertices = iso_arena_alloc(&builder->arena, total, sizeof *events->vertices);
    for (int side = 0; side < 2; side++)
        events->pairs[side] = iso_arena_alloc(&builder->arena, total, sizeof(iso_pair));
    if (builder->arena.failed)
        return ISO_OUT_OF_MEMORY;
    for (int32_t i = 0; i < outside->count; i++) {
        events->vertices[i] = i - outside->count;
        events->pairs[ISO_UP][i] = (iso_pair){~builder->basins[ISO_UP][outside->contacts[i]], ISO_NO_MEETING};
        events->pairs[ISO_DOWN][i] = (iso_pair){i, ISO_EXTREMUM};
    }
    return ISO_OK;
}
