/* A triangle mesh as plain arrays. */
#ifndef ISOLITH_MESH_H
#define ISOLITH_MESH_H

#include <isolith/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A view: whoever made the arrays owns them. */
typedef struct iso_mesh {
    const double *points;     /* x, y, z per point */
    const int32_t *triangles; /* three point ids each, counter-clockwise seen from outside */
    int32_t point_count;
    int32_t triangle_count;
} iso_mesh;

/* Refuses a triangle that names a missing point, or a point that is not finite. */
iso_status iso_mesh_check(const iso_mesh *mesh, iso_context *context);

#ifdef __cplusplus
}
#endif

#endif
