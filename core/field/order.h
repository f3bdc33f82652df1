/* Values of every type as keys that order as they do, and as whole heights that add up exactly. */
#ifndef ISOLITH_FIELD_ORDER_H
#define ISOLITH_FIELD_ORDER_H

#include "base/simd.h"
#include "base/types.h"

#include <math.h>
#include <string.h>

#define ISO_KEY_OF_ZERO (UINT64_C(1) << 63)
#define ISO_INFINITY_BITS UINT64_C(0x7ff0000000000000)

/* NaN gives 0, and -0 equals 0. The low bits of a float's key stay clear, which spares sorting passes. */
ISO_INLINE uint64_t iso_key_of_real(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    const uint64_t magnitude = bits & ~ISO_KEY_OF_ZERO;
    const uint64_t key = bits >> 63 ? ISO_KEY_OF_ZERO - magnitude : ISO_KEY_OF_ZERO + magnitude;
    return magnitude > ISO_INFINITY_BITS ? 0 : key;
}

ISO_INLINE double iso_real_of_key(uint64_t key)
{
    const uint64_t bits =
        key < ISO_KEY_OF_ZERO ? (ISO_KEY_OF_ZERO - key) | ISO_KEY_OF_ZERO : key - ISO_KEY_OF_ZERO;
    double value;
    memcpy(&value, &bits, sizeof value);
    return key ? value : -INFINITY;
}

ISO_INLINE bool iso_type_is_real(iso_type type)
{
    return type == ISO_FLOAT32 || type == ISO_FLOAT64;
}

#define ISO_KEY_OF(name, value)                                                                              \
    (iso_type_is_real(name) ? iso_key_of_real((double)(value))                                               \
     : (name) == ISO_UINT64 ? (uint64_t)(value)                                                              \
                            : (uint64_t)(int64_t)(value) + ISO_KEY_OF_ZERO)

static inline uint64_t iso_key_at(const iso_array *array, int64_t index)
{
    switch (array->type) {
#define ISO_KEY_CASE(name, type)                                                                             \
    case name:                                                                                               \
        return ISO_KEY_OF(name, ((const type *)array->data)[index]);
        ISO_EACH_TYPE(ISO_KEY_CASE) /* NOLINT(bugprone-signed-char-misuse): these are numbers */
#undef ISO_KEY_CASE
    }
    return 0;
}

void iso_read_keys(const iso_array *array, int64_t first, int64_t count, uint64_t *keys);

/* NaN comes back as minus infinity. */
ISO_INLINE double iso_value_of_key(iso_type type, uint64_t key)
{
    return iso_type_is_real(type) ? iso_real_of_key(key)
           : type == ISO_UINT64   ? (double)key
                                  : (double)(int64_t)(key - ISO_KEY_OF_ZERO);
}

/* The finaliser of SplitMix64 (Steele, Lea and Flood 2014), with shifts that also move a float's bits down.
 */
ISO_INLINE uint64_t iso_mix(uint64_t number)
{
    number = (number ^ number >> 32) * UINT64_C(0xbf58476d1ce4e5b9);
    number = (number ^ number >> 29) * UINT64_C(0x94d049bb133111eb);
    return number ^ number >> 32;
}

/* What one pass over an array finds. */
typedef struct iso_survey {
    uint64_t low, high; /* keys of the finite range; low > high if there is none */
    uint64_t least;     /* of all keys: 0 for reals with a NaN */
    uint64_t hash;
} iso_survey;

iso_survey iso_survey_array(const iso_array *array, const iso_context *context);

/* Of a part of an array, which starts at `first`. The hashes of parts add up. */
iso_survey iso_survey_keys(const uint64_t *keys, int64_t first, int64_t count, iso_type type);

/* Heights run from 0 at the least finite value to below 2^62. They are exact for integers less than that
 * apart. NaN and infinities take the ends of the range. */
typedef struct iso_heights {
    iso_type type;
    uint64_t low, high;
    int shift;      /* integers: height = (key - low) >> shift */
    double factor;  /* reals: height = (value / 2 - low value / 2) * factor */
    double unit;    /* the difference in value of one step in height */
    double margin;  /* how far below the range a closed boundary lies */
    double outside; /* its value */
} iso_heights;

iso_heights iso_heights_for(iso_type type, const iso_survey *survey);

ISO_INLINE uint64_t iso_finite_key(const iso_heights *scale, uint64_t key)
{
    return key < scale->low ? scale->low : key > scale->high ? scale->high : key;
}

ISO_INLINE int64_t iso_height_of_key(const iso_heights *scale, uint64_t key)
{
    key = iso_finite_key(scale, key);
    if (!iso_type_is_real(scale->type))
        return (int64_t)((key - scale->low) >> scale->shift);
    return (int64_t)((0.5 * iso_real_of_key(key) - 0.5 * iso_real_of_key(scale->low)) * scale->factor);
}

void iso_read_heights(const iso_heights *scale, const uint64_t *keys, int64_t count, int64_t *heights);

/* The difference of two values, without the rounding of 64-bit integers to doubles. */
ISO_INLINE double iso_key_difference(const iso_heights *scale, uint64_t high, uint64_t low)
{
    high = iso_finite_key(scale, high);
    low = iso_finite_key(scale, low);
    return iso_type_is_real(scale->type) ? iso_real_of_key(high) - iso_real_of_key(low)
                                         : (double)(high - low);
}

#endif
