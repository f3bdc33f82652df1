/* Exact geometric decisions.
 * Every coordinate must be a multiple of ISO_QUANTUM and at most ISO_REACH in size. Such numbers have
 * 24 bits, so they fit a float, and a determinant of their differences fits a 128-bit integer. */
#ifndef ISOLITH_MESH_PREDICATES_H
#define ISOLITH_MESH_PREDICATES_H

#include "base/vec3.h"

#define ISO_QUANTUM 0x1p-12
#define ISO_REACH 2048.0

/* 1 if d lies on the side from which a, b, c run counter-clockwise, -1 on the other, 0 in their plane. */
int iso_orientation(iso_vec3 a, iso_vec3 b, iso_vec3 c, iso_vec3 d);

/* Whether two triangles have more in common than the corners and the edge that they share by id.
 * Touching counts. Neither may have zero area. */
bool iso_triangles_intersect(const int32_t first_ids[3], const iso_vec3 first[3], const int32_t second_ids[3],
                             const iso_vec3 second[3]);

/* 1 if the segment passes through the triangle from back to front, -1 the other way, else 0.
 * Sets `*grazes` if it meets the triangle's rim or ends in its plane, where no sign is right. */
int iso_segment_crossing(iso_vec3 from, iso_vec3 to, const iso_vec3 triangle[3], bool *grazes);

#endif
