/* The automatic method's coarse scales. Positions and normals are diffused together, and the curvature is the
 * derivative of the one by the other. Both shrink alike, so spheres and cylinders stay exact at every scale.
 */
#ifndef ISOLITH_CURVATURE_SCALE_SPACE_H
#define ISOLITH_CURVATURE_SCALE_SPACE_H

#include "curvature/diffusion.h"
#include "curvature/jet.h"

/* Each has about twice the variance of the one before. */
enum { ISO_LEVELS = 7 };

typedef struct iso_scales {
    float tensors[ISO_LEVELS][3]; /* in the jet's frame, turned to each level's normal */
    float normal[3];              /* at a scale where steps no longer show */
    float step_variance;          /* what one step of the diffusion adds, along each axis */
    float depth;                  /* how many levels are still smaller than the part of the surface */
} iso_scales;

/* The number of plain steps that a level stands for. */
double iso_level_time(int level);

/* Fills in a record per vertex, and leaves the diffusion's weights set. */
iso_status iso_build_scale_space(iso_diffusion *diffusion, const iso_jet *jets, iso_scales *scales);

#endif
