/* The shape operator at a point: what every estimator gives, and how it becomes the output arrays. */
#ifndef ISOLITH_CURVATURE_SHAPE_H
#define ISOLITH_CURVATURE_SHAPE_H

#include <isolith/curvature.h>

#include "base/vec3.h"

#define ISO_PI 3.14159265358979323846

/* Orthonormal and right-handed. */
typedef struct iso_frame {
    iso_vec3 u, v, normal;
} iso_frame;

/* The normal curvature along x u + y v is uu x^2 + 2 uv x y + vv y^2. */
typedef struct iso_tensor {
    double uu, uv, vv;
} iso_tensor;

typedef struct iso_shape {
    iso_frame frame;
    iso_tensor tensor;
} iso_shape;

static const iso_tensor ISO_NO_TENSOR = {NAN, NAN, NAN};

/* Around a unit vector, without a branch (Duff et al. 2017). */
ISO_INLINE iso_frame iso_frame_around(iso_vec3 n)
{
    const double sign = copysign(1, n.z), a = -1 / (sign + n.z), b = n.x * n.y * a;
    return (iso_frame){{1 + sign * n.x * n.x * a, sign * b, -sign * n.x}, {b, sign + n.y * n.y * a, -n.y}, n};
}

/* Turned along the shortest arc, until its normal is the given unit vector. */
ISO_INLINE iso_frame iso_frame_turned(iso_frame frame, iso_vec3 normal)
{
    const iso_vec3 sum = iso_add(frame.normal, normal);
    const double squared = iso_dot(sum, sum), factor = squared > 1e-12 ? -2 / squared : 0;
    const iso_vec3 u = iso_add_scaled(frame.u, sum, factor * iso_dot(frame.u, sum));
    return (iso_frame){u, iso_cross(normal, u), normal};
}

ISO_INLINE iso_vec3 iso_to_frame(const iso_frame *frame, iso_vec3 a)
{
    return (iso_vec3){iso_dot(a, frame->u), iso_dot(a, frame->v), iso_dot(a, frame->normal)};
}

ISO_INLINE iso_vec3 iso_from_frame(const iso_frame *frame, iso_vec3 a)
{
    return iso_add_scaled(iso_add_scaled(iso_scale(frame->u, a.x), frame->v, a.y), frame->normal, a.z);
}

/* The shape's tensor in the frame whose first axis is the given unit tangent. */
ISO_INLINE iso_tensor iso_tensor_along(const iso_shape *shape, iso_vec3 axis)
{
    const double c = iso_dot(axis, shape->frame.u), s = iso_dot(axis, shape->frame.v);
    const iso_tensor t = shape->tensor;
    return (iso_tensor){t.uu * c * c + 2 * t.uv * c * s + t.vv * s * s,
                        (t.vv - t.uu) * c * s + t.uv * (c * c - s * s),
                        t.uu * s * s - 2 * t.uv * c * s + t.vv * c * c};
}

ISO_INLINE iso_vec3 iso_load3f(const float *triples, int64_t index)
{
    return (iso_vec3){triples[3 * index], triples[3 * index + 1], triples[3 * index + 2]};
}

ISO_INLINE void iso_store3f(float *triples, int64_t index, iso_vec3 a)
{
    triples[3 * index] = (float)a.x;
    triples[3 * index + 1] = (float)a.y;
    triples[3 * index + 2] = (float)a.z;
}

/* The part of `a` that is square to the unit vector. */
ISO_INLINE iso_vec3 iso_tangential(iso_vec3 a, iso_vec3 normal)
{
    return iso_add_scaled(a, normal, -iso_dot(a, normal));
}

/* The principal directions and the normal. Another filter may have stretched or interpolated them. */
ISO_INLINE iso_frame iso_frame_at(const iso_curvature *curvature, int64_t point)
{
    const iso_vec3 u = iso_unit(iso_load3f(curvature->maximum_direction, point));
    const iso_vec3 normal = iso_unit(iso_cross(u, iso_load3f(curvature->minimum_direction, point)));
    return (iso_frame){u, iso_cross(normal, u), normal};
}

/* The size of the principal curvature that is further from 0. */
ISO_INLINE double iso_larger_curvature(const iso_curvature *curvature, int64_t point)
{
    return fmaxf(fabsf(curvature->maximum[point]), fabsf(curvature->minimum[point]));
}

