#include "field/weights.h"

#include "base/context.h"
#include "base/memory.h"
#include "base/types.h"

#include <float.h>

double iso_simplex_volume(const iso_vec3 corners[4], int dimension)
{
    const iso_vec3 edge = iso_sub(corners[1], corners[0]);
    if (dimension == 1)
        return iso_length(edge);
    const iso_vec3 normal = iso_cross(edge, iso_sub(corners[2], corners[0]));
    return dimension == 2 ? iso_length(normal) / 2
                          : fabs(iso_dot(normal, iso_sub(corners[3], corners[0]))) / 6;
}

double iso_unit_for(double bound)
{
    int exponent;
    frexp(bound, &exponent);
    return fmax(ldexp(1, exponent - 60), DBL_MIN);
}

static double image_unit(const iso_complex *complex)
{
    if (complex->dimension == 0)
        return 0;
    iso_vec3 corners[4] = {{0, 0, 0}};
    double simplices_per_corner = 1;
    for (int i = 0; i < complex->dimension; i++) {
        corners[i + 1] = iso_load3(complex->field.grid.step[complex->axis[i]], 0);
        simplices_per_corner *= (i + 1) / 2.0;
    }
    return complex->dimension == 3 ? fabs(iso_grid_determinant(&complex->field.grid)) / 8
                                   : iso_simplex_volume(corners, complex->dimension) * simplices_per_corner;
}

static int32_t corner_offset(const iso_complex *complex, int corner)
{
    return (corner & 1) + complex->size[0] * ((corner >> 1 & 1) + complex->size[1] * (corner >> 2));
}

static double curved_cell_volume(const iso_complex *complex, int32_t sample)
{
    static const int paths[6][4] = {{0, 1, 3, 7}, {0, 2, 3, 7}, {0, 1, 5, 7},
                                    {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 4, 6, 7}};
    iso_vec3 at[8] = {{0, 0, 0}};
    for (int corner = 0; corner < 1 << complex->dimension; corner++)
        at[corner] =
            iso_complex_position(complex, (sample + corner_offset(complex, corner)) * complex->sites);
    double volume = 0;
    for (int i = 0; i < (complex->dimension == 3 ? 6 : complex->dimension); i++)
        volume += iso_simplex_volume((iso_vec3[4]){at[0], at[paths[i][1]], at[paths[i][2]], at[7]},
                                     complex->dimension);
    return volume;
}

/* A grid's cell goes by its lowest sample. */
static double grid_cell_volume(const iso_complex *complex, int32_t sample)
{
    int32_t at[3];
    iso_complex_indices(complex, sample * complex->sites, at);
    double volume = 1;
    for (int i = 0; i < 3 && i < complex->dimension; i++) {
        if (at[i] == complex->size[i] - 1)
            return 0;
        const iso_array *axis = &complex->field.axes[complex->axis[i]];
        if (complex->field.kind == ISO_RECTILINEAR)
            volume *= fabs(iso_array_value(axis, at[i] + 1) - iso_array_value(axis, at[i]));
    }
    return complex->field.kind == ISO_RECTILINEAR ? volume : curved_cell_volume(complex, sample);
}

static double mesh_cell_volume(const iso_complex *complex, int64_t simplex)
{
    iso_vec3 at[4] = {{0, 0, 0}};
    for (int i = 0; i <= complex->dimension; i++)
        at[i] = iso_complex_position(complex, complex->field.simplices->corners[4 * simplex + i]);
    return iso_simplex_volume(at, complex->dimension);
}

static double share_of(const iso_complex *complex, const double *volumes, int32_t sample)
{
    double sum = 0;
    if (complex->field.kind == ISO_MESH) {
        const iso_simplices *mesh = complex->field.simplices;
        for (int64_t i = mesh->star_offsets[sample]; i < mesh->star_offsets[sample + 1]; i++)
            sum += mesh->stars[i] < mesh->count ? volumes[mesh->stars[i]] : 0;
        return sum / (complex->dimension + 1);
    }
    /* A step back across the grid's edge lands on a last sample, whose cell has no volume. */
    for (int corner = 0; corner < 1 << complex->dimension; corner++)
        sum +=
            sample >= corner_offset(complex, corner) ? volumes[sample - corner_offset(complex, corner)] : 0;
    return sum / (1 << complex->dimension);
}

