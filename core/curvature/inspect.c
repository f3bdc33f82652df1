/* One point's neighbourhood and fitted surface, to look at. */
#include "curvature/mesh_curvature.h"
#include "curvature/surface_fit.h"

void iso_curvature_patch_free(iso_curvature_patch *patch)
{
    free(patch->points);
    free(patch->parameters);
    free(patch->triangles);
    *patch = (iso_curvature_patch){0};
}

/* Counts the triangles that lie wholly in the neighbourhood, and lists them if there is a list. */
static int32_t list_triangles(const iso_neighbors *around, int32_t *triangles)
{
    const iso_surface *surface = around->surface;
    int32_t count = 0;
    for (int32_t place = 0; place < around->count; place++) {
        const int32_t vertex = around->vertices[place];
        for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1]; spoke++) {
            const int32_t corners[3] = {
                place, iso_place_of(around, surface->to[spoke]),
                surface->next[spoke] < 0 ? -1 : iso_place_of(around, surface->next[spoke])};
            if (corners[1] <= place || corners[2] <= place)
                continue;
            for (int i = 0; triangles && i < 3; i++)
                triangles[3 * (int64_t)count + i] = corners[i];
            count++;
        }
    }
    return count;
}

static iso_status copy_chart(const iso_chart *chart, iso_curvature_patch *patch)
{
    const iso_neighbors *around = &chart->around;
    patch->point_count = around->count;
    patch->triangle_count = list_triangles(around, NULL);
    if (!(patch->points = iso_alloc(around->context, around->count, sizeof(int32_t))) ||
        !(patch->parameters = iso_alloc(around->context, around->count, 2 * sizeof(double))) ||
        !(patch->triangles = iso_alloc(around->context, patch->triangle_count, 3 * sizeof(int32_t))))
        return ISO_OUT_OF_MEMORY;
    list_triangles(around, patch->triangles);
    for (int64_t place = 0; place < around->count; place++) {
        patch->points[place] = iso_point_of(around->surface, around->vertices[place]);
        patch->parameters[2 * place] = chart->points[place].u;
        patch->parameters[2 * place + 1] = chart->points[place].v;
    }
    return ISO_OK;
}

static iso_vec3 evaluate(const iso_fitted_surface *fitted, double u, double v)
{
    iso_vec3 sum = {0, 0, 0};
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            sum = iso_add_scaled(sum, fitted->terms[i][j], pow(u, i) * pow(v, j));
    return sum;
}

/* Over the disc that holds the chart. */
static void sample_surface(const iso_chart *chart, const iso_fitted_surface *fitted, const iso_frame *frame,
                           iso_curvature_patch *patch)
{
    const iso_vec3 centre = iso_position(chart->around.surface, chart->around.vertices[0]);
    double radius = 0;
    for (int32_t place = 0; place < chart->around.count; place++)
        radius = fmax(radius, hypot(chart->points[place].u, chart->points[place].v));
    for (int ring = 0; ring < ISO_PATCH_SIDE; ring++)
        for (int ray = 0; ray < ISO_PATCH_SIDE; ray++) {
            const double distance = radius * ring / (ISO_PATCH_SIDE - 1),
                         angle = 2 * ISO_PI * ray / ISO_PATCH_SIDE;
            const iso_vec3 local = evaluate(fitted, distance * cos(angle), distance * sin(angle));
            iso_store3(patch->surface[ring][ray], 0, iso_add(centre, iso_from_frame(frame, local)));
        }
}

/* For the methods that fit no single surface: the paraboloid with the curvatures that they found. */
static iso_status osculate(iso_chart *chart, int32_t point, const iso_curvature_options *options,
                           const iso_curvature *curvature, iso_fitted_surface *fitted)
{
    const iso_curvature_options reach = {.neighborhood = options->method == ISO_CURVATURE_AUTOMATIC
                                                             ? ISO_NEIGHBORHOOD_EUCLIDEAN
                                                             : ISO_NEIGHBORHOOD_RINGS,
                                         .rings = 1,
                                         .radius = curvature->radius ? curvature->radius[point] : 0};
    ISO_TRY(iso_make_chart(chart, iso_vertex_of(chart->around.surface, point), &reach, 0));
    chart->frame = iso_frame_at(curvature, point);
    *fitted = (iso_fitted_surface){.terms = {[1][0] = {1, 0, 0},
                                             [0][1] = {0, 1, 0},
                                             [2][0] = {0, 0, -curvature->maximum[point] / 2},
                                             [0][2] = {0, 0, -curvature->minimum[point] / 2}}};
    return ISO_OK;
}

static iso_status inspect(iso_surface *surface, const iso_curvature_options *options,
                          const iso_curvature *curvature, int32_t point, iso_chart *chart,
                          iso_curvature_patch *patch)
{
    const float *normals = iso_vertex_normals(surface);
    if (!normals)
        return ISO_OUT_OF_MEMORY;
    ISO_TRY(iso_neighbors_prepare(&chart->around, surface, normals, surface->arena.context));
    iso_fitted_surface fitted;
    ISO_TRY(iso_fits_a_surface(options->method)
                ? iso_fit_surface(chart, iso_vertex_of(surface, point), options, &fitted)
                : osculate(chart, point, options, curvature, &fitted));
    sample_surface(chart, &fitted, &chart->frame, patch);
    return copy_chart(chart, patch);
}

iso_status iso_inspect_curvature(const iso_mesh *mesh, const iso_curvature_options *options,
                                 const iso_curvature *curvature, int32_t point, iso_context *context,
                                 iso_curvature_patch *patch)
{
    *patch = (iso_curvature_patch){0};
    if (point < 0 || point >= mesh->point_count || point >= curvature->count)
        return iso_fail(
            context, ISO_INVALID_INPUT,
            "There is no point %d to inspect: the mesh has %d points. Choose a smaller id, or -1 for none.",
            point, mesh->point_count);
    if (isnan(curvature->mean[point])) {
        iso_warn(context, "Point %d has no curvature, and so no patch to show. Its Status says why.", point);
        return ISO_OK;
    }
    iso_curvature_options resolved = *options;
    iso_surface surface;
    iso_chart chart = {0};
    iso_status status = iso_prepare_surface(mesh, &resolved, context, &surface);
    if (status == ISO_OK && iso_is_manifold(&surface, iso_vertex_of(&surface, point)))
        status = inspect(&surface, &resolved, curvature, point, &chart, patch);
    iso_chart_free(&chart);
    iso_surface_free(&surface);
    if (status != ISO_OK)
        iso_curvature_patch_free(patch);
    return status;
}
