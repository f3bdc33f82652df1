#include <isolith/metaballs.h>

#include "base/context.h"
#include "base/memory.h"
#include "base/vec3.h"

#include <string.h>

/* SplitMix64 (Steele, Lea and Flood 2014). */
static double random_between(uint64_t *state, double low, double high)
{
    uint64_t bits = *state += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return low + (high - low) * (double)((bits ^ bits >> 31) >> 11) * 0x1p-53;
}

void iso_random_metaballs(uint64_t seed, int32_t count, iso_metaball *balls)
{
    /* Together they fill the same share of the cube, however many they are. */
    const double typical_radius = 0.2 / cbrt(count);
    for (int32_t i = 0; i < count; i++) {
        balls[i].radius = typical_radius * random_between(&seed, 0.7, 1.3);
        const double margin = 1.7 * balls[i].radius;
        for (int axis = 0; axis < 3; axis++)
            balls[i].center[axis] = random_between(&seed, margin, 1 - margin);
    }
}

/* A Gaussian is the product of one profile along each axis. */
typedef struct profiles {
    int64_t size[3];
    int32_t ball_count;
    float *along[3]; /* size[axis] numbers for each ball */
} profiles;

static void trace_profiles(const iso_metaball *balls, const double spacing[3], const int64_t first[3],
                           const profiles *shape)
{
    for (int axis = 0; axis < 3; axis++)
        for (int64_t ball = 0; ball < shape->ball_count; ball++)
            for (int64_t i = 0; i < shape->size[axis]; i++) {
                const double radius = balls[ball].radius;
                const double radii =
                    ((double)(first[axis] + i) * spacing[axis] - balls[ball].center[axis]) / radius;
                /* Cut off, so that no product is a slow subnormal number. */
                const double height = radii * radii < 40 ? exp2(-radii * radii) : 0;
                shape->along[axis][ball * shape->size[axis] + i] =
                    (float)(axis == 0 && radius < 0 ? -height : height);
            }
}

ISO_VECTORIZED static void fill_row(const profiles *shape, int64_t j, int64_t k, float *restrict row)
{
    const int64_t length = shape->size[0];
    memset(row, 0, (size_t)length * sizeof *row);
    for (int64_t ball = 0; ball < shape->ball_count; ball++) {
        const float weight =
            shape->along[1][ball * shape->size[1] + j] * shape->along[2][ball * shape->size[2] + k];
        const float *profile = shape->along[0] + ball * length;
        if (weight != 0)
            for (int64_t i = 0; i < length; i++)
                row[i] += weight * profile[i];
    }
}

static iso_status fill_rows(const profiles *shape, iso_context *context, float *values)
{
    const int64_t rows = shape->size[1] * shape->size[2];
#pragma omp parallel for schedule(dynamic, 64) num_threads(iso_threads(context))
    for (int64_t row = 0; row < rows; row++)
        if (iso_progress(context, (double)row / (double)rows) == ISO_OK)
            fill_row(shape, row % shape->size[1], row / shape->size[1], values + row * shape->size[0]);
    return iso_progress(context, 1);
}

iso_status iso_sample_metaballs(const iso_metaball *balls, int32_t count, const double spacing[3],
                                const int64_t first[3], const int64_t size[3], iso_context *context,
                                float *values)
{
    for (int32_t i = 0; i < count; i++)
        if (!iso_is_finite(iso_load3(balls[i].center, 0)) || !isfinite(balls[i].radius) ||
            balls[i].radius == 0)
            return iso_fail(context, ISO_INVALID_INPUT,
                            "Metaball %d has no usable centre or radius. Give finite numbers, and a radius "
                            "other than 0.",
                            i);
    if (count < 0 || size[0] < 0 || size[1] < 0 || size[2] < 0)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "A count is negative. Give sizes and counts of 0 or more.");
    iso_arena arena = {.context = context};
    profiles shape = {{size[0], size[1], size[2]}, count, {NULL}};
    for (int axis = 0; axis < 3; axis++)
        shape.along[axis] = iso_arena_alloc(&arena, size[axis], (size_t)count * sizeof(float));
    iso_status status = ISO_OUT_OF_MEMORY;
    if (!arena.failed) {
        trace_profiles(balls, spacing, first, &shape);
        status = fill_rows(&shape, context, values);
    }
    iso_arena_free(&arena);
    return status;
}
