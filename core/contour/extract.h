/* The steps from a field to its contours, for callers that cut one field many times. */
#ifndef ISOLITH_CONTOUR_EXTRACT_H
#define ISOLITH_CONTOUR_EXTRACT_H

#include "contour/space.h"
#include "contour/stride.h"

#include <isolith/contour.h>

typedef struct iso_extractor {
    iso_space whole;
    iso_space coarse; /* only with a stride */
    iso_subsample subsample;
    const iso_space *space;      /* the one of the two that is cut */
    const iso_stored_tree *tree; /* NULL unless it describes that one */
} iso_extractor;

/* Checks the field and the options. The arena owns the result. */
iso_status iso_open_extractor(const iso_field *field, const iso_stored_tree *tree,
                              const iso_contour_options *options, iso_arena *arena,
                              iso_extractor **extractor);

/* Of the whole field's finite values. */
void iso_extractor_range(const iso_extractor *extractor, const iso_context *context, double range[2]);

iso_status iso_run_extractor(const iso_extractor *extractor, const iso_contour_options *options,
                             iso_context *context, iso_contours **contours);

#endif
