/* A grid cut into one block per rank by repeated bisection, so that merged blocks are always boxes. */
#ifndef ISOLITH_DISTRIBUTED_PARTITION_H
#define ISOLITH_DISTRIBUTED_PARTITION_H

#include "distributed/box.h"
#include "distributed/team.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { ISO_MOST_CUTS = 40 };

/* A box on the way from the whole to the caller's block, and the cut through it. */
typedef struct iso_bisection {
    iso_box box;
    iso_box face; /* the layer of samples that the halves share */
    iso_group group;
    int lower_count; /* the group's first ranks have the lower half */
} iso_bisection;

typedef struct iso_partition {
    iso_box whole;
    iso_box block; /* the caller's; may be empty, except on rank 0 */
    iso_bisection cuts[ISO_MOST_CUTS];
    int cut_count;
    int rounds;      /* the greatest cut_count of all ranks */
    int *ranks;      /* what the groups point into */
    iso_box *blocks; /* of each rank */
} iso_partition;

/* Takes the ranks' `preferred` boxes as blocks if bisection can give them, and else cuts `whole` evenly.
 * Cuts are moved to multiples of `step`. */
iso_status iso_partition_make(iso_team *team, const iso_box *whole, const iso_box *preferred, int64_t step,
                              iso_partition *partition);

void iso_partition_free(iso_partition *partition);

#ifdef __cplusplus
}
#endif

#endif
