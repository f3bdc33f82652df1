/* Weighted least squares for sixteen jets at once, one in each lane of the vector unit.
 *
 * The model is z = p(x, y) + q z^2. With q tied to the curvature of p, spheres and cylinders are fitted
 * exactly however far they bend, and the polynomial p has only to describe how the surface departs from them.
 */
#ifndef ISOLITH_CURVATURE_JET_SOLVER_H
#define ISOLITH_CURVATURE_JET_SOLVER_H

#include "curvature/jet.h"

enum { ISO_LANES = 16 };

typedef float iso_lanes[ISO_LANES];

#define ISO_EACH_LANE() _Pragma("omp simd") for (int lane = 0; lane < ISO_LANES; lane++)

/* One neighbour of each lane's vertex, relative to it, in units near the neighbourhood's size. */
typedef struct iso_jet_sample {
    iso_lanes x, y, z, weight;
} iso_jet_sample;

typedef struct iso_jet_batch {
    iso_jet_sample *samples; /* overwritten */
    int64_t capacity;
    int32_t sample_count;
    bool taper; /* let the weights fall off towards the rim of the samples */

    /* Set by iso_aim_lane. */
    iso_frame frames[ISO_LANES];
    double units[ISO_LANES];
    iso_lanes axes[3][3];

    /* The solution, in each lane's frame and unit. */
    iso_lanes height, slope[2], hessian[3], q, noise, radius, stretch;
} iso_jet_batch;

/* Heights are taken along the normal, and the lane's samples are given in multiples of `unit`. */
void iso_aim_lane(iso_jet_batch *batch, int lane, iso_vec3 normal, double unit);

void iso_solve_jets(iso_jet_batch *batch);

iso_jet iso_jet_of_lane(const iso_jet_batch *batch, int lane);

#endif
