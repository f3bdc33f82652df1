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

/* Holds 0 and 1, and one of them all over its border. It is read in slices, so it need not exist as a whole.
 */
typedef struct iso_mask iso_mask;
struct iso_mask {
    int32_t size[3];
    const void *source;
    /* Gives slices z and z + 1, for which `room` may be used. Called from several threads. */
    const uint8_t *(*slices)(const iso_mask *mask, int64_t z, uint8_t *room);
};

/* Ones connect through faces only, and normals leave them. Points are in index coordinates.
 * The arena owns the result. */
iso_status iso_march_mask(const iso_mask *mask, const iso_cube_table *table, iso_arena *arena,
                          iso_open_mesh *mesh);

void iso_reverse_triangles(iso_open_mesh *mesh);

#endif
