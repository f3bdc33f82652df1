/* Choosing, at each vertex, how much of each scale to keep. */
#ifndef ISOLITH_CURVATURE_SCALE_CHOICE_H
#define ISOLITH_CURVATURE_SCALE_CHOICE_H

#include "curvature/scale_space.h"

/* Where the jets are too noisy, replaces them by a filtered mix of the scales. */
iso_status iso_smooth_rough_jets(const iso_jet_field *field);

/* Its steps follow, for the script that fits the filters. */

/* A band is the difference between a scale and the next. The jets are the first scale. */
enum { ISO_BANDS = ISO_LEVELS, ISO_FEATURES = ISO_CHANNELS + 1 };

typedef struct iso_scale_measures {
    float *noise;           /* of each vertex's own jet, as a curvature */
    iso_scales *scales;     /* NULL if no jet is rough */
    iso_channels *energies; /* averaged around each vertex */
} iso_scale_measures;

iso_status iso_measure_scales(const iso_jet_field *field, iso_arena *arena, iso_scale_measures *measures);

/* Returns how far the filters replace the vertex's jet, from 0 to 1. */
float iso_scale_features(const iso_scale_measures *measures, int32_t vertex, float features[ISO_FEATURES]);

#endif
