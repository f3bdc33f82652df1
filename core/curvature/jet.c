#include "curvature/jet.h"

#include "base/context.h"
#include "curvature/chunks.h"
#include "curvature/jet_solver.h"
#include "curvature/neighborhood.h"

#include <string.h>

enum { RINGS = 3 };

typedef struct jet_job {
    iso_jet_field field;
    double radius;
} jet_job;

typedef struct workspace {
    iso_neighbors around;
    iso_jet_batch batch;
} workspace;

iso_status iso_allocate_jets(iso_surface *surface, iso_jet_field *field)
{
    iso_arena *arena = &surface->arena;
    *field = (iso_jet_field){.surface = surface, .context = arena->context};
    field->normals = iso_arena_alloc(arena, surface->mesh.point_count, 3 * sizeof(float));
    field->areas = iso_arena_alloc(arena, surface->mesh.point_count, sizeof(float));
    field->jets = iso_arena_alloc(arena, surface->mesh.point_count, sizeof(iso_jet));
    return arena->failed ? ISO_OUT_OF_MEMORY : ISO_OK;
}

void iso_set_jet_shape(iso_jet *jet, const iso_shape *shape)
{
    iso_store3f(jet->normal, 0, shape->frame.normal);
    const iso_tensor tensor = iso_tensor_along(shape, iso_jet_frame(jet).u);
    iso_store3f(jet->tensor, 0, (iso_vec3){tensor.uu, tensor.uv, tensor.vv});
}

iso_jet_summary iso_summarize_ring(const iso_jet_field *field, int32_t vertex)
{
    const iso_surface *surface = field->surface;
    double noise = 0, radius = 0, size = 0, count = 0;
    for (int32_t spoke = surface->first[vertex] - 1; spoke < surface->first[vertex + 1]; spoke++) {
        const iso_jet *jet = &field->jets[spoke < surface->first[vertex] ? vertex : surface->to[spoke]];
        noise += (double)jet->noise * jet->noise;
        radius += jet->radius;
        size += iso_squared_size(jet->tensor);
        count += jet->radius > 0;
    }
    return (iso_jet_summary){sqrt(noise / count), radius / count, sqrt(size / count)};
}

static void release(void *memory)
{
    workspace *work = memory;
    iso_neighbors_free(&work->around);
    free(work->batch.samples);
}

/* Weighted by area, so that the slivers of marching cubes do not count. */
static iso_status find_normals(const void *data, void *unused, int64_t start, int64_t end)
{
    (void)unused;
    const iso_jet_field *field = data;
    const iso_surface *surface = field->surface;
    for (int32_t vertex = (int32_t)start; vertex < end; vertex++) {
        const iso_vec3 centre = iso_position(surface, vertex);
        iso_vec3 sum = {0, 0, 0};
        double size = 0;
        for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1]; spoke++)
            if (surface->next[spoke] >= 0) {
                const iso_vec3 a = iso_sub(iso_position(surface, surface->to[spoke]), centre);
                sum =
                    iso_add(sum, iso_cross(a, iso_sub(iso_position(surface, surface->next[spoke]), centre)));
                size += iso_dot(a, a);
            }
        const double area = iso_length(sum);
        field->areas[vertex] = (float)area;
        iso_store3f(field->normals, vertex, iso_scale(sum, area > 1e-10 * size ? 1 / area : 0));
    }
    return ISO_OK;
}

static iso_status make_room(iso_jet_batch *batch, int32_t count, iso_context *context)
{
    if (count <= batch->sample_count)
        return ISO_OK;
    ISO_TRY(iso_reserve(context, &batch->samples, &batch->capacity, count, sizeof *batch->samples));
    memset(batch->samples + batch->sample_count, 0, sizeof *batch->samples * (count - batch->sample_count));
    batch->sample_count = count;
    return ISO_OK;
}

/* Steep parts of the surface are no longer a height over the plane. The first ring always counts. */
ISO_INLINE float facing_weight(const iso_neighbors *around, int32_t place)
{
    const float weight =
        (iso_facing(around->normals, around->vertices[0], around->vertices[place]) + ISO_FACING_MARGIN) /
        (1 + ISO_FACING_MARGIN);
    const float least = place < around->first_ring_end ? 0.05F : 0;
    return weight > least ? weight : least;
}

