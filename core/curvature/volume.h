/* What the volume methods share. */
#ifndef ISOLITH_CURVATURE_VOLUME_H
#define ISOLITH_CURVATURE_VOLUME_H

#include "curvature/shape.h"
#include "curvature/taps.h"

typedef struct iso_volume {
    iso_grid grid;
    iso_array values;
    double inverse[3][3];
    double widths[3]; /* the Gaussian's sigma, in samples */
    iso_shape_store store;
    iso_context *context;
} iso_volume;

/* The value and its derivatives along the grid's axes: 1, x, y, z, xx, yy, zz, xy, xz, yz. */
enum { ISO_DERIVATIVES = 10 };

static const int ISO_DERIVATIVE_ORDERS[ISO_DERIVATIVES][3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1},
                                                              {2, 0, 0}, {0, 2, 0}, {0, 0, 2}, {1, 1, 0},
                                                              {1, 0, 1}, {0, 1, 1}};

void iso_volume_taps(const iso_volume *volume, int axis, double position, iso_taps *taps);

/* Stores the shape of the isosurface through a position, which is in samples. */
void iso_store_level_set(const iso_volume *volume, int64_t id, const double position[3],
                         const double derivatives[ISO_DERIVATIVES], bool clipped);

/* Hladůvka, König and Gröller (2000): circles through nearby points of the isosurface, in planes through its
 * normal, along which the field falls by `slope`. Sets `clipped` if they come near the volume's border. */
iso_tensor iso_fit_level_curves(const iso_volume *volume, const double position[3], const iso_frame *frame,
                                double slope, bool *clipped);

/* Stores a shape for every sample. */
iso_status iso_filter_volume(const iso_volume *volume);

#endif
