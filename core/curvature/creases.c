/* A sharp edge is clean if the surface is calm on both sides of it, and does not bend back right away as a
 * voxel step does. In a connected part whose sharp edges are mostly clean, all of them are creases. Noise and
 * a coarse mesh of a round shape are calm nowhere. */
#include "curvature/creases.h"

#include "base/sets.h"
#include "curvature/neighborhood.h"
#include "mesh/repair.h"

#include <string.h>

/* The cosine of 25 degrees. */
static const double SHARP = 0.9063;

/* In vertices. Shorter lines of sharp edges are the slivers of a smooth surface. */
enum { SHORTEST_LINE = 12 };

enum { CALM, CONVEX, CONCAVE };

typedef struct survey {
    const iso_surface *surface;
    uint8_t *bends;  /* per spoke */
    uint8_t *counts; /* per vertex: its sharp spokes */
} survey;

static iso_vec3 face_normal(const iso_surface *surface, int32_t vertex, int32_t spoke)
{
    if (surface->next[spoke] < 0)
        return (iso_vec3){0, 0, 0};
    const iso_vec3 centre = iso_position(surface, vertex);
    return iso_cross(iso_sub(iso_position(surface, surface->to[spoke]), centre),
                     iso_sub(iso_position(surface, surface->next[spoke]), centre));
}

static void find_sharp_spokes(const survey *found, int32_t vertex)
{
    const iso_surface *surface = found->surface;
    const int32_t start = surface->first[vertex], end = surface->first[vertex + 1];
    if (!iso_is_passable(surface, vertex))
        return;
    iso_vec3 right = face_normal(surface, vertex, end - 1);
    for (int32_t spoke = start; spoke < end; spoke++) {
        const iso_vec3 left = face_normal(surface, vertex, spoke);
        const double dot = iso_dot(left, right), squares = iso_dot(left, left) * iso_dot(right, right);
        if (dot * fabs(dot) < SHARP * SHARP * squares) {
            const iso_vec3 along =
                iso_sub(iso_position(surface, surface->to[spoke]), iso_position(surface, vertex));
            found->bends[spoke] = iso_dot(iso_cross(left, right), along) > 0 ? CONVEX : CONCAVE;
            found->counts[vertex]++;
        }
        right = left;
    }
}

static void drop_short_lines(const survey *found, int32_t *lines, int32_t *lengths)
{
    const iso_surface *surface = found->surface;
    iso_sets_reset(lines, surface->mesh.point_count);
    for (int32_t vertex = 0; vertex < surface->mesh.point_count; vertex++)
        for (int32_t spoke = surface->first[vertex];
             found->counts[vertex] && spoke < surface->first[vertex + 1]; spoke++)
            if (found->bends[spoke] && surface->to[spoke] < vertex)
                iso_sets_join(lines, vertex, surface->to[spoke]);
    memset(lengths, 0, sizeof *lengths * surface->mesh.point_count);
    for (int32_t vertex = 0; vertex < surface->mesh.point_count; vertex++)
        lengths[iso_sets_find(lines, vertex)]++;
    for (int32_t vertex = 0; vertex < surface->mesh.point_count; vertex++)
        if (lengths[iso_sets_find(lines, vertex)] < SHORTEST_LINE)
            found->counts[vertex] = 0;
}

static bool bends_unlike(const survey *found, int32_t vertex, int bend)
{
    bool alike = false;
    for (int32_t spoke = found->surface->first[vertex];
         found->counts[vertex] && spoke < found->surface->first[vertex + 1]; spoke++)
        alike |= found->bends[spoke] == bend;
    return found->counts[vertex] && !alike;
}

/* Of a vertex beside an edge that bends so. */
static bool is_calm(const survey *found, int32_t vertex, int bend)
{
    const iso_surface *surface = found->surface;
    bool calm = !found->counts[vertex];
    for (int32_t spoke = surface->first[vertex];
         calm && iso_is_passable(surface, vertex) && spoke < surface->first[vertex + 1]; spoke++)
        calm = !bends_unlike(found, surface->to[spoke], bend);
    return calm;
}

/* The vertex's clean spokes, less its other sharp ones. */
static int vote_of(const survey *found, int32_t vertex)
{
    const iso_surface *surface = found->surface;
    const int32_t start = surface->first[vertex], end = surface->first[vertex + 1];
    int vote = 0;
    for (int32_t spoke = start; spoke < end && found->counts[vertex]; spoke++)
        if (found->bends[spoke]) {
            const int32_t right = surface->to[(spoke > start ? spoke : end) - 1];
            const int bend = found->bends[spoke];
            vote += is_calm(found, right, bend) && is_calm(found, surface->next[spoke], bend) ? 1 : -1;
        }
    return vote;
}

