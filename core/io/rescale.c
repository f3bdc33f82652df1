#include <isolith/scan.h>

#include "base/simd.h"
#include "base/types.h"

#include <math.h>
#include <string.h>

enum { CHUNK = 1024 };

static bool is_integer(iso_type type)
{
    return type != ISO_FLOAT32 && type != ISO_FLOAT64;
}

static bool is_signed(iso_type type)
{
    return type == ISO_INT8 || type == ISO_INT16 || type == ISO_INT32 || type == ISO_INT64;
}

static int bits_of(iso_type type)
{
    return 8 * (int)iso_type_size(type);
}

static int used_bits(const iso_rescaling *rescaling)
{
    const int all = bits_of(rescaling->stored);
    const bool fits =
        rescaling->bits > 0 && rescaling->shift >= 0 && rescaling->bits <= all - rescaling->shift;
    return fits && is_integer(rescaling->stored) ? rescaling->bits : all;
}

static void integer_range(iso_type type, int bits, double range[2])
{
    range[0] = is_signed(type) ? -ldexp(1, bits - 1) : 0;
    range[1] = range[0] + ldexp(1, bits) - 1;
}

static bool holds(iso_type type, double low, double high)
{
    double range[2];
    integer_range(type, bits_of(type), range);
    return bits_of(type) < 64 && low >= range[0] && high <= range[1];
}

static bool changes_nothing(const iso_rescaling *rescaling)
{
    return rescaling->slope == 1 && rescaling->intercept == 0;
}

iso_type iso_rescaled_type(const iso_rescaling *rescalings, int64_t count)
{
    const iso_type first = count > 0 ? rescalings[0].stored : ISO_UINT8;
    bool unchanged = true, whole = true, coarse = true;
    double low = 0, high = 0;
    for (const iso_rescaling *r = rescalings; r < rescalings + count; r++) {
        double range[2];
        integer_range(r->stored, used_bits(r), range);
        for (int end = 0; end < 2; end++) {
            low = fmin(low, r->slope * range[end] + r->intercept);
            high = fmax(high, r->slope * range[end] + r->intercept);
        }
        unchanged &= changes_nothing(r) && r->stored == first;
        whole &= is_integer(r->stored) && r->slope == floor(r->slope) && r->intercept == floor(r->intercept);
        /* An intercept far above the slope would use up the digits of a float. */
        coarse &= (used_bits(r) <= 16 || r->stored == ISO_FLOAT32) && fabs(r->slope) > 1e-30 &&
                  fabs(r->slope) < 1e30 && fabs(r->intercept) <= 0x1p20 * fabs(r->slope);
    }
    if (unchanged)
        return first;
    for (iso_type type = ISO_INT16; whole && type <= ISO_UINT32; type++)
        if (holds(type, low, high))
            return type;
    return coarse ? ISO_FLOAT32 : ISO_FLOAT64;
}

/* The other bits may hold anything, such as an overlay. */
#define DEFINE_KEEP_BITS(width)                                                                              \
    ISO_VECTORIZED static void keep_bits_##width(void *numbers, int64_t count, int shift, int bits,          \
                                                 bool has_sign)                                              \
    {                                                                                                        \
        typedef uint##width##_t number;                                                                      \
        const number top = (number)((number)1 << (bits - 1)), mask = (number)(top - 1 + top);                \
        const number sign = has_sign ? top : 0;                                                              \
        for (number *n = numbers; n < (number *)numbers + count; n++)                                        \
            *n = (number)(((*n >> shift & mask) ^ sign) - sign);                                             \
    }
DEFINE_KEEP_BITS(8)
DEFINE_KEEP_BITS(16)
DEFINE_KEEP_BITS(32)
DEFINE_KEEP_BITS(64)

static void keep_used_bits(const iso_rescaling *rescaling, void *numbers, int64_t count)
{
    const int all = bits_of(rescaling->stored), bits = used_bits(rescaling);
    if (bits < all)
        (all == 8    ? keep_bits_8
         : all == 16 ? keep_bits_16
         : all == 32 ? keep_bits_32
                     : keep_bits_64)(numbers, count, rescaling->shift, bits, is_signed(rescaling->stored));
}

ISO_VECTORIZED static void store(const double *numbers, int64_t count, double slope, double intercept,
                                 iso_type type, void *values)
{
    switch (type) {
#define STORE_CASE(name, number)                                                                             \
    case name:                                                                                               \
        for (int64_t i = 0; i < count; i++)                                                                  \
            ((number *)values)[i] = (number)(slope * numbers[i] + intercept);                                \
        break;
        ISO_EACH_TYPE(STORE_CASE)
    }
}

void iso_rescale(const iso_rescaling *rescaling, const void *stored, int64_t count, iso_type type,
                 void *values)
{
    const size_t stored_size = iso_type_size(rescaling->stored), value_size = iso_type_size(type);
    if (type == rescaling->stored && changes_nothing(rescaling)) {
        memcpy(values, stored, (size_t)count * stored_size);
        keep_used_bits(rescaling, values, count);
        return;
    }
    for (int64_t first = 0; first < count; first += CHUNK) {
        _Alignas(double) unsigned char aligned[CHUNK * sizeof(double)];
        double numbers[CHUNK];
        const iso_array chunk = {aligned, rescaling->stored, count - first < CHUNK ? count - first : CHUNK};
        memcpy(aligned, (const char *)stored + (size_t)first * stored_size,
               (size_t)chunk.count * stored_size);
        keep_used_bits(rescaling, aligned, chunk.count);
        iso_array_read(&chunk, 0, chunk.count, numbers);
        store(numbers, chunk.count, rescaling->slope, rescaling->intercept, type,
              (char *)values + (size_t)first * value_size);
    }
}
