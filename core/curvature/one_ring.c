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

/* Curvatures of `mean` plus and minus `spread`, in the directions that fit the edges' curvatures best. */
static iso_tensor directed(double mean, double spread, iso_tensor fit)
{
    const double half = (fit.uu - fit.vv) / 2, fit_spread = sqrt(half * half + fit.uv * fit.uv);
    const double a = fit_spread > 0 ? spread * half / fit_spread : spread;
    return (iso_tensor){mean + a, fit_spread > 0 ? spread * fit.uv / fit_spread : 0, mean - a};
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
     * and its varying part counts four times. Its eigenvectors would lean towards wherever the edges crowd.
     */
    const double spread = 2 * sqrt(sums.kc * sums.kc + sums.ks * sums.ks) / sums.weight;
    return (iso_shape){frame, directed(sums.k / sums.weight, spread, iso_fit_curves(&sums))};
}

typedef struct meyer_sums {
    iso_vec3 area_gradient;
    double area;           /* the mixed one */
    double turn_x, turn_y; /* a complex number whose argument is the sum of the angles */
    int half_turns;
    iso_curve_sums curves;
} meyer_sums;

/* Multiplying complex numbers adds their angles without an arc tangent for each. */
ISO_INLINE void add_angle(meyer_sums *sums, double cosine, double sine)
{
    const double x = sums->turn_x * cosine - sums->turn_y * sine,
                 y = sums->turn_x * sine + sums->turn_y * cosine;
    const int wraps = (y < 0) | ((y == 0) & (x < 0));
    sums->turn_x = x * (1 - 2 * wraps);
    sums->turn_y = fabs(y);
    sums->half_turns += wraps;
}

/* The triangle between the edges a and b, which are given in the vertex's frame. */
ISO_INLINE void add_triangle(meyer_sums *sums, iso_vec3 a, iso_vec3 b)
{
    const double aa = iso_dot(a, a), bb = iso_dot(b, b), ab = iso_dot(a, b);
    const double twice_area = iso_length(iso_cross(a, b)), inverse = 1 / aa;
    /* Around a closed fan, these factors' lengths multiply to 1. */
    add_angle(sums, ab * inverse, twice_area * inverse);
    if (!(twice_area > 1e-9 * (aa + bb)))
        return;
    const double scale = 1 / twice_area, facing_a = (bb - ab) * scale,
                 facing_b = (aa - ab) * scale; /* cotangents */
    sums->area_gradient = iso_add_scaled(iso_add_scaled(sums->area_gradient, a, -facing_a), b, -facing_b);
    /* Voronoi's area, or else a quarter or a half of an obtuse triangle. */
    const double areas[3] = {aa * facing_a + bb * facing_b, twice_area, 2 * twice_area};
    sums->area += areas[2 * (ab < 0) + ((ab > aa) | (ab > bb))] / 8;
    iso_add_curve(&sums->curves, a.x, a.y, -2 * a.z * inverse, aa);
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
    return (iso_shape){frame, directed(mean, spread, iso_fit_curves_with_mean(&sums.curves, mean))};
}
