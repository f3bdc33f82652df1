/* Recognises the voxels that a marching-cubes surface came from, in any position and from the mesh alone. */
#ifndef ISOLITH_CURVATURE_VOXEL_LATTICE_H
#define ISOLITH_CURVATURE_VOXEL_LATTICE_H

#include "mesh/surface.h"

typedef struct iso_voxel_lattice {
    iso_vec3 origin;       /* a sample */
    iso_vec3 steps[3];     /* to the next sample along each axis */
    iso_vec3 gradients[3]; /* of each index */
} iso_voxel_lattice;

/* Where a vertex lies between two samples. */
typedef struct iso_edge_place {
    int axis;
    double share; /* of the step; 0 for a point that is on no edge of the lattice */
} iso_edge_place;

/* `found` stays false for any other mesh, and for a mask, whose vertices tell nothing of the field. */
iso_status iso_find_voxel_lattice(const iso_surface *surface, iso_context *context,
                                  iso_voxel_lattice *lattice, bool *found);

iso_edge_place iso_place_on_edge(const iso_voxel_lattice *lattice, iso_vec3 point);

#endif
