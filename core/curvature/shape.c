#include "curvature/shape.h"

/* Solves for the part of the tensor that varies with the angle. Where the tangents leave a component of it
 * open, as two pairs of opposite ones do, the damping makes that component 0. */
static iso_tensor solve_varying_part(const iso_curve_sums *sums, double mean, double cc, double cs, double ss,
                                     double *a, double *b)
{
    const double damping = 1e-7 * sums->weight;
    const double kc = sums->kc - mean * sums->c, ks = sums->ks - mean * sums->s;
    const double inverse = 1 / ((cc + damping) * (ss + damping) - cs * cs);
    *a = ((ss + damping) * kc - cs * ks) * inverse;
    *b = ((cc + damping) * ks - cs * kc) * inverse;
    return (iso_tensor){mean + *a, *b, mean - *a};
}

iso_tensor iso_fit_curves(const iso_curve_sums *sums)
{
    const double inverse = 1 / sums->weight, c = sums->c * inverse, s = sums->s * inverse;
    double a, b;
    const iso_tensor tensor = solve_varying_part(sums, sums->k * inverse, sums->cc - c * sums->c,
                                                 sums->cs - c * sums->s, sums->ss - s * sums->s, &a, &b);
    const double shift = a * c + b * s;
    return (iso_tensor){tensor.uu - shift, tensor.uv, tensor.vv - shift};
}

iso_tensor iso_fit_curves_with_mean(const iso_curve_sums *sums, double mean)
{
    double a, b;
    return solve_varying_part(sums, mean, sums->cc, sums->cs, sums->ss, &a, &b);
}

iso_shape iso_shape_of_derivatives(const iso_vec3 derivatives[5], iso_vec3 outward)
{
    const iso_vec3 du = derivatives[0], dv = derivatives[1], across = iso_unit(iso_cross(du, dv));
    const iso_frame frame = iso_frame_around(iso_scale(across, iso_dot(across, outward) < 0 ? -1 : 1));
    const double l = -iso_dot(derivatives[2], frame.normal), m = -iso_dot(derivatives[3], frame.normal),
                 n = -iso_dot(derivatives[4], frame.normal);

    /* The steps (p, q) in the parameters that move by one unit along each axis of the frame. */
    const iso_vec3 a = iso_to_frame(&frame, du), b = iso_to_frame(&frame, dv);
    const double inverse = iso_dot(across, across) > 0 ? 1 / (a.x * b.y - a.y * b.x) : NAN;
    const double p1 = b.y * inverse, q1 = -a.y * inverse, p2 = -b.x * inverse, q2 = a.x * inverse;
    return (iso_shape){frame,
                       {l * p1 * p1 + 2 * m * p1 * q1 + n * q1 * q1,
                        l * p1 * p2 + m * (p1 * q2 + p2 * q1) + n * q1 * q2,
                        l * p2 * p2 + 2 * m * p2 * q2 + n * q2 * q2}};
}
