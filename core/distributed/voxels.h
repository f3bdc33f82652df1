/* The object to wrap, in an image that is spread over ranks. */
#ifndef ISOLITH_DISTRIBUTED_VOXELS_H
#define ISOLITH_DISTRIBUTED_VOXELS_H

#include "distributed/partition.h"
#include "wrap/voxels.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The runs of the object that this rank owns, in the indices of the whole. `grid` and `values` are those
 * of its block. The caller frees `*runs`, also after a failure. */
iso_status iso_list_own_runs(iso_team *team, const iso_partition *partition, const iso_grid *grid,
                             const iso_array *values, const iso_wrap_options *options, iso_voxel_run **runs,
                             int64_t *count);

/* Puts the runs of all ranks in the order of the voxels. */
void iso_sort_runs(iso_voxel_run *runs, int64_t count);

#ifdef __cplusplus
}
#endif

#endif
