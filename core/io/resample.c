/* Resampling a tilted or unevenly spaced stack on a grid with right angles. */
#include "io/slices.h"

#include "base/context.h"
#include "base/memory.h"
#include "io/raw_volume.h"

#include <omp.h>

/* The grid has at most so many times the slices, and the samples, of the stack. */
enum { MOST_SLICES_FACTOR = 4, MOST_SAMPLES_FACTOR = 64 };

/* In pixels or slices. Less than this is rounding, and must not cost a row of samples. */
static const double slack = 1e-3;

/* Where `position` lies relative to the pixels of the stack's first slice, seen along the normal. */
static void in_pixels(const iso_stack *stack, const double position[3], double pixels[2])
{
    const iso_slice *first = stack->slices;
    const iso_vec3 u = iso_load3(first->step[0], 0), v = iso_load3(first->step[1], 0);
    const iso_vec3 normal = iso_slice_normal(first), across_v = iso_cross(v, normal),
                   across_u = iso_cross(normal, u);
    const iso_vec3 offset = iso_sub(iso_load3(position, 0), iso_load3(first->origin, 0));
    pixels[0] = iso_dot(offset, across_v) / iso_dot(u, across_v);
    pixels[1] = iso_dot(offset, across_u) / iso_dot(v, across_u);
}

iso_status iso_stack_upright_grid(const iso_stack *stack, iso_context *context, iso_grid *grid)
{
    if (stack->slices->in_fan)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "The slices are not parallel. Switch Resample off, and apply Resample To Image.");
    const bool regular = iso_stack_grid(stack, grid);
    const iso_vec3 along = iso_unit(iso_load3(grid->step[2], 0));
    if (regular && iso_length(iso_cross(along, iso_slice_normal(stack->slices))) < 1e-12)
        return ISO_OK;
    const int64_t last = stack->size[2] - 1;
    double low[2] = {0, 0}, high[2] = {0, 0}, least_step = INFINITY;
    for (int64_t k = 1; k <= last; k++) {
        double shift[2];
        in_pixels(stack, stack->slices[k].origin, shift);
        for (int axis = 0; axis < 2; axis++) {
            low[axis] = fmin(low[axis], floor(shift[axis] + slack));
            high[axis] = fmax(high[axis], ceil(shift[axis] - slack));
        }
        least_step = fmin(least_step, iso_stack_height(stack, k) - iso_stack_height(stack, k - 1));
    }
    const double height = iso_stack_height(stack, last);
    const double steps =
        fmin(fmax(round(height / least_step), (double)last), MOST_SLICES_FACTOR * (double)last);
    const double size[3] = {(double)stack->size[0] + high[0] - low[0],
                            (double)stack->size[1] + high[1] - low[1], steps + 1};
    if (!(size[0] * size[1] * size[2] <= MOST_SAMPLES_FACTOR * (double)iso_grid_count(grid) + 1e6))
        return iso_fail(context, ISO_TOO_LARGE,
                        "The slices lie so far aside that an image of them needs %.0f x %.0f x %.0f samples. "
                        "Switch Resample off.",
                        size[0], size[1], size[2]);
    iso_store3(grid->step[2], 0, iso_scale(iso_slice_normal(stack->slices), height / steps));
    iso_grid_position(grid, low[0], low[1], 0, grid->origin);
    for (int axis = 0; axis < 3; axis++)
        grid->size[axis] = (int64_t)size[axis];
    return ISO_OK;
}

/* The grid's layer k lies `share` of the way from slice `below` to slice `above`. */
typedef struct layer {
    int64_t below, above;
    double share;
} layer;

static layer layer_at(const iso_stack *stack, const iso_grid *grid, int64_t k)
{
    const double height = (double)k * iso_length(iso_load3(grid->step[2], 0));
    int64_t below = 0, above = stack->size[2] - 1;
    while (above - below > 1) {
        const int64_t middle = (below + above) / 2;
        *(iso_stack_height(stack, middle) <= height ? &below : &above) = middle;
    }
    const double base = iso_stack_height(stack, below), gap = iso_stack_height(stack, above) - base;
    return (layer){below, above, gap > 0 ? fmin((height - base) / gap, 1) : 0};
}

iso_volume_part iso_stack_needed(const iso_stack *stack, const iso_grid *grid, const iso_volume_part *box)
{
    const int64_t first = layer_at(stack, grid, box->first[2]).below;
    const int64_t last = layer_at(stack, grid, box->first[2] + box->size[2] - 1).above;
    return (iso_volume_part){{0, 0, first}, {stack->size[0], stack->size[1], last - first + 1}};
}

