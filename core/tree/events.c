/* What the two ways of finding events share. */
#include "tree/build.h"

enum { BLOCK = 512, ROUNDS = 3 };

/* Threads shorten each other's paths. Only the owner of a vertex writes anything but its path's end, and it
 * goes on until it writes that too. */
static void follow(int32_t *basins, int32_t start)
{
    int32_t end = start;
    while (end >= 0)
        end = __atomic_load_n(&basins[end], __ATOMIC_RELAXED);
    for (int32_t vertex = start, next; vertex >= 0; vertex = next) {
        next = __atomic_load_n(&basins[vertex], __ATOMIC_RELAXED);
        __atomic_store_n(&basins[vertex], end, __ATOMIC_RELAXED);
    }
}

/* Steps along all of a block's paths in turn, which spares the processor from guessing where each one ends.
 */
static void resolve_block(int32_t *basins, int32_t first, int32_t end)
{
    int32_t open[BLOCK], next[BLOCK], count = 0;
    for (int32_t vertex = end - 1; vertex >= first; vertex--) {
        open[count] = vertex;
        next[count] = __atomic_load_n(&basins[vertex], __ATOMIC_RELAXED);
        count += next[count] >= 0;
    }
    for (int round = 0; round < ROUNDS && count > 0; round++) {
        for (int32_t i = 0; i < count; i++)
            next[i] = __atomic_load_n(&basins[next[i]], __ATOMIC_RELAXED);
        int32_t kept = 0;
        for (int32_t i = 0; i < count; i++) {
            const int32_t vertex = open[i], further = next[i];
            __atomic_store_n(&basins[vertex], further, __ATOMIC_RELAXED);
            open[kept] = vertex;
            next[kept] = further;
            kept += further >= 0;
        }
        count = kept;
    }
    for (int32_t i = 0; i < count; i++)
        follow(basins, open[i]);
}

/* Backwards, because the first pass has already followed the paths that lead to earlier vertices. */
static void resolve_range(int32_t *basins, int32_t first, int32_t end)
{
    for (; end > first; end -= BLOCK)
        resolve_block(basins, end - first > BLOCK ? end - BLOCK : first, end);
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
