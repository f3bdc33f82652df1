#include "mesh/surface.h"

#include "base/context.h"
#include "mesh/repair.h"

#include <string.h>

/* A triangle gives up to six spokes, which are counted in 32 bits. */
enum { MOST_TRIANGLES = INT32_MAX / 6 };

static bool has_kind(const iso_surface *surface, iso_vertex_kind kind)
{
    return memchr(surface->kind, (int)kind, (size_t)surface->mesh.point_count) != NULL;
}

/* Tells the vertices that lost their triangles from those that never had any. */
static void mark_collapsed(iso_surface *surface, const iso_mesh *original)
{
    for (int64_t corner = 0; corner < 3 * (int64_t)original->triangle_count; corner++) {
        uint8_t *kind = &surface->kind[iso_vertex_of(surface, original->triangles[corner])];
        if (*kind == ISO_VERTEX_UNUSED)
            *kind = ISO_VERTEX_COLLAPSED;
    }
}

static iso_status repair(iso_surface *surface, iso_status (*step)(iso_surface *, bool *))
{
    bool changed = false;
    ISO_TRY(step(surface, &changed));
    return changed ? iso_link_fans(surface) : ISO_OK;
}

iso_status iso_surface_build(const iso_mesh *mesh, iso_context *context, iso_surface *surface)
{
    *surface = (iso_surface){.mesh = *mesh, .point_count = mesh->point_count, .arena = {.context = context}};
    if (mesh->triangle_count > MOST_TRIANGLES)
        return iso_fail(context, ISO_TOO_LARGE,
                        "The mesh has %d triangles, and the limit is %d. Decimate it, or split it.",
                        mesh->triangle_count, MOST_TRIANGLES);
    ISO_TRY(iso_mesh_check(mesh, context));
    ISO_TRY(iso_collapse_null_edges(surface));
    ISO_TRY(iso_link_fans(surface));
    ISO_TRY(iso_progress(context, 0.5));
    if (has_kind(surface, ISO_VERTEX_BOUNDARY) || has_kind(surface, ISO_VERTEX_NON_MANIFOLD))
        ISO_TRY(repair(surface, iso_weld_seams));
    ISO_TRY(iso_progress(context, 0.75));
    if (has_kind(surface, ISO_VERTEX_NON_MANIFOLD))
        ISO_TRY(repair(surface, iso_orient_faces));
    if (surface->mesh.triangle_count < mesh->triangle_count && has_kind(surface, ISO_VERTEX_UNUSED))
        mark_collapsed(surface, mesh);
    return iso_progress(context, 1);
}

void iso_surface_free(iso_surface *surface)
{
    iso_arena_free(&surface->arena);
}

double iso_surface_mean_edge(const iso_surface *surface)
{
    double sum = 0;
    for (int32_t vertex = 0; vertex < surface->mesh.point_count; vertex++)
        for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1]; spoke++)
            sum +=
                iso_length(iso_sub(iso_position(surface, surface->to[spoke]), iso_position(surface, vertex)));
    const int32_t spokes = surface->first[surface->mesh.point_count];
    return spokes ? sum / spokes : 0;
}

double iso_surface_diagonal(const iso_surface *surface)
{
    double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (int64_t vertex = 0; vertex < surface->mesh.point_count; vertex++)
        for (int axis = 0; axis < 3 && surface->kind[vertex] <= ISO_VERTEX_NON_MANIFOLD; axis++) {
            const double value = surface->mesh.points[3 * vertex + axis];
            low[axis] = value < low[axis] ? value : low[axis];
            high[axis] = value > high[axis] ? value : high[axis];
        }
    return low[0] <= high[0] ? iso_length(iso_sub(iso_load3(high, 0), iso_load3(low, 0))) : 0;
}
