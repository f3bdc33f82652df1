/* The geometry of a slice. */
#ifndef ISOLITH_IO_SLICES_H
#define ISOLITH_IO_SLICES_H

#include <isolith/scan.h>

#include "base/vec3.h"

static inline iso_vec3 iso_slice_normal(const iso_slice *slice)
{
    return iso_unit(iso_cross(iso_load3(slice->step[0], 0), iso_load3(slice->step[1], 0)));
}

static inline iso_vec3 iso_slice_offset(const iso_slice *from, const iso_slice *to)
{
    return iso_sub(iso_load3(to->origin, 0), iso_load3(from->origin, 0));
}

/* Whether they are parallel and have the same pixels, as far as headers with four decimals can say. */
static inline bool iso_slices_alike(const iso_slice *a, const iso_slice *b)
{
    bool alike = true;
    for (int k = 0; k < 2; k++) {
        const iso_vec3 step = iso_load3(a->step[k], 0);
        alike &= iso_length(iso_sub(step, iso_load3(b->step[k], 0))) <= 1e-3 * iso_length(step);
    }
    return alike;
}

/* Of slice k above the stack's first, along the normal. */
static inline double iso_stack_height(const iso_stack *stack, int64_t k)
{
    return iso_dot(iso_slice_offset(stack->slices, stack->slices + k), iso_slice_normal(stack->slices));
}

#endif
