/* Merging vertices that lie in one place. */
#include "mesh/repair.h"

#include "base/context.h"
#include "base/sets.h"
#include "base/sort.h"

/* Two vertices are in one place if their distance is at most this share of the edges beside them. */
static const double SAME_PLACE = 1e-5;

static double squared_distance(const iso_surface *surface, int32_t a, int32_t b)
{
    const iso_vec3 edge = iso_sub(iso_position(surface, a), iso_position(surface, b));
    return iso_dot(edge, edge);
}

/* Renumbers the vertices by their sets, which become the map from old to new. */
static iso_status merge_vertices(iso_surface *surface, int32_t *sets)
{
    iso_arena *arena = &surface->arena;
    const iso_mesh old = surface->mesh;
    int32_t count = 0;
    for (int32_t vertex = 0; vertex < old.point_count; vertex++)
        count += sets[vertex] == vertex;
    double *points = iso_arena_alloc(arena, count, 3 * sizeof *points);
    int32_t *point_of = iso_arena_alloc(arena, count, sizeof *point_of);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;

    count = 0;
    for (int32_t vertex = 0; vertex < old.point_count; vertex++) {
        if (sets[vertex] != vertex) {
            /* A parent precedes its children, so it has its new number already. */
            sets[vertex] = sets[sets[vertex]];
            continue;
        }
        iso_store3(points, count, iso_load3(old.points, vertex));
        point_of[count] = iso_point_of(surface, vertex);
        sets[vertex] = count++;
    }
    if (surface->point_of) {
        iso_arena_release(arena, surface->point_of);
        iso_arena_release(arena, (void *)old.points);
    }
    surface->point_of = point_of;
    surface->mesh.points = points;
    surface->mesh.point_count = count;
    return ISO_OK;
}

/* Merges the sets and drops the triangles that lose a corner. Takes over `sets`. */
static iso_status merge(iso_surface *surface, int32_t *sets)
{
    ISO_TRY(merge_vertices(surface, sets));
    const int32_t *old = surface->mesh.triangles;
    int32_t *triangles = surface->vertex_of ? (int32_t *)old
                                            : iso_arena_alloc(&surface->arena, surface->mesh.triangle_count,
                                                              3 * sizeof *triangles);
    if (!triangles)
        return ISO_OUT_OF_MEMORY;
    int64_t kept = 0;
    for (int64_t corner = 0; corner < 3 * (int64_t)surface->mesh.triangle_count; corner += 3) {
        const int32_t a = sets[old[corner]], b = sets[old[corner + 1]], c = sets[old[corner + 2]];
        triangles[kept] = a;
        triangles[kept + 1] = b;
        triangles[kept + 2] = c;
        kept += a != b && b != c && c != a ? 3 : 0;
    }
    surface->mesh.triangles = triangles;
    surface->mesh.triangle_count = (int32_t)(kept / 3);
    if (!surface->vertex_of) {
        surface->vertex_of = sets;
        return ISO_OK;
    }
    for (int32_t point = 0; point < surface->point_count; point++)
        surface->vertex_of[point] = sets[surface->vertex_of[point]];
    iso_arena_release(&surface->arena, sets);
    return ISO_OK;
}

static int32_t *new_sets(iso_surface *surface)
{
    int32_t *sets = iso_arena_alloc(&surface->arena, surface->mesh.point_count, sizeof *sets);
    if (sets)
        iso_sets_reset(sets, surface->mesh.point_count);
    return sets;
}

/* A bit for each corner whose edge to the next is null. */
static uint8_t null_edges(const iso_surface *surface, const int32_t *corners)
{
    const double ab = squared_distance(surface, corners[0], corners[1]);
    const double bc = squared_distance(surface, corners[1], corners[2]);
    const double ca = squared_distance(surface, corners[2], corners[0]);
    const double limit = SAME_PLACE * SAME_PLACE * (ab + bc + ca) / 2;
    return (uint8_t)((ab <= limit) | (bc <= limit) << 1 | (ca <= limit) << 2);
}

