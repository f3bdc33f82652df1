/* A vertex's neighbourhood, laid out in the plane. */
#ifndef ISOLITH_CURVATURE_CHART_H
#define ISOLITH_CURVATURE_CHART_H

#include "curvature/neighborhood.h"

typedef struct iso_chart_point {
    iso_vec3 offset; /* from the centre, in its frame */
    double u, v;
    double angle; /* with the chart's distances: geodesic polar coordinates */
    bool queued;
} iso_chart_point;

typedef struct iso_spring {
    int32_t from, to;
    double weight;
} iso_spring;

/* One thread's. Start from zero, and prepare `around`. The arrays have an item per place in `around`. */
typedef struct iso_chart {
    iso_neighbors around;
    iso_frame frame;
    iso_chart_point *points;
    double *distances;
    int32_t *queue;
    iso_spring *springs;
    int64_t point_capacity, distance_capacity, queue_capacity, spring_capacity;
} iso_chart;

void iso_chart_free(iso_chart *chart);

/* Gathers the neighbourhood that the options name, whose radius is resolved, or up to three rings if that has
 * fewer than `least` vertices. Whatever the parametrisation, the centre lies at (0, 0), and (u, v) are as
 * near to lengths along the frame's axes as a linear map can make them. */
iso_status iso_make_chart(iso_chart *chart, int32_t centre, const iso_curvature_options *options,
                          int32_t least);

/* Sets distances and angles: the first ring as Welch and Witkin (1994) do, the rest by unfolding triangles
 * (Melvær and Reimers 2012). */
void iso_find_polar_coordinates(iso_chart *chart);

/* Moves the rim onto a circle, and the rest to where springs hold it (Eck et al. 1995). */
iso_status iso_relax_harmonically(iso_chart *chart);

#endif
