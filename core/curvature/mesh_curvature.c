/* Runs an estimator over a mesh. */
#include "curvature/mesh_curvature.h"

#include "curvature/automatic.h"
#include "curvature/chunks.h"
#include "curvature/one_ring.h"
#include "curvature/surface_fit.h"

typedef struct mesh_job {
    iso_surface surface;
    iso_shape_store store;
    iso_context *context;
    const float *normals;
    iso_creases creases;
    const iso_jet *jets;
} mesh_job;

iso_status iso_prepare_surface(const iso_mesh *mesh, iso_curvature_options *options, iso_context *context,
                               iso_surface *surface)
{
    *surface = (iso_surface){0};
    ISO_TRY(iso_check_curvature_options(options, context));
    ISO_TRY(iso_surface_build(mesh, context, surface));
    options->planar_curvature = iso_planar_curvature(options, iso_surface_diagonal(surface));
    if (iso_fits_a_surface(options->method) && options->neighborhood != ISO_NEIGHBORHOOD_RINGS &&
        options->radius == 0)
        options->radius = 2.5 * iso_surface_mean_edge(surface);
    return ISO_OK;
}

float *iso_vertex_normals(iso_surface *surface)
{
    float *normals = iso_arena_alloc(&surface->arena, surface->mesh.point_count, 3 * sizeof *normals);
    if (!normals)
        return NULL;
#pragma omp parallel for num_threads(iso_threads(surface->arena.context))
    for (int32_t vertex = 0; vertex < surface->mesh.point_count; vertex++)
        iso_store3f(normals, vertex, iso_vertex_normal(surface, vertex));
    return normals;
}

static iso_status fit_shape(const mesh_job *job, iso_chart *chart, int32_t vertex, iso_shape *shape)
{
    *shape = (iso_shape){.tensor = ISO_NO_TENSOR};
    if (iso_facing(job->normals, vertex, vertex) == 0)
        return ISO_OK;
    iso_fitted_surface fitted;
    ISO_TRY(iso_neighbors_prepare(&chart->around, &job->surface, job->normals, job->context));
    ISO_TRY(iso_fit_surface(chart, vertex, &job->store.options, &fitted));
    *shape = iso_shape_of_fit(&fitted, &chart->frame);
    return ISO_OK;
}

static iso_shape shape_of_jet(const iso_jet *jet)
{
    return (iso_shape){iso_jet_frame(jet), {jet->tensor[0], jet->tensor[1], jet->tensor[2]}};
}

static iso_status find_shape(const mesh_job *job, iso_chart *chart, int32_t vertex, iso_shape *shape)
{
    switch (job->store.options.method) {
    case ISO_CURVATURE_NORMAL_FIT:
        *shape = iso_normal_fit_shape(&job->surface, vertex);
        return ISO_OK;
    case ISO_CURVATURE_TAUBIN:
        *shape = iso_taubin_shape(&job->surface, vertex);
        return ISO_OK;
    case ISO_CURVATURE_MEYER:
        *shape = iso_meyer_shape(&job->surface, vertex);
        return ISO_OK;
    default:
        return fit_shape(job, chart, vertex, shape);
    }
}

