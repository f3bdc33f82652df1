/* The curvature of a volume's isosurfaces: the options, and single positions. */
#include "curvature/volume.h"

#include "base/context.h"
#include "curvature/chunks.h"

#include <inttypes.h>

bool iso_is_two_valued(const iso_array *values, const double range[2])
{
    enum { BLOCK = 1024 };
    double block[BLOCK];
    for (int64_t first = 0; first < values->count; first += BLOCK) {
        const int64_t count = values->count - first < BLOCK ? values->count - first : BLOCK;
        iso_array_read(values, first, count, block);
        for (int64_t i = 0; i < count; i++)
            if (block[i] > range[0] && block[i] < range[1])
                return false;
    }
    return true;
}

static double spacing_of(const iso_grid *grid, int axis)
{
    return iso_length(iso_load3(grid->step[axis], 0));
}

/* The geometric mean over the axes that have more than one sample. */
static double mean_spacing(const iso_grid *grid)
{
    double sum = 0, axes = 0;
    for (int axis = 0; axis < 3; axis++)
        if (grid->size[axis] > 1) {
            sum += log(spacing_of(grid, axis));
            axes++;
        }
    return axes > 0 ? exp(sum / axes) : 1;
}

static double diagonal_of(const iso_grid *grid)
{
    iso_vec3 sum = {0, 0, 0};
    for (int axis = 0; axis < 3; axis++)
        sum = iso_add_scaled(sum, iso_load3(grid->step[axis], 0), (double)grid->size[axis] - 1);
    return iso_length(sum);
}

/* A ball with tapered weights has the spread of a Gaussian this many times narrower. */
static const double RADIUS_IN_SIGMAS = 2.83;

static double width_of(const iso_grid *grid, const iso_curvature_options *options, int axis)
{
    const double samples = grid->size[axis] > 1 ? options->radius / spacing_of(grid, axis) : 0;
    return fmax(samples / RADIUS_IN_SIGMAS, 0.5);
}

/* A curve's chord may point anywhere, so along an axis it spans as much as that axis's row of the inverse. */
static double reach_of(const iso_grid *grid, const iso_curvature_options *options, int axis)
{
    double inverse[3][3];
    iso_grid_inverse(grid, inverse);
    if (options->volume_method == ISO_VOLUME_GAUSSIAN)
        return iso_gaussian_reach(fmin(width_of(grid, options, axis), 1e6));
    if (options->volume_method == ISO_VOLUME_CURVE_FIT && grid->size[axis] > 1)
        return ceil(options->radius * iso_length(iso_load3(inverse[axis], 0))) + 2;
    return 2;
}

iso_status iso_volume_curvature_resolve(const iso_grid *grid, bool two_valued, iso_curvature_options *options,
                                        iso_context *context, int64_t reach[3])
{
    ISO_TRY(iso_check_curvature_options(options, context));
    ISO_TRY(iso_grid_check(grid, context));
    options->planar_curvature = iso_planar_curvature(options, diagonal_of(grid));
    if (options->radius == 0)
        options->radius =
            mean_spacing(grid) * (options->volume_method == ISO_VOLUME_GAUSSIAN ? two_valued ? 9 : 2 : 1.5);
    for (int axis = 0; axis < 3; axis++) {
        const double samples = reach_of(grid, options, axis);
        if (samples > ISO_MOST_REACH)
            return iso_fail(
                context, ISO_TOO_LARGE,
                "A Radius of %g reaches %.0f voxels along axis %d, and the limit is %d. Choose a smaller "
                "Radius, or resample the image more coarsely.",
                options->radius, samples, axis, ISO_MOST_REACH);
        reach[axis] = (int64_t)samples;
    }
    return ISO_OK;
}

void iso_volume_taps(const iso_volume *volume, int axis, double position, iso_taps *taps)
{
    if (volume->store.options.volume_method == ISO_VOLUME_GAUSSIAN)
        iso_gaussian_taps(position, volume->grid.size[axis], volume->widths[axis], taps);
    else
        iso_spline_taps(position, volume->grid.size[axis], taps);
}

static void apply_taps(const iso_volume *volume, const iso_taps taps[3], double derivatives[ISO_DERIVATIVES])
{
    const int64_t *size = volume->grid.size;
    for (int d = 0; d < ISO_DERIVATIVES; d++)
        derivatives[d] = 0;
    for (int k = 0; k < taps[2].count; k++)
        for (int j = 0; j < taps[1].count; j++) {
            double row[ISO_MOST_TAPS], sums[3] = {0, 0, 0};
            iso_array_read(&volume->values,
                           taps[0].first + size[0] * (taps[1].first + j + size[1] * (taps[2].first + k)),
                           taps[0].count, row);
            for (int i = 0; i < taps[0].count; i++)
                for (int order = 0; order < 3; order++)
                    sums[order] += taps[0].weights[order][i] * row[i];
            for (int d = 0; d < ISO_DERIVATIVES; d++) {
                const int *orders = ISO_DERIVATIVE_ORDERS[d];
                derivatives[d] +=
                    sums[orders[0]] * taps[1].weights[orders[1]][j] * taps[2].weights[orders[2]][k];
            }
        }
}

