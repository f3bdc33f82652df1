/* Finding the contours that were asked for. They are followed while they are small; once they prove large,
 * a sweep of the whole level set is faster, and gives the same result. */
#ifndef ISOLITH_CONTOUR_FIND_H
#define ISOLITH_CONTOUR_FIND_H

#include "contour/gather.h"
#include "contour/requests.h"
#include "contour/space.h"

typedef struct iso_finder {
    const iso_space *space;
    const iso_stored_tree *tree; /* may be NULL */
    iso_context *context;
    iso_gathering gathering;
} iso_finder;

/* Gathers a level's contours in the order of their first edges. */
iso_status iso_find_level(iso_finder *finder, double level);

/* Gathers the requests' contours in their order. Seed points on one contour give it once. */
iso_status iso_find_requests(iso_finder *finder, const iso_requests *requests);

#endif
