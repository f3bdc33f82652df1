/* A cross is an angle t from the vertex's maximum direction, held as the complex number exp(4 i t), which is
 * the same for all four arms. The energy is the sum of 1 - cos 4 (t_a - t_b - turn) over the edges.
 *
 * The free vertices are optimised in blocks with their surroundings held still. Blocks that do not touch run
 * at once, and each sweep cuts them differently. */
#include "curvature/chunks.h"
#include "curvature/lbfgs.h"
#include "curvature/lines.h"

#include <complex.h>

typedef enum role { ABSENT, FIXED, FREE, UNSET } role;

typedef struct field_job {
    iso_curved_surface on;
    iso_context *context;
    uint8_t *roles;
    float complex *turns; /* per spoke: carries the neighbour's cross to the vertex */
    double complex *crosses;

    int32_t *members, *block_of; /* the free vertices, block by block; and each one's block */
    int32_t *block_start, *colors;
    int32_t block_count, color;
} field_job;

typedef struct block {
    const field_job *job;
    int32_t id, count;
    const int32_t *members;
} block;

iso_cross_field_options iso_cross_field_default_options(void)
{
    return (iso_cross_field_options){.anisotropy = 0.5};
}

static double complex cross_along(const field_job *job, int32_t vertex, iso_vec3 edge)
{
    const iso_frame frame = iso_vertex_frame(&job->on, vertex);
    const double complex z = iso_dot(edge, frame.u) + I * iso_dot(edge, frame.v), square = z * z;
    const double size = creal(z * conj(z));
    return size > 0 ? square / size * (square / size) : 0;
}

static void find_roles(field_job *job, const iso_cross_field_options *options)
{
    const iso_surface *surface = &job->on.surface;
    const iso_curvature *curvature = job->on.curvature;
    const double least =
        options->least_curvature > 0 ? options->least_curvature : 1 / iso_surface_diagonal(surface);
    for (int32_t vertex = 0; vertex < surface->mesh.point_count; vertex++) {
        const int32_t point = iso_point_of(surface, vertex);
        const double larger = iso_larger_curvature(curvature, point);
        const bool reliable = larger > least && curvature->maximum[point] - curvature->minimum[point] >
                                                    options->anisotropy * larger;
        job->roles[vertex] = !iso_has_curvature(&job->on, vertex) ? ABSENT : reliable ? FIXED : UNSET;
        job->crosses[vertex] = job->roles[vertex] == FIXED;
    }
}

static void find_turns(field_job *job)
{
    const iso_surface *surface = &job->on.surface;
#pragma omp parallel for num_threads(iso_threads(job->context))
    for (int32_t vertex = 0; vertex < surface->mesh.point_count; vertex++)
        for (int32_t spoke = surface->first[vertex];
             spoke < surface->first[vertex + 1] && job->roles[vertex] == UNSET; spoke++) {
            const int32_t neighbor = surface->to[spoke];
            const iso_vec3 edge = iso_sub(iso_position(surface, neighbor), iso_position(surface, vertex));
            job->turns[spoke] = job->roles[neighbor] == ABSENT
                                    ? 0
                                    : (float complex)(cross_along(job, vertex, edge) *
                                                      conj(cross_along(job, neighbor, edge)));
        }
}

/* Appends the vertex's neighbours that have no cross yet. */
static void enqueue_unset(field_job *job, int32_t vertex, int32_t *count)
{
    const iso_surface *surface = &job->on.surface;
    for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1]; spoke++)
        if (job->roles[surface->to[spoke]] == UNSET) {
            job->roles[surface->to[spoke]] = FREE;
            job->members[(*count)++] = surface->to[spoke];
        }
}

/* The maximum direction, if none has a cross yet. */
static double complex mean_of_neighbors(const field_job *job, int32_t vertex)
{
    const iso_surface *surface = &job->on.surface;
    double complex sum = 0;
    for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1]; spoke++)
        sum += job->turns[spoke] * job->crosses[surface->to[spoke]];
    return cabs(sum) > 0 ? sum / cabs(sum) : 1;
}

/* The energy has many local minima. A start that grows out of the reliable crosses has few singular points.
 */