static iso_shape shape_in_world(const iso_volume *volume, const double *d, double scale)
{
    static const int pairs[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}};
    const double(*m)[3] = volume->inverse;
    const double second[3][3] = {{d[4], d[7], d[8]}, {d[7], d[5], d[9]}, {d[8], d[9], d[6]}};
    double gradient[3], half[3][3], hessian[6];
    for (int i = 0; i < 3; i++) {
        gradient[i] = scale * (d[1] * m[0][i] + d[2] * m[1][i] + d[3] * m[2][i]);
        for (int a = 0; a < 3; a++)
            half[a][i] = scale * (second[a][0] * m[0][i] + second[a][1] * m[1][i] + second[a][2] * m[2][i]);
    }
    for (int k = 0; k < 6; k++) {
        const int i = pairs[k][0], j = pairs[k][1];
        hessian[k] = m[0][i] * half[0][j] + m[1][i] * half[1][j] + m[2][i] * half[2][j];
    }
    return iso_shape_of_level_set(iso_load3(gradient, 0), hessian);
}

void iso_store_level_set(const iso_volume *volume, int64_t id, const double position[3],
                         const double derivatives[ISO_DERIVATIVES], bool clipped)
{
    /* Where the field is flat or at an extremum, rounding is all that is left of the gradient. */
    const double *d = derivatives, slope = fabs(d[1]) + fabs(d[2]) + fabs(d[3]);
    if (!(slope > 1e-13 * (fabs(d[0]) + fabs(d[4]) + fabs(d[5]) + fabs(d[6])))) {
        iso_store_no_shape(&volume->store, id, ISO_POINT_DEGENERATE);
        return;
    }
    iso_shape shape = shape_in_world(volume, d, 1 / slope);
    if (volume->store.options.volume_method == ISO_VOLUME_CURVE_FIT) {
        double fall = 0;
        for (int axis = 0; axis < 3; axis++)
            fall -= d[1 + axis] * iso_dot(iso_load3(volume->inverse[axis], 0), shape.frame.normal);
        shape.tensor =
            fall > 0 ? iso_fit_level_curves(volume, position, &shape.frame, fall, &clipped) : ISO_NO_TENSOR;
    }
    iso_store_shape(&volume->store, id, &shape, clipped ? ISO_POINT_BOUNDARY : ISO_POINT_REGULAR);
}

static iso_status prepare(iso_volume *volume, int64_t count)
{
    const iso_grid *grid = &volume->grid;
    iso_curvature_options *options = &volume->store.options;
    if (iso_type_size(volume->values.type) == 0 || volume->values.count != iso_grid_count(grid))
        return iso_fail(volume->context, ISO_INVALID_INPUT,
                        "The array has %" PRId64 " values for %" PRId64
                        " samples, or an unknown type. Give one "
                        "number per sample.",
                        volume->values.count, iso_grid_count(grid));
    double range[2];
    const bool two_valued = options->radius == 0 &&
                            iso_array_range(&volume->values, volume->context, range) &&
                            iso_is_two_valued(&volume->values, range);
    int64_t reach[3];
    ISO_TRY(iso_volume_curvature_resolve(grid, two_valued, options, volume->context, reach));
    iso_grid_inverse(grid, volume->inverse);
    for (int axis = 0; axis < 3; axis++)
        volume->widths[axis] = width_of(grid, options, axis);
    return iso_allocate_curvature(volume->store.arrays, count, false, volume->context);
}

iso_status iso_volume_curvature(const iso_grid *grid, const iso_array *values,
                                const iso_curvature_options *options, iso_context *context,
                                iso_curvature *result)
{
    *result = (iso_curvature){0};
    iso_volume volume = {.grid = *grid, .values = *values, .store = {result, *options}, .context = context};
    ISO_TRY(prepare(&volume, values->count));
    const iso_status status = values->count ? iso_filter_volume(&volume) : ISO_OK;
    if (status != ISO_OK)
        iso_curvature_free(result);
    return status;
}

typedef struct probe_job {
    iso_volume volume;
    const double *positions;
} probe_job;

static void probe(const iso_volume *volume, iso_vec3 place, int64_t id)
{
    /* A contour's points on the border are rounded, and may lie a little outside. */
    const double margin = 1e-3;
    const iso_vec3 offset = iso_sub(place, iso_load3(volume->grid.origin, 0));
    double position[3], derivatives[ISO_DERIVATIVES];
    iso_taps taps[3];
    for (int axis = 0; axis < 3; axis++) {
        const double index = iso_dot(iso_load3(volume->inverse[axis], 0), offset),
                     last = (double)volume->grid.size[axis] - 1;
        if (!(index >= -margin && index <= last + margin)) {
            iso_store_no_shape(&volume->store, id, ISO_POINT_OUTSIDE);
            return;
        }
        position[axis] = fmin(fmax(index, 0), last);
        iso_volume_taps(volume, axis, position[axis], &taps[axis]);
    }
    apply_taps(volume, taps, derivatives);
    iso_store_level_set(volume, id, position, derivatives,
                        taps[0].clipped || taps[1].clipped || taps[2].clipped);
}

static iso_status probe_chunk(const void *data, void *unused, int64_t start, int64_t end)
{
    (void)unused;
    const probe_job *job = data;
    for (int64_t id = start; id < end; id++)
        probe(&job->volume, iso_load3(job->positions, id), id);
    iso_finish_shapes(&job->volume.store, start, end);
    return ISO_OK;
}

iso_status iso_probe_curvature(const iso_grid *grid, const iso_array *values, const double *positions,
                               int64_t count, const iso_curvature_options *options, iso_context *context,
                               iso_curvature *result)
{
    *result = (iso_curvature){0};
    probe_job job = {{.grid = *grid, .values = *values, .store = {result, *options}, .context = context},
                     positions};
    ISO_TRY(prepare(&job.volume, count));
    const iso_status status = iso_run_chunks(&(iso_chunks){count, 256, &job, probe_chunk, 0, NULL}, context);
    if (status != ISO_OK)
        iso_curvature_free(result);
    return status;
}
