/* Smoothing eight numbers per vertex along the edges of a surface. */
#ifndef ISOLITH_CURVATURE_DIFFUSION_H
#define ISOLITH_CURVATURE_DIFFUSION_H

#include "base/context.h"
#include "mesh/surface.h"

enum { ISO_CHANNELS = 8 };

typedef double iso_channels[ISO_CHANNELS];

typedef struct iso_diffusion {
    const iso_surface *surface;
    iso_context *context;
    float *weights; /* per spoke; those of a vertex add up to less than 1, and it keeps the rest */
    iso_channels *values, *spare;
} iso_diffusion;

/* The share that a vertex takes from its neighbours in a step. Taking all would let ripples alternate. */
static const double ISO_DIFFUSION_RATE = 0.9;

/* A threaded loop over `vertex`, between steps. */
#define ISO_EACH_VERTEX(diffusion)                                                                           \
    _Pragma("omp parallel for schedule(dynamic, 4096) num_threads(iso_threads(diffusion->context))") for (   \
        int32_t vertex = 0; vertex < (diffusion)->surface->mesh.point_count; vertex++)

/* The arena owns the memory. */
iso_status iso_diffusion_allocate(iso_diffusion *diffusion, const iso_surface *surface, iso_arena *arena);

/* Plain steps, which keep positive values positive. */
void iso_diffuse(iso_diffusion *diffusion, int steps);

/* Goes as far as steps (steps + 1) / 3 plain steps would, on values that are smooth already: one cycle of
 * fast explicit diffusion (Weickert et al. 2016). */
void iso_diffuse_fast(iso_diffusion *diffusion, int steps);

#endif
