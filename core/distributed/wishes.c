#include "distributed/wishes.h"

#include "base/context.h"
#include "base/memory.h"
#include "contour/locate.h"
#include "distributed/fetch.h"

enum { AROUND_SEED = 4 };

static bool is_in_range(const iso_summary *summary, double level)
{
    return summary->has_range && summary->range[0] <= level && level <= summary->range[1];
}

static iso_status request_levels(const iso_contour_block *block, const iso_contour_options *options,
                                 iso_context *context, iso_requests *requests)
{
    for (int32_t i = 0; i == 0 || i < options->isovalue_count; i++) {
        const double level = options->isovalue_count > 0 ? options->isovalues[i] : block->default_levels[0];
        if (is_in_range(&block->summary, level) && !iso_is_repeated_isovalue(options, i))
            ISO_TRY(iso_add_request(requests, (iso_request){.level = level, .arc = -1}, context));
    }
    return ISO_OK;
}

static void fold_nearest(void *into, const void *from, int64_t count)
{
    (void)count;
    iso_nearest *a = into;
    const iso_nearest *b = from;
    if (b->square < a->square || (b->square == a->square && b->edge < a->edge))
        *a = *b;
}

typedef struct point_search {
    iso_team *team;
    const iso_contour_block *block;
    const iso_cutter *cutter;
    iso_requests *requests;
} point_search;

static iso_status request_nearest(const point_search *search, double level, iso_vec3 point, bool *found)
{
    iso_team *team = search->team;
    iso_nearest nearest = {INFINITY, 0};
    if (search->cutter && isfinite(level))
        ISO_TRY(iso_nearest_contour(&search->cutter->space, level, point, team->context, &nearest));
    if (search->cutter && isfinite(nearest.square))
        nearest.edge = (uint64_t)iso_edge_in_whole(search->cutter, nearest.edge).number;
    ISO_TRY(iso_team_fold(team, iso_everyone(team), &nearest, 1, sizeof nearest, fold_nearest));
    *found = isfinite(nearest.square);
    return *found && is_in_range(&search->block->summary, level)
               ? iso_add_request(search->requests, (iso_request){level, nearest.edge, -1}, team->context)
               : ISO_OK;
}

static iso_status request_points(const point_search *search, const iso_contour_options *options)
{
    bool found;
    for (int32_t i = 0; i < options->seed_point_count && options->isovalue_count == 0; i++) {
        const iso_vec3 point = iso_load3(options->seed_points, i);
        double level = search->team->rank == 0 ? search->block->default_levels[i] : 0;
        ISO_TRY(iso_team_broadcast(search->team, &level, sizeof level));
        ISO_TRY(request_nearest(search, level, point, &found));
        if (!found)
            iso_warn_of_no_contour(point, level, search->team->context);
    }
    for (int32_t level = 0; level < options->isovalue_count; level++)
        for (int32_t i = 0; i < options->seed_point_count && !iso_is_repeated_isovalue(options, level); i++)
            ISO_TRY(request_nearest(search, options->isovalues[level], iso_load3(options->seed_points, i),
                                    &found));
    return ISO_OK;
}

iso_status iso_share_requests(iso_team *team, const iso_contour_block *block, const iso_cutter *cutter,
                              const iso_contour_options *options, iso_requests *requests)
{
    if (options->mode == ISO_SEED_POINTS)
        return request_points(&(point_search){team, block, cutter, requests}, options);
    if (team->rank == 0)
        ISO_TRY(options->mode == ISO_SEED_LEVEL
                    ? request_levels(block, options, team->context, requests)
                    : iso_request_arcs(&block->guide->tree, options, team->context, requests));
    int64_t count = requests->count;
    ISO_TRY(iso_team_broadcast(team, &count, sizeof count));
    ISO_TRY(
        iso_reserve(team->context, &requests->items, &requests->capacity, count, sizeof *requests->items));
    requests->count = count;
    return iso_team_broadcast(team, requests->items, (size_t)count * sizeof *requests->items);
}

/* It starts at even indices, so that five tetrahedra keep their parity. */
static iso_box box_around(const iso_grid *whole, iso_vec3 point)
{
    double inverse[3][3];
    iso_grid_inverse(whole, inverse);
    iso_box box;
    for (int axis = 0; axis < 3; axis++) {
        const double index =
            iso_dot(iso_load3(inverse[axis], 0), iso_sub(point, iso_load3(whole->origin, 0)));
        const int64_t size = whole->size[axis], centre = (int64_t)fmin(fmax(index, 0), (double)size - 1);
        box.first[axis] = centre > AROUND_SEED ? (centre - AROUND_SEED) / 2 * 2 : 0;
        box.end[axis] = centre + AROUND_SEED + 1 < size ? centre + AROUND_SEED + 1 : size;
    }
    return box;
}

static iso_status value_in_box(const iso_grid *whole, const iso_box *box, const iso_array *values,
                               iso_interpolant interpolant, iso_vec3 point, iso_context *context,
                               double *value)
{
    const iso_grid grid = iso_grid_of_box(whole, box);
    const iso_field field = iso_image_field(&grid, values);
    iso_space space;
    ISO_TRY(iso_space_init(&space, &field, interpolant, ISO_OPEN, context));
    return iso_value_at(&space, point, context, value);
}

iso_status iso_block_values_at_seeds(iso_team *team, const iso_grid *whole, const iso_box *held,
                                     const iso_array *values, const iso_contour_options *options,
                                     double *found)
{
    for (int32_t i = 0; i < options->seed_point_count; i++) {
        const iso_vec3 point = iso_load3(options->seed_points, i);
        const iso_box box = team->rank == 0 ? box_around(whole, point) : (iso_box){0};
        void *copy;
        ISO_TRY(iso_fetch(team, held, values->data, iso_type_size(values->type), &box, &copy));
        const iso_array near = {copy ? copy : values->data, values->type, iso_box_count(&box)};
        const iso_status status = team->rank == 0 ? value_in_box(whole, &box, &near, options->interpolant,
                                                                 point, team->context, &found[i])
                                                  : ISO_OK;
        free(copy);
        ISO_TRY(status);
    }
    return ISO_OK;
}
