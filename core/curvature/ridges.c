/* A ridge crosses an edge where the curvature's slope along its own direction changes from rising to falling.
 * A valley is a ridge of the surface turned inside out. */
#include "curvature/gradient.h"
#include "curvature/lines.h"

/* Where the curvatures are this alike, as a share of the larger, their directions are noise. */
static const double LEAST_ANISOTROPY = 0.1;

/* The least second derivative of the curvature, over its cube. An ellipse 4% longer than wide has this at its
 * ends; below it, the noise on a cylinder would make ridges. */
static const double LEAST_SHARPNESS = 0.25;

typedef struct crest {
    iso_vec3 direction;
    double curvature, slope; /* the curvature is 0 where there can be no ridge */
} crest;

typedef struct ridge_job {
    iso_curved_surface on;
    iso_line_builder builder;
    double sign, least_strength;
    crest *crests;
    bool *visited; /* per spoke */
} ridge_job;

typedef struct edge {
    int32_t from, to;
} edge;

static crest crest_at(const ridge_job *job, int32_t vertex)
{
    const iso_curvature *curvature = job->on.curvature;
    const int32_t point = iso_point_of(&job->on.surface, vertex);
    const float *values = job->sign > 0 ? curvature->maximum : curvature->minimum;
    const double own = job->sign * values[point],
                 difference = curvature->maximum[point] - curvature->minimum[point];
    if (!iso_has_curvature(&job->on, vertex) || difference >= 2 * own || difference <= LEAST_ANISOTROPY * own)
        return (crest){0};
    const iso_frame frame = iso_frame_at(curvature, point);
    const iso_vec3 direction = job->sign > 0 ? frame.u : frame.v;
    return (crest){direction, own,
                   job->sign * iso_dot(iso_vertex_gradient(&job->on.surface, values, vertex), direction)};
}

/* Whether a ridge crosses the edge, and at what share of its length. */
static bool is_crossed(const ridge_job *job, edge link, double *share)
{
    const crest *a = &job->crests[link.from], *b = &job->crests[link.to];
    if (a->curvature == 0 || b->curvature == 0)
        return false;
    const double flip = copysign(1, iso_dot(a->direction, b->direction)), other_slope = flip * b->slope;
    if ((a->slope < 0) == (other_slope < 0))
        return false;
    const iso_vec3 step =
        iso_sub(iso_position(&job->on.surface, link.to), iso_position(&job->on.surface, link.from));
    const double across = iso_dot(step, iso_add_scaled(a->direction, b->direction, flip)) / 2;
    const double curvature = (a->curvature + b->curvature) / 2, fall = a->slope - other_slope;
    /* Along an edge that runs with the ridge, rounding decides which end lies on which side. */
    const bool peaks = fall * across > 0 || fabs(across) < 0.1 * iso_length(step);
    *share = a->slope / fall;
    return peaks && fabs(fall) > LEAST_SHARPNESS * curvature * curvature * curvature *
                                     fmax(fabs(across), 0.1 * iso_length(step));
}

static bool *visit_of(const ridge_job *job, edge link)
{
    const iso_surface *surface = &job->on.surface;
    const int32_t from = surface->first[link.from + 1] - surface->first[link.from];
    const int32_t to = surface->first[link.to + 1] - surface->first[link.to];
    const bool forward = from != to ? from < to : link.from < link.to;
    return &job->visited[forward ? iso_spoke_to(surface, link.from, link.to)
                                 : iso_spoke_to(surface, link.to, link.from)];
}

static iso_status draw_crossing(ridge_job *job, edge link, double share)
{
    const iso_surface *surface = &job->on.surface;
    const iso_vec3 start = iso_position(surface, link.from);
    const iso_vec3 normal = iso_add_scaled(iso_scale(iso_vertex_frame(&job->on, link.from).normal, 1 - share),
                                           iso_vertex_frame(&job->on, link.to).normal, share);
    const double curvature =
        (1 - share) * job->crests[link.from].curvature + share * job->crests[link.to].curvature;
    *visit_of(job, link) = true;
    return iso_extend_line(
        &job->builder,
        (iso_line_point){iso_add_scaled(start, iso_sub(iso_position(surface, link.to), start), share),
                         iso_unit(normal), job->sign * curvature});
}

/* Goes on through the triangle on the edge's left, until the ridge ends or meets a drawn one. */
static iso_status follow(ridge_job *job, edge link)
{
    for (bool is_new = true; is_new;) {
        const int32_t apex = iso_vertex_left_of(&job->on.surface, link.from, link.to);
        double share;
        if (apex >= 0 && is_crossed(job, (edge){link.from, apex}, &share))
            link.to = apex;
        else if (apex >= 0 && is_crossed(job, (edge){apex, link.to}, &share))
            link.from = apex;
        else
            break;
        is_new = !*visit_of(job, link);
        ISO_TRY(draw_crossing(job, link, share));
    }
    return ISO_OK;
}

static iso_status draw_ridge(ridge_job *job, edge link, double share)
{
    iso_line_builder *builder = &job->builder;
    ISO_TRY(draw_crossing(job, link, share));
    ISO_TRY(follow(job, link));
    const iso_vec3 gap = iso_sub(builder->open[builder->open_count - 1].position, builder->open[0].position);
    if (builder->open_count < 4 || iso_dot(gap, gap) > 0) {
        iso_reverse_line(builder);
        ISO_TRY(follow(job, (edge){link.to, link.from}));
    }
    double strength = 0;
    for (const iso_line_point *point = builder->open + 1; point < builder->open + builder->open_count;
         point++)
        strength += fabs(point[-1].curvature + point->curvature) / 2 *
                    iso_length(iso_sub(point->position, point[-1].position));
    return iso_end_line(builder, strength >= job->least_strength);
}

static iso_status draw_ridges(ridge_job *job)
{
    iso_surface *surface = &job->on.surface;
    const int32_t count = surface->mesh.point_count;
    job->crests = iso_arena_alloc(&surface->arena, count, sizeof(crest));
    job->visited = iso_arena_zeroed(&surface->arena, surface->first[count], sizeof(bool));
    if (surface->arena.failed)
        return ISO_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(iso_threads(job->builder.context))
    for (int32_t vertex = 0; vertex < count; vertex++)
        job->crests[vertex] = crest_at(job, vertex);
    for (int32_t vertex = 0; vertex < count; vertex++) {
        if (vertex % 16384 == 0)
            ISO_TRY(iso_progress(job->builder.context, (double)vertex / count));
        for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1]; spoke++) {
            const edge link = {vertex, surface->to[spoke]};
            double share;
            if (link.from < link.to && is_crossed(job, link, &share) && !*visit_of(job, link))
                ISO_TRY(draw_ridge(job, link, share));
        }
    }
    return ISO_OK;
}

iso_status iso_find_ridges(const iso_mesh *mesh, const iso_curvature *curvature, bool valleys,
                           double least_strength, iso_context *context, iso_lines *lines)
{
    *lines = (iso_lines){0};
    if (!(least_strength >= 0))
        return iso_fail(context, ISO_INVALID_INPUT, "LeastStrength is %g. Choose 0 or more.", least_strength);
    ridge_job job = {
        .builder = {.context = context}, .sign = valleys ? -1 : 1, .least_strength = least_strength};
    const iso_stage whole = iso_current_stage(context);
    iso_status status = iso_build_curved_surface(mesh, curvature, context, &job.on);
    if (status == ISO_OK)
        status = draw_ridges(&job);
    iso_enter_stage(context, whole, 0, 1);
    iso_surface_free(&job.on.surface);
    return iso_finish_lines(&job.builder, status, lines);
}
