/* Sorting in linear time. */
#ifndef ISOLITH_BASE_SORT_H
#define ISOLITH_BASE_SORT_H

#include <isolith/base.h>

#include <string.h>

/* Sorts `keys` upwards and moves `items` (may be NULL) with them. Stable and threaded.
 * Only the bits in which keys differ cost a pass. */
iso_status iso_sort_by_key(uint64_t *keys, int32_t *items, int64_t count, iso_context *context);

/* A key that orders as the number does; -0 equals 0. */
static inline uint64_t iso_key_of_double(double value)
{
    uint64_t bits;
    value += 0.0;
    memcpy(&bits, &value, sizeof bits);
    return bits >> 63 ? ~bits : bits | UINT64_C(1) << 63;
}

#endif