iso_status iso_collapse_null_edges(iso_surface *surface)
{
    const iso_mesh mesh = surface->mesh;
    uint8_t *edges = iso_arena_alloc(&surface->arena, mesh.triangle_count, 1), any = 0;
    if (!edges)
        return ISO_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(iso_threads(surface->arena.context)) reduction(| : any)
    for (int64_t triangle = 0; triangle < mesh.triangle_count; triangle++)
        any |= edges[triangle] = null_edges(surface, mesh.triangles + 3 * triangle);

    int32_t *sets = any ? new_sets(surface) : NULL;
    for (int64_t triangle = 0; sets && triangle < mesh.triangle_count; triangle++)
        for (int corner = 0; edges[triangle] >> corner; corner++)
            if (edges[triangle] >> corner & 1)
                iso_sets_join(sets, mesh.triangles[3 * triangle + corner],
                              mesh.triangles[3 * triangle + (corner + 1) % 3]);
    iso_arena_release(&surface->arena, edges);
    return sets ? merge(surface, sets) : any ? ISO_OUT_OF_MEMORY : ISO_OK;
}

static bool may_be_on_seam(const iso_surface *surface, int32_t vertex)
{
    return surface->kind[vertex] == ISO_VERTEX_BOUNDARY || surface->kind[vertex] == ISO_VERTEX_NON_MANIFOLD;
}

static double tolerance_at(const iso_surface *surface, int32_t vertex)
{
    double longest = 0;
    for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1]; spoke++) {
        const double squared = squared_distance(surface, vertex, surface->to[spoke]);
        longest = squared > longest ? squared : longest;
    }
    return SAME_PLACE * sqrt(longest);
}

/* Along a unit vector that no lattice or drawing is square to, so that few vertices share a height. */
static double height_of(const iso_surface *surface, int32_t vertex)
{
    return iso_dot(iso_position(surface, vertex), (iso_vec3){0.4082483, 0.5590170, 0.7216878});
}

/* Joins each vertex to the last one before it, by height, that lies in its place. */
static bool join_twins(const iso_surface *surface, const int32_t *sorted, const double *tolerances,
                       int32_t count, int32_t *sets)
{
    /* Keeps the time linear where many vertices have one height all the same. */
    enum { MOST_CANDIDATES = 256 };
    bool joined = false;
    for (int32_t i = 1; i < count; i++) {
        const double lowest = height_of(surface, sorted[i]) - tolerances[i];
        for (int32_t j = i - 1; j >= 0 && i - j <= MOST_CANDIDATES && height_of(surface, sorted[j]) >= lowest;
             j--) {
            const double tolerance = fmin(tolerances[i], tolerances[j]);
            if (squared_distance(surface, sorted[i], sorted[j]) <= tolerance * tolerance) {
                iso_sets_join(sets, sorted[i], sorted[j]);
                joined = true;
                break;
            }
        }
    }
    return joined;
}

static iso_status find_twins(const iso_surface *surface, iso_arena *arena, int32_t *sets, bool *found)
{
    int32_t count = 0;
    for (int32_t vertex = 0; vertex < surface->mesh.point_count; vertex++)
        count += may_be_on_seam(surface, vertex);
    int32_t *sorted = iso_arena_alloc(arena, count, sizeof *sorted);
    uint64_t *keys = iso_arena_alloc(arena, count, sizeof *keys);
    double *tolerances = iso_arena_alloc(arena, count, sizeof *tolerances);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    count = 0;
    for (int32_t vertex = 0; vertex < surface->mesh.point_count; vertex++)
        if (may_be_on_seam(surface, vertex)) {
            keys[count] = iso_key_of_double(height_of(surface, vertex));
            sorted[count++] = vertex;
        }
    ISO_TRY(iso_sort_by_key(keys, sorted, count, arena->context));
#pragma omp parallel for num_threads(iso_threads(arena->context))
    for (int32_t i = 0; i < count; i++)
        tolerances[i] = tolerance_at(surface, sorted[i]);
    *found = join_twins(surface, sorted, tolerances, count, sets);
    return ISO_OK;
}

iso_status iso_weld_seams(iso_surface *surface, bool *changed)
{
    int32_t *sets = new_sets(surface);
    if (!sets)
        return ISO_OUT_OF_MEMORY;
    iso_arena scratch = {.context = surface->arena.context};
    const iso_status status = find_twins(surface, &scratch, sets, changed);
    iso_arena_free(&scratch);
    if (status == ISO_OK && *changed)
        return merge(surface, sets);
    iso_arena_release(&surface->arena, sets);
    return status;
}
