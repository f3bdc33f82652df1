/* The vertices that a closed boundary adds: one outside a grid, and one for each connected piece of a mesh's
 * boundary. A single one would tie a cavity's wall to the outer wall, and so make a loop. */
#ifndef ISOLITH_FIELD_BOUNDARY_H
#define ISOLITH_FIELD_BOUNDARY_H

#include "field/complex.h"

typedef struct iso_outside {
    int32_t count;
    int32_t *contacts; /* a neighbour of each */
    int32_t *of_point; /* meshes: which one each point touches, or -1 */
    uint8_t
        *open_faces; /* meshes: per simplex, bit i is set if the face opposite corner i is on the boundary */
} iso_outside;

/* Free it whatever the status. */
iso_status iso_outside_build(const iso_complex *complex, iso_boundary boundary, iso_context *context,
                             iso_outside *outside);
void iso_outside_free(iso_outside *outside);

/* Which outside vertex this one touches, or -1. */
static inline int32_t iso_outside_of(const iso_outside *outside, const iso_complex *complex, int32_t vertex)
{
    if (outside->of_point)
        return outside->of_point[vertex];
    return outside->count && iso_complex_on_grid_boundary(complex, vertex) ? 0 : -1;
}

#endif
