/* Choosing, at each vertex, how much of each scale to keep. */
#ifndef ISOLITH_CURVATURE_SCALE_CHOICE_H
#define ISOLITH_CURVATURE_SCALE_CHOICE_H

#include "curvature/scale_space.h"

/* Where the jets are too noisy, replaces them by a filtered mix of the scales. */
iso_status iso_smooth_rough_jets(const iso_jet_field *field);

/* Its steps follow. */

/* Per vertex, as a curvature; 0 where it is too low to call for smoothing. */
void iso_find_noise(const iso_jet_field *field, float *noise);

iso_status iso_filter_jets(const iso_jet_field *field, const float *noise);

/* A band is the difference between a scale and the next. The jets are the first scale. */
enum { ISO_BANDS = ISO_LEVELS, ISO_FEATURES = 2 * ISO_CHANNELS + 3 };

typedef struct iso_scale_measures {
    const float *noise;
    iso_scales *scales;
    float (*energies)[ISO_CHANNELS]; /* averaged around each vertex */
    iso_channels *surroundings;      /* their logarithms, averaged much further */
} iso_scale_measures;

iso_status iso_measure_scales(const iso_jet_field *field, const float *noise, iso_arena *arena,
                              iso_scale_measures *measures);

/* Returns how far the filters replace the vertex's jet, from 0 to 1. */
float iso_scale_features(const iso_scale_measures *measures, int32_t vertex, float features[ISO_FEATURES]);

#endif
