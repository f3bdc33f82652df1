#include "field/order.h"

#include "base/context.h"

#include <float.h>

enum { BLOCK = 2048, HEIGHT_BITS = 62, FEW_VALUES = 1 << 16 };

ISO_VECTORIZED static void read_keys(const iso_array *array, int64_t first, int64_t count,
                                     uint64_t *restrict keys)
{
    const void *data = array->data;
    switch (array->type) {
#define READ_KEYS(name, type)                                                                                \
    case name:                                                                                               \
        for (int64_t i = 0; i < count; i++)                                                                  \
            keys[i] = ISO_KEY_OF(name, ((const type *)data)[first + i]);                                     \
        break;
        ISO_EACH_TYPE(READ_KEYS) /* NOLINT(bugprone-signed-char-misuse): these are numbers */
    }
}

void iso_read_keys(const iso_array *array, int64_t first, int64_t count, uint64_t *keys)
{
    read_keys(array, first, count, keys);
}

ISO_VECTORIZED static iso_survey survey_block(const uint64_t *keys, int64_t first, int64_t count, bool real)
{
    const uint64_t floor = real ? iso_key_of_real(-DBL_MAX) : 0;
    const uint64_t ceiling = real ? iso_key_of_real(DBL_MAX) : UINT64_MAX;
    const uint64_t golden = UINT64_C(0x9e3779b97f4a7c15);
    uint64_t low = UINT64_MAX, high = 0, least = UINT64_MAX, hash = 0, place = (uint64_t)first * golden;
    for (int64_t i = 0; i < count; i++, place += golden) {
        const uint64_t key = keys[i];
        const uint64_t finite = -(uint64_t)(key - floor <= ceiling - floor);
        const uint64_t for_low = key | ~finite, for_high = key & finite;
        low = for_low < low ? for_low : low;
        high = for_high > high ? for_high : high;
        least = key < least ? key : least;
        hash += iso_mix(key + place);
    }
    return (iso_survey){low, high, least, hash};
}

iso_survey iso_survey_keys(const uint64_t *keys, int64_t first, int64_t count, iso_type type)
{
    return survey_block(keys, first, count, iso_type_is_real(type));
}

iso_survey iso_survey_array(const iso_array *array, const iso_context *context)
{
    uint64_t low = UINT64_MAX, high = 0, least = UINT64_MAX, hash = 0;
#pragma omp parallel for num_threads(iso_threads(context)) if (array->count > FEW_VALUES) \
    reduction(min : low, least) reduction(max : high) reduction(+ : hash)
    for (int64_t first = 0; first < array->count; first += BLOCK) {
        uint64_t keys[BLOCK];
        const int64_t count = array->count - first < BLOCK ? array->count - first : BLOCK;
        read_keys(array, first, count, keys);
        const iso_survey block = survey_block(keys, first, count, iso_type_is_real(array->type));
        low = block.low < low ? block.low : low;
        high = block.high > high ? block.high : high;
        least = block.least < least ? block.least : least;
        hash += block.hash;
    }
    return (iso_survey){low, high, least, hash};
}

iso_heights iso_heights_for(iso_type type, const iso_survey *survey)
{
    const bool found = survey->low <= survey->high;
    iso_heights scale = {.type = type, .margin = 1};
    scale.low = found ? survey->low : ISO_KEY_OF_ZERO;
    scale.high = found ? survey->high : ISO_KEY_OF_ZERO;
    const double low = iso_value_of_key(type, scale.low);
    if (iso_type_is_real(type)) {
        const double half_range = 0.5 * iso_real_of_key(scale.high) - 0.5 * low;
        int exponent;
        frexp(half_range, &exponent);
        scale.factor =
            ldexp(1, HEIGHT_BITS - exponent < DBL_MAX_EXP ? HEIGHT_BITS - exponent : DBL_MAX_EXP - 1);
        scale.unit = 2 / scale.factor;
        scale.margin = half_range > 0 ? half_range / 128 : 1;
    } else {
        while ((scale.high - scale.low) >> scale.shift >> HEIGHT_BITS)
            scale.shift++;
        scale.unit = ldexp(1, scale.shift);
    }
    scale.outside =
        survey->least < scale.low ? -INFINITY : fmin(low - scale.margin, nextafter(low, -INFINITY));
    return scale;
}

ISO_VECTORIZED static void heights_of_keys(iso_heights scale, const uint64_t *keys, int64_t count,
                                           int64_t *restrict heights)
{
    for (int64_t i = 0; i < count; i++)
        heights[i] = iso_height_of_key(&scale, keys[i]);
}

void iso_read_heights(const iso_heights *scale, const uint64_t *keys, int64_t count, int64_t *heights)
{
    heights_of_keys(*scale, keys, count, heights);
}
