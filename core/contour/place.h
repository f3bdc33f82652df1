/* Where a level crosses an edge, and which way the field falls there. Both depend on that edge alone. */
#ifndef ISOLITH_CONTOUR_PLACE_H
#define ISOLITH_CONTOUR_PLACE_H

#include "contour/space.h"

#include <isolith/contour.h>

typedef struct iso_cut {
    int32_t ends[2]; /* as iso_edge_ends gives them */
    double weight;   /* of the second */
    iso_vec3 position;
} iso_cut;

/* How far along a crossed edge the level lies. NaN or an infinity at one end pushes it to the other. */
double iso_weight_between(double first, double second, double level);

iso_cut iso_cut_edge(const iso_space *space, uint64_t edge, double level);

/* A unit vector, whatever the field. */
iso_vec3 iso_cut_normal(const iso_space *space, uint64_t edge, const iso_cut *cut);

/* Gives a gathered result its points, and the normals and sources that the options ask for. */
iso_status iso_place_points(const iso_space *space, const uint64_t *edges, const iso_contour_options *options,
                            iso_context *context, iso_contours *result);

#endif
