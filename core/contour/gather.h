/* Collects the chosen pieces of sheets into one result, contour after contour. */
#ifndef ISOLITH_CONTOUR_GATHER_H
#define ISOLITH_CONTOUR_GATHER_H

#include "contour/sheet.h"

#include <isolith/contour.h>

typedef struct iso_choice {
    int32_t piece, arc;
} iso_choice;

/* So far the result has cells and rows, and in place of each point the key of its edge. */
typedef struct iso_gathering {
    iso_contours *result;
    bool mirrored;
    uint64_t *edges; /* the caller frees it */
    int64_t edge_capacity, corner_capacity, contour_capacity;
} iso_gathering;

/* Appends a contour for each choice. The sheet must be labelled. */
iso_status iso_gather(iso_gathering *gathering, const iso_sheet *sheet, double level,
                      const iso_choice *choices, int64_t count, iso_context *context);

/* A contour's points or cells are cut into spans at places that depend on that contour alone,
 * so that sums over them do not depend on threads, or on the other contours. */
typedef struct iso_span {
    int32_t contour, first, count;
} iso_span;

typedef void (*iso_span_task)(const void *job, int64_t index, iso_span span);

int64_t iso_count_spans(const iso_contours *result, bool of_points);

/* Runs the task on every span, in threads. */
iso_status iso_for_spans(const iso_contours *result, bool of_points, iso_span_task task, const void *job,
                         iso_context *context);

#endif
