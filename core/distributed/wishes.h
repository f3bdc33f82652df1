/* What the options ask for, as the same list on every rank. */
#ifndef ISOLITH_DISTRIBUTED_WISHES_H
#define ISOLITH_DISTRIBUTED_WISHES_H

#include "contour/requests.h"
#include "distributed/cutter.h"

/* A level is a request without an arc or an edge. `cutter` is NULL on a rank without a block. */
iso_status iso_share_requests(iso_team *team, const iso_contour_block *block, const iso_cutter *cutter,
                              const iso_contour_options *options, iso_requests *requests);

#endif
