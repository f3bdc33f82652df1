/* The vertices around one vertex. They are found by walking on the surface, and never across a face that
 * looks the other way, so they stay on one side of a thin wall. */
#ifndef ISOLITH_CURVATURE_NEIGHBORHOOD_H
#define ISOLITH_CURVATURE_NEIGHBORHOOD_H

#include "base/context.h"
#include "curvature/shape.h"
#include "mesh/surface.h"

/* One thread's. Start from zero, and call iso_neighbors_prepare before use. */
typedef struct iso_neighbors {
    const iso_surface *surface;
    const float *normals; /* per vertex */
    iso_context *context;

    int32_t *vertices; /* the centre, its first ring in the order of its spokes, then the rest */
    int32_t count, first_ring_end;
    int64_t capacity;

    uint32_t *marks; /* per vertex: `base` plus its place in the list, or less than `base` */
    uint32_t base;
} iso_neighbors;

iso_status iso_neighbors_prepare(iso_neighbors *around, const iso_surface *surface, const float *normals,
                                 iso_context *context);
void iso_neighbors_free(iso_neighbors *around);

/* The centre must be manifold. Both lists end in a fringe that iso_neighbors_trim removes. */
iso_status iso_gather_rings(iso_neighbors *around, int32_t centre, int rings);
iso_status iso_gather_ball(iso_neighbors *around, int32_t centre, double radius);

/* Drops the vertices that look away or lie beyond the radius, but none of the first ring. `distances` has one
 * number per place, or is NULL for distances through space. */
void iso_neighbors_trim(iso_neighbors *around, double radius, const double *distances);

/* For a walk of the caller's own: start from some vertices, and add the neighbours of those that lead on. */
iso_status iso_gather_these(iso_neighbors *around, const int32_t *vertices, int32_t count);

ISO_INLINE iso_status iso_add_neighbors_of(iso_neighbors *around, int32_t vertex)
{
    const int32_t start = around->surface->first[vertex], end = around->surface->first[vertex + 1];
    const int64_t needed = (int64_t)around->count + (end - start);
    if (needed > around->capacity)
        ISO_TRY(iso_reserve(around->context, &around->vertices, &around->capacity, needed, sizeof(int32_t)));
    const int32_t *to = around->surface->to;
    int32_t *vertices = around->vertices, count = around->count;
    uint32_t *marks = around->marks;
    const uint32_t base = around->base;
    /* Without a branch: whether a neighbour is new cannot be predicted. */
    for (int32_t spoke = start; spoke < end; spoke++) {
        const int32_t neighbor = to[spoke];
        const uint32_t mark = marks[neighbor], is_new = mark < base;
        vertices[count] = neighbor;
        marks[neighbor] = mark + (-is_new & (base + (uint32_t)count - mark));
        count += (int32_t)is_new;
    }
    around->count = count;
    return ISO_OK;
}

/* The vertex's place in the list, or -1. */
ISO_INLINE int32_t iso_place_of(const iso_neighbors *around, int32_t vertex)
{
    return around->marks[vertex] >= around->base ? (int32_t)(around->marks[vertex] - around->base) : -1;
}

/* Walks stop at non-manifold vertices, and at the hub of a large fan, which would make the cost quadratic. */
ISO_INLINE bool iso_is_passable(const iso_surface *surface, int32_t vertex)
{
    return iso_is_manifold(surface, vertex) && surface->first[vertex + 1] - surface->first[vertex] <= 64;
}

/* A face looks away when the cosine between the normals is below minus this. The steps of a staircase stand
 * square to each other, and must still count as one side. */
static const float ISO_FACING_MARGIN = 0.25F;

/* The cosine between the normals of two vertices. */
ISO_INLINE float iso_facing(const float *normals, int64_t a, int64_t b)
{
    return normals[3 * a] * normals[3 * b] + normals[3 * a + 1] * normals[3 * b + 1] +
           normals[3 * a + 2] * normals[3 * b + 2];
}

/* From the centre to the vertex at a place. */
ISO_INLINE iso_vec3 iso_offset_of(const iso_neighbors *around, int32_t place)
{
    return iso_sub(iso_position(around->surface, around->vertices[place]),
                   iso_position(around->surface, around->vertices[0]));
}

#endif
