/* Geodesic polar coordinates around a chart's centre. */
#include "curvature/chart.h"

typedef struct front {
    iso_chart *chart;
    int32_t head, size; /* of the ring buffer in the chart's queue */
} front;

static double angle_between(iso_vec3 a, iso_vec3 b)
{
    return atan2(iso_length(iso_cross(a, b)), iso_dot(a, b));
}

/* The angles of a closed fan are scaled to a full turn. The first one is the projection's. */
static void lay_out_first_ring(iso_chart *chart)
{
    const iso_neighbors *around = &chart->around;
    iso_chart_point *points = chart->points;
    const int32_t last = around->first_ring_end - 1;
    points[1].angle = 0;
    for (int32_t place = 2; place <= last; place++)
        points[place].angle =
            points[place - 1].angle + angle_between(points[place - 1].offset, points[place].offset);
    const double total = points[last].angle + angle_between(points[last].offset, points[1].offset);
    const bool closed = around->surface->kind[around->vertices[0]] == ISO_VERTEX_INTERIOR && total > 0;
    const double start = atan2(points[1].offset.y, points[1].offset.x);
    for (int32_t place = 1; place <= last; place++) {
        points[place].angle = start + points[place].angle * (closed ? 2 * ISO_PI / total : 1);
        chart->distances[place] = iso_length(points[place].offset);
    }
}

static void enqueue(front *wave, int32_t place)
{
    iso_chart *chart = wave->chart;
    if (!chart->points[place].queued)
        chart->queue[(wave->head + wave->size++) % chart->around.count] = place;
    chart->points[place].queued = true;
}

/* Unfolds the triangle (a, b, target) beside the one that a and b make with the centre. If the straight line
 * from the centre misses the edge between them, the way leads through a. */
static void reach(front *wave, int32_t a, int32_t b, int32_t target)
{
    iso_chart *chart = wave->chart;
    iso_chart_point *points = chart->points;
    if (target < chart->around.first_ring_end)
        return;
    const iso_vec3 side = iso_sub(points[target].offset, points[a].offset);
    const double to_a = chart->distances[a];
    double distance = to_a + iso_length(side), angle = points[a].angle;
    if (b > 0 && isfinite(chart->distances[b])) {
        const iso_vec3 edge = iso_sub(points[b].offset, points[a].offset);
        const double length = iso_length(edge), to_b = chart->distances[b];
        const double x = iso_dot(side, edge) / length, y = iso_length(iso_cross(side, edge)) / length;
        const double source_x = (to_a * to_a - to_b * to_b + length * length) / (2 * length);
        const double depth = sqrt(fmax(0, to_a * to_a - source_x * source_x));
        const double crossing = source_x + (x - source_x) * depth / (depth + y);
        const double straight = hypot(x - source_x, y + depth);
        if (depth > 0 && crossing >= 0 && crossing <= length &&
            straight < chart->distances[target] * (1 - 1e-6)) {
            const double first = atan2(-source_x, depth), whole = atan2(length - source_x, depth) - first;
            const double share = whole > 0 ? (atan2(x - source_x, y + depth) - first) / whole : 0;
            distance = straight;
            angle += share * remainder(points[b].angle - angle, 2 * ISO_PI);
        }
    }
    if (distance < chart->distances[target] * (1 - 1e-6)) {
        chart->distances[target] = distance;
        points[target].angle = angle;
        enqueue(wave, target);
    }
}

static void spread_from(front *wave, int32_t place)
{
    const iso_neighbors *around = &wave->chart->around;
    const iso_surface *surface = around->surface;
    const int32_t vertex = around->vertices[place];
    if (!iso_is_passable(surface, vertex))
        return;
    for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1]; spoke++) {
        if (surface->next[spoke] < 0)
            continue;
        const int32_t left = iso_place_of(around, surface->to[spoke]),
                      right = iso_place_of(around, surface->next[spoke]);
        reach(wave, place, left, right);
        reach(wave, place, right, left);
    }
}

void iso_find_polar_coordinates(iso_chart *chart)
{
    const int32_t count = chart->around.count;
    for (int32_t place = 0; place < count; place++)
        chart->distances[place] = place ? INFINITY : 0;
    lay_out_first_ring(chart);
    front wave = {.chart = chart};
    for (int32_t place = 1; place < chart->around.first_ring_end; place++)
        enqueue(&wave, place);
    /* Distances only fall, and settle after a few visits each. */
    for (int64_t visits = 0; wave.size > 0 && visits < 16 * (int64_t)count; visits++) {
        const int32_t place = chart->queue[wave.head];
        wave.head = (wave.head + 1) % count;
        wave.size--;
        chart->points[place].queued = false;
        spread_from(&wave, place);
    }
    for (int32_t place = 1; place < count; place++)
        if (isinf(chart->distances[place])) {
            chart->distances[place] = iso_length(chart->points[place].offset);
            chart->points[place].angle = atan2(chart->points[place].offset.y, chart->points[place].offset.x);
        }
}
