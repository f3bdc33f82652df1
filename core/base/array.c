#include "base/context.h"
#include "base/simd.h"
#include "base/types.h"

#include <math.h>

size_t iso_type_size(iso_type type)
{
#define SIZE_OF(name, type) [name] = sizeof(type),
    static const size_t sizes[] = {ISO_EACH_TYPE(SIZE_OF)};
    return (size_t)type < sizeof sizes / sizeof *sizes ? sizes[type] : 0;
}

ISO_VECTORIZED static void convert(const iso_array *array, int64_t first, int64_t count,
                                   double *restrict values)
{
    const void *data = array->data;
    switch (array->type) {
#define CONVERT(name, type)                                                                                  \
    case name:                                                                                               \
        for (int64_t i = 0; i < count; i++)                                                                  \
            values[i] = (double)((const type *)data)[first + i];                                             \
        break;
        ISO_EACH_TYPE(CONVERT)
    }
}

void iso_array_read(const iso_array *array, int64_t first, int64_t count, double *values)
{
    convert(array, first, count, values);
}

enum { RANGE_CHUNK = 2048 };

ISO_VECTORIZED static void widen_range(const double *values, int64_t count, double *least, double *greatest)
{
    double low = *least, high = *greatest;
#pragma omp simd reduction(min : low) reduction(max : high)
    for (int64_t i = 0; i < count; i++) {
        const double for_low = values[i] > -INFINITY ? values[i] : INFINITY;
        const double for_high = values[i] < INFINITY ? values[i] : -INFINITY;
        low = for_low < low ? for_low : low;
        high = for_high > high ? for_high : high;
    }
    *least = low;
    *greatest = high;
}

bool iso_array_range(const iso_array *array, const iso_context *context, double range[2])
{
    double low = INFINITY, high = -INFINITY;
#pragma omp parallel for num_threads(iso_threads(context)) reduction(min : low) reduction(max : high)
    for (int64_t first = 0; first < array->count; first += RANGE_CHUNK) {
        double values[RANGE_CHUNK];
        const int64_t count = array->count - first < RANGE_CHUNK ? array->count - first : RANGE_CHUNK;
        convert(array, first, count, values);
        widen_range(values, count, &low, &high);
    }
    const bool found = low <= high;
    /* Adding zero turns -0 into 0, whichever a thread met first. */
    range[0] = found ? low + 0.0 : 0;
    range[1] = found ? high + 0.0 : 0;
    return found;
}
