/* The estimators that need only a vertex's own triangles. */
#ifndef ISOLITH_CURVATURE_ONE_RING_H
#define ISOLITH_CURVATURE_ONE_RING_H

#include "curvature/shape.h"
#include "mesh/surface.h"

/* With the weights of Max (1999), which are exact on a sphere. Zero where there is no area. */
iso_vec3 iso_vertex_normal(const iso_surface *surface, int32_t vertex);

/* Goldfeather and Interrante (2004): least squares through the curvatures along the edges. */
iso_shape iso_normal_fit_shape(const iso_surface *surface, int32_t vertex);

/* Taubin (1995): the eigenvalues of their weighted sum. NaN on a boundary. */
iso_shape iso_taubin_shape(const iso_surface *surface, int32_t vertex);

/* Meyer, Desbrun, Schröder and Barr (2003): the area's gradient and the angle defect. NaN on a boundary. */
iso_shape iso_meyer_shape(const iso_surface *surface, int32_t vertex);

#endif