/* Splits a place along an axis into the pixel before it and the share of the next. False outside. */
static inline bool locate(double place, int64_t size, int64_t *pixel, double *share)
{
    const double last = (double)(size - 1), inside = place < 0 ? 0 : place > last ? last : place;
    *pixel = (int64_t)inside;
    *share = inside - (double)*pixel;
    return fabs(place - inside) <= slack;
}

typedef struct resampling {
    const iso_stack *stack;
    const iso_array *pixels;
    int64_t first_slice;
    double outside;
    const iso_grid *grid;
    const iso_volume_part *box;
    iso_type type;
} resampling;

/* Blends the four rows of pixels around a row of the grid. `blend` has a spare 0 at its end. */
static void blend_rows(const resampling *job, layer between, int64_t row, double share, double *blend)
{
    const int64_t *size = job->stack->size;
    double *pixels = blend + size[0] + 1;
    for (int64_t i = 0; i <= size[0]; i++)
        blend[i] = 0;
    for (int corner = 0; corner < 4; corner++) {
        const double weight =
            (corner & 1 ? share : 1 - share) * (corner & 2 ? between.share : 1 - between.share);
        const int64_t slice = (corner & 2 ? between.above : between.below) - job->first_slice;
        if (weight == 0)
            continue;
        iso_array_read(job->pixels, size[0] * (row + (corner & 1) + size[1] * slice), size[0], pixels);
#pragma omp simd
        for (int64_t i = 0; i < size[0]; i++)
            blend[i] += weight * pixels[i];
    }
}

/* Interpolates along the lines that join equal pixels of two slices, as the cells of a structured grid do. */
static void resample_layer(const resampling *job, int64_t k, double *blend, void *values)
{
    const iso_stack *stack = job->stack;
    const iso_volume_part *box = job->box;
    const layer between = layer_at(stack, job->grid, box->first[2] + k);
    double start[2], below[2], above[2];
    in_pixels(stack, job->grid->origin, start);
    in_pixels(stack, stack->slices[between.below].origin, below);
    in_pixels(stack, stack->slices[between.above].origin, above);
    for (int axis = 0; axis < 2; axis++)
        start[axis] = round(start[axis]) - (below[axis] + between.share * (above[axis] - below[axis]));

    for (int64_t j = 0, out = k * box->size[0] * box->size[1]; j < box->size[1]; j++) {
        int64_t pixel;
        double share;
        const bool covered = locate(start[1] + (double)(box->first[1] + j), stack->size[1], &pixel, &share);
        if (covered)
            blend_rows(job, between, pixel, share, blend);
        for (int64_t i = 0; i < box->size[0]; i++, out++) {
            double value = job->outside;
            if (covered && locate(start[0] + (double)(box->first[0] + i), stack->size[0], &pixel, &share))
                value = share > 0 ? blend[pixel] + share * (blend[pixel + 1] - blend[pixel]) : blend[pixel];
            if (job->type == ISO_FLOAT32)
                ((float *)values)[out] = (float)value;
            else
                ((double *)values)[out] = value;
        }
    }
}

iso_status iso_stack_resample(const iso_stack *stack, const iso_array *pixels, double outside,
                              const iso_grid *grid, const iso_volume_part *box, iso_type type,
                              iso_context *context, void *values)
{
    ISO_TRY(iso_box_check(box, grid->size, context));
    const iso_volume_part needed = iso_stack_needed(stack, grid, box);
    if (pixels->count != needed.size[0] * needed.size[1] * needed.size[2] ||
        (type != ISO_FLOAT32 && type != ISO_FLOAT64))
        return iso_fail(
            context, ISO_INVALID_INPUT,
            "Resampling takes one number per pixel of the needed slices, and gives real numbers.");
    const resampling job = {stack, pixels, needed.first[2], outside, grid, box, type};
    const int64_t room = 2 * stack->size[0] + 16;
    double *rows = iso_alloc(context, room * iso_threads(context), sizeof *rows);
    if (!rows)
        return ISO_OUT_OF_MEMORY;
#pragma omp parallel for schedule(dynamic) num_threads(iso_threads(context))
    for (int64_t k = 0; k < box->size[2]; k++)
        if (iso_progress(context, (double)k / (double)box->size[2]) == ISO_OK)
            resample_layer(&job, k, rows + room * omp_get_thread_num(), values);
    free(rows);
    return iso_progress(context, 1);
}
