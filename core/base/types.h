/* Writing code once for every numeric type. */
#ifndef ISOLITH_BASE_TYPES_H
#define ISOLITH_BASE_TYPES_H

#include <isolith/array.h>

/* Expands X(enumerator, C type) for each iso_type. */
#define ISO_EACH_TYPE(X)                                                                                     \
    X(ISO_INT8, int8_t)                                                                                      \
    X(ISO_UINT8, uint8_t)                                                                                    \
    X(ISO_INT16, int16_t)                                                                                    \
    X(ISO_UINT16, uint16_t)                                                                                  \
    X(ISO_INT32, int32_t)                                                                                    \
    X(ISO_UINT32, uint32_t)                                                                                  \
    X(ISO_INT64, int64_t)                                                                                    \
    X(ISO_UINT64, uint64_t)                                                                                  \
    X(ISO_FLOAT32, float)                                                                                    \
    X(ISO_FLOAT64, double)

static inline double iso_array_value(const iso_array *array, int64_t index)
{
    switch (array->type) {
#define ISO_VALUE_CASE(name, type)                                                                           \
    case name:                                                                                               \
        return (double)((const type *)array->data)[index];
        ISO_EACH_TYPE(ISO_VALUE_CASE)
#undef ISO_VALUE_CASE
    }
    return 0;
}

#endif
