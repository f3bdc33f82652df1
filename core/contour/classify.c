#include "contour/classify.h"

#include "base/simd.h"

#include <float.h>
#include <math.h>
#include <string.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum { BATCH = 1024 };

ISO_INLINE uint64_t pack_flags(const int8_t flags[64])
{
    uint64_t word = 0;
#ifdef __SSE2__
    for (int i = 0; i < 64; i += 16)
        word |= (uint64_t)_mm_movemask_epi8(_mm_loadu_si128((const __m128i *)(flags + i))) << i;
#else
    for (int i = 0; i < 64; i++)
        word |= (uint64_t)(flags[i] & 1) << i;
#endif
    return word;
}

static float least_float_from(double level)
{
    const float nearest = level > FLT_MAX ? INFINITY : (float)fmax(level, -FLT_MAX);
    return nearest < level ? nextafterf(nearest, INFINITY) : nearest;
}

/* Narrow types are compared as they are, which fills the vectors best. */
#define COMPARE(type, limit_type, limit_value)                                                               \
    do {                                                                                                     \
        const type *samples = (const type *)values->data + first;                                            \
        const limit_type limit = (limit_value);                                                              \
        for (int i = 0; i < count; i++)                                                                      \
            flags[i] = (int8_t)((limit_type)samples[i] >= limit ? -1 : 0);                                   \
    } while (0)

#define COMPARE_INTEGERS(type, least, greatest)                                                              \
    do {                                                                                                     \
        if (level > (greatest))                                                                              \
            memset(flags, 0, (size_t)count);                                                                 \
        else                                                                                                 \
            COMPARE(type, type, (type)(level < (least) ? (least) : ceil(level)));                            \
    } while (0)

ISO_INLINE void flag_samples(const iso_array *values, int64_t first, int count, double level,
                             int8_t *restrict flags)
{
    switch (values->type) {
    case ISO_INT8:
        COMPARE_INTEGERS(int8_t, INT8_MIN, INT8_MAX);
        break;
    case ISO_UINT8:
        COMPARE_INTEGERS(uint8_t, 0, UINT8_MAX);
        break;
    case ISO_INT16:
        COMPARE_INTEGERS(int16_t, INT16_MIN, INT16_MAX);
        break;
    case ISO_UINT16:
        COMPARE_INTEGERS(uint16_t, 0, UINT16_MAX);
        break;
    case ISO_INT32:
        COMPARE_INTEGERS(int32_t, INT32_MIN, INT32_MAX);
        break;
    case ISO_UINT32:
        COMPARE_INTEGERS(uint32_t, 0, UINT32_MAX);
        break;
    case ISO_INT64:
        COMPARE(int64_t, double, level);
        break;
    case ISO_UINT64:
        COMPARE(uint64_t, double, level);
        break;
    case ISO_FLOAT32:
        COMPARE(float, float, least_float_from(level));
        break;
    case ISO_FLOAT64:
        COMPARE(double, double, level);
        break;
    }
}

ISO_VECTORIZED static void classify(const iso_array *values, int64_t first, int64_t count, double level,
                                    int lead, uint64_t *words)
{
    _Alignas(64) int8_t flags[BATCH + 64];
    uint64_t carry = 0;
    for (int64_t done = 0; done < count; done += BATCH) {
        const int batch = count - done < BATCH ? (int)(count - done) : BATCH;
        memset(flags + batch, 0, 64);
        flag_samples(values, first + done, batch, level, flags);
        for (int i = 0; i < batch; i += 64) {
            const uint64_t word = pack_flags(flags + i);
            *words++ = word << lead | carry;
            carry = lead ? word >> 63 : 0;
        }
    }
    if (carry)
        *words = carry;
}

void iso_classify(const iso_array *values, int64_t first, int64_t count, double level, int lead,
                  uint64_t *words)
{
    classify(values, first, count, level, lead, words);
}
