/* Test volumes made of Gaussian blobs (Blinn 1982). */
#ifndef ISOLITH_METABALLS_H
#define ISOLITH_METABALLS_H

#include <isolith/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Adds 2^-(distance / radius)^2 to the field: 1 at its centre, 0.5 at its radius.
 * A ball with a negative radius is subtracted. */
typedef struct iso_metaball {
    double center[3];
    double radius;
} iso_metaball;

/* Scatters balls in the unit cube. A seed always gives the same ones. */
void iso_random_metaballs(uint64_t seed, int32_t count, iso_metaball *balls);

/* Fills the caller's size[0] * size[1] * size[2] values, x fastest.
 * Along each axis, sample i lies at (first + i) * spacing. */
iso_status iso_sample_metaballs(const iso_metaball *balls, int32_t count, const double spacing[3],
                                const int64_t first[3], const int64_t size[3], iso_context *context,
                                float *values);

#ifdef __cplusplus
}
#endif

#endif
