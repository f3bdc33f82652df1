#include "wrap/voxels.h"

#include "base/context.h"
#include "base/memory.h"
#include "base/simd.h"

#include <math.h>

/* With more levels than this, an image must be mostly constant to count as labels. */
enum { FEW_LEVELS = 16 };

static void count_values(const double *row, int64_t length, const double range[2], iso_voxel_survey *survey)
{
    const double low = range[0] / 2, width = range[1] / 2 - low, scale = width > 0 ? 1 / width : 0;
    int64_t fractions = 0, between = 0;
    for (int64_t i = 0; i < length; i++) {
        const double share = (row[i] / 2 - low) * scale;
        if (!(share >= 0 && share < 1.0001))
            continue;
        survey->histogram[(int)(share * (ISO_SURVEY_BINS - 0.5))]++;
        fractions += fabs(row[i]) < 0x1p52 && row[i] != (double)(int64_t)row[i];
        between += (row[i] > range[0]) & (row[i] < range[1]);
    }
    survey->fractions += fractions;
    survey->between += between;
}

ISO_VECTORIZED static void count_pairs(const double *row, const double *next, int64_t length, int axis,
                                       iso_voxel_survey *survey)
{
    int64_t inner = 0, differing = 0, steps = 0, unit_steps = 0;
    for (int64_t i = 0; i < length; i++) {
        const double step = fabs(row[i] - next[i]);
        const bool is_inner = (fabs(row[i]) > 0) & (fabs(next[i]) > 0);
        inner += is_inner;
        differing += is_inner & (step > 0);
        steps += step > 0;
        unit_steps += step == 1;
    }
    survey->inner_pairs[axis] += inner;
    survey->differing_inner_pairs[axis] += differing;
    survey->steps += steps;
    survey->unit_steps += unit_steps;
}

static void survey_row(const iso_grid *grid, const iso_array *values, int64_t length, int64_t y, int64_t z,
                       const double range[2], double *rows, iso_voxel_survey *survey)
{
    const int64_t *size = grid->size, first = size[0] * (y + size[1] * z);
    iso_array_read(values, first, size[0], rows);
    count_values(rows, length, range, survey);
    count_pairs(rows, rows + 1, length < size[0] ? length : size[0] - 1, 0, survey);
    for (int axis = 1; axis < 3; axis++)
        if ((axis == 1 ? y : z) + 1 < size[axis]) {
            iso_array_read(values, first + size[0] * (axis == 1 ? 1 : size[1]), length, rows + size[0]);
            count_pairs(rows, rows + size[0], length, axis, survey);
        }
}

static void add_survey(const iso_voxel_survey *part, iso_voxel_survey *sum)
{
    for (int i = 0; i < ISO_SURVEY_BINS; i++)
        sum->histogram[i] += part->histogram[i];
    for (int axis = 0; axis < 3; axis++) {
        sum->inner_pairs[axis] += part->inner_pairs[axis];
        sum->differing_inner_pairs[axis] += part->differing_inner_pairs[axis];
    }
    sum->fractions += part->fractions;
    sum->between += part->between;
    sum->steps += part->steps;
    sum->unit_steps += part->unit_steps;
}

iso_status iso_survey_voxels(const iso_grid *grid, const iso_array *values, const int64_t counted[3],
                             const double range[2], iso_context *context, iso_voxel_survey *survey)
{
    bool failed = false;
#pragma omp parallel num_threads(iso_threads(context)) reduction(| : failed)
    {
        iso_voxel_survey own = {0};
        double *rows = iso_alloc(context, 2 * grid->size[0], sizeof *rows);
        failed = !rows;
#pragma omp for schedule(dynamic)
        for (int64_t z = 0; z < counted[2]; z++)
            if (rows && iso_progress(context, 0) == ISO_OK)
                for (int64_t y = 0; y < counted[1]; y++)
                    survey_row(grid, values, counted[0], y, z, range, rows, &own);
#pragma omp critical(iso_voxel_survey)
        add_survey(&own, survey);
        free(rows);
    }
    return failed ? ISO_OUT_OF_MEMORY : iso_progress(context, 0);
}

/* Noise makes most neighbours differ, and a smooth ramp makes them differ by one. Labels do neither. */
static bool holds_labels(const double range[2], const iso_voxel_survey *survey)
{
    if (range[0] == range[1] || (survey->between == 0 && (range[0] == 0 || range[1] == 0)))
        return true;
    if (range[0] < 0 || survey->fractions > 0)
        return false;
    int levels = 0;
    for (int i = 0; i < ISO_SURVEY_BINS; i++)
        levels += survey->histogram[i] > 0;
    bool is_noisy = false;
    for (int axis = 0; axis < 3; axis++)
        is_noisy |= 5 * survey->differing_inner_pairs[axis] > 2 * survey->inner_pairs[axis];
    const bool is_ramp = 10 * survey->unit_steps > 9 * survey->steps;
    if (range[0] > 0) /* no background: the non-zero voxels would be the whole box */
        return levels > 2 && !is_noisy && !is_ramp;
    return (levels <= FEW_LEVELS && (range[1] < ISO_SURVEY_BINS || !is_noisy)) || (!is_noisy && !is_ramp);
}

