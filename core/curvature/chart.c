#include "curvature/chart.h"

#include "curvature/least_squares.h"

void iso_chart_free(iso_chart *chart)
{
    iso_neighbors_free(&chart->around);
    free(chart->points);
    free(chart->distances);
    free(chart->queue);
    free(chart->springs);
}

static iso_status place_points(iso_chart *chart)
{
    const iso_neighbors *around = &chart->around;
    iso_context *context = around->context;
    ISO_TRY(
        iso_reserve(context, &chart->points, &chart->point_capacity, around->count, sizeof *chart->points));
    ISO_TRY(
        iso_reserve(context, &chart->distances, &chart->distance_capacity, around->count, sizeof(double)));
    ISO_TRY(iso_reserve(context, &chart->queue, &chart->queue_capacity, around->count, sizeof(int32_t)));
    for (int32_t place = 0; place < around->count; place++) {
        const iso_vec3 offset = iso_to_frame(&chart->frame, iso_offset_of(around, place));
        chart->points[place] = (iso_chart_point){.offset = offset, .u = offset.x, .v = offset.y};
    }
    return ISO_OK;
}

static iso_status gather_rings(iso_neighbors *around, int32_t centre, int rings)
{
    ISO_TRY(iso_gather_rings(around, centre, rings));
    iso_neighbors_trim(around, INFINITY, NULL);
    return ISO_OK;
}

static iso_status gather(iso_chart *chart, int32_t centre, const iso_curvature_options *options)
{
    iso_neighbors *around = &chart->around;
    if (options->neighborhood == ISO_NEIGHBORHOOD_RINGS)
        return gather_rings(around, centre, options->rings);
    ISO_TRY(iso_gather_ball(around, centre, options->radius));
    iso_neighbors_trim(around, options->radius, NULL);
    if (options->neighborhood == ISO_NEIGHBORHOOD_GEODESIC) {
        /* No way along the surface is shorter than the straight one, so the ball holds the disc. */
        ISO_TRY(place_points(chart));
        iso_find_polar_coordinates(chart);
        iso_neighbors_trim(around, options->radius, chart->distances);
    }
    return ISO_OK;
}

static void align_with_frame(iso_chart *chart)
{
    const iso_chart_point centre = chart->points[0];
    iso_least_squares problem = {.size = 2};
    for (int32_t place = 0; place < chart->around.count; place++) {
        const iso_chart_point *point = &chart->points[place];
        iso_add_equation(&problem, (double[]){point->u - centre.u, point->v - centre.v}, point->offset);
    }
    iso_vec3 map[ISO_MOST_UNKNOWNS];
    iso_solve_least_squares(&problem, map);
    for (int32_t place = 0; place < chart->around.count; place++) {
        iso_chart_point *point = &chart->points[place];
        const iso_vec3 image =
            iso_add_scaled(iso_scale(map[0], point->u - centre.u), map[1], point->v - centre.v);
        point->u = image.x;
        point->v = image.y;
    }
}

static void lay_out_polar(iso_chart *chart)
{
    iso_find_polar_coordinates(chart);
    for (int32_t place = 0; place < chart->around.count; place++) {
        iso_chart_point *point = &chart->points[place];
        point->u = chart->distances[place] * cos(point->angle);
        point->v = chart->distances[place] * sin(point->angle);
    }
}

iso_status iso_make_chart(iso_chart *chart, int32_t centre, const iso_curvature_options *options,
                          int32_t least)
{
    iso_neighbors *around = &chart->around;
    chart->frame = iso_frame_around(iso_unit(iso_load3f(around->normals, centre)));
    ISO_TRY(gather(chart, centre, options));
    for (int rings = 2; rings <= 3 && around->count < least; rings++)
        ISO_TRY(gather_rings(around, centre, rings));
    ISO_TRY(place_points(chart));
    if (options->parametrization == ISO_PARAMETRIZATION_PROJECTION)
        return ISO_OK;
    lay_out_polar(chart);
    if (options->parametrization == ISO_PARAMETRIZATION_HARMONIC)
        ISO_TRY(iso_relax_harmonically(chart));
    align_with_frame(chart);
    return ISO_OK;
}
