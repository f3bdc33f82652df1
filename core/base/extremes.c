#include "base/extremes.h"

#include "base/context.h"
#include "base/simd.h"

#include <math.h>

enum { BLOCK = 512, RANGES = ISO_MOST_COMPONENTS + 1, LANES = 16 };

/* Each lane keeps its own extremes, because a reduction that must pass over NaN does not vectorise. */
typedef struct lanes {
    double lows[RANGES][LANES], highs[RANGES][LANES];
} lanes;

ISO_INLINE void widen(lanes *restrict kept, int range, const double *restrict values)
{
    for (int first = 0; first < BLOCK; first += LANES)
#pragma omp simd
        for (int lane = 0; lane < LANES; lane++) {
            const double value = values[first + lane];
            kept->lows[range][lane] = value < kept->lows[range][lane] ? value : kept->lows[range][lane];
            kept->highs[range][lane] = value > kept->highs[range][lane] ? value : kept->highs[range][lane];
        }
}

ISO_VECTORIZED static void widen_by_block(lanes *kept, const double *values, int components)
{
    if (components == 1) {
        widen(kept, 0, values);
        return;
    }
    double columns[RANGES][BLOCK];
    for (int64_t i = 0; i < BLOCK; i++) {
        const double x = columns[0][i] = values[3 * i], y = columns[1][i] = values[3 * i + 1];
        const double z = columns[2][i] = values[3 * i + 2];
        columns[3][i] = x * x + y * y + z * z;
    }
    for (int range = 0; range < RANGES; range++)
        widen(kept, range, columns[range]);
}

static void widen_by_share(const iso_array *array, int components, double *lows, double *highs)
{
    const int64_t size = (int64_t)components * BLOCK;
    lanes kept;
    for (int i = 0; i < RANGES * LANES; i++) {
        kept.lows[i / LANES][i % LANES] = INFINITY;
        kept.highs[i / LANES][i % LANES] = -INFINITY;
    }
#pragma omp for
    for (int64_t first = 0; first < array->count; first += size) {
        double values[ISO_MOST_COMPONENTS * BLOCK];
        const int64_t count = array->count - first < size ? array->count - first : size;
        iso_array_read(array, first, count, values);
        for (int64_t i = count; i < size; i++)
            values[i] = NAN;
        widen_by_block(&kept, values, components);
    }
    for (int i = 0; i < RANGES * LANES; i++) {
        lows[i / LANES] = fmin(lows[i / LANES], kept.lows[i / LANES][i % LANES]);
        highs[i / LANES] = fmax(highs[i / LANES], kept.highs[i / LANES][i % LANES]);
    }
}

bool iso_find_extremes(const iso_array *array, int components, const iso_context *context,
                       iso_extremes *extremes)
{
    if (components != 1 && components != ISO_MOST_COMPONENTS)
        return false;
    double lows[RANGES] = {INFINITY, INFINITY, INFINITY, INFINITY};
    double highs[RANGES] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
#pragma omp parallel num_threads(iso_threads(context)) reduction(min                                         \
                                                                 : lows)                                     \
    reduction(max                                                                                            \
              : highs) if (array->count > 1 << 16)
    widen_by_share(array, components, lows, highs);
    bool finite = true;
    for (int range = 0; range < (components == 1 ? 1 : RANGES); range++) {
        const bool squared = range == ISO_MOST_COMPONENTS;
        /* Adding zero turns -0 into 0, whichever a thread met first. */
        extremes->ranges[range][0] = squared ? sqrt(lows[range]) : lows[range] + 0.0;
        extremes->ranges[range][1] = squared ? sqrt(highs[range]) : highs[range] + 0.0;
        finite &= isfinite(lows[range]) && isfinite(highs[range]);
    }
    return finite;
}