static iso_status share_cells(const iso_complex *complex, double *volumes, int64_t cells,
                              iso_context *context, iso_weights *weights)
{
    const bool mesh = complex->field.kind == ISO_MESH;
#pragma omp parallel for num_threads(iso_threads(context))
    for (int64_t cell = 0; cell < cells; cell++)
        volumes[cell] = mesh ? mesh_cell_volume(complex, cell) : grid_cell_volume(complex, (int32_t)cell);
    double total = 0;
    for (int64_t cell = 0; cell < cells; cell++)
        total += volumes[cell];
    if (!isfinite(total))
        return iso_fail(context, ISO_INVALID_INPUT,
                        "Some cells have no finite volume, because their coordinates are NaN, infinite or "
                        "too large. Repair or remove those points.");
    weights->unit = iso_unit_for(total);
#pragma omp parallel for num_threads(iso_threads(context))
    for (int32_t sample = 0; sample < complex->sample_count; sample++)
        weights->samples[sample] = (int64_t)(share_of(complex, volumes, sample) / weights->unit + 0.5);
    return ISO_OK;
}

iso_status iso_weights_build(const iso_complex *complex, iso_context *context, iso_weights *weights)
{
    const iso_field_kind kind = complex->field.kind;
    *weights = (iso_weights){.unit = kind == ISO_IMAGE ? image_unit(complex) : kind == ISO_GRAPH};
    if (kind == ISO_IMAGE || kind == ISO_GRAPH || complex->dimension == 0)
        return ISO_OK;
    const int64_t cells = kind == ISO_MESH ? complex->field.simplices->count : complex->sample_count;
    double *volumes = iso_alloc(context, cells, sizeof *volumes);
    weights->samples = volumes ? iso_alloc(context, complex->sample_count, sizeof *weights->samples) : NULL;
    const iso_status status =
        weights->samples ? share_cells(complex, volumes, cells, context, weights) : ISO_OUT_OF_MEMORY;
    free(volumes);
    return status;
}

static int64_t cells_along(const iso_complex *complex, const int32_t at[3], int axis)
{
    return at[axis] > 0 && at[axis] < complex->size[axis] - 1 ? 2 : 1;
}

ISO_VECTORIZED static void read_image_rows(const iso_complex *complex, int32_t first, int32_t count,
                                           int64_t *out)
{
    for (int32_t done = 0, run; done < count; done += run) {
        int32_t at[3];
        iso_complex_indices(complex, first + done, at);
        const int32_t rest = complex->size[0] - at[0];
        const int64_t across = cells_along(complex, at, 1) * cells_along(complex, at, 2);
        run = rest < count - done ? rest : count - done;
        for (int32_t i = 0; i < run; i++)
            out[done + i] = 2 * across;
        if (at[0] == 0)
            out[done] = across;
        if (run == rest)
            out[done + run - 1] = across;
    }
}

static int64_t weight_of(const iso_weights *weights, const iso_complex *complex, int32_t vertex)
{
    if (vertex % complex->sites)
        return 0;
    if (weights->samples || !iso_complex_is_grid(complex))
        return weights->samples ? weights->samples[vertex / complex->sites] : 1;
    int32_t at[3];
    iso_complex_indices(complex, vertex, at);
    return cells_along(complex, at, 0) * cells_along(complex, at, 1) * cells_along(complex, at, 2);
}

void iso_weights_read(const iso_weights *weights, const iso_complex *complex, int32_t first, int32_t count,
                      int64_t *out)
{
    if (complex->field.kind == ISO_IMAGE && complex->sites == 1)
        read_image_rows(complex, first, count, out);
    else
        for (int32_t i = 0; i < count; i++)
            out[i] = weight_of(weights, complex, first + i);
}
