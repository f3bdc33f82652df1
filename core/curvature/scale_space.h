/* The automatic method's coarse scales. Positions and normals are diffused together, and the curvature is the
 * derivative of the one by the other. Both shrink alike, so spheres and cylinders stay exact at every scale.
 */
#ifndef ISOLITH_CURVATURE_SCALE_SPACE_H
#define ISOLITH_CURVATURE_SCALE_SPACE_H

#include "curvature/diffusion.h"
#include "curvature/jet.h"

/* Each has a little over twice the variance of the one before. */
enum { ISO_LEVELS = 7 };

typedef struct iso_scales {
    float tensors[ISO_LEVELS][3]; /* in the jet's frame, turned to each level's normal */
    float normal[3];              /* at a scale where steps no longer show */
    float step_variance;          /* what one step of the diffusion adds, along each axis */
    float drift;                  /* how far the widest level has slid, squared, over its variance */
    float depth;                  /* how many levels are still smaller than the part of the surface */
} iso_scales;

/* The number of plain steps that a level stands for. */
double iso_level_time(int level);

/* Sets the diffusion's weights, and gives it the surface's positions and normals. */
void iso_start_scale_space(iso_diffusion *diffusion);

/* At the scale that the diffusion has reached since. False where that is too coarse for the surface. */
bool iso_smoothed_shape(const iso_diffusion *diffusion, int32_t vertex, iso_shape *shape);

/* Fills in a record per vertex, and leaves the diffusion's weights set. */
iso_status iso_build_scale_space(iso_diffusion *diffusion, const iso_jet *jets, iso_scales *scales);

#endif
