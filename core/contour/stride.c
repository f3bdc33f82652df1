#include "contour/stride.h"

#include "base/context.h"
#include "base/simd.h"

#include <string.h>

ISO_INLINE void copy_spaced(char *to, const char *from, int64_t count, int64_t step, size_t bytes)
{
    for (int64_t i = 0; i < count; i++)
        memcpy(to + (size_t)i * bytes, from + (size_t)(i * step) * bytes, bytes);
}

/* Constant sizes turn each copy into one move. */
static void copy_row(char *to, const char *from, int64_t count, int64_t step, size_t bytes)
{
    if (bytes == 1)
        copy_spaced(to, from, count, step, 1);
    else if (bytes == 2)
        copy_spaced(to, from, count, step, 2);
    else if (bytes == 4)
        copy_spaced(to, from, count, step, 4);
    else
        copy_spaced(to, from, count, step, bytes);
}

static void thin_out(iso_array *array, int components, const int64_t size[3], const int64_t step[3],
                     iso_arena *arena)
{
    const size_t bytes = (size_t)components * iso_type_size(array->type);
    const int64_t rows = size[1] * size[2];
    char *copy = iso_arena_alloc(arena, size[0] * rows, bytes);
    if (!copy)
        return;
    const char *from = array->data;
#pragma omp parallel for num_threads(iso_threads(arena->context))
    for (int64_t row = 0; row < rows; row++)
        copy_row(copy + (size_t)(row * size[0]) * bytes,
                 from + (size_t)(row % size[1] * step[1] + row / size[1] * step[2]) * bytes, size[0], step[0],
                 bytes);
    *array = (iso_array){copy, array->type, components * size[0] * rows};
}

iso_status iso_take_subsample(const iso_field *whole, int32_t stride, iso_arena *arena, iso_subsample *coarse)
{
    iso_field *field = &coarse->field;
    *field = *whole;
    int64_t *size = field->grid.size, samples = 1;
    for (int axis = 0; axis < 3; samples *= whole->grid.size[axis++]) {
        const int64_t own = stride < size[axis] ? stride : size[axis] > 1 ? size[axis] - 1 : 1;
        coarse->step[axis] = own * samples;
        size[axis] = (size[axis] - 1) / own + 1;
        for (int i = 0; i < 3; i++)
            field->grid.step[axis][i] *= (double)own;
        if (field->kind == ISO_RECTILINEAR)
            thin_out(&field->axes[axis], 1, (const int64_t[]){size[axis], 1, 1}, (const int64_t[]){own, 0, 0},
                     arena);
    }
    thin_out(&field->values, 1, size, coarse->step, arena);
    if (field->kind == ISO_CURVILINEAR)
        thin_out(&field->points, 3, size, coarse->step, arena);
    return arena->failed ? ISO_OUT_OF_MEMORY : ISO_OK;
}

int32_t iso_whole_sample(const iso_subsample *coarse, int32_t sample)
{
    const int64_t *size = coarse->field.grid.size, *step = coarse->step, row = sample / size[0];
    return (int32_t)(sample % size[0] * step[0] + row % size[1] * step[1] + row / size[1] * step[2]);
}
