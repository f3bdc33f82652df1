/* A point that moves over the triangles along a direction field. */
#ifndef ISOLITH_CURVATURE_WALKER_H
#define ISOLITH_CURVATURE_WALKER_H

#include "curvature/lines.h"

typedef struct iso_direction_field {
    iso_curved_surface on;
    const float *directions; /* per point */
    bool four_way;
} iso_direction_field;

typedef struct iso_walker {
    int32_t corners[3];
    double weights[3]; /* barycentric */
    iso_vec3 heading;  /* a unit vector, which tells the field's arms apart */
} iso_walker;

/* Whether all three vertices have a direction. */
bool iso_can_walk_on(const iso_direction_field *field, const int32_t corners[3]);

iso_vec3 iso_walker_position(const iso_direction_field *field, const iso_walker *walker);
iso_vec3 iso_walker_normal(const iso_direction_field *field, const iso_walker *walker);

/* The normal curvature along its heading. */
double iso_walker_curvature(const iso_direction_field *field, const iso_walker *walker);

/* Turns to the field's arm that is nearest to the heading. False at a singular point, where there is none. */
bool iso_steer(const iso_direction_field *field, iso_walker *walker);

/* Moves along the heading by at most `*distance`, or else to the next triangle, and tells how far it went.
 * False where the surface or the field ends. */
bool iso_advance(const iso_direction_field *field, iso_walker *walker, double *distance);

#endif
