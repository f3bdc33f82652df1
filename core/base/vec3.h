/* Vectors in space, passed by value. */
#ifndef ISOLITH_BASE_VEC3_H
#define ISOLITH_BASE_VEC3_H

#include "base/simd.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct iso_vec3 {
    double x, y, z;
} iso_vec3;

/* Vector `index` of an array of x, y, z triples. */
ISO_INLINE iso_vec3 iso_load3(const double *triples, int64_t index)
{
    return (iso_vec3){triples[3 * index], triples[3 * index + 1], triples[3 * index + 2]};
}

ISO_INLINE void iso_store3(double *triples, int64_t index, iso_vec3 a)
{
    triples[3 * index] = a.x;
    triples[3 * index + 1] = a.y;
    triples[3 * index + 2] = a.z;
}

ISO_INLINE iso_vec3 iso_add(iso_vec3 a, iso_vec3 b)
{
    return (iso_vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

ISO_INLINE iso_vec3 iso_sub(iso_vec3 a, iso_vec3 b)
{
    return (iso_vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

ISO_INLINE iso_vec3 iso_scale(iso_vec3 a, double factor)
{
    return (iso_vec3){a.x * factor, a.y * factor, a.z * factor};
}

/* a + factor * b */
ISO_INLINE iso_vec3 iso_add_scaled(iso_vec3 a, iso_vec3 b, double factor)
{
    return iso_add(a, iso_scale(b, factor));
}

ISO_INLINE double iso_dot(iso_vec3 a, iso_vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

ISO_INLINE iso_vec3 iso_cross(iso_vec3 a, iso_vec3 b)
{
    return (iso_vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

ISO_INLINE double iso_length(iso_vec3 a)
{
    return sqrt(iso_dot(a, a));
}

/* The zero vector stays zero. */
ISO_INLINE iso_vec3 iso_unit(iso_vec3 a)
{
    const double length = iso_length(a);
    return iso_scale(a, length > 0 ? 1 / length : 0);
}

ISO_INLINE bool iso_is_finite(iso_vec3 a)
{
    return isfinite(a.x) && isfinite(a.y) && isfinite(a.z);
}

#endif