static iso_status store_chunk(const void *data, void *chart, int64_t start, int64_t end)
{
    static const iso_point_status statuses[] = {[ISO_VERTEX_INTERIOR] = ISO_POINT_REGULAR,
                                                [ISO_VERTEX_BOUNDARY] = ISO_POINT_BOUNDARY,
                                                [ISO_VERTEX_NON_MANIFOLD] = ISO_POINT_NON_MANIFOLD,
                                                [ISO_VERTEX_COLLAPSED] = ISO_POINT_DEGENERATE,
                                                [ISO_VERTEX_UNUSED] = ISO_POINT_UNUSED};
    const mesh_job *job = data;
    const double radius = job->store.options.radius;
    for (int32_t vertex = (int32_t)start; vertex < end; vertex++) {
        const int32_t point = iso_point_of(&job->surface, vertex);
        const iso_point_status status = statuses[job->surface.kind[vertex]];
        if (!iso_is_manifold(&job->surface, vertex)) {
            iso_store_no_shape(&job->store, point, status);
            continue;
        }
        iso_shape shape;
        if (job->jets) {
            shape = shape_of_jet(&job->jets[vertex]);
            job->store.arrays->radius[point] = radius > 0 ? (float)radius : job->jets[vertex].radius;
        } else {
            ISO_TRY(find_shape(job, chart, vertex, &shape));
        }
        iso_store_shape(&job->store, point, &shape, status);
    }
    return ISO_OK;
}

/* A welded point first takes the parked shape of its vertex. */
static void finish(const mesh_job *job)
{
    const iso_surface *surface = &job->surface;
    const iso_curvature *out = job->store.arrays;
#pragma omp parallel for num_threads(iso_threads(job->context))
    for (int32_t point = 0; point < (surface->vertex_of ? surface->point_count : 0); point++) {
        const int32_t source = surface->point_of[surface->vertex_of[point]];
        if (source == point)
            continue;
        float *scalars[] = {out->mean, out->maximum, out->minimum, out->radius};
        for (int i = 0; i < (out->radius ? 4 : 3); i++)
            scalars[i][point] = scalars[i][source];
        iso_store3f(out->maximum_direction, point, iso_load3f(out->maximum_direction, source));
        iso_store3f(out->minimum_direction, point, iso_load3f(out->minimum_direction, source));
        out->status[point] = out->status[source];
    }
    const int64_t block = 8192;
#pragma omp parallel for num_threads(iso_threads(job->context))
    for (int64_t start = 0; start < out->count; start += block)
        iso_finish_shapes(&job->store, start, start + block < out->count ? start + block : out->count);
}

static void release_chart(void *chart)
{
    iso_chart_free(chart);
}

static iso_status estimate(mesh_job *job, const iso_mesh *mesh, iso_stage whole)
{
    const iso_curvature_method method = job->store.options.method;
    const bool automatic = method == ISO_CURVATURE_AUTOMATIC;
    iso_enter_stage(job->context, whole, 0, 0.1);
    ISO_TRY(iso_prepare_surface(mesh, &job->store.options, job->context, &job->surface));
    iso_enter_stage(job->context, whole, 0.1, 0.95);
    if (automatic)
        ISO_TRY(iso_automatic_jets(&job->surface, job->store.options.radius, &job->creases, &job->jets));
    if (iso_fits_a_surface(method) && !(job->normals = iso_vertex_normals(&job->surface)))
        return ISO_OUT_OF_MEMORY;
    ISO_TRY(iso_allocate_curvature(job->store.arrays, mesh->point_count, automatic, job->context));
    iso_enter_stage(job->context, whole, automatic ? 0.95 : 0.1, 1);
    const iso_chunks chunks = {job->surface.mesh.point_count,
                               iso_fits_a_surface(method) ? 256 : 8192,
                               job,
                               store_chunk,
                               sizeof(iso_chart),
                               release_chart};
    ISO_TRY(iso_run_chunks(&chunks, job->context));
    finish(job);
    return ISO_OK;
}

iso_status iso_mesh_curvature(const iso_mesh *mesh, const iso_curvature_options *options,
                              iso_context *context, iso_curvature *result)
{
    *result = (iso_curvature){0};
    mesh_job job = {.store = {result, *options}, .context = context};
    const iso_stage whole = iso_current_stage(context);
    const iso_status status = estimate(&job, mesh, whole);
    iso_enter_stage(context, whole, 0, 1);
    iso_surface_free(&job.creases.faces);
    iso_surface_free(&job.surface);
    if (status != ISO_OK)
        iso_curvature_free(result);
    return status;
}
