/* Comparing many samples with a level at once. */
#ifndef ISOLITH_CONTOUR_CLASSIFY_H
#define ISOLITH_CONTOUR_CLASSIFY_H

#include <isolith/array.h>

/* Sets bit `lead` + i of `words` when sample `first` + i is at or above the level, and clears the other bits
 * of the words that it touches. `lead` is 0 or 1. */
void iso_classify(const iso_array *values, int64_t first, int64_t count, double level, int lead,
                  uint64_t *words);

#endif
