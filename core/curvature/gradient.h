#ifndef ISOLITH_CURVATURE_GRADIENT_H
#define ISOLITH_CURVATURE_GRADIENT_H

#include "mesh/surface.h"

/* Of a value per point: the mean of the gradients on the vertex's triangles, weighted by area and leaving out
 * those with a NaN. NaN if none is left. */
iso_vec3 iso_vertex_gradient(const iso_surface *surface, const float *values, int32_t vertex);

#endif
