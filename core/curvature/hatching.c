/* Each line leaves marks behind it. A line ends when it nears another's marks, and new ones start one spacing
 * to either side of a mark. */
#include "curvature/walker.h"

enum { MARKS_PER_SPACING = 4, MOST_IDLE_STEPS = 64 };

/* The area may hold this many squares of the spacing. */
static const double MOST_SQUARES = 1e6;

typedef struct mark {
    iso_walker walker;
    iso_vec3 position, normal;
    double along;  /* the signed length from its line's seed */
    int32_t line;  /* the line's first mark */
    int32_t older; /* in the same bucket */
} mark;

typedef struct hatcher {
    iso_direction_field field;
    iso_hatching_options options;
    iso_line_builder builder;
    iso_vec3 origin;
    double squares;
    mark *marks;
    int64_t mark_count, mark_capacity, sown;
    int32_t *buckets;
    uint64_t bucket_count;
} hatcher;

iso_hatching_options iso_hatching_default_options(void)
{
    return (iso_hatching_options){0};
}

/* Space is cut into cubes two spacings wide, so that the marks near a point lie in the eight nearest cubes.
 */
static int32_t *bucket_of(const hatcher *hatch, iso_vec3 position, iso_vec3 shift)
{
    const iso_vec3 cell =
        iso_add_scaled(shift, iso_sub(position, hatch->origin), 0.5 / hatch->options.spacing);
    const double indices[3] = {cell.x, cell.y, cell.z};
    uint64_t hash = 0;
    for (int axis = 0; axis < 3; axis++)
        hash = (hash + (uint64_t)(int64_t)floor(fabs(indices[axis]) < 1e15 ? indices[axis] : 0)) *
               UINT64_C(0x9e3779b97f4a7c15);
    return &hatch->buckets[(hash >> 24) % hatch->bucket_count];
}

static mark mark_of(const hatcher *hatch, const iso_walker *walker, int32_t line, double along)
{
    return (mark){*walker,
                  iso_walker_position(&hatch->field, walker),
                  iso_walker_normal(&hatch->field, walker),
                  along,
                  line,
                  -1};
}

static bool is_in_the_way(const hatcher *hatch, const mark *old, const mark *here, double distance)
{
    const iso_vec3 gap = iso_sub(old->position, here->position);
    return iso_dot(gap, gap) < distance * distance && iso_dot(old->normal, here->normal) > 0 &&
           (old->line != here->line || fabs(old->along - here->along) > 2 * distance) &&
           (!hatch->options.crossed || fabs(iso_dot(old->walker.heading, here->walker.heading)) > 0.7);
}

static bool is_crowded(const hatcher *hatch, const mark *here, double spacings)
{
    for (int corner = 0; corner < 8; corner++) {
        const iso_vec3 shift = {(corner & 1) - 0.5, (corner >> 1 & 1) - 0.5, (corner >> 2) - 0.5};
        for (int32_t old = *bucket_of(hatch, here->position, shift); old >= 0; old = hatch->marks[old].older)
            if (is_in_the_way(hatch, &hatch->marks[old], here, spacings * hatch->options.spacing))
                return true;
    }
    return false;
}

static iso_status leave_mark(hatcher *hatch, mark here)
{
    if (hatch->mark_count % 1024 == 0)
        ISO_TRY(iso_progress(hatch->builder.context,
                             (double)hatch->mark_count / (MARKS_PER_SPACING * hatch->squares)));
    ISO_TRY(iso_reserve(hatch->builder.context, &hatch->marks, &hatch->mark_capacity, hatch->mark_count + 1,
                        sizeof here));
    int32_t *bucket = bucket_of(hatch, here.position, (iso_vec3){0, 0, 0});
    here.older = *bucket;
    *bucket = (int32_t)hatch->mark_count;
    hatch->marks[hatch->mark_count++] = here;
    return ISO_OK;
}

