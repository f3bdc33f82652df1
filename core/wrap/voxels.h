/* Which voxels of an image make up the object. The steps are apart, so that pieces of an image can be
 * surveyed and listed where they lie, and wrapped in one place. */
#ifndef ISOLITH_WRAP_VOXELS_H
#define ISOLITH_WRAP_VOXELS_H

#include <isolith/wrap.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { ISO_SURVEY_BINS = 1024 };

/* Only counts, so the surveys of pieces add up. Pairs are neighbours along an axis. */
typedef struct iso_voxel_survey {
    int64_t histogram[ISO_SURVEY_BINS]; /* over the range of the whole image */
    int64_t fractions;                  /* voxels whose value is not whole */
    int64_t between;                    /* voxels strictly within the range */
    int64_t inner_pairs[3];             /* both not zero */
    int64_t differing_inner_pairs[3];
    int64_t steps, unit_steps; /* pairs that differ, and that differ by 1 */
} iso_voxel_survey;

typedef struct iso_voxel_choice {
    double low, high; /* both included */
    bool skips_zero;
    bool each_label;
} iso_voxel_choice;

/* Neighbouring voxels of one label along the first axis. */
typedef struct iso_voxel_run {
    int32_t first, last, y, z;
    int64_t label;
} iso_voxel_run;

/* Adds the voxels below `counted` on each axis, and their pairs with the next voxel, to the survey. */
iso_status iso_survey_voxels(const iso_grid *grid, const iso_array *values, const int64_t counted[3],
                             const double range[2], iso_context *context, iso_voxel_survey *survey);

/* Only ISO_WRAP_AUTOMATIC reads the range and the survey. */
iso_voxel_choice iso_choose_voxels(const iso_wrap_options *options, const double range[2],
                                   const iso_voxel_survey *survey);

/* In the order of the voxels. The caller frees `*runs`, also after a failure. */
iso_status iso_list_runs(const iso_grid *grid, const iso_array *values, const iso_voxel_choice *choice,
                         iso_context *context, iso_voxel_run **runs, int64_t *count);

/* Runs must be in the order of the voxels. They need not be as long as they could be. */
iso_status iso_wrap_runs(const iso_grid *grid, const iso_voxel_run *runs, int64_t count,
                         const iso_wrap_options *options, iso_context *context, iso_wrap **wrap);

#ifdef __cplusplus
}
#endif

#endif
