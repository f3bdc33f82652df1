/* The derivatives at every sample of a volume: a slice at a time, along z, then y, then x. */
#include "curvature/volume.h"

#include "base/context.h"
#include "base/memory.h"
#include "curvature/chunks.h"

#include <string.h>

/* An axis needs a filter for each position near an end, and one that the rest share. */
typedef struct axis_filters {
    iso_taps *taps;
    int64_t size, margin;
} axis_filters;

typedef struct filter_job {
    const iso_volume *volume;
    axis_filters axes[3];
} filter_job;

/* Three planes (by the order along z), nine rows (by the orders along y and z), and a row per derivative. */
typedef struct workspace {
    double *planes, *rows, *results;
} workspace;

static void release(void *memory)
{
    free(((workspace *)memory)->planes);
}

static int64_t slot_of(const axis_filters *axis, int64_t index)
{
    if (axis->size <= 2 * axis->margin + 1 || index <= axis->margin)
        return index;
    return index < axis->size - axis->margin ? axis->margin : index - (axis->size - 2 * axis->margin - 1);
}

/* The taps for an index, and where they start. */
static const iso_taps *taps_at(const axis_filters *axis, int64_t index, int64_t *first)
{
    const int64_t slot = slot_of(axis, index);
    *first = axis->taps[slot].first + (slot == axis->margin ? index - slot : 0);
    return &axis->taps[slot];
}

ISO_VECTORIZED static void add_multiple(double *restrict sum, const double *restrict values, double factor,
                                        int64_t count)
{
    for (int64_t i = 0; i < count; i++)
        sum[i] += factor * values[i];
}

static void filter_along_z(const filter_job *job, const workspace *work, int64_t k)
{
    const int64_t width = job->axes[0].size, height = job->axes[1].size;
    int64_t first;
    const iso_taps *taps = taps_at(&job->axes[2], k, &first);
    for (int64_t j = 0; j < height; j++) {
        double *sums = memset(work->planes + 3 * width * j, 0, sizeof(double) * 3 * width);
        for (int tap = 0; tap < taps->count; tap++) {
            iso_array_read(&job->volume->values, width * (j + height * (first + tap)), width, work->rows);
            for (int order = 0; order < 3; order++)
                add_multiple(sums + order * width, work->rows, taps->weights[order][tap], width);
        }
    }
}

static bool filter_along_y(const filter_job *job, const workspace *work, int64_t j)
{
    const int64_t width = job->axes[0].size;
    int64_t first;
    const iso_taps *taps = taps_at(&job->axes[1], j, &first);
    memset(work->rows, 0, sizeof(double) * 9 * width);
    for (int64_t order = 0; order < 3; order++)
        for (int tap = 0; tap < taps->count; tap++)
            add_multiple(work->rows + 3 * width * order, work->planes + 3 * width * (first + tap),
                         taps->weights[order][tap], (3 - order) * width);
    return taps->clipped;
}

static void filter_along_x(const axis_filters *axis, const double *row, int order, double *result)
{
    memset(result, 0, sizeof(double) * axis->size);
    for (int64_t i = 0, run = 1; i < axis->size; i += run) {
        int64_t first;
        const iso_taps *taps = taps_at(axis, i, &first);
        run = i == axis->margin && axis->size > 2 * i ? axis->size - 2 * i : 1;
        for (int tap = 0; tap < taps->count; tap++)
            if (run > 1)
                add_multiple(result + i, row + first + tap, taps->weights[order][tap], run);
            else
                result[i] += taps->weights[order][tap] * row[first + tap];
    }
}

static void store_row(const filter_job *job, const workspace *work, int64_t j, int64_t k)
{
    const axis_filters *x = &job->axes[0], *z = &job->axes[2];
    const bool clipped = filter_along_y(job, work, j) || z->taps[slot_of(z, k)].clipped;
    for (int d = 0; d < ISO_DERIVATIVES; d++) {
        const int *orders = ISO_DERIVATIVE_ORDERS[d];
        filter_along_x(x, work->rows + x->size * (3 * orders[1] + orders[2]), orders[0],
                       work->results + x->size * d);
    }
    const int64_t start = x->size * (j + job->axes[1].size * k);
    for (int64_t i = 0; i < x->size; i++) {
        double derivatives[ISO_DERIVATIVES];
        for (int d = 0; d < ISO_DERIVATIVES; d++)
            derivatives[d] = work->results[x->size * d + i];
        iso_store_level_set(job->volume, start + i, (double[]){(double)i, (double)j, (double)k}, derivatives,
                            clipped || x->taps[slot_of(x, i)].clipped);
    }
    iso_finish_shapes(&job->volume->store, start, start + x->size);
}

static iso_status filter_slices(const void *data, void *memory, int64_t start, int64_t end)
{
    const filter_job *job = data;
    workspace *work = memory;
    iso_context *context = job->volume->context;
    const int64_t width = job->axes[0].size, height = job->axes[1].size;
    if (!work->planes &&
        !(work->planes = iso_alloc(context, 3 * height + 9 + ISO_DERIVATIVES, sizeof(double) * width)))
        return ISO_OUT_OF_MEMORY;
    work->rows = work->planes + 3 * height * width;
    work->results = work->rows + 9 * width;
    for (int64_t k = start; k < end; k++) {
        filter_along_z(job, work, k);
        for (int64_t j = 0; j < height; j++) {
            if (j % 64 == 63)
                ISO_TRY(iso_progress(context,
                                     ((double)k + (double)j / (double)height) / (double)job->axes[2].size));
            store_row(job, work, j, k);
        }
    }
    return ISO_OK;
}

iso_status iso_filter_volume(const iso_volume *volume)
{
    filter_job job = {.volume = volume};
    iso_arena arena = {.context = volume->context};
    for (int a = 0; a < 3; a++) {
        axis_filters *axis = &job.axes[a];
        axis->size = volume->grid.size[a];
        axis->margin = volume->store.options.volume_method == ISO_VOLUME_GAUSSIAN
                           ? iso_gaussian_reach(volume->widths[a])
                           : 2;
        axis->taps = iso_arena_alloc(&arena, 2 * axis->margin + 1, sizeof(iso_taps));
        for (int64_t index = 0; axis->taps && index < axis->size; index++)
            if (index <= axis->margin || index >= axis->size - axis->margin)
                iso_volume_taps(volume, a, (double)index, &axis->taps[slot_of(axis, index)]);
    }
    const iso_chunks chunks = {job.axes[2].size, 1, &job, filter_slices, sizeof(workspace), release};
    const iso_status status = arena.failed ? ISO_OUT_OF_MEMORY : iso_run_chunks(&chunks, volume->context);
    iso_arena_free(&arena);
    return status;
}