static iso_status draw_to(hatcher *hatch, const iso_walker *walker)
{
    const iso_direction_field *field = &hatch->field;
    return iso_extend_line(&hatch->builder, (iso_line_point){iso_walker_position(field, walker),
                                                             iso_walker_normal(field, walker),
                                                             iso_walker_curvature(field, walker)});
}

/* The midpoint rule: heads as the field does halfway along the step. */
static bool step_along_field(const iso_direction_field *field, iso_walker *walker, double *distance)
{
    iso_walker scout = *walker;
    double reach = *distance;
    if (iso_advance(field, &scout, &reach) && iso_steer(field, &scout))
        walker->heading = iso_unit(iso_add(walker->heading, scout.heading));
    return iso_advance(field, walker, distance) && iso_steer(field, walker);
}

/* Draws one half of a line, and adds its length. */
static iso_status trace(hatcher *hatch, const mark *seed, double sign, double *length)
{
    const double stride = hatch->options.spacing / MARKS_PER_SPACING;
    iso_walker walker = seed->walker;
    walker.heading = iso_scale(walker.heading, sign);
    double along = 0, to_next_mark = stride;
    for (int idle = 0; idle < MOST_IDLE_STEPS;) {
        const iso_walker before = walker;
        double distance = to_next_mark;
        const bool goes_on = step_along_field(&hatch->field, &walker, &distance);
        const iso_vec3 move =
            iso_sub(iso_walker_position(&hatch->field, &walker), iso_walker_position(&hatch->field, &before));
        idle = iso_dot(move, before.heading) > 1e-4 * stride ? 0 : idle + 1;
        along += distance;
        to_next_mark -= distance;
        if (iso_dot(move, move) > 0)
            ISO_TRY(draw_to(hatch, &walker));
        if (goes_on && to_next_mark > 0.01 * stride)
            continue;
        /* The tip gets a mark too, or a later line could run up to it. */
        const mark here = mark_of(hatch, &walker, seed->line, sign * along);
        const bool ends = !goes_on || is_crowded(hatch, &here, 0.55);
        ISO_TRY(leave_mark(hatch, here));
        if (ends)
            break;
        to_next_mark = stride;
    }
    *length += along;
    return ISO_OK;
}

/* A stub is not drawn, but its marks stay, so that the place is not tried again. */
static iso_status try_seed(hatcher *hatch, iso_walker walker)
{
    if (!iso_steer(&hatch->field, &walker))
        return ISO_OK;
    const mark seed = mark_of(hatch, &walker, (int32_t)hatch->mark_count, 0);
    if (is_crowded(hatch, &seed, 0.9))
        return ISO_OK;
    double length = 0;
    ISO_TRY(leave_mark(hatch, seed));
    ISO_TRY(draw_to(hatch, &walker));
    ISO_TRY(trace(hatch, &seed, -1, &length));
    iso_reverse_line(&hatch->builder);
    ISO_TRY(trace(hatch, &seed, 1, &length));
    return iso_end_line(&hatch->builder, length >= hatch->options.spacing);
}

/* Walks one spacing square to the mark's line, and turns back to that line's heading. */
static bool step_aside(const hatcher *hatch, const mark *from, double side, iso_walker *walker)
{
    *walker = from->walker;
    walker->heading = iso_scale(iso_cross(from->normal, walker->heading), side);
    double left = hatch->options.spacing;
    for (int idle = 0; left > 0.01 * hatch->options.spacing;) {
        double distance = left;
        if (idle == MOST_IDLE_STEPS || !iso_advance(&hatch->field, walker, &distance))
            return false;
        idle = distance > 1e-5 * hatch->options.spacing ? 0 : idle + 1;
        left -= distance;
        walker->heading = iso_unit(iso_tangential(walker->heading, iso_walker_normal(&hatch->field, walker)));
    }
    walker->heading = iso_cross(walker->heading, iso_walker_normal(&hatch->field, walker));
    return true;
}

