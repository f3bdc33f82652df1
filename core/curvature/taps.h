/* Filters along one axis of a volume, for the value and its first two derivatives. */
#ifndef ISOLITH_CURVATURE_TAPS_H
#define ISOLITH_CURVATURE_TAPS_H

#include <stdbool.h>
#include <stdint.h>

enum { ISO_MOST_REACH = 64, ISO_MOST_TAPS = 2 * ISO_MOST_REACH + 2 };

typedef struct iso_taps {
    int64_t first;
    int count;
    bool clipped; /* by an end of the axis */
    double weights[3][ISO_MOST_TAPS];
} iso_taps;

/* Positions and widths are in samples, and a position lies between 0 and size - 1. Both filters give the
 * exact derivatives of a quadratic, up to the ends of the axis. */

int iso_gaussian_reach(double sigma);
void iso_gaussian_taps(double position, int64_t size, double sigma, iso_taps *taps);

/* The cubic B-spline, as Kindlmann et al. (2003) use it. */
void iso_spline_taps(double position, int64_t size, iso_taps *taps);

#endif
