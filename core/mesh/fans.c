/* The spokes around each vertex, in order. */
#include "mesh/repair.h"

#include "base/context.h"

#include <omp.h>
#include <string.h>

enum { SMALL_FAN = 16 };

typedef struct wedge {
    int32_t to, next;
} wedge;

/* Each thread reads all triangles but keeps only its own vertices' corners: no locks, and a fixed order. */
static void list_corners(iso_surface *surface, int32_t *cursor, bool fill)
{
    const iso_mesh mesh = surface->mesh;
#pragma omp parallel num_threads(iso_threads(surface->arena.context))
    {
        const int64_t thread = omp_get_thread_num(), threads = omp_get_num_threads();
        const uint32_t low = (uint32_t)(mesh.point_count * thread / threads);
        const uint32_t width = (uint32_t)(mesh.point_count * (thread + 1) / threads) - low;
        for (int64_t triangle = 0; triangle < mesh.triangle_count; triangle++) {
            const int32_t *corners = mesh.triangles + 3 * triangle;
            for (int corner = 0; corner < 3; corner++) {
                if ((uint32_t)corners[corner] - low >= width)
                    continue;
                const int32_t spoke = cursor[corners[corner]]++;
                if (fill) {
                    surface->to[spoke] = corners[(corner + 1) % 3];
                    surface->next[spoke] = corners[(corner + 2) % 3];
                }
            }
        }
    }
}

/* The common case: sorts the spokes and returns true if they form one closed fan. */
static bool close_small_fan(int32_t *to, int32_t *next, int count)
{
    int32_t ring[SMALL_FAN + 1] = {to[0], next[0]};
    for (int step = 1; step < count; step++) {
        int32_t following = -1, matches = 0;
        for (int spoke = 0; spoke < count; spoke++) {
            const int32_t match = to[spoke] == ring[step];
            following += -match & (next[spoke] - following);
            matches += match;
        }
        if (matches != 1 || ring[step] == ring[0])
            return false;
        ring[step + 1] = following;
    }
    if (ring[count] != ring[0])
        return false;
    for (int spoke = 0; spoke < count; spoke++) {
        to[spoke] = ring[spoke];
        next[spoke] = ring[spoke + 1];
    }
    return true;
}

static int by_first_member(const void *left, const void *right)
{
    const wedge *a = left, *b = right;
    return a->to != b->to ? (a->to > b->to) - (a->to < b->to) : (a->next > b->next) - (a->next < b->next);
}

/* The first wedge from `to` on, in a sorted list, if it starts there. */
static const wedge *find_wedge(const wedge *sorted, int32_t count, int32_t to)
{
    int32_t low = 0, high = count;
    while (low < high) {
        const int32_t middle = low + (high - low) / 2;
        if (sorted[middle].to < to)
            low = middle + 1;
        else
            high = middle;
    }
    return low < count && sorted[low].to == to ? &sorted[low] : NULL;
}

static void sort_wedges(const int32_t *to, const int32_t *next, int32_t count, wedge *sorted)
{
    for (int32_t spoke = 0; spoke < count; spoke++)
        sorted[spoke] = (wedge){to[spoke], next[spoke]};
    if (count > 1)
        qsort(sorted, (size_t)count, sizeof *sorted, by_first_member);
}

/* Any vertex. `room` holds two wedges per spoke. The neighbours that only end a wedge are put first in it,
 * and counted in `loose`. */
static iso_vertex_kind sort_any_fan(int32_t *to, int32_t *next, int32_t count, wedge *room, int32_t *loose)
{
    wedge *backward = room, *forward = room + count;
    sort_wedges(to, next, count, forward);
    sort_wedges(next, to, count, backward);
    const wedge *start = forward;
    bool repeats = false;
    for (int32_t i = 0; i < count; i++) {
        repeats |= i > 0 && (forward[i].to == forward[i - 1].to || backward[i].to == backward[i - 1].to);
        if (!find_wedge(backward, count, forward[i].to))
            start = &forward[i];
    }
    *loose = 0;
    for (int32_t i = 0; i < count; i++)
        if (!find_wedge(forward, count, backward[i].to))
            room[(*loose)++] = backward[i];

    int32_t walked = 0;
    for (const wedge *at = start; !repeats && at && (walked == 0 || at != start); walked++) {
        to[walked] = at->to;
        next[walked] = at->next;
        at = find_wedge(forward, count, at->next);
    }
    if (walked == count)
        return *loose ? ISO_VERTEX_BOUNDARY : ISO_VERTEX_INTERIOR;
    for (int32_t i = 0; i < count; i++) {
        to[i] = forward[i].to;
        next[i] = forward[i].next;
    }
    return ISO_VERTEX_NON_MANIFOLD;
}

typedef struct scratch {
    wedge *room;
    int64_t capacity;
} scratch;

