/* Linear algebra of a simplex of any dimension in space. */
#ifndef ISOLITH_CONTOUR_FRAME_H
#define ISOLITH_CONTOUR_FRAME_H

#include "base/vec3.h"

/* dual[i] is the gradient, within the span of the edges, of the coordinate along edges[i]. Returns the
 * length, area or volume of their parallelotope. If that is 0, so are the gradients. */
double iso_dual_frame(const iso_vec3 *edges, int count, iso_vec3 *dual);

/* The squared distance from a point to a simplex, and the corners' weights at its nearest point. */
double iso_nearest_in_simplex(const iso_vec3 *corners, int count, iso_vec3 point, double weights[4]);

#endif
