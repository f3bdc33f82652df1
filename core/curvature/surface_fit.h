/* The estimators that fit a surface to a chart. */
#ifndef ISOLITH_CURVATURE_SURFACE_FIT_H
#define ISOLITH_CURVATURE_SURFACE_FIT_H

#include "curvature/chart.h"

/* A polynomial surface, in the chart's frame: the sum of terms[i][j] u^i v^j. */
typedef struct iso_fitted_surface {
    iso_vec3 terms[4][4];
} iso_fitted_surface;

/* Makes the vertex's chart and fits to it by the options' method, one of the last four. */
iso_status iso_fit_surface(iso_chart *chart, int32_t vertex, const iso_curvature_options *options,
                           iso_fitted_surface *fitted);

/* At (0, 0), in the world. */
iso_shape iso_shape_of_fit(const iso_fitted_surface *fitted, const iso_frame *frame);

#endif
