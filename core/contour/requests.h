/* What the options ask for, as a list of contours to find. */
#ifndef ISOLITH_CONTOUR_REQUESTS_H
#define ISOLITH_CONTOUR_REQUESTS_H

#include <isolith/contour.h>

typedef struct iso_request {
    double level;
    uint64_t edge; /* for a seed point: an edge of its contour */
    int32_t arc;   /* -1 for a seed point */
} iso_request;

typedef struct iso_requests {
    iso_request *items; /* the caller frees them, whatever a call returns */
    int64_t count, capacity;
} iso_requests;

iso_status iso_check_contour_options(const iso_contour_options *options, bool has_tree, iso_context *context);

iso_status iso_add_request(iso_requests *requests, iso_request request, iso_context *context);

/* For the modes Arcs and Leaves. The options must pass their check. */
iso_status iso_request_arcs(const iso_stored_tree *tree, const iso_contour_options *options,
                            iso_context *context, iso_requests *requests);

/* Whether an earlier isovalue is the same. */
bool iso_is_repeated_isovalue(const iso_contour_options *options, int32_t index);

/* Safe from overflow, and exact at both ends. */
static inline double iso_level_between(double from, double to, double fraction)
{
    return from == to ? to : (1 - fraction) * from + fraction * to;
}

#endif