ISO_INLINE float ball_weight(const iso_neighbors *around, int32_t place, iso_vec3 offset, double radius)
{
    const double fall = 1 - iso_dot(offset, offset) / (radius * radius);
    const double least = place < around->first_ring_end ? 0.1 : 0;
    return (float)(fall > least ? fall * fall : least * least);
}

/* A ball may be much larger than the steps of a staircase, so that its centre's normal says little. */
static iso_vec3 mean_normal(const iso_neighbors *around, double radius)
{
    iso_vec3 sum = {0, 0, 0};
    for (int32_t place = 0; place < around->count; place++)
        sum = iso_add_scaled(sum, iso_load3f(around->normals, around->vertices[place]),
                             ball_weight(around, place, iso_offset_of(around, place), radius));
    return iso_dot(sum, sum) > 0 ? iso_unit(sum) : iso_load3f(around->normals, around->vertices[0]);
}

static iso_status load_lane(const jet_job *job, workspace *work, int32_t vertex, int lane)
{
    iso_neighbors *around = &work->around;
    const bool ball = job->radius > 0;
    ISO_TRY(ball ? iso_gather_ball(around, vertex, job->radius) : iso_gather_rings(around, vertex, RINGS));
    if (ball)
        iso_neighbors_trim(around, job->radius, NULL);
    ISO_TRY(make_room(&work->batch, around->count, around->context));

    const double unit =
        iso_length(iso_offset_of(around, around->count - 1)) + iso_length(iso_offset_of(around, 1));
    iso_aim_lane(&work->batch, lane,
                 ball ? mean_normal(around, job->radius) : iso_load3f(around->normals, vertex), unit);
    const double inverse = 1 / unit;
    for (int32_t place = 0; place < around->count; place++) {
        const iso_vec3 offset = iso_offset_of(around, place);
        iso_jet_sample *sample = &work->batch.samples[place];
        sample->x[lane] = (float)(offset.x * inverse);
        sample->y[lane] = (float)(offset.y * inverse);
        sample->z[lane] = (float)(offset.z * inverse);
        sample->weight[lane] =
            ball ? ball_weight(around, place, offset, job->radius) : facing_weight(around, place);
    }
    return ISO_OK;
}

static bool has_tangent_plane(const iso_jet_field *field, int32_t vertex)
{
    return iso_is_manifold(field->surface, vertex) && iso_facing(field->normals, vertex, vertex) > 0;
}

static iso_status fit_chunk(const void *data, void *memory, int64_t start, int64_t end)
{
    const jet_job *job = data;
    const iso_jet_field *field = &job->field;
    workspace *work = memory;
    ISO_TRY(iso_neighbors_prepare(&work->around, field->surface, field->normals, field->context));
    work->batch.taper = job->radius == 0;
    for (int32_t first = (int32_t)start; first < end; first += ISO_LANES) {
        const int lanes = end - first < ISO_LANES ? (int)(end - first) : ISO_LANES;
        work->batch.sample_count = 0;
        for (int lane = 0; lane < lanes; lane++)
            if (has_tangent_plane(field, first + lane))
                ISO_TRY(load_lane(job, work, first + lane, lane));
        iso_solve_jets(&work->batch);
        for (int lane = 0; lane < lanes; lane++)
            field->jets[first + lane] =
                has_tangent_plane(field, first + lane) ? iso_jet_of_lane(&work->batch, lane) : (iso_jet){0};
    }
    return ISO_OK;
}

iso_status iso_fit_jets(const iso_jet_field *field, double radius)
{
    const int32_t count = field->surface->mesh.point_count;
    const iso_stage whole = iso_current_stage(field->context);
    iso_enter_stage(field->context, whole, 0, 0.05);
    ISO_TRY(iso_run_chunks(&(iso_chunks){count, 8192, field, find_normals, 0, NULL}, field->context));
    iso_enter_stage(field->context, whole, 0.05, 1);
    const jet_job job = {*field, radius};
    return iso_run_chunks(&(iso_chunks){count, 256, &job, fit_chunk, sizeof(workspace), release},
                          field->context);
}
