/* Marching cubes on a mask, with every vertex at the middle of its edge. */
#ifndef ISOLITH_WRAP_CUBES_H
#define ISOLITH_WRAP_CUBES_H

#include "base/memory.h"

#include <isolith/mesh.h>

/* A mesh whose arrays may be changed. */
typedef struct iso_open_mesh {
    double *points;
    int32_t *triangles;
    int32_t point_count, triangle_count;
} iso_open_mesh;

static inline iso_mesh iso_view_of(const iso_open_mesh *mesh)
{
    return (iso_mesh){mesh->points, mesh->triangles, mesh->point_count, mesh->triangle_count};
}

typedef enum iso_cube_style {
    ISO_CUBES_OUTERMOST, /* holds every other triangulation of the same polygons; may touch itself */
    ISO_CUBES_EMBEDDED   /* a manifold without self-intersections */
} iso_cube_style;

enum { ISO_CUBE_TRIANGLES = 5 };

/* An edge is 8 * axis + its lower corner. */
typedef struct iso_cube_table {
    uint8_t counts[256];
    uint8_t edges[256][ISO_CUBE_TRIANGLES][3];
} iso_cube_table;

void iso_make_cube_table(iso_cube_style style, iso_cube_table *table);

/* The mask holds 0 and 1, and one of them all over its border. Ones connect through faces only, and normals
 * leave them. Points are in index coordinates. The arena owns the result. */
iso_status iso_march_mask(const uint8_t *mask, const int32_t size[3], const iso_cube_table *table,
                          iso_arena *arena, iso_open_mesh *mesh);

void iso_reverse_triangles(iso_open_mesh *mesh);

#endif
