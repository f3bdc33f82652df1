/* The inside of iso_simplices. */
#ifndef ISOLITH_FIELD_SIMPLICES_H
#define ISOLITH_FIELD_SIMPLICES_H

#include <isolith/field.h>

struct iso_simplices {
    iso_array points;
    int32_t point_count;
    int dimension;       /* the highest among the cells, 0 to 3 */
    int32_t count;       /* simplices of that dimension; they come first */
    int32_t total_count; /* with those of lower dimension */

    /* Four per simplex, padded with -1. Tetrahedra have no negative volume; triangles keep their winding. */
    int32_t *corners;

    /* The simplices at point p, rising, are stars[star_offsets[p]] up to stars[star_offsets[p + 1]]. */
    int64_t *star_offsets;
    int32_t *stars;
};

/* Fills the stars from the corners. */
iso_status iso_simplices_link(iso_simplices *simplices, iso_context *context);

/* Return false to end the visit. */
typedef bool (*iso_vertex_visitor)(void *user, int32_t vertex);

/* Visits the other corners of the simplices at a point. Few of them come more than once. */
void iso_simplices_visit_neighbors(const iso_simplices *simplices, int32_t point, iso_vertex_visitor visit,
                                   void *user);

#endif
