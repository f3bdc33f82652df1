/* The steps of the automatic method, in their order: see docs/curvature-estimate.md. */
#ifndef ISOLITH_CURVATURE_AUTOMATIC_H
#define ISOLITH_CURVATURE_AUTOMATIC_H

#include "curvature/creases.h"
#include "curvature/jet.h"

/* A jet per vertex, owned by the surface or by the faces of `creases`, which starts from zero.
 * A radius of 0 is chosen at each vertex. */
iso_status iso_automatic_jets(iso_surface *surface, double radius, iso_creases *creases,
                              const iso_jet **jets);

#endif
