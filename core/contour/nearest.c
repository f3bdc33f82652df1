/* The contour nearest to a point. On an image the search starts in a small box, and widens it until the
 * nearest facet found is nearer than the box's walls. */
#include "base/context.h"
#include "base/memory.h"
#include "contour/frame.h"
#include "contour/locate.h"
#include "contour/place.h"

enum { FIRST_RADIUS = 4, POINTS_PER_THREAD = 1 << 12 };

static iso_nearest nearest_facet(const iso_sheet *sheet, const iso_vec3 *positions, iso_vec3 point)
{
    iso_nearest best = {INFINITY, 0};
    for (int64_t facet = 0; facet < sheet->facet_count; facet++) {
        const int32_t *corners = sheet->corners + facet * sheet->facet_size;
        iso_vec3 at[3] = {positions[corners[0]]};
        double size = 0, weights[4];
        for (int i = 1; i < sheet->facet_size; i++) {
            at[i] = positions[corners[i]];
            size += iso_length(iso_sub(at[i], at[0]));
        }
        const double clearance = iso_length(iso_sub(point, at[0])) - size;
        if (clearance > 0 && clearance * clearance >= best.square)
            continue;
        const double square = iso_nearest_in_simplex(at, sheet->facet_size, point, weights);
        if (square < best.square)
            best = (iso_nearest){square, sheet->edges[corners[0]]};
    }
    return best;
}

iso_status iso_nearest_contour(const iso_space *space, double level, iso_vec3 point, iso_context *context,
                               iso_nearest *nearest)
{
    iso_sheet sheet;
    iso_status status = iso_sweep(space, level, context, &sheet);
    iso_vec3 *positions = status == ISO_OK ? iso_alloc(context, sheet.point_count, sizeof *positions) : NULL;
    if (positions) {
#pragma omp parallel for num_threads(iso_threads(context)) if (sheet.point_count > POINTS_PER_THREAD)
        for (int32_t i = 0; i < sheet.point_count; i++)
            positions[i] = iso_cut_edge(space, sheet.edges[i], level).position;
        *nearest = nearest_facet(&sheet, positions, point);
    } else if (status == ISO_OK) {
        status = ISO_OUT_OF_MEMORY;
    }
    free(positions);
    iso_free_sheet(&sheet);
    return status;
}

/* The least distance between two neighbouring layers of an image's cells. */
static double layer_distance(const iso_complex *complex)
{
    double inverse[3][3], steepest = 0;
    iso_grid_inverse(&complex->field.grid, inverse);
    for (int axis = 0; axis < complex->dimension; axis++)
        steepest = fmax(steepest, iso_length(iso_load3(inverse[complex->axis[axis]], 0)));
    return 1 / steepest;
}

static iso_status search_outwards(const iso_space *space, double level, iso_vec3 point, iso_context *context,
                                  iso_nearest *nearest)
{
    if (space->complex.field.kind != ISO_IMAGE)
        return iso_nearest_contour(space, level, point, context, nearest);
    const int32_t centre = iso_nearest_grid_vertex(&space->complex, point);
    iso_space box = *space;
    for (int64_t radius = FIRST_RADIUS;; radius *= 2) {
        int32_t first[3], end[3];
        const bool all = iso_cells_around(&space->complex, centre, radius, first, end);
        iso_space_restrict(&box, first, end);
        ISO_TRY(iso_nearest_contour(&box, level, point, context, nearest));
        /* The point is up to a cell off the centre, and body-centred simplices reach half a cell further. */
        if (all || sqrt(nearest->square) < (double)(radius - 2) * layer_distance(&space->complex))
            return ISO_OK;
    }
}

static iso_status request_nearest(const iso_space *space, double level, iso_vec3 point, iso_context *context,
                                  iso_requests *requests)
{
    iso_nearest nearest = {INFINITY, 0};
    if (isfinite(level))
        ISO_TRY(search_outwards(space, level, point, context, &nearest));
    if (isinf(nearest.square))
        return ISO_OK;
    return iso_add_request(requests, (iso_request){level, nearest.edge, -1}, context);
}

void iso_warn_of_no_contour(iso_vec3 point, double value, iso_context *context)
{
    iso_warn(context,
             "No contour passes through the seed point (%g, %g, %g), where the value is %g. "
             "Move the point, or give an isovalue.",
             point.x, point.y, point.z, value);
}

iso_status iso_request_points(const iso_space *whole, const iso_space *space,
                              const iso_contour_options *options, iso_context *context,
                              iso_requests *requests)
{
    for (int32_t i = 0; i < options->seed_point_count; i++) {
        const iso_vec3 point = iso_load3(options->seed_points, i);
        const int64_t before = requests->count;
        double value;
        ISO_TRY(iso_value_at(whole, point, context, &value));
        if (options->isovalue_count > 0)
            continue;
        ISO_TRY(request_nearest(space, value, point, context, requests));
        if (requests->count == before)
            iso_warn_of_no_contour(point, value, context);
    }
    for (int32_t level = 0; level < options->isovalue_count; level++)
        for (int32_t i = 0; i < options->seed_point_count && !iso_is_repeated_isovalue(options, level); i++)
            ISO_TRY(request_nearest(space, options->isovalues[level], iso_load3(options->seed_points, i),
                                    context, requests));
    return ISO_OK;
}
