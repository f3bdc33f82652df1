#include "distributed/voxels.h"

#include "base/context.h"
#include "distributed/summary.h"

#include <stdlib.h>

static iso_status choose(iso_team *team, const iso_partition *partition, const iso_grid *grid,
                         const iso_array *values, const iso_wrap_options *options, iso_voxel_choice *choice)
{
    const iso_box owned = iso_box_owned(&partition->block, &partition->whole);
    iso_summary summary = {0};
    iso_voxel_survey survey = {0};
    if (options->object == ISO_WRAP_AUTOMATIC) {
        const int64_t counted[3] = {iso_box_size(&owned, 0), iso_box_size(&owned, 1),
                                    iso_box_size(&owned, 2)};
        ISO_TRY(iso_summarize(team, partition, &partition->block, values, &summary));
        ISO_TRY(iso_survey_voxels(grid, values, counted, summary.range, team->context, &survey));
        ISO_TRY(iso_team_fold(team, iso_everyone(team), &survey, sizeof survey / sizeof(int64_t),
                              sizeof(int64_t), iso_fold_sums));
    }
    *choice = iso_choose_voxels(options, summary.range, &survey);
    return ISO_OK;
}

iso_status iso_list_own_runs(iso_team *team, const iso_partition *partition, const iso_grid *grid,
                             const iso_array *values, const iso_wrap_options *options, iso_voxel_run **runs,
                             int64_t *count)
{
    *runs = NULL;
    *count = 0;
    iso_voxel_choice choice;
    int64_t listed;
    ISO_TRY(choose(team, partition, grid, values, options, &choice));
    ISO_TRY(iso_list_runs(grid, values, &choice, team->context, runs, &listed));
    const iso_box owned = iso_box_owned(&partition->block, &partition->whole);
    for (const iso_voxel_run *run = *runs; listed > 0; listed--, run++) {
        const int64_t first[3] = {owned.first[0] + run->first, owned.first[1] + run->y,
                                  owned.first[2] + run->z};
        const int64_t last = owned.first[0] + run->last;
        if (iso_box_has(&owned, first))
            (*runs)[(*count)++] = (iso_voxel_run){(int32_t)first[0], (int32_t)(last - (last == owned.end[0])),
                                                  (int32_t)first[1], (int32_t)first[2], run->label};
    }
    return ISO_OK;
}

static int in_voxel_order(const void *first, const void *second)
{
    const iso_voxel_run *a = first, *b = second;
    return a->z != b->z ? a->z - b->z : a->y != b->y ? a->y - b->y : a->first - b->first;
}

void iso_sort_runs(iso_voxel_run *runs, int64_t count)
{
    qsort(runs, (size_t)count, sizeof *runs, in_voxel_order);
}
