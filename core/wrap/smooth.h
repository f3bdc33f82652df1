/* Moving a node so that the worst of its cells improves (Freitag and Ollivier-Gooch 1997). */
#ifndef ISOLITH_WRAP_SMOOTH_H
#define ISOLITH_WRAP_SMOOTH_H

#include "wrap/star.h"
#include "wrap/volume.h"

enum { ISO_MOST_WALLS = 96 };

/* The triangles that a node is joined to. */
typedef struct iso_walls {
    iso_vec3 corners[ISO_MOST_WALLS][3];
    int count;
    const iso_frame *frame;
    const iso_patch *skin; /* with its star, if the node is on the surface */
    const iso_star *star;
} iso_walls;

/* Moves the point until its cells reach `goal` or stop improving, and gives their least quality. */

double iso_climb(const iso_walls *walls, double goal, iso_vec3 *point);

/* `skin` is a patch of the whole skin. Tells whether the node moved. */
iso_status iso_smooth_node(iso_volume *volume, iso_patch *skin, int32_t node, double goal, bool *moved);

#endif
