/* A copy of every n-th sample of a grid. */
#ifndef ISOLITH_CONTOUR_STRIDE_H
#define ISOLITH_CONTOUR_STRIDE_H

#include "base/memory.h"

#include <isolith/field.h>

typedef struct iso_subsample {
    iso_field field;
    int64_t step[3]; /* the whole field's samples from one index to the next */
} iso_subsample;

/* An axis too short for the stride keeps its two ends. The arena owns the copy. */
iso_status iso_take_subsample(const iso_field *whole, int32_t stride, iso_arena *arena,
                              iso_subsample *coarse);

/* The same sample's id in the whole field. */
int32_t iso_whole_sample(const iso_subsample *coarse, int32_t sample);

#endif