/* Least squares for a tensor, from normal curvatures along unit tangents. Start from zero. */
typedef struct iso_curve_sums {
    double weight, c, s, cc, cs, ss; /* c and s: cosine and sine of twice the tangent's angle */
    double k, kc, ks;
} iso_curve_sums;

/* (x, y) is the tangent in the frame, of any length. */
ISO_INLINE void iso_add_curve(iso_curve_sums *sums, double x, double y, double curvature, double weight)
{
    const double squared = x * x + y * y;
    if (!(squared > 0))
        return;
    const double inverse = 1 / squared, c = (x * x - y * y) * inverse, s = 2 * x * y * inverse;
    sums->weight += weight;
    sums->c += weight * c;
    sums->s += weight * s;
    sums->cc += weight * c * c;
    sums->cs += weight * c * s;
    sums->ss += weight * s * s;
    sums->k += weight * curvature;
    sums->kc += weight * curvature * c;
    sums->ks += weight * curvature * s;
}

/* The best tensor; and the best one of a given mean curvature. */
iso_tensor iso_fit_curves(const iso_curve_sums *sums);
iso_tensor iso_fit_curves_with_mean(const iso_curve_sums *sums, double mean);

/* Of a parametrised surface, from its derivatives by u, v, uu, uv and vv. Its normal agrees with `outward`.
 */
iso_shape iso_shape_of_derivatives(const iso_vec3 derivatives[5], iso_vec3 outward);

/* Of the level set of a function that falls outward. The Hessian is xx, yy, zz, xy, xz, yz. */
ISO_INLINE iso_shape iso_shape_of_level_set(iso_vec3 gradient, const double hessian[6])
{
    const double factor = -1 / iso_length(gradient), *h = hessian;
    const iso_frame frame = iso_frame_around(iso_scale(gradient, factor));
    const iso_vec3 x = {h[0], h[3], h[4]}, y = {h[3], h[1], h[5]}, z = {h[4], h[5], h[2]};
    const iso_vec3 hu = {iso_dot(x, frame.u), iso_dot(y, frame.u), iso_dot(z, frame.u)};
    const iso_vec3 hv = {iso_dot(x, frame.v), iso_dot(y, frame.v), iso_dot(z, frame.v)};
    return (iso_shape){
        frame, {factor * iso_dot(hu, frame.u), factor * iso_dot(hu, frame.v), factor * iso_dot(hv, frame.v)}};
}

/* Where shapes go. The options' planar curvature is resolved. */
typedef struct iso_shape_store {
    iso_curvature *arrays;
    iso_curvature_options options;
} iso_shape_store;

iso_status iso_check_curvature_options(const iso_curvature_options *options, iso_context *context);
double iso_planar_curvature(const iso_curvature_options *options, double diagonal);
iso_status iso_allocate_curvature(iso_curvature *arrays, int64_t count, bool with_radius,
                                  iso_context *context);

/* Parks a shape in the arrays, for iso_finish_shapes. */
ISO_INLINE void iso_store_shape(const iso_shape_store *store, int64_t index, const iso_shape *shape,
                                iso_point_status status)
{
    const iso_curvature *out = store->arrays;
    const bool has_plane = iso_dot(shape->frame.normal, shape->frame.normal) > 0.5;
    iso_store3f(out->maximum_direction, index, shape->frame.u);
    iso_store3f(out->minimum_direction, index, shape->frame.v);
    out->mean[index] = has_plane ? (float)((shape->tensor.uu + shape->tensor.vv) / 2) : NAN;
    out->maximum[index] = (float)((shape->tensor.uu - shape->tensor.vv) / 2);
    out->minimum[index] = (float)shape->tensor.uv;
    out->status[index] = (uint8_t)status;
}

ISO_INLINE void iso_store_no_shape(const iso_shape_store *store, int64_t index, iso_point_status status)
{
    iso_store_shape(store, index, &(iso_shape){0}, status);
}

/* Turns the parked shapes from `start` up to `end` into the output. One that is not finite becomes NaN, and
 * degenerate unless its status gives another reason. */
void iso_finish_shapes(const iso_shape_store *store, int64_t start, int64_t end);

#endif
