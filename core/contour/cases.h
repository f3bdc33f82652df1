/* The case table of marching cubes, squares or segments, derived from one rule: on a cube's face, samples at
 * or above the level connect along edges only. That is the contour tree's connectivity. */
#ifndef ISOLITH_CONTOUR_CASES_H
#define ISOLITH_CONTOUR_CASES_H

#include <stdint.h>

/* A cell's corner is x + 2 y + 4 z. Its edge is 3 * (the corner where it starts) + (its axis). */
enum { ISO_CELL_EDGE_IDS = 24, ISO_MOST_FACETS = 5 };

/* Facets are triangles, counter-clockwise seen from below the level, or segments with the solid on their
 * left, or single points. */
typedef struct iso_case {
    uint8_t facet_count;
    uint8_t edges[3 * ISO_MOST_FACETS]; /* as many for each facet as the cell has dimensions */
} iso_case;

/* Bit c of the index is set when corner c is at or above the level. */
typedef struct iso_cases {
    iso_case of[256];
} iso_cases;

/* Below three dimensions, the corners that the cell lacks are ignored. */
void iso_make_cases(int dimension, iso_cases *cases);

#endif
