/* The ranges that a viewer asks of every array. */
#ifndef ISOLITH_BASE_EXTREMES_H
#define ISOLITH_BASE_EXTREMES_H

#include <isolith/array.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { ISO_MOST_COMPONENTS = 3 };

/* Of each component, and then of the tuples' lengths. NaN is left out. */
typedef struct iso_extremes {
    double ranges[ISO_MOST_COMPONENTS + 1][2];
} iso_extremes;

/* For tuples of 1 or 3 numbers; only the latter have lengths. False if any range is empty or infinite. */
bool iso_find_extremes(const iso_array *array, int components, const iso_context *context,
                       iso_extremes *extremes);

#ifdef __cplusplus
}
#endif

#endif
