/* Jets on wide balls. Sixteen vertices that lie together share one walk over the surface, and each weighs the
 * vertices found by its own distance from them. */
#include "curvature/jet.h"

#include "base/context.h"
#include "curvature/chunks.h"
#include "curvature/jet_solver.h"
#include "curvature/neighborhood.h"

#include <string.h>

/* Beside a much finer part of the mesh, a ball would take in more than it is worth. */
enum { MOST_SAMPLES = 2000 };

enum { GROUP_RINGS = 4 };

/* Roughness is a fit's noise over its sag. Below the first, the narrow fit is good enough; above the second,
 * the scale space takes over anyway. */
static const double LEAST_ROUGHNESS = 1e-4;
static const double MOST_ROUGHNESS = 0.03;

/* The wide radius is this many narrow ones, but no more than this many radii of curvature. */
static const double WIDENING = 1.5;
static const double MOST_BEND = 1.3;

/* The wide fit fades out as its noise grows to this many times that of the narrow ones. */
static const double MOST_NOISE_RATIO = 12;

/* At a boundary the narrow fit may pass through all its few samples, so it counts as at least this rough. */
static const double BOUNDARY_ROUGHNESS = 0.002;

typedef struct wish {
    float radius, share; /* of the wide fit, and how much of it is wanted */
    float noise;         /* of the narrow fits around */
} wish;

typedef struct wide_job {
    iso_jet_field field;
    wish *wishes;
    int32_t *members;     /* the vertices that want a wide fit, group by group */
    int32_t *group_start; /* with one more at the end */
} wide_job;

typedef struct workspace {
    iso_neighbors around;
    iso_jet_batch batch;
    iso_lanes centres[3], inverse_squares; /* from the group's first vertex, in its radius */
} workspace;

static void release(void *memory)
{
    workspace *work = memory;
    iso_neighbors_free(&work->around);
    free(work->batch.samples);
}

static wish wish_of(const iso_jet_field *field, int32_t vertex)
{
    const iso_surface *surface = field->surface;
    const iso_jet *own = &field->jets[vertex];
    if (own->radius == 0)
        return (wish){0};
    const iso_jet_summary ring = iso_summarize_ring(field, vertex);
    const double radius = ring.radius, curvature = ring.curvature, sag = curvature * radius * radius;
    double noise = ring.noise;
    if (surface->kind[vertex] == ISO_VERTEX_BOUNDARY)
        noise = fmax(noise, BOUNDARY_ROUGHNESS * sag);
    const double roughness = noise / sag;
    const double share = iso_ramp(roughness, LEAST_ROUGHNESS, 2 * LEAST_ROUGHNESS) *
                         iso_ramp(roughness, MOST_ROUGHNESS, 0.7 * MOST_ROUGHNESS) *
                         iso_ramp(own->stretch, 6, 4);
    const double wide = WIDENING * radius, bend = wide * curvature / MOST_BEND;
    return (wish){(float)(wide / sqrt(sqrt(1 + bend * bend * bend * bend))),
                  (float)(share * iso_ramp(bend, 3, 2)), (float)noise};
}

static iso_status find_wishes(const void *data, void *unused, int64_t start, int64_t end)
{
    (void)unused;
    const wide_job *job = data;
    for (int32_t vertex = (int32_t)start; vertex < end; vertex++)
        job->wishes[vertex] = wish_of(&job->field, vertex);
    return ISO_OK;
}

static iso_status form_groups(const wide_job *job, iso_neighbors *around, bool *taken, int32_t *group_count)
{
    int32_t count = 0;
    for (int32_t seed = 0; seed < job->field.surface->mesh.point_count; seed++) {
        if (taken[seed] || job->wishes[seed].share == 0)
            continue;
        ISO_TRY(iso_gather_rings(around, seed, GROUP_RINGS));
        const int32_t start = job->group_start[(*group_count)++] = count;
        for (int32_t place = 0; place < around->count && count - start < ISO_LANES; place++) {
            const int32_t vertex = around->vertices[place];
            if (!taken[vertex] && job->wishes[vertex].share > 0) {
                taken[vertex] = true;
                job->members[count++] = vertex;
            }
        }
    }
    job->group_start[*group_count] = count;
    return ISO_OK;
}

/* Returns whether any lane gives the vertex weight. */
ISO_INLINE bool weigh(const workspace *work, iso_vec3 offset, const float *normal, float area,
                      iso_jet_sample *restrict sample)
{
    const iso_lanes *axis = work->batch.axes[2];
    int weighed = 0;
#pragma omp simd reduction(| : weighed)
    for (int lane = 0; lane < ISO_LANES; lane++) {
        const float x = (float)offset.x - work->centres[0][lane],
                    y = (float)offset.y - work->centres[1][lane],
                    z = (float)offset.z - work->centres[2][lane];
        const float fall = 1 - (x * x + y * y + z * z) * work->inverse_squares[lane];
        const float facing = normal[0] * axis[0][lane] + normal[1] * axis[1][lane] +
                             normal[2] * axis[2][lane] + ISO_FACING_MARGIN;
        const int counts = (fall > 0) & (facing > 0) & (work->inverse_squares[lane] > 0);
        sample->x[lane] = x;
        sample->y[lane] = y;
        sample->z[lane] = z;
        sample->weight[lane] = counts ? area * fall * fall * facing : 0;
        weighed |= counts;
    }
    return weighed;
}