/* The cut that parts the histogram into two classes with the greatest variance between them (Otsu 1979). */
static double otsu_threshold(const double range[2], const int64_t *histogram)
{
    double count = 0, sum = 0, count_below = 0, sum_below = 0, best = -1;
    for (int i = 0; i < ISO_SURVEY_BINS; i++) {
        count += (double)histogram[i];
        sum += (double)histogram[i] * i;
    }
    int first = 1, last = 1;
    for (int i = 1; i < ISO_SURVEY_BINS; i++) {
        count_below += (double)histogram[i - 1];
        sum_below += (double)histogram[i - 1] * (i - 1);
        const double gap = sum * count_below - sum_below * count,
                     weight = count_below * (count - count_below);
        const double variance = weight > 0 ? gap * gap / weight : 0;
        first = variance > best ? i : first;
        last = variance >= best ? i : last;
        best = fmax(best, variance);
    }
    const double share = (first + last) / 2.0 / (ISO_SURVEY_BINS - 0.5);
    return range[0] * (1 - share) + range[1] * share;
}

iso_voxel_choice iso_choose_voxels(const iso_wrap_options *options, const double range[2],
                                   const iso_voxel_survey *survey)
{
    if (options->object == ISO_WRAP_RANGE)
        return (iso_voxel_choice){.low = options->range[0], .high = options->range[1]};
    if (options->object == ISO_WRAP_EACH_LABEL || holds_labels(range, survey))
        return (iso_voxel_choice){-INFINITY, INFINITY, true, options->object == ISO_WRAP_EACH_LABEL};
    return (iso_voxel_choice){.low = otsu_threshold(range, survey->histogram), .high = INFINITY};
}

/* Turns values into labels, with 0 for a voxel that is left out. Gives how many are chosen. */
ISO_VECTORIZED static int64_t label_row(double *row, int64_t length, iso_voxel_choice choice)
{
    int64_t chosen = 0;
    for (int64_t i = 0; i < length; i++) {
        const bool in =
            (row[i] >= choice.low) & (row[i] <= choice.high) & !(choice.skips_zero & (row[i] == 0));
        row[i] = in ? (choice.each_label ? row[i] : 1) : 0;
        chosen += in;
    }
    return chosen;
}

typedef struct run_list {
    iso_voxel_run **runs;
    int64_t *count, capacity;
} run_list;

static iso_status list_row(const double *labels, int32_t length, int32_t y, int32_t z, iso_context *context,
                           run_list *list)
{
    for (int32_t first = 0, end = 1; first < length; first = end++) {
        const double label = labels[first];
        while (end < length && labels[end] == label)
            end++;
        if (label == 0)
            continue;
        if (!(fabs(label) < 0x1p53) || label != rint(label))
            return iso_fail(context, ISO_INVALID_INPUT,
                            "Labels must be whole numbers below 2^53, but the image holds %.9g. "
                            "For a grey image, set Object to Automatic or Range.",
                            label);
        if (*list->count == list->capacity)
            ISO_TRY(
                iso_reserve(context, list->runs, &list->capacity, *list->count + 256, sizeof(iso_voxel_run)));
        (*list->runs)[(*list->count)++] = (iso_voxel_run){first, end - 1, y, z, (int64_t)label};
    }
    return ISO_OK;
}

iso_status iso_list_runs(const iso_grid *grid, const iso_array *values, const iso_voxel_choice *choice,
                         iso_context *context, iso_voxel_run **runs, int64_t *count)
{
    *runs = NULL;
    *count = 0;
    const int64_t *size = grid->size;
    run_list list = {runs, count, 0};
    double *labels = iso_alloc(context, size[0], sizeof *labels);
    iso_status status = labels ? ISO_OK : ISO_OUT_OF_MEMORY;
    for (int64_t row = 0; row < size[1] * size[2] && status == ISO_OK; row++) {
        iso_array_read(values, row * size[0], size[0], labels);
        if (label_row(labels, size[0], *choice) > 0)
            status = list_row(labels, (int32_t)size[0], (int32_t)(row % size[1]), (int32_t)(row / size[1]),
                              context, &list);
        if (status == ISO_OK && row % 4096 == 0)
            status = iso_progress(context, 0);
    }
    free(labels);
    return status;
}
