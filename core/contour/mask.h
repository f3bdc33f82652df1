/* The marching-cubes surface of a mask. */
#ifndef ISOLITH_CONTOUR_MASK_H
#define ISOLITH_CONTOUR_MASK_H

#include <isolith/grid.h>
#include <isolith/mesh.h>

/* The surface halfway between the voxels that are not 0 and those that are, with zeros all around the grid.
 * It is closed, manifold and wound outward, also on a mirrored grid. The grid must have samples and pass its
 * check. On success the caller frees the mesh's two arrays with free(). */
iso_status iso_mask_surface(const iso_grid *grid, const uint8_t *mask, iso_context *context, iso_mesh *mesh);

#endif
