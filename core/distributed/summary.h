/* What all ranks need to know of the values of the whole grid. */
#ifndef ISOLITH_DISTRIBUTED_SUMMARY_H
#define ISOLITH_DISTRIBUTED_SUMMARY_H

#include "distributed/partition.h"

#include <isolith/array.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct iso_summary {
    uint64_t low, high, least; /* keys, as in iso_survey */
    uint64_t fingerprint;      /* of the values and the grid's size, however it is cut */
    bool has_range;
    double range[2]; /* as iso_array_range gives it */
} iso_summary;

/* `values` are those of `box`, which holds the caller's block. */
iso_status iso_summarize(iso_team *team, const iso_partition *partition, const iso_box *box,
                         const iso_array *values, iso_summary *summary);

/* The same fingerprint, in one process. */
uint64_t iso_whole_fingerprint(const int64_t size[3], const iso_array *values, const iso_context *context);

#ifdef __cplusplus
}
#endif

#endif
