/* Area, volume and genus of contours. */
#ifndef ISOLITH_CONTOUR_MEASURE_H
#define ISOLITH_CONTOUR_MEASURE_H

#include "base/vec3.h"

#include <isolith/contour.h>

/* These add up over the parts of a contour that are measured about one reference point. */
typedef struct iso_sums {
    double area;    /* of segments: their length */
    double volume;  /* of triangles: positive around a solid */
    iso_vec3 swept; /* of segments: the vector area */
} iso_sums;

iso_sums iso_sum_cells(const iso_contours *result, int32_t first, int32_t count, iso_vec3 reference);

/* Fills a row's measures from its sums, counts and `closed`. */
void iso_finish_row(int cell_size, iso_sums sums, iso_contour *row);

iso_status iso_measure_contours(iso_contours *result, iso_context *context);

#endif
