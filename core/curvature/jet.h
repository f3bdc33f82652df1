/* The automatic method's fine scales: polynomials of degree four, fitted around each vertex. */
#ifndef ISOLITH_CURVATURE_JET_H
#define ISOLITH_CURVATURE_JET_H

#include "curvature/shape.h"
#include "mesh/surface.h"

typedef struct iso_jet {
    float normal[3];
    float tensor[3]; /* in iso_jet_frame */
    float noise;     /* the root mean square distance of the vertices from the fit */
    float radius;    /* 0 where nothing could be fitted */
    float stretch;   /* the neighbourhood's length over its width */
} iso_jet;

typedef struct iso_jet_field {
    const iso_surface *surface;
    iso_context *context;
    float *normals, *areas; /* of each vertex's own triangles */
    iso_jet *jets;
} iso_jet_field;

/* The surface owns the arrays. */
iso_status iso_allocate_jets(iso_surface *surface, iso_jet_field *field);

ISO_INLINE iso_frame iso_jet_frame(const iso_jet *jet)
{
    return iso_frame_around(iso_load3f(jet->normal, 0));
}

/* Of a tensor given as uu, uv, vv: the sum of its squared eigenvalues. */
ISO_INLINE double iso_squared_size(const float tensor[3])
{
    return (double)tensor[0] * tensor[0] + 2.0 * tensor[1] * tensor[1] + (double)tensor[2] * tensor[2];
}

/* 0 up to `from`, 1 from `to` on, and linear between. NaN gives 0. */
ISO_INLINE double iso_ramp(double value, double from, double to)
{
    const double share = (value - from) / (to - from);
    return share > 1 ? 1 : share > 0 ? share : 0;
}

/* Sets the jet's normal and tensor to those of the shape. */
void iso_set_jet_shape(iso_jet *jet, const iso_shape *shape);

typedef struct iso_jet_summary {
    double noise, radius, curvature;
} iso_jet_summary;

/* Means over a fitted vertex and its ring: one fit alone has few degrees of freedom left to tell its noise.
 */
iso_jet_summary iso_summarize_ring(const iso_jet_field *field, int32_t vertex);

/* Fills the field's arrays. A radius of 0 takes three rings, of whatever size and shape. */
iso_status iso_fit_jets(const iso_jet_field *field, double radius);

/* Fits again, to a ball of some 120 vertices, where three rings are too noisy and the wider fit is as close.
 */
iso_status iso_widen_jets(const iso_jet_field *field);

#endif