static void grow_first_guess(field_job *job)
{
    const iso_surface *surface = &job->on.surface;
    int32_t count = 0, head = 0;
    for (int32_t vertex = 0; vertex < surface->mesh.point_count; vertex++)
        if (job->roles[vertex] == FIXED)
            enqueue_unset(job, vertex, &count);
    for (int32_t seed = 0; seed < surface->mesh.point_count || head < count;) {
        if (head < count) {
            const int32_t vertex = job->members[head++];
            job->crosses[vertex] = mean_of_neighbors(job, vertex);
            enqueue_unset(job, vertex, &count);
        } else if (job->roles[seed++] == UNSET) {
            job->roles[seed - 1] = FREE;
            job->members[count++] = seed - 1;
        }
    }
}

/* The least colour that no earlier block beside it has. Past 62, one that none has at all. */
static int32_t color_of(const field_job *job, int32_t id)
{
    const iso_surface *surface = &job->on.surface;
    uint64_t taken = 0;
    int32_t highest = 0;
    for (int32_t i = job->block_start[id]; i < job->block_start[id + 1]; i++)
        for (int32_t spoke = surface->first[job->members[i]]; spoke < surface->first[job->members[i] + 1];
             spoke++) {
            const int32_t other = job->block_of[surface->to[spoke]];
            if (other >= 0 && other < id) {
                taken |= job->colors[other] < 63 ? UINT64_C(1) << job->colors[other] : 0;
                highest = job->colors[other] > highest ? job->colors[other] : highest;
            }
        }
    return taken == INT64_MAX ? highest + 1 : __builtin_ctzll(~taken);
}

static void grow_block(field_job *job, int32_t seed, int32_t size)
{
    const iso_surface *surface = &job->on.surface;
    const int32_t id = job->block_count++, start = job->block_start[id];
    int32_t end = start;
    job->members[end++] = seed;
    job->block_of[seed] = id;
    for (int32_t head = start; head < end; head++)
        for (int32_t spoke = surface->first[job->members[head]];
             spoke < surface->first[job->members[head] + 1]; spoke++) {
            const int32_t neighbor = surface->to[spoke];
            if (end - start < size && job->roles[neighbor] == FREE && job->block_of[neighbor] < 0) {
                job->block_of[neighbor] = id;
                job->members[end++] = neighbor;
            }
        }
    job->block_start[id + 1] = end;
    job->colors[id] = color_of(job, id);
}

/* Returns the number of colours. */
static int32_t cut_blocks(field_job *job, int sweep)
{
    const int32_t count = job->on.surface.mesh.point_count;
    int32_t colors = 0;
    job->block_count = job->block_start[0] = 0;
    for (int32_t vertex = 0; vertex < count; vertex++)
        job->block_of[vertex] = -1;
    for (int32_t i = 0; i < count; i++) {
        const int32_t seed = sweep % 2 ? count - 1 - i : i;
        if (job->roles[seed] != FREE || job->block_of[seed] >= 0)
            continue;
        grow_block(job, seed, ISO_MOST_VARIABLES - 700 * sweep);
        colors = job->colors[job->block_count - 1] < colors ? colors : job->colors[job->block_count - 1] + 1;
    }
    return colors;
}

static void set_crosses(const block *part, const double *phases)
{
    for (int32_t i = 0; i < part->count; i++)
        part->job->crosses[part->members[i]] = cos(phases[i]) + I * sin(phases[i]);
}

/* The variables are the phases 4 t. An edge within the block is met from both ends. */
static double block_energy(const void *problem, const double *phases, double *gradient)
{
    const block *part = problem;
    const field_job *job = part->job;
    const iso_surface *surface = &job->on.surface;
    set_crosses(part, phases);
    double energy = 0;
    for (int32_t i = 0; i < part->count; i++) {
        const int32_t vertex = part->members[i];
        gradient[i] = 0;
        for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1]; spoke++) {
            const int32_t neighbor = surface->to[spoke];
            const double complex mismatch =
                job->crosses[vertex] * conj(job->turns[spoke] * job->crosses[neighbor]);
            energy += (job->block_of[neighbor] == part->id ? 0.5 : 1) * (1 - creal(mismatch));
            gradient[i] += cimag(mismatch);
        }
    }
    return energy;
}