static iso_status sort_fan(iso_surface *surface, int32_t vertex, int32_t count, scratch *work, int32_t *loose)
{
    int32_t *to = surface->to + surface->first[vertex], *next = surface->next + surface->first[vertex];
    *loose = 0;
    surface->kind[vertex] = count ? ISO_VERTEX_INTERIOR : ISO_VERTEX_UNUSED;
    if (count == 0 || (count <= SMALL_FAN && close_small_fan(to, next, count)))
        return ISO_OK;
    ISO_TRY(
        iso_reserve(surface->arena.context, &work->room, &work->capacity, 2 * (int64_t)count, sizeof(wedge)));
    surface->kind[vertex] = (uint8_t)sort_any_fan(to, next, count, work->room, loose);
    return ISO_OK;
}

/* Sorts the fan again in its new place, which finds the loose neighbours, and appends them. */
static iso_status widen_fan(iso_surface *surface, const iso_surface *narrow, int32_t vertex, scratch *work)
{
    const int32_t start = surface->first[vertex], count = narrow->first[vertex + 1] - narrow->first[vertex];
    memcpy(surface->to + start, narrow->to + narrow->first[vertex], sizeof(int32_t) * count);
    memcpy(surface->next + start, narrow->next + narrow->first[vertex], sizeof(int32_t) * count);
    if (start + count == surface->first[vertex + 1])
        return ISO_OK;
    int32_t loose;
    ISO_TRY(sort_fan(surface, vertex, count, work, &loose));
    for (int32_t i = 0; i < loose; i++) {
        surface->to[start + count + i] = work->room[i].to;
        surface->next[start + count + i] = -1;
    }
    return ISO_OK;
}

/* Sorts all fans and counts their loose neighbours or, given the `narrow` fans, widens them. */
static iso_status visit_fans(iso_surface *surface, const iso_surface *narrow, int32_t *loose)
{
    bool failed = false;
#pragma omp parallel num_threads(iso_threads(surface->arena.context)) reduction(| : failed)
    {
        scratch work = {0};
#pragma omp for schedule(dynamic, 8192)
        for (int32_t v = 0; v < surface->mesh.point_count; v++)
            if (!failed && narrow)
                failed = widen_fan(surface, narrow, v, &work) != ISO_OK;
            else if (!failed)
                failed = sort_fan(surface, v, surface->first[v + 1] - surface->first[v], &work, &loose[v]) !=
                         ISO_OK;
        free(work.room);
    }
    return failed ? ISO_OUT_OF_MEMORY : ISO_OK;
}

static iso_status allocate_spokes(iso_surface *surface, int64_t count)
{
    surface->to = iso_arena_alloc(&surface->arena, count, sizeof(int32_t));
    surface->next = iso_arena_alloc(&surface->arena, count, sizeof(int32_t));
    return surface->arena.failed ? ISO_OUT_OF_MEMORY : ISO_OK;
}

static void release_spokes(iso_arena *arena, const iso_surface *surface)
{
    iso_arena_release(arena, surface->first);
    iso_arena_release(arena, surface->to);
    iso_arena_release(arena, surface->next);
}

/* The last neighbour of an open fan starts no triangle, and so has no spoke yet. Takes over `loose`. */
static iso_status add_loose_spokes(iso_surface *surface, int32_t *loose)
{
    const iso_surface narrow = *surface;
    int32_t added = 0;
    for (int64_t vertex = 0; vertex <= surface->mesh.point_count; vertex++) {
        const int32_t own = vertex < surface->mesh.point_count ? loose[vertex] : 0;
        loose[vertex] = narrow.first[vertex] + added;
        added += own;
    }
    if (added == 0) {
        iso_arena_release(&surface->arena, loose);
        return ISO_OK;
    }
    surface->first = loose;
    ISO_TRY(allocate_spokes(surface, loose[surface->mesh.point_count]));
    ISO_TRY(visit_fans(surface, &narrow, NULL));
    release_spokes(&surface->arena, &narrow);
    return ISO_OK;
}

iso_status iso_link_fans(iso_surface *surface)
{
    iso_arena *arena = &surface->arena;
    const int64_t count = surface->mesh.point_count;
    release_spokes(arena, surface);
    iso_arena_release(arena, surface->kind);
    surface->kind = iso_arena_alloc(arena, count, 1);
    surface->first = iso_arena_alloc(arena, count + 1, sizeof(int32_t));
    int32_t *cursor = iso_arena_zeroed(arena, count + 1, sizeof(int32_t));
    ISO_TRY(allocate_spokes(surface, 3 * (int64_t)surface->mesh.triangle_count));

    list_corners(surface, cursor, false);
    int32_t total = 0;
    for (int64_t vertex = 0; vertex <= count; vertex++) {
        const int32_t corners = cursor[vertex];
        surface->first[vertex] = cursor[vertex] = total;
        total += corners;
    }
    list_corners(surface, cursor, true);
    ISO_TRY(visit_fans(surface, NULL, cursor));
    return add_loose_spokes(surface, cursor);
}
