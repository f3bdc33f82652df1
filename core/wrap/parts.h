/* The connected parts of a surface, and their holes. Results belong to the arena. */
#ifndef ISOLITH_WRAP_PARTS_H
#define ISOLITH_WRAP_PARTS_H

#include "wrap/cubes.h"

/* A copy in which equal points are one, and none is unused. */
iso_status iso_weld(const iso_mesh *mesh, iso_arena *arena, iso_open_mesh *welded);

/* Copies cells of any size to `merged`, which has the room, and adds the points that it does not hold yet. */
iso_status iso_merge_points(const iso_mesh *mesh, int corners_each, iso_arena *arena, iso_open_mesh *merged);

/* For each point, the lowest point of its part. NULL if memory ran out. */
int32_t *iso_find_parts(const iso_mesh *mesh, iso_arena *arena);

/* Keeps the part of greatest area, with the parts inside it if asked to. */
iso_status iso_keep_largest_part(iso_open_mesh *mesh, bool with_inner_parts, iso_arena *arena);

/* A part whose holes are small beside its area bounds a solid, and a fan closes each of them.
 * The triangles of all other parts are marked as sheets; `*sheets` stays NULL if there are none. */
iso_status iso_cap_holes(const iso_mesh *mesh, const int32_t *parts, iso_arena *arena, iso_open_mesh *caps,
                         bool **sheets);

double iso_triangle_area(const iso_mesh *mesh, int64_t triangle);

#endif
