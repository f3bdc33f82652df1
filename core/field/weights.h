/* Each sample's share of its cells, in whole units, so that sums do not depend on their order.
 * In 2D the shares are areas, along a line they are lengths, and every vertex of a graph weighs 1. */
#ifndef ISOLITH_FIELD_WEIGHTS_H
#define ISOLITH_FIELD_WEIGHTS_H

#include "field/complex.h"

typedef struct iso_weights {
    double unit;      /* the volume of one unit: for an image, a cell's over its number of corners */
    int64_t *samples; /* NULL for images and graphs; release with free() */
} iso_weights;

iso_status iso_weights_build(const iso_complex *complex, iso_context *context, iso_weights *weights);

/* The weights of consecutive vertices. Centres weigh nothing. */
void iso_weights_read(const iso_weights *weights, const iso_complex *complex, int32_t first, int32_t count,
                      int64_t *out);

/* The size of a simplex with dimension + 1 corners. */
double iso_simplex_volume(const iso_vec3 corners[4], int dimension);

/* A power of two, in which a total of up to `bound` stays below 2^60 units. */
double iso_unit_for(double bound);

#endif
