#include <isolith/convert.h>

#include "base/context.h"
#include "base/memory.h"

iso_status iso_convert_coordinates(const iso_array *array, iso_context *context, double **coordinates)
{
    const int64_t block = 65536;
    double *values = *coordinates = iso_alloc(context, array->count, sizeof *values);
    if (!values)
        return ISO_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(iso_threads(context))
    for (int64_t first = 0; first < array->count; first += block)
        iso_array_read(array, first, array->count - first < block ? array->count - first : block,
                       values + first);
    return ISO_OK;
}

iso_status iso_convert_ids(const int64_t *wide, int64_t count, iso_context *context, int32_t **ids)
{
    int32_t *narrow = *ids = iso_alloc(context, count, sizeof *narrow);
    if (!narrow)
        return ISO_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(iso_threads(context))
    for (int64_t i = 0; i < count; i++)
        narrow[i] = (uint64_t)wide[i] <= INT32_MAX ? (int32_t)wide[i] : -1;
    return ISO_OK;
}
