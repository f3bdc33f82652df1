/* Turning the caller's field into a complex, or refusing it. */
#include "base/context.h"
#include "field/complex.h"

#include <inttypes.h>

iso_field iso_image_field(const iso_grid *grid, const iso_array *values)
{
    return (iso_field){.kind = ISO_IMAGE, .values = *values, .grid = *grid};
}

static iso_status check_array(const iso_array *array, int64_t count, const char *what, iso_context *context)
{
    if (iso_type_size(array->type) == 0 || (count > 0 && !array->data))
        return iso_fail(context, ISO_INVALID_INPUT, "The field has no %s. Give it an array of numbers.",
                        what);
    if (array->count != count)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "The field has %" PRId64 " %s where it needs %" PRId64
                        ". Give it an array that fits.",
                        array->count, what, count);
    return ISO_OK;
}

static iso_status check_size(int64_t samples, int sites, iso_context *context)
{
    if (samples <= INT32_MAX / sites)
        return ISO_OK;
    return iso_fail(context, ISO_TOO_LARGE,
                    "The input has %" PRId64 " points, and one process takes at most %d%s. Crop or subsample "
                    "it, or spread it over MPI ranks.",
                    samples, INT32_MAX / sites, sites > 1 ? " with this interpolant" : "");
}

static void move_flat_axes_to_end(iso_complex *complex)
{
    int placed = 0;
    for (int flat = 0; flat < 2; flat++)
        for (int axis = 0; axis < 3; axis++) {
            const int64_t size = complex->field.grid.size[axis];
            if ((size <= 1) == flat) {
                complex->axis[placed] = axis;
                complex->size[placed++] = size < INT32_MAX ? (int32_t)size : INT32_MAX;
                complex->dimension += !flat;
            }
        }
}

static iso_status init_grid(iso_complex *complex, iso_context *context)
{
    const iso_field *field = &complex->field;
    const iso_grid plain = iso_unit_grid(field->grid.size[0], field->grid.size[1], field->grid.size[2]);
    ISO_TRY(iso_grid_check(field->kind == ISO_IMAGE ? &field->grid : &plain, context));
    move_flat_axes_to_end(complex);
    iso_pattern_init(&complex->pattern, complex->interpolant, complex->dimension);
    complex->sites = complex->pattern.sites;
    const int64_t count = iso_grid_count(&plain);
    ISO_TRY(check_size(count, complex->sites, context));
    complex->sample_count = (int32_t)count;
    for (int axis = 0; axis < 3 && field->kind == ISO_RECTILINEAR; axis++)
        ISO_TRY(check_array(&field->axes[axis], plain.size[axis], "coordinates along an axis", context));
    return field->kind == ISO_CURVILINEAR ? check_array(&field->points, 3 * count, "coordinates", context)
                                          : ISO_OK;
}

static iso_status init_mesh(iso_complex *complex, iso_context *context)
{
    const iso_simplices *simplices = complex->field.simplices;
    if (!simplices)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "The field has no mesh. Make one with iso_simplices_build.");
    complex->dimension = simplices->dimension;
    complex->sample_count = simplices->point_count;
    return ISO_OK;
}

static bool neighbors_are_samples(const iso_field *field, int32_t sample)
{
    const int64_t first = field->neighbor_offsets[sample], end = field->neighbor_offsets[sample + 1];
    if (first < 0 || end < first || (end > first && !field->neighbors))
        return false;
    for (int64_t i = first; i < end; i++)
        if (field->neighbors[i] < 0 || field->neighbors[i] >= field->values.count)
            return false;
    return true;
}

static iso_status init_graph(iso_complex *complex, iso_context *context)
{
    const iso_field *field = &complex->field;
    ISO_TRY(check_size(field->values.count, 1, context));
    complex->sample_count = field->values.count > 0 ? (int32_t)field->values.count : 0;
    for (int32_t sample = 0; sample < complex->sample_count; sample++)
        if (!field->neighbor_offsets || !neighbors_are_samples(field, sample))
            return iso_fail(
                context, ISO_INVALID_INPUT,
                "The neighbours of vertex %d are not vertices of the graph. Check its offsets and ids.",
                sample);
    return ISO_OK;
}

iso_status iso_complex_init(iso_complex *complex, const iso_field *field, iso_interpolant interpolant,
                            iso_context *context)
{
    *complex = (iso_complex){.field = *field, .interpolant = interpolant, .sites = 1};
    if ((unsigned)field->kind > ISO_GRAPH || (unsigned)interpolant > ISO_FACE_CENTERED)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "The kind of field or the interpolant is unknown. Choose one of those listed.");
    ISO_TRY(field->kind == ISO_MESH    ? init_mesh(complex, context)
            : field->kind == ISO_GRAPH ? init_graph(complex, context)
                                       : init_grid(complex, context));
    complex->vertex_count = complex->sample_count * complex->sites;
    return check_array(&field->values, complex->sample_count, "values", context);
}
