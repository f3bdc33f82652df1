#include "curvature/taps.h"

#include <math.h>

int iso_gaussian_reach(double sigma)
{
    return sigma > 0.5 ? (int)ceil(3.5 * sigma) : 2;
}

/* The polynomials 1, x - m and (x - m)^2 - a (x - m) - v are orthogonal under the weights. Fitting them gives
 * the derivatives of a Gaussian inside the volume, and their one-sided forms at its ends. */
static void fit_parabola(iso_taps *taps, double offset)
{
    double *bell = taps->weights[0], total = 0, mean = 0, variance = 0, skew = 0, bend = 0;
    for (int i = 0; i < taps->count; i++) {
        total += bell[i];
        mean += bell[i] * (offset + i);
    }
    mean /= total;
    for (int i = 0; i < taps->count; i++) {
        const double x = offset + i - mean;
        bell[i] /= total;
        variance += bell[i] * x * x;
        skew += bell[i] * x * x * x;
    }
    skew = taps->count > 1 ? skew / variance : 0;
    for (int i = 0; i < taps->count; i++) {
        const double x = offset + i - mean, parabola = x * x - skew * x - variance;
        taps->weights[2][i] = bell[i] * parabola;
        bend += bell[i] * parabola * parabola;
    }
    for (int i = 0; i < taps->count; i++) {
        const double slope = taps->count > 1 ? bell[i] * (offset + i - mean) / variance : 0;
        const double second = taps->count > 2 ? taps->weights[2][i] / bend : 0;
        taps->weights[2][i] = 2 * second;
        taps->weights[1][i] = slope - (2 * mean + skew) * second;
        bell[i] -= mean * slope;
    }
}

void iso_gaussian_taps(double position, int64_t size, double sigma, iso_taps *taps)
{
    const int reach = iso_gaussian_reach(sigma);
    const int64_t low = (int64_t)ceil(position) - reach, high = (int64_t)floor(position) + reach;
    taps->first = low > 0 ? low : 0;
    taps->count = (int)((high < size ? high + 1 : size) - taps->first);
    taps->clipped = size > 1 && (low < 0 || high >= size);
    const double offset = (double)taps->first - position;
    for (int i = 0; i < taps->count; i++)
        taps->weights[0][i] = exp(-(offset + i) * (offset + i) / (2 * sigma * sigma));
    fit_parabola(taps, offset);
}

/* Replaces the tap beyond an end by the parabola, or the line, through the samples next to it. */
static void fold(double *beyond, int64_t step, int64_t size)
{
    const double shares[2][3] = {{2, -1, 0}, {3, -3, 1}};
    for (int i = 0; i < 3; i++)
        beyond[(i + 1) * step] += shares[size > 2][i] * beyond[0];
    beyond[0] = 0;
}

void iso_spline_taps(double position, int64_t size, iso_taps *taps)
{
    /* Each row: a tap's polynomial in the position's fraction, times 6. */
    static const double spline[4][4] = {{1, -3, 3, -1}, {4, 0, -6, 3}, {1, 3, 3, -3}, {0, 0, 0, 1}};
    const int64_t cell = (int64_t)position < size - 1 ? (int64_t)position : size - 2;
    const double t = position - (double)cell;
    const bool low = cell <= 0, high = cell >= size - 2;
    taps->first = low ? 0 : cell - 1;
    taps->count = size > 1 ? 4 - low - high : 1;
    taps->clipped = size > 1 && (position < 1 || position > (double)(size - 2));
    for (int order = 0; order < 3; order++) {
        double weights[4];
        for (int i = 0; i < 4; i++) {
            const double *c = spline[i];
            weights[i] = (order == 0   ? c[0] + t * (c[1] + t * (c[2] + t * c[3]))
                          : order == 1 ? c[1] + t * (2 * c[2] + 3 * t * c[3])
                                       : 2 * c[2] + 6 * t * c[3]) /
                         6;
        }
        if (low)
            fold(weights, 1, size);
        if (high)
            fold(weights + 3, -1, size);
        for (int i = 0; i < taps->count; i++)
            taps->weights[order][i] = size > 1 ? weights[i + low] : order == 0;
    }
}
