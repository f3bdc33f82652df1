/* What the estimate and its inspection share. */
#ifndef ISOLITH_CURVATURE_MESH_CURVATURE_H
#define ISOLITH_CURVATURE_MESH_CURVATURE_H

#include <isolith/curvature.h>

#include "mesh/surface.h"

/* Checks the options, builds the surface, and replaces the options' zeros. Free the surface in any case. */
iso_status iso_prepare_surface(const iso_mesh *mesh, iso_curvature_options *options, iso_context *context,
                               iso_surface *surface);

/* Three per vertex, owned by the surface. NULL if memory runs out. */
float *iso_vertex_normals(iso_surface *surface);

static inline bool iso_fits_a_surface(iso_curvature_method method)
{
    return method >= ISO_CURVATURE_QUADRATIC;
}

#endif
