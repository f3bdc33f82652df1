/* Distances between points and triangles, in double precision. Triangles may be degenerate. */
#ifndef ISOLITH_MESH_DISTANCE_H
#define ISOLITH_MESH_DISTANCE_H

#include "base/vec3.h"

iso_vec3 iso_closest_on_triangle(iso_vec3 point, const iso_vec3 triangle[3]);

/* Never more than the true distance, and equal to it up to rounding. 0 if they intersect. */
double iso_triangle_gap(const iso_vec3 first[3], const iso_vec3 second[3]);

/* Signed: positive where the triangle turns its back on the point (Van Oosterom and Strackee 1983). */
double iso_solid_angle(iso_vec3 point, const iso_vec3 triangle[3]);

#endif