static iso_status spread(hatcher *hatch, iso_walker start)
{
    ISO_TRY(try_seed(hatch, start));
    for (; hatch->sown < hatch->mark_count; hatch->sown += 2)
        for (int side = -1; side <= 1; side += 2) {
            iso_walker walker;
            if (step_aside(hatch, &hatch->marks[hatch->sown], side, &walker))
                ISO_TRY(try_seed(hatch, walker));
        }
    hatch->sown = hatch->mark_count;
    return ISO_OK;
}

/* Every triangle is offered as a start, which reaches other parts, and pockets that the lines went around. */
static iso_status cover(hatcher *hatch)
{
    const iso_direction_field *field = &hatch->field;
    const iso_mesh *mesh = &field->on.surface.mesh;
    for (int64_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        const int32_t *corners = mesh->triangles + 3 * triangle;
        if (!iso_can_walk_on(field, corners))
            continue;
        const iso_vec3 heading =
            iso_unit(iso_load3f(field->directions, iso_point_of(&field->on.surface, corners[0])));
        iso_walker start = {{corners[0], corners[1], corners[2]}, {1.0 / 3, 1.0 / 3, 1.0 / 3}, heading};
        ISO_TRY(spread(hatch, start));
        start.heading = iso_cross(iso_walker_normal(field, &start), heading);
        if (hatch->options.crossed)
            ISO_TRY(spread(hatch, start));
        if (triangle % 65536 == 65535)
            ISO_TRY(iso_progress(hatch->builder.context, (double)triangle / mesh->triangle_count));
    }
    return iso_progress(hatch->builder.context, 1);
}

static iso_status draw(hatcher *hatch)
{
    iso_surface *surface = &hatch->field.on.surface;
    double area = 0;
    for (int32_t triangle = 0; triangle < surface->mesh.triangle_count; triangle++)
        area += iso_triangle_area(&surface->mesh, triangle);
    if (area == 0)
        return ISO_OK;
    double *spacing = &hatch->options.spacing;
    *spacing = *spacing > 0 ? *spacing : sqrt(area) / 100;
    hatch->squares = area / (*spacing * *spacing);
    if (hatch->squares > MOST_SQUARES)
        return iso_fail(hatch->builder.context, ISO_TOO_LARGE,
                        "A Spacing of %g is too fine for a surface this large. Choose at least %.2g.",
                        *spacing, 1.05 * sqrt(area / MOST_SQUARES));
    hatch->origin = iso_position(surface, surface->mesh.triangles[0]);
    hatch->bucket_count = (uint64_t)hatch->squares + (uint64_t)surface->mesh.triangle_count / 8 + 1;
    if (!(hatch->buckets = iso_arena_alloc(&surface->arena, (int64_t)hatch->bucket_count, sizeof(int32_t))))
        return ISO_OUT_OF_MEMORY;
    for (uint64_t bucket = 0; bucket < hatch->bucket_count; bucket++)
        hatch->buckets[bucket] = -1;
    return cover(hatch);
}

iso_status iso_hatch(const iso_mesh *mesh, const iso_curvature *curvature, const float *directions,
                     const iso_hatching_options *options, iso_context *context, iso_lines *lines)
{
    *lines = (iso_lines){0};
    if (!(options->spacing >= 0) || isinf(options->spacing))
        return iso_fail(context, ISO_INVALID_INPUT,
                        "Spacing is %g. Give a positive length, or 0 to pick one from the data.",
                        options->spacing);
    hatcher hatch = {.field = {.directions = directions, .four_way = options->four_way || options->crossed},
                     .options = *options,
                     .builder = {.context = context}};
    const iso_stage whole = iso_current_stage(context);
    iso_status status = iso_build_curved_surface(mesh, curvature, context, &hatch.field.on);
    if (status == ISO_OK)
        status = draw(&hatch);
    iso_enter_stage(context, whole, 0, 1);
    free(hatch.marks);
    iso_surface_free(&hatch.field.on.surface);
    return iso_finish_lines(&hatch.builder, status, lines);
}