/* Walks on from every vertex that has weight. Leaves no samples if there are too many. */
ISO_VECTORIZED static iso_status collect_samples(const iso_jet_field *field, workspace *work)
{
    iso_neighbors *around = &work->around;
    iso_jet_batch *batch = &work->batch;
    const double inverse = 1 / batch->units[0];
    batch->sample_count = 0;
    for (int32_t place = 0; place < around->count; place++) {
        const int32_t vertex = around->vertices[place];
        if (!weigh(work, iso_scale(iso_offset_of(around, place), inverse),
                   field->normals + 3 * (int64_t)vertex, (float)(field->areas[vertex] * inverse * inverse),
                   &batch->samples[batch->sample_count]))
            continue;
        if (++batch->sample_count == MOST_SAMPLES) {
            batch->sample_count = 0;
            break;
        }
        if (iso_is_passable(field->surface, vertex))
            ISO_TRY(iso_add_neighbors_of(around, vertex));
    }
    return ISO_OK;
}

/* A wide fit that lies much further from the vertices than the narrow ones has missed some detail. */
static void blend(iso_jet *jet, const iso_jet *wide, const wish *wanted)
{
    const double share = wide->radius > 0 ? wanted->share * iso_ramp(wide->noise / wanted->noise,
                                                                     MOST_NOISE_RATIO, 0.4 * MOST_NOISE_RATIO)
                                          : 0;
    if (share == 0)
        return;
    const iso_jet *parts[2] = {jet, wide};
    const double shares[2] = {1 - share, share};
    iso_shape sum = {
        .frame = iso_frame_around(iso_unit(iso_add_scaled(iso_scale(iso_load3f(jet->normal, 0), 1 - share),
                                                          iso_load3f(wide->normal, 0), share)))};
    for (int i = 0; i < 2; i++) {
        const float *own = parts[i]->tensor;
        const iso_shape turned = {iso_frame_turned(iso_jet_frame(parts[i]), sum.frame.normal),
                                  {own[0], own[1], own[2]}};
        const iso_tensor tensor = iso_tensor_along(&turned, sum.frame.u);
        sum.tensor.uu += shares[i] * tensor.uu;
        sum.tensor.uv += shares[i] * tensor.uv;
        sum.tensor.vv += shares[i] * tensor.vv;
    }
    iso_set_jet_shape(jet, &sum);
    jet->radius += (float)share * (wanted->radius - jet->radius);
    jet->noise += (float)share * (wide->noise - jet->noise);
}

static iso_status fit_group(const wide_job *job, workspace *work, const int32_t *members, int count)
{
    const iso_jet_field *field = &job->field;
    const double unit = job->wishes[members[0]].radius;
    ISO_TRY(iso_gather_these(&work->around, members, count));
    memset(work->inverse_squares, 0, sizeof work->inverse_squares);
    for (int lane = 0; lane < count; lane++) {
        const iso_vec3 centre = iso_scale(iso_offset_of(&work->around, lane), 1 / unit);
        const double ratio = unit / job->wishes[members[lane]].radius;
        work->centres[0][lane] = (float)centre.x;
        work->centres[1][lane] = (float)centre.y;
        work->centres[2][lane] = (float)centre.z;
        work->inverse_squares[lane] = (float)(ratio * ratio);
        iso_aim_lane(&work->batch, lane, iso_load3f(field->jets[members[lane]].normal, 0), unit);
    }
    ISO_TRY(collect_samples(field, work));
    iso_solve_jets(&work->batch);
    for (int lane = 0; lane < count; lane++) {
        const iso_jet wide = iso_jet_of_lane(&work->batch, lane);
        blend(&field->jets[members[lane]], &wide, &job->wishes[members[lane]]);
    }
    return ISO_OK;
}

static iso_status fit_groups(const void *data, void *memory, int64_t start, int64_t end)
{
    const wide_job *job = data;
    workspace *work = memory;
    iso_context *context = job->field.context;
    ISO_TRY(iso_neighbors_prepare(&work->around, job->field.surface, job->field.normals, context));
    ISO_TRY(iso_reserve(context, &work->batch.samples, &work->batch.capacity, MOST_SAMPLES,
                        sizeof(iso_jet_sample)));
    for (int64_t group = start; group < end; group++)
        ISO_TRY(fit_group(job, work, job->members + job->group_start[group],
                          job->group_start[group + 1] - job->group_start[group]));
    return ISO_OK;
}

static iso_status widen(const iso_jet_field *field, iso_arena *arena, iso_neighbors *around)
{
    const int64_t count = field->surface->mesh.point_count;
    wide_job job = {.field = *field};
    job.wishes = iso_arena_alloc(arena, count, sizeof *job.wishes);
    job.members = iso_arena_alloc(arena, count, sizeof *job.members);
    job.group_start = iso_arena_alloc(arena, count + 1, sizeof *job.group_start);
    bool *taken = iso_arena_zeroed(arena, count, sizeof *taken);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    const iso_stage whole = iso_current_stage(field->context);
    iso_enter_stage(field->context, whole, 0, 0.05);
    ISO_TRY(iso_run_chunks(&(iso_chunks){count, 8192, &job, find_wishes, 0, NULL}, field->context));
    ISO_TRY(iso_neighbors_prepare(around, field->surface, field->normals, field->context));
    int32_t groups = 0;
    ISO_TRY(form_groups(&job, around, taken, &groups));
    iso_enter_stage(field->context, whole, 0.1, 1);
    return iso_run_chunks(&(iso_chunks){groups, 64, &job, fit_groups, sizeof(workspace), release},
                          field->context);
}

iso_status iso_widen_jets(const iso_jet_field *field)
{
    iso_arena arena = {.context = field->context};
    iso_neighbors around = {0};
    const iso_status status = widen(field, &arena, &around);
    iso_neighbors_free(&around);
    iso_arena_free(&arena);
    return status;
}
