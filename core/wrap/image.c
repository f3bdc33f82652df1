/* From an image to one cropped mask per label. */
#include "base/context.h"
#include "base/sets.h"
#include "base/sort.h"
#include "wrap/job.h"
#include "wrap/voxels.h"

/* Labels whose boxes overlap more than this are the grey levels of a scan. */
enum { MOST_OVERLAP = 128, SMALL_IMAGE = 1 << 20, LONGEST_SIDE = 1 << 30 };

typedef struct label_box {
    int64_t first, end; /* in the list of runs */
    int32_t low[3], high[3];
} label_box;

typedef struct labelled_image {
    const iso_grid *grid;
    const iso_voxel_run *runs;
    int32_t *order; /* of the runs, by label */
    label_box *boxes;
    int64_t *labels;
    int32_t label_count;
    iso_cube_table table;
} labelled_image;

static int64_t voxels_in(const label_box *box)
{
    return (int64_t)(box->high[0] - box->low[0] + 1) * (box->high[1] - box->low[1] + 1) *
           (box->high[2] - box->low[2] + 1);
}

static void fit_box(const labelled_image *image, label_box *box)
{
    for (int64_t i = box->first; i < box->end; i++) {
        const iso_voxel_run *run = &image->runs[image->order[i]];
        const int32_t low[3] = {run->first, run->y, run->z}, high[3] = {run->last, run->y, run->z};
        for (int axis = 0; axis < 3; axis++) {
            box->low[axis] = i == box->first || low[axis] < box->low[axis] ? low[axis] : box->low[axis];
            box->high[axis] = i == box->first || high[axis] > box->high[axis] ? high[axis] : box->high[axis];
        }
    }
}

static bool ends_before(const iso_voxel_run *run, int32_t x, int32_t y, int32_t z)
{
    return run->z != z ? run->z < z : run->y != y ? run->y < y : run->last < x;
}

/* Joins each run with those that it touches when moved back by (dx, dy, dz). */
static void join_runs(const iso_voxel_run *runs, const int32_t *order, int32_t count, const int32_t back[3],
                      int32_t *parts)
{
    for (int32_t i = 0, start = 0; i < count; i++) {
        const iso_voxel_run *run = &runs[order[i]];
        const int32_t y = run->y - back[1], z = run->z - back[2];
        while (start < i && ends_before(&runs[order[start]], run->first - back[0], y, z))
            start++;
        for (int32_t j = start; j < i; j++) {
            const iso_voxel_run *other = &runs[order[j]];
            if (other->z != z || other->y != y || other->first > run->last)
                break;
            iso_sets_join(parts, i, j);
        }
    }
}

static iso_status keep_largest_part(const labelled_image *image, iso_context *context, label_box *box)
{
    const int32_t count = (int32_t)(box->end - box->first);
    int32_t *order = image->order + box->first;
    int64_t *sizes = iso_alloc_zeroed(context, count, sizeof(int64_t) + sizeof(int32_t));
    if (!sizes)
        return ISO_OUT_OF_MEMORY;
    int32_t *parts = (int32_t *)(sizes + count), largest = 0;
    iso_sets_reset(parts, count);
    for (int axis = 0; axis < 3; axis++)
        join_runs(image->runs, order, count, (int32_t[3]){axis == 0, axis == 1, axis == 2}, parts);
    for (int32_t i = 0; i < count; i++)
        sizes[iso_sets_find(parts, i)] += image->runs[order[i]].last - image->runs[order[i]].first + 1;
    for (int32_t i = 0; i < count; i++)
        largest = sizes[i] > sizes[largest] ? i : largest;
    box->end = box->first;
    for (int32_t i = 0; i < count; i++)
        if (iso_sets_find(parts, i) == largest)
            image->order[box->end++] = order[i];
    free(sizes);
    fit_box(image, box);
    return ISO_OK;
}

typedef struct label_view {
    const labelled_image *image;
    label_box box;
} label_view;

/* The mask has a margin of one voxel around the label's box. */
static const uint8_t *paint_slices(const iso_mask *mask, int64_t z, uint8_t *room)
{
    const label_view *view = mask->source;
    const iso_voxel_run *runs = view->image->runs;
    const int32_t *order = view->image->order, *low = view->box.low;
    const int64_t first_z = low[2] - 1 + z;
    int64_t first = view->box.first;
    for (int64_t end = view->box.end; first < end;) {
        const int64_t middle = (first + end) / 2;
        if (runs[order[middle]].z < first_z)
            first = middle + 1;
        else
            end = middle;
    }
    memset(room, 0, 2 * (size_t)mask->size[0] * (size_t)mask->size[1]);
    for (int64_t i = first; i < view->box.end && runs[order[i]].z <= first_z + 1; i++) {
        const iso_voxel_run *run = &runs[order[i]];
        const int64_t row = run->y - low[1] + 1 + mask->size[1] * (run->z - first_z);
        memset(room + row * mask->size[0] + run->first - low[0] + 1, 1, (size_t)(run->last - run->first) + 1);
    }
    return room;
}

static iso_status make_mask_object(const iso_job *job, iso_piece *piece)
{
    const labelled_image *image = job->source;
    label_view view = {image, image->boxes[piece - job->pieces]};
    if (job->options->largest_part_only)
        ISO_TRY(keep_largest_part(image, &piece->context, &view.box));
    const int32_t *low = view.box.low;
    iso_mask mask = {.source = &view, .slices = paint_slices};
    for (int axis = 0; axis < 3; axis++)
        mask.size[axis] = view.box.high[axis] - low[axis] + 3;
    if ((int64_t)mask.size[0] * mask.size[1] > LONGEST_SIDE)
        return iso_fail(&piece->context, ISO_TOO_LARGE,
                        "A slice of the object has more than 2^30 voxels. Subsample the image.");
    iso_grid placement = *image->grid;
    iso_grid_position(image->grid, low[0] - 1, low[1] - 1, low[2] - 1, placement.origin);
    return iso_object_of_mask(&mask, &placement, &image->table, job->options, &piece->object);
}

