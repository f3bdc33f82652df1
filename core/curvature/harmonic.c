/* The harmonic map of a chart onto a disc. */
#include "curvature/chart.h"

/* Stretches the layout until its points spread alike in all directions, so that the disc distorts it least.
 */
static void make_round(iso_chart *chart)
{
    double uu = 0, uv = 0, vv = 0;
    for (int32_t place = 0; place < chart->around.count; place++) {
        const iso_chart_point *point = &chart->points[place];
        uu += point->u * point->u;
        uv += point->u * point->v;
        vv += point->v * point->v;
    }
    const double shear = uv / uu, rest = vv - shear * uv;
    for (int32_t place = 0; place < chart->around.count; place++) {
        iso_chart_point *point = &chart->points[place];
        point->v = (point->v - shear * point->u) / sqrt(rest);
        point->u /= sqrt(uu);
    }
}

static bool has_whole_fan(const iso_neighbors *around, int32_t place)
{
    const iso_surface *surface = around->surface;
    const int32_t vertex = around->vertices[place];
    if (place > 0 && !iso_is_passable(surface, vertex))
        return false;
    for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1]; spoke++)
        if (iso_place_of(around, surface->to[spoke]) < 0)
            return false;
    return true;
}

/* Appends the springs of an inner vertex, with cotangent weights that are kept positive and add up to 1. */
static iso_status add_springs(iso_chart *chart, int32_t place, int64_t *count)
{
    const iso_neighbors *around = &chart->around;
    const iso_surface *surface = around->surface;
    const int32_t start = surface->first[around->vertices[place]];
    const int32_t valence = surface->first[around->vertices[place] + 1] - start;
    ISO_TRY(iso_reserve(around->context, &chart->springs, &chart->spring_capacity, *count + valence,
                        sizeof(iso_spring)));
    iso_spring *springs = chart->springs + *count;
    for (int32_t i = 0; i < valence; i++)
        springs[i] = (iso_spring){place, iso_place_of(around, surface->to[start + i]), 0};
    for (int32_t i = 0; i < valence; i++) {
        iso_spring *following = &springs[(i + 1) % valence];
        const iso_vec3 a = iso_sub(chart->points[springs[i].to].offset, chart->points[place].offset);
        const iso_vec3 b = iso_sub(chart->points[following->to].offset, chart->points[place].offset);
        const double area = fmax(iso_length(iso_cross(a, b)), 1e-6 * (iso_dot(a, a) + iso_dot(b, b)));
        springs[i].weight += iso_dot(b, iso_sub(b, a)) / area;
        following->weight += iso_dot(a, iso_sub(a, b)) / area;
    }
    double sum = 0;
    for (int32_t i = 0; i < valence; i++)
        sum += springs[i].weight = fmax(springs[i].weight, 1e-3);
    for (int32_t i = 0; i < valence; i++)
        springs[i].weight /= sum;
    *count += valence;
    return ISO_OK;
}

/* One sweep of over-relaxation. Returns the largest move. */
static double sweep(iso_chart *chart, int64_t count, double factor)
{
    double largest = 0, u = 0, v = 0;
    for (int64_t i = 0; i < count; i++) {
        const iso_spring *spring = &chart->springs[i];
        iso_chart_point *point = &chart->points[spring->from];
        u += spring->weight * (chart->points[spring->to].u - point->u);
        v += spring->weight * (chart->points[spring->to].v - point->v);
        if (i + 1 < count && spring[1].from == spring->from)
            continue;
        point->u += factor * u;
        point->v += factor * v;
        largest = fabs(u) + fabs(v) > largest ? fabs(u) + fabs(v) : largest;
        u = v = 0;
    }
    return largest;
}

iso_status iso_relax_harmonically(iso_chart *chart)
{
    const iso_neighbors *around = &chart->around;
    /* Where the surface itself ends, the neighbourhood is no disc, and its layout stays as it is. */
    for (int32_t place = 0; place < around->count; place++)
        if (around->surface->kind[around->vertices[place]] != ISO_VERTEX_INTERIOR)
            return ISO_OK;
    make_round(chart);
    /* The disc in which this many points have the unit spread that they were given. */
    const double radius = 2 / sqrt(around->count);
    int64_t count = 0;
    for (int32_t place = 0; place < around->count; place++) {
        iso_chart_point *point = &chart->points[place];
        const double distance = hypot(point->u, point->v);
        if (has_whole_fan(around, place)) {
            ISO_TRY(add_springs(chart, place, &count));
        } else if (distance > 0) {
            point->u *= radius / distance;
            point->v *= radius / distance;
        }
    }
    const double across = sqrt(around->count), factor = fmax(1, 2 / (1 + 3.5 / across));
    for (int sweeps = 0; sweeps < 20 * across && sweep(chart, count, factor) > 1e-6 * radius; sweeps++)
        continue;
    return ISO_OK;
}