static iso_status optimize_blocks(const void *data, void *phases, int64_t start, int64_t end)
{
    const field_job *job = data;
    for (int32_t id = (int32_t)start; id < end; id++) {
        if (job->colors[id] != job->color)
            continue;
        const block part = {job, id, job->block_start[id + 1] - job->block_start[id],
                            job->members + job->block_start[id]};
        for (int32_t i = 0; i < part.count; i++)
            ((double *)phases)[i] = carg(job->crosses[part.members[i]]);
        ISO_TRY(iso_minimize(block_energy, &part, part.count, phases, 2e-3, job->context));
        set_crosses(&part, phases);
    }
    return ISO_OK;
}

static iso_status optimize(field_job *job, iso_stage whole)
{
    enum { SWEEPS = 4 };
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        const int32_t colors = cut_blocks(job, sweep);
        for (job->color = 0; job->color < colors; job->color++) {
            const double done = sweep + (double)job->color / colors, width = 0.9 / SWEEPS;
            iso_enter_stage(job->context, whole, 0.1 + width * done, 0.1 + width * (done + 1.0 / colors));
            const iso_chunks chunks = {
                job->block_count, 1, job, optimize_blocks, ISO_MOST_VARIABLES * sizeof(double), NULL};
            ISO_TRY(iso_run_chunks(&chunks, job->context));
        }
    }
    return ISO_OK;
}

static void write_field(const field_job *job, const iso_cross_field *field)
{
    const iso_surface *surface = &job->on.surface;
#pragma omp parallel for num_threads(iso_threads(job->context))
    for (int32_t point = 0; point < surface->point_count; point++) {
        const int32_t vertex = iso_vertex_of(surface, point);
        const iso_frame frame = iso_vertex_frame(&job->on, vertex);
        const double angle = job->roles[vertex] == ABSENT ? NAN : carg(job->crosses[vertex]) / 4;
        iso_store3f(field->first, point, iso_from_frame(&frame, (iso_vec3){cos(angle), sin(angle), 0}));
        iso_store3f(field->second, point, iso_from_frame(&frame, (iso_vec3){-sin(angle), cos(angle), 0}));
        field->reliable[point] = job->roles[vertex] == FIXED;
    }
}

static iso_status smooth(field_job *job, const iso_cross_field_options *options, iso_stage whole)
{
    iso_arena *arena = &job->on.surface.arena;
    const int64_t count = job->on.surface.mesh.point_count;
    job->roles = iso_arena_alloc(arena, count, 1);
    job->turns = iso_arena_alloc(arena, job->on.surface.first[count], sizeof *job->turns);
    job->crosses = iso_arena_alloc(arena, count, sizeof *job->crosses);
    int32_t **lists[] = {&job->members, &job->block_of, &job->block_start, &job->colors};
    for (int i = 0; i < 4; i++)
        *lists[i] = iso_arena_alloc(arena, count + 1, sizeof(int32_t));
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    find_roles(job, options);
    find_turns(job);
    grow_first_guess(job);
    return optimize(job, whole);
}

iso_status iso_smooth_cross_field(const iso_mesh *mesh, const iso_curvature *curvature,
                                  const iso_cross_field_options *options, iso_context *context,
                                  const iso_cross_field *field)
{
    if (!(options->anisotropy >= 0 && options->anisotropy <= 2 && options->least_curvature >= 0))
        return iso_fail(
            context, ISO_INVALID_INPUT,
            "Anisotropy is %g and LeastCurvature %g. Choose 0 to 2 for the one, and 0 or more for the other.",
            options->anisotropy, options->least_curvature);
    field_job job = {.context = context};
    const iso_stage whole = iso_current_stage(context);
    iso_status status = iso_build_curved_surface(mesh, curvature, context, &job.on);
    if (status == ISO_OK)
        status = smooth(&job, options, whole);
    if (status == ISO_OK)
        write_field(&job, field);
    iso_enter_stage(context, whole, 0, 1);
    iso_surface_free(&job.on.surface);
    return status;
}