static iso_status refuse_as_grey(const labelled_image *image, iso_context *context)
{
    return iso_fail(
        context, ISO_TOO_LARGE,
        "The image holds %d different values, too many or too scattered for labels (the limit is %d). "
        "For a grey image, set Object to Automatic or Range.",
        image->label_count, ISO_WRAP_MOST_LABELS);
}

static iso_status group_runs(labelled_image *image, int32_t count, iso_arena *arena)
{
    uint64_t *keys = iso_arena_alloc(arena, count, sizeof *keys);
    image->order = iso_arena_alloc(arena, count, sizeof *image->order);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    for (int32_t i = 0; i < count; i++)
        keys[i] = (uint64_t)image->runs[i].label ^ UINT64_C(1) << 63;
    iso_sets_reset(image->order, count);
    ISO_TRY(iso_sort_by_key(keys, image->order, count, arena->context));
    for (int32_t i = 0; i < count; i++)
        image->label_count += i == 0 || keys[i] != keys[i - 1];
    if (image->label_count > ISO_WRAP_MOST_LABELS)
        return refuse_as_grey(image, arena->context);
    image->boxes = iso_arena_zeroed(arena, image->label_count, sizeof *image->boxes);
    image->labels = iso_arena_alloc(arena, image->label_count, sizeof *image->labels);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    int64_t voxels = 0;
    for (int32_t label = 0, end = 0; label < image->label_count; label++) {
        label_box *box = &image->boxes[label];
        for (box->first = end; end < count && keys[end] == keys[box->first];)
            box->end = ++end;
        image->labels[label] = image->runs[image->order[box->first]].label;
        fit_box(image, box);
        voxels += voxels_in(box);
    }
    iso_arena_release(arena, keys);
    return voxels / MOST_OVERLAP > iso_grid_count(image->grid) + SMALL_IMAGE
               ? refuse_as_grey(image, arena->context)
               : ISO_OK;
}

iso_status iso_wrap_runs(const iso_grid *grid, const iso_voxel_run *runs, int64_t count,
                         const iso_wrap_options *options, iso_context *context, iso_wrap **wrap)
{
    *wrap = NULL;
    ISO_TRY(iso_check_wrap_options(options, context));
    if (count == 0 && options->object == ISO_WRAP_RANGE)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "No voxel has a value from %g to %g, so there is nothing to wrap. Widen ObjectRange.",
                        options->range[0], options->range[1]);
    if (count == 0)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "Every voxel is zero or NaN, so there is nothing to wrap. Choose another array.");
    if (count > INT32_MAX / 8)
        return iso_fail(context, ISO_TOO_LARGE, "The object is too ragged. Smooth or subsample the image.");
    iso_arena arena = {.context = context};
    labelled_image image = {.grid = grid, .runs = runs};
    iso_make_cube_table(ISO_CUBES_OUTERMOST, &image.table);
    iso_status status = group_runs(&image, (int32_t)count, &arena);
    if (status == ISO_OK)
        status = iso_run_wrap_job(
            &(iso_job){options, context, NULL, image.label_count, image.labels, &image, make_mask_object},
            wrap);
    iso_arena_free(&arena);
    return status;
}

static iso_status check_image(const iso_grid *grid, const iso_array *values, iso_context *context)
{
    ISO_TRY(iso_grid_check(grid, context));
    if (values->count != iso_grid_count(grid) || iso_type_size(values->type) == 0)
        return iso_fail(
            context, ISO_INVALID_INPUT,
            "The array has %lld values for %lld voxels, or an unknown type. Give one number per voxel.",
            (long long)values->count, (long long)iso_grid_count(grid));
    if (grid->size[0] > LONGEST_SIDE || grid->size[1] > LONGEST_SIDE || grid->size[2] > LONGEST_SIDE)
        return iso_fail(context, ISO_TOO_LARGE,
                        "A side of the image has more than 2^30 voxels. Subsample it.");
    return ISO_OK;
}

iso_status iso_wrap_image(const iso_grid *grid, const iso_array *values, const iso_wrap_options *options,
                          iso_context *context, iso_wrap **wrap)
{
    *wrap = NULL;
    ISO_TRY(iso_check_wrap_options(options, context));
    ISO_TRY(check_image(grid, values, context));
    if (values->count == 0)
        return iso_wrap_surfaces(NULL, NULL, 0, options, context, wrap);
    double range[2] = {0, 0};
    iso_voxel_survey survey = {0};
    if (options->object == ISO_WRAP_AUTOMATIC) {
        iso_array_range(values, context, range);
        if (values->type >= ISO_FLOAT32 || range[0] != 0 || range[1] > 1) /* else it can only be a mask */
            ISO_TRY(iso_survey_voxels(grid, values, grid->size, range, context, &survey));
    }
    const iso_voxel_choice choice = iso_choose_voxels(options, range, &survey);
    iso_voxel_run *runs;
    int64_t count;
    iso_status status = iso_list_runs(grid, values, &choice, context, &runs, &count);
    if (status == ISO_OK)
        status = iso_wrap_runs(grid, runs, count, options, context, wrap);
    free(runs);
    return status;
}
