/* Where a stack's slices lie, and whether any are missing. */
#include "io/slices.h"

#include "base/context.h"

#include <inttypes.h>
#include <string.h>

/* Positions are often rounded to hundredths of a millimetre. */
static const double rounding = 0.011, largest_share_of_step = 0.02;

static bool lies_on(const iso_stack *stack, iso_vec3 step)
{
    const double tolerance = fmin(rounding, largest_share_of_step * iso_length(step));
    for (int64_t k = 1; k < stack->size[2]; k++) {
        const iso_vec3 offset = iso_slice_offset(stack->slices, stack->slices + k);
        if (!(iso_length(iso_add_scaled(offset, step, (double)-k)) <= tolerance))
            return false;
    }
    return true;
}

bool iso_stack_grid(const iso_stack *stack, iso_grid *grid)
{
    const iso_slice *first = stack->slices;
    const int64_t last = stack->size[2] - 1;
    memcpy(grid->size, stack->size, sizeof grid->size);
    memcpy(grid->origin, first->origin, sizeof first->origin);
    memcpy(grid->step, first->step, sizeof first->step);
    const double height = last ? iso_stack_height(stack, last) / (double)last : stack->thickness;
    iso_vec3 step = iso_scale(iso_slice_normal(first), height);
    if (!lies_on(stack, step))
        step = iso_scale(iso_slice_offset(first, first + last), 1 / (double)last);
    iso_store3(grid->step[2], 0, step);
    return !first->in_fan && lies_on(stack, step);
}

static double step_after(const iso_stack *stack, int64_t k)
{
    return iso_stack_height(stack, k + 1) - iso_stack_height(stack, k);
}

/* The least difference between the numbers of neighbours; 0 unless they all rise or all fall. */
static double number_step(const iso_stack *stack)
{
    double least = 0;
    for (int64_t k = 1; k < stack->size[2]; k++) {
        const double step = (double)stack->slices[k].number - (double)stack->slices[k - 1].number;
        if (step == 0 || step * least < 0)
            return 0;
        least = k == 1 || fabs(step) < fabs(least) ? step : least;
    }
    return least;
}

/* How many times the smaller of its neighbours the step after slice k is, if that is a whole number. */
static double multiple_of_neighbours(const iso_stack *stack, int64_t k, bool *stands_alone)
{
    const double step = step_after(stack, k);
    double smaller = step;
    *stands_alone = true;
    for (int64_t other = k - 1; other <= k + 1; other += 2)
        if (other >= 0 && other + 1 < stack->size[2]) {
            smaller = fmin(smaller, step_after(stack, other));
            *stands_alone &= step > 1.2 * step_after(stack, other);
        }
    const double ratio = step / smaller;
    return fabs(ratio - round(ratio)) < 0.05 ? round(ratio) : 1;
}

static double missing_after(const iso_stack *stack, int64_t k, double usual_number_step, double least_step)
{
    const double skipped = (double)stack->slices[k + 1].number - (double)stack->slices[k].number;
    if (usual_number_step != 0 && skipped / usual_number_step > 1.5 &&
        step_after(stack, k) > 1.5 * least_step)
        return round(skipped / usual_number_step) - 1;
    /* With numbers that run on, a run of wider steps is a change of protocol. */
    bool stands_alone;
    const double multiple = multiple_of_neighbours(stack, k, &stands_alone);
    return stands_alone || usual_number_step == 0 ? multiple - 1 : 0;
}

void iso_stack_find_gaps(const iso_stack *stack, iso_context *context)
{
    if (stack->slices->in_fan)
        return;
    const double usual_number_step = number_step(stack);
    double least_step = INFINITY, missing = 0;
    for (int64_t k = 0; k + 1 < stack->size[2]; k++)
        least_step = fmin(least_step, step_after(stack, k));
    int64_t first = 0;
    for (int64_t k = stack->size[2] - 2; k >= 0; k--) {
        const double here = missing_after(stack, k, usual_number_step, least_step);
        missing += here;
        first = here > 0 ? k : first;
    }
    if (missing > 0)
        iso_warn(
            context,
            "%.0f slice%s to be missing. The first gap, of %g mm, lies between the slices numbered %" PRId64
            " and %" PRId64 ". The others keep their true places. Copy the series again.",
            missing, missing > 1 ? "s seem" : " seems", step_after(stack, first), stack->slices[first].number,
            stack->slices[first + 1].number);
}

void iso_stack_points(const iso_stack *stack, const iso_volume_part *box, const iso_context *context,
                      double *points)
{
#pragma omp parallel for num_threads(iso_threads(context))
    for (int64_t row = 0; row < box->size[1] * box->size[2]; row++) {
        const iso_slice *slice = &stack->slices[box->first[2] + row / box->size[1]];
        const int64_t j = box->first[1] + row % box->size[1];
        const iso_vec3 start =
            iso_add_scaled(iso_load3(slice->origin, 0), iso_load3(slice->step[1], 0), (double)j);
        for (int64_t i = 0; i < box->size[0]; i++)
            iso_store3(points, row * box->size[0] + i,
                       iso_add_scaled(start, iso_load3(slice->step[0], 0), (double)(box->first[0] + i)));
    }
}
