/* Takes the error of linear interpolation out of a marching-cubes surface. */
#ifndef ISOLITH_CURVATURE_INTERPOLATION_H
#define ISOLITH_CURVATURE_INTERPOLATION_H

#include "base/context.h"
#include "mesh/surface.h"

/* Gives the surface corrected points of its own. Any other mesh stays as it is. */
iso_status iso_undo_interpolation(iso_surface *surface);

#endif
