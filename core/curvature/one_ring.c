#include "curvature/one_ring.h"

ISO_INLINE iso_vec3 edge_to(const iso_surface *surface, int32_t vertex, int32_t neighbor)
{
    return iso_sub(iso_position(surface, neighbor), iso_position(surface, vertex));
}

/* Of the circle that touches the tangent plane at the origin and passes through the edge's end. */
ISO_INLINE double circle_curvature(iso_vec3 local_edge)
{
    return -2 * local_edge.z / iso_dot(local_edge, local_edge);
}

iso_vec3 iso_vertex_normal(const iso_surface *surface, int32_t vertex)
{
    iso_vec3 sum = {0, 0, 0};
    double size = 0;
    for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1]; spoke++) {
        if (surface->next[spoke] < 0)
            continue;
        const iso_vec3 a = edge_to(surface, vertex, surface->to[spoke]);
        const iso_vec3 b = edge_to(surface, vertex, surface->next[spoke]);
        const double weight = 1 / (iso_dot(a, a) * iso_dot(b, b));
        sum = iso_add_scaled(sum, iso_cross(a, b), weight);
        size += weight;
    }
    /* Collinear or back-to-back triangles leave only rounding errors. */
    return iso_dot(sum, sum) > 1e-20 * size ? iso_unit(sum) : (iso_vec3){0, 0, 0};
}

iso_shape iso_normal_fit_shape(const iso_surface *surface, int32_t vertex)
{
    const iso_frame frame = iso_frame_around(iso_vertex_normal(surface, vertex));
    iso_curve_sums sums = {0};
    for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1]; spoke++) {
        const iso_vec3 edge = iso_to_frame(&frame, edge_to(surface, vertex, surface->to[spoke]));
        iso_add_curve(&sums, edge.x, edge.y, circle_curvature(edge), 1);
    }
    return (iso_shape){frame, iso_fit_curves(&sums)};
}

iso_shape iso_taubin_shape(const iso_surface *surface, int32_t vertex)
{
    const iso_frame frame = iso_frame_around(iso_vertex_normal(surface, vertex));
    if (surface->kind[vertex] != ISO_VERTEX_INTERIOR)
        return (iso_shape){frame, ISO_NO_TENSOR};
    const int32_t start = surface->first[vertex], end = surface->first[vertex + 1];
    iso_vec3 edge = iso_to_frame(&frame, edge_to(surface, vertex, surface->to[start]));
    double area_before =
        iso_length(iso_cross(iso_to_frame(&frame, edge_to(surface, vertex, surface->to[end - 1])), edge));
    iso_curve_sums sums = {0};
    for (int32_t spoke = start; spoke < end; spoke++) {
        const iso_vec3 following = iso_to_frame(&frame, edge_to(surface, vertex, surface->next[spoke]));
        const double area = iso_length(iso_cross(edge, following));
        iso_add_curve(&sums, edge.x, edge.y, circle_curvature(edge), area_before + area);
        area_before = area;
        edge = following;
    }
    /* The sum's eigenvalues m1, m2 give the curvatures 3 m1 - m2 and 3 m2 - m1: its trace stays the mean,
     * and its varying part counts four times. */
    const double mean = sums.k / sums.weight, a = 2 * sums.kc / sums.weight, b = 2 * sums.ks / sums.weight;
    return (iso_shape){frame, {mean + a, b, mean - a}};
}

typedef struct meyer_sums {
    iso_vec3 area_gradient;
    double area;           /* the mixed one */
    double turn_x, turn_y; /* a complex number whose argument is the sum of the angles */
    int half_turns;
    iso_curve_sums curves;
} meyer_sums;

/* Multiplying unit complex numbers adds their angles without an arc tangent for each. */
ISO_INLINE void add_angle(meyer_sums *sums, double cosine, double sine)
{
    const double x = sums->turn_x * cosine - sums->turn_y * sine,
                 y = sums->turn_x * sine + sums->turn_y * cosine;
    const bool wraps = y < 0 || (y == 0 && x < 0);
    sums->turn_x = wraps ? -x : x;
    sums->turn_y = wraps ? -y : y;
    sums->half_turns += wraps;
}

/* The triangle between the edges a and b, which are given in the vertex's frame. */
ISO_INLINE void add_triangle(meyer_sums *sums, iso_vec3 a, iso_vec3 b)
{
    const double aa = iso_dot(a, a), bb = iso_dot(b, b), ab = iso_dot(a, b);
    const double twice_area = iso_length(iso_cross(a, b)), inverse_lengths = 1 / sqrt(aa * bb);
    add_angle(sums, ab * inverse_lengths, twice_area * inverse_lengths);
    if (!(twice_area * inverse_lengths > 1e-9))
        return;
    const double facing_a = (bb - ab) / twice_area, facing_b = (aa - ab) / twice_area; /* cotangents */
    sums->area_gradient = iso_add_scaled(iso_add_scaled(sums->area_gradient, a, -facing_a), b, -facing_b);
    sums->area += ab < 0                         ? twice_area / 4
                  : facing_a < 0 || facing_b < 0 ? twice_area / 8
                                                 : (aa * facing_a + bb * facing_b) / 8;
    iso_add_curve(&sums->curves, a.x, a.y, circle_curvature(a), aa);
}

iso_shape iso_meyer_shape(const iso_surface *surface, int32_t vertex)
{
    const iso_frame frame = iso_frame_around(iso_vertex_normal(surface, vertex));
    if (surface->kind[vertex] != ISO_VERTEX_INTERIOR)
        return (iso_shape){frame, ISO_NO_TENSOR};
    meyer_sums sums = {.turn_x = 1};
    iso_vec3 edge = iso_to_frame(&frame, edge_to(surface, vertex, surface->to[surface->first[vertex]]));
    for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1]; spoke++) {
        const iso_vec3 following = iso_to_frame(&frame, edge_to(surface, vertex, surface->next[spoke]));
        add_triangle(&sums, edge, following);
        edge = following;
    }
    const double mean = copysign(iso_length(sums.area_gradient), sums.area_gradient.z) / (4 * sums.area);
    const double gaussian = (ISO_PI * (2 - sums.half_turns) - atan2(sums.turn_y, sums.turn_x)) / sums.area;
    const double spread = mean * mean > gaussian ? sqrt(mean * mean - gaussian) : 0;

    /* The edges' curvatures give the directions only. */
    const iso_tensor fit = iso_fit_curves_with_mean(&sums.curves, mean);
    const double half = fit.uu - mean, fit_spread = sqrt(half * half + fit.uv * fit.uv);
    const double a = fit_spread > 0 ? spread * half / fit_spread : spread;
    return (iso_shape){frame, {mean + a, fit_spread > 0 ? spread * fit.uv / fit_spread : 0, mean - a}};
}