/* Clears the counts outside machined parts, and says whether any are left. */
static iso_status keep_machined_parts(const survey *found, iso_arena *scratch, bool *any)
{
    const iso_mesh *mesh = &found->surface->mesh;
    int32_t *votes = iso_arena_alloc(scratch, mesh->point_count, sizeof *votes), ayes = 0;
    int32_t *parts = iso_arena_alloc(scratch, mesh->point_count, sizeof *parts);
    if (scratch->failed)
        return ISO_OUT_OF_MEMORY;
    drop_short_lines(found, parts, votes);
#pragma omp parallel for num_threads(iso_threads(scratch->context)) reduction(+ : ayes)
    for (int32_t vertex = 0; vertex < mesh->point_count; vertex++)
        ayes += (votes[vertex] = vote_of(found, vertex)) > 0;
    if (ayes == 0)
        return ISO_OK;
    iso_sets_reset(parts, mesh->point_count);
    for (const int32_t *corners = mesh->triangles;
         corners < mesh->triangles + 3 * (int64_t)mesh->triangle_count; corners += 3)
        iso_sets_join(parts, iso_sets_join(parts, corners[0], corners[1]), corners[2]);
    for (int32_t vertex = 0; vertex < mesh->point_count; vertex++)
        if (iso_sets_find(parts, vertex) != vertex)
            votes[iso_sets_find(parts, vertex)] += votes[vertex];
    for (int32_t vertex = 0; vertex < mesh->point_count; vertex++) {
        if (votes[iso_sets_find(parts, vertex)] <= 0)
            found->counts[vertex] = 0;
        *any |= found->counts[vertex] > 0;
    }
    return ISO_OK;
}

static int sector_count(const survey *found, int32_t vertex)
{
    const int count = found->counts[vertex] + (found->surface->kind[vertex] == ISO_VERTEX_BOUNDARY);
    return count > 1 ? count : 1;
}

/* Of the triangle left of the edge from `vertex` to `neighbor`. */
static int sector_of(const survey *found, int32_t vertex, int32_t neighbor)
{
    int sector = 0;
    for (int32_t spoke = iso_spoke_to(found->surface, vertex, neighbor);
         spoke >= found->surface->first[vertex]; spoke--)
        sector += found->bends[spoke] != CALM;
    return sector % sector_count(found, vertex);
}

static iso_status cut(const survey *found, iso_arena *scratch, iso_creases *creases)
{
    const iso_mesh *mesh = &found->surface->mesh;
    iso_arena *arena = &creases->faces.arena;
    int32_t *first_copies = iso_arena_alloc(scratch, mesh->point_count, sizeof *first_copies);
    if (!first_copies)
        return ISO_OUT_OF_MEMORY;
    int32_t count = mesh->point_count;
    for (int32_t vertex = 0; vertex < mesh->point_count; vertex++) {
        first_copies[vertex] = count;
        count += sector_count(found, vertex) - 1;
    }
    double *points = iso_arena_alloc(arena, count, 3 * sizeof *points);
    int32_t *triangles = iso_arena_alloc(arena, mesh->triangle_count, 3 * sizeof *triangles);
    creases->on_crease = iso_arena_alloc(arena, mesh->point_count, sizeof *creases->on_crease);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    memcpy(points, mesh->points, 3 * sizeof *points * mesh->point_count);
    for (int32_t vertex = 0; vertex < mesh->point_count; vertex++) {
        creases->on_crease[vertex] = found->counts[vertex] > 0;
        for (int copy = 0; copy < sector_count(found, vertex) - 1; copy++)
            iso_store3(points, first_copies[vertex] + copy, iso_load3(mesh->points, vertex));
    }
    for (int64_t corner = 0; corner < 3 * (int64_t)mesh->triangle_count; corner++) {
        const int32_t vertex = mesh->triangles[corner];
        const int32_t following = mesh->triangles[corner % 3 == 2 ? corner - 2 : corner + 1];
        const int sector = found->counts[vertex] ? sector_of(found, vertex, following) : 0;
        triangles[corner] = sector ? first_copies[vertex] + sector - 1 : vertex;
    }
    creases->faces.mesh = (iso_mesh){points, triangles, count, mesh->triangle_count};
    return iso_link_fans(&creases->faces);
}

static iso_status find_and_cut(const iso_surface *surface, iso_arena *scratch, iso_creases *creases)
{
    const int32_t count = surface->mesh.point_count;
    survey found = {.surface = surface,
                    .bends = iso_arena_zeroed(scratch, surface->first[count], sizeof(uint8_t))};
    found.counts = iso_arena_zeroed(scratch, count, sizeof *found.counts);
    if (scratch->failed)
        return ISO_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(iso_threads(scratch->context))
    for (int32_t vertex = 0; vertex < count; vertex++)
        find_sharp_spokes(&found, vertex);
    bool any = false;
    ISO_TRY(keep_machined_parts(&found, scratch, &any));
    return any ? cut(&found, scratch, creases) : ISO_OK;
}

iso_status iso_cut_creases(const iso_surface *surface, iso_creases *creases)
{
    iso_arena scratch = {.context = surface->arena.context};
    *creases = (iso_creases){.faces = {.arena = scratch}};
    const iso_status status = find_and_cut(surface, &scratch, creases);
    iso_arena_free(&scratch);
    return status;
}
