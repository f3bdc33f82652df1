/* Seed points: where they lie in the data, and which contour is nearest. */
#ifndef ISOLITH_CONTOUR_LOCATE_H
#define ISOLITH_CONTOUR_LOCATE_H

#include "contour/requests.h"
#include "contour/space.h"

/* Refuses a point outside the data. One beside 2D data counts as on it, up to half a cell away. */
iso_status iso_value_at(const iso_space *space, iso_vec3 point, iso_context *context, double *value);

int32_t iso_nearest_grid_vertex(const iso_complex *complex, iso_vec3 point);

/* The grid's cells within `radius` of a vertex. Returns whether they are all of them. */
bool iso_cells_around(const iso_complex *complex, int32_t vertex, int64_t radius, int32_t first[3],
                      int32_t end[3]);

typedef struct iso_nearest {
    double square; /* of the distance; infinite if there is no contour */
    uint64_t edge;
} iso_nearest;

/* Among the cells that the space contours. */
iso_status iso_nearest_contour(const iso_space *space, double level, iso_vec3 point, iso_context *context,
                               iso_nearest *nearest);

void iso_warn_of_no_contour(iso_vec3 point, double value, iso_context *context);

/* For the mode Points. Seed points are located in `whole`, of which `space` may be a subsample. */
iso_status iso_request_points(const iso_space *whole, const iso_space *space,
                              const iso_contour_options *options, iso_context *context,
                              iso_requests *requests);

#endif
