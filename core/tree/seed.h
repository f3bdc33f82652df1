/* From an arc and a value to an edge of its contour. */
#ifndef ISOLITH_TREE_SEED_H
#define ISOLITH_TREE_SEED_H

#include "field/complex.h"

#include <isolith/tree.h>

/* Two vertices of the complex. `below` is ISO_OUTSIDE where the contour lies on a closed boundary. */
typedef struct iso_crossing {
    int32_t below, above;
} iso_crossing;

/* Finds an edge with value(below) < isovalue <= value(above) on the arc's own contour, never on one that was
 * pruned into it. So a contour belongs to a kept arc exactly if it holds that arc's crossing.
 * Marching Cubes gives an edge along an axis. In a join tree `above` lies in the arc's component, and in a
 * split tree `below` does.
 *
 * The complex must have the tree's interpolant. Returns false unless low value < isovalue <= high value,
 * or if the tree does not fit. Safe in threads. */
bool iso_stored_tree_crossing(const iso_stored_tree *stored, const iso_complex *complex, int32_t arc,
                              double isovalue, iso_crossing *crossing);

#endif
