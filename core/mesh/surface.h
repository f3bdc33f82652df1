/* Any triangle mesh, made fit to walk on: points welded, faces wound alike, a fan around each vertex. */
#ifndef ISOLITH_MESH_SURFACE_H
#define ISOLITH_MESH_SURFACE_H

#include <isolith/mesh.h>

#include "base/memory.h"
#include "base/vec3.h"

typedef enum iso_vertex_kind {
    ISO_VERTEX_INTERIOR,
    ISO_VERTEX_BOUNDARY,
    ISO_VERTEX_NON_MANIFOLD,
    ISO_VERTEX_COLLAPSED, /* all its triangles shrank to a line or a point */
    ISO_VERTEX_UNUSED
} iso_vertex_kind;

/* "Points" are the caller's, "vertices" what is left of them after welding.
 *
 * The spokes of vertex v are first[v] to first[v + 1] - 1. Spoke s leads to vertex to[s], and has the
 * triangle (v, to[s], next[s]) on its left, or none if next[s] is -1. Around an interior or boundary vertex
 * they run counter-clockwise. */
typedef struct iso_surface {
    iso_mesh mesh;
    int32_t point_count;
    int32_t *vertex_of; /* per point; NULL if nothing was welded */
    int32_t *point_of;  /* per vertex, its first point; NULL likewise */
    int32_t *first, *to, *next;
    uint8_t *kind;
    iso_arena arena;
} iso_surface;

/* The surface may share the mesh's arrays. Free it whatever the status. */
iso_status iso_surface_build(const iso_mesh *mesh, iso_context *context, iso_surface *surface);
void iso_surface_free(iso_surface *surface);

double iso_surface_mean_edge(const iso_surface *surface);

/* Of the box around the vertices that have triangles. */
double iso_surface_diagonal(const iso_surface *surface);

ISO_INLINE double iso_triangle_area(const iso_mesh *mesh, int64_t triangle)
{
    const int32_t *corners = mesh->triangles + 3 * triangle;
    const iso_vec3 a = iso_load3(mesh->points, corners[0]);
    return iso_length(iso_cross(iso_sub(iso_load3(mesh->points, corners[1]), a),
                                iso_sub(iso_load3(mesh->points, corners[2]), a))) /
           2;
}

ISO_INLINE iso_vec3 iso_position(const iso_surface *surface, int32_t vertex)
{
    return iso_load3(surface->mesh.points, vertex);
}

ISO_INLINE int32_t iso_point_of(const iso_surface *surface, int32_t vertex)
{
    return surface->point_of ? surface->point_of[vertex] : vertex;
}

ISO_INLINE int32_t iso_vertex_of(const iso_surface *surface, int32_t point)
{
    return surface->vertex_of ? surface->vertex_of[point] : point;
}

/* Whether the vertex has one fan, and so a tangent plane. */
ISO_INLINE bool iso_is_manifold(const iso_surface *surface, int32_t vertex)
{
    return surface->kind[vertex] <= ISO_VERTEX_BOUNDARY;
}

/* The spoke from `vertex` to `neighbor`, or -1. */
ISO_INLINE int32_t iso_spoke_to(const iso_surface *surface, int32_t vertex, int32_t neighbor)
{
    for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1]; spoke++)
        if (surface->to[spoke] == neighbor)
            return spoke;
    return -1;
}

#endif
