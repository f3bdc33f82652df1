#include "curvature/neighborhood.h"

#include <string.h>

enum { MOST_NEIGHBORS = 20000 };

iso_status iso_neighbors_prepare(iso_neighbors *around, const iso_surface *surface, const float *normals,
                                 iso_context *context)
{
    if (!around->marks)
        *around =
            (iso_neighbors){.surface = surface,
                            .normals = normals,
                            .context = context,
                            .marks = iso_alloc_sparse(context, surface->mesh.point_count, sizeof(uint32_t)),
                            .base = 1};
    return around->marks ? ISO_OK : ISO_OUT_OF_MEMORY;
}

void iso_neighbors_free(iso_neighbors *around)
{
    free(around->vertices);
    free(around->marks);
}

static void forget_list(iso_neighbors *around)
{
    around->base += (uint32_t)around->count;
    around->count = 0;
    if (around->base > INT32_MAX) {
        memset(around->marks, 0, sizeof(uint32_t) * around->surface->mesh.point_count);
        around->base = 1;
    }
}

iso_status iso_gather_these(iso_neighbors *around, const int32_t *vertices, int32_t count)
{
    forget_list(around);
    ISO_TRY(iso_reserve(around->context, &around->vertices, &around->capacity, count, sizeof(int32_t)));
    for (; around->count < count; around->count++) {
        around->vertices[around->count] = vertices[around->count];
        around->marks[vertices[around->count]] = around->base + (uint32_t)around->count;
    }
    return ISO_OK;
}

static iso_status start_at(iso_neighbors *around, int32_t centre)
{
    ISO_TRY(iso_gather_these(around, &centre, 1));
    ISO_TRY(iso_add_neighbors_of(around, centre));
    around->first_ring_end = around->count;
    return ISO_OK;
}

ISO_INLINE bool looks_away(const iso_neighbors *around, int32_t place)
{
    return iso_facing(around->normals, around->vertices[0], around->vertices[place]) < -ISO_FACING_MARGIN;
}

ISO_INLINE bool leads_on(const iso_neighbors *around, int32_t place)
{
    return iso_is_passable(around->surface, around->vertices[place]) && !looks_away(around, place);
}

iso_status iso_gather_rings(iso_neighbors *around, int32_t centre, int rings)
{
    ISO_TRY(start_at(around, centre));
    int32_t place = 1;
    for (int ring = 1; ring < rings && around->count <= MOST_NEIGHBORS; ring++)
        for (const int32_t end = around->count; place < end; place++)
            if (leads_on(around, place))
                ISO_TRY(iso_add_neighbors_of(around, around->vertices[place]));
    return ISO_OK;
}

iso_status iso_gather_ball(iso_neighbors *around, int32_t centre, double radius)
{
    ISO_TRY(start_at(around, centre));
    int32_t inside = 0;
    for (int32_t place = 1; place < around->count; place++) {
        const iso_vec3 offset = iso_offset_of(around, place);
        if (iso_dot(offset, offset) > radius * radius || !leads_on(around, place))
            continue;
        if (place >= around->first_ring_end && ++inside > MOST_NEIGHBORS)
            return iso_fail(around->context, ISO_TOO_LARGE,
                            "A Radius of %g takes in more than %d points around one point. Choose a smaller "
                            "Radius, or decimate the mesh.",
                            radius, MOST_NEIGHBORS);
        ISO_TRY(iso_add_neighbors_of(around, around->vertices[place]));
    }
    return ISO_OK;
}

void iso_neighbors_trim(iso_neighbors *around, double radius, const double *distances)
{
    const int32_t count = around->count;
    forget_list(around);
    for (int32_t place = 0; place < count; place++) {
        const double distance = distances ? distances[place] : iso_length(iso_offset_of(around, place));
        if (place >= around->first_ring_end && (distance > radius || looks_away(around, place)))
            continue;
        around->marks[around->vertices[place]] = around->base + (uint32_t)around->count;
        around->vertices[around->count++] = around->vertices[place];
    }
}
