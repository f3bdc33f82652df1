#include "contour/place.h"

#include "base/memory.h"
#include "base/types.h"
#include "contour/gather.h"

#include <float.h>

/* A closed surface is for printing, and STL joins points by their single-precision coordinates. So there a
 * point keeps a few roundings away from the ends of its edge, but never more than this share of it. */
static const double widest_margin = 1.0 / 256;

static double largest_coordinate(iso_vec3 a)
{
    return fmax(fabs(a.x), fmax(fabs(a.y), fabs(a.z)));
}

static double margin_between(iso_vec3 a, iso_vec3 b)
{
    const double rounding = FLT_EPSILON * fmax(largest_coordinate(a), largest_coordinate(b));
    return fmin(widest_margin, 3 * rounding / iso_length(iso_sub(b, a)));
}

double iso_weight_between(double first, double second, double level)
{
    if (!isfinite(first) || !isfinite(second))
        return isfinite(first) ? 0 : isfinite(second) ? 1 : 0.5;
    const double scale = isinf(second - first) ? 0.5 : 1;
    return (scale * level - scale * first) / (scale * second - scale * first);
}

/* Lifts a cap off the lattice by the margin, since two caps meet at a sample on the grid's edge. */
static iso_vec3 lifted_off_lattice(const iso_space *space, uint64_t edge, iso_vec3 position)
{
    int64_t node[3];
    const int axis = iso_lattice_edge(&space->lattice, edge, node);
    node[axis] += node[axis] == 0 ? 2 : -1;
    const iso_vec3 inner =
        iso_vertex_position(space, (int32_t)iso_lattice_nearest_sample(&space->lattice, node));
    return iso_add_scaled(position, iso_sub(position, inner), margin_between(position, inner));
}

iso_cut iso_cut_edge(const iso_space *space, uint64_t edge, double level)
{
    iso_cut cut = {0};
    iso_edge_ends(space, edge, cut.ends);
    const iso_vec3 first = iso_vertex_position(space, cut.ends[0]);
    if (cut.ends[0] == cut.ends[1]) {
        cut.position = space->on_lattice ? lifted_off_lattice(space, edge, first) : first;
        return cut;
    }
    const iso_vec3 second = iso_vertex_position(space, cut.ends[1]);
    cut.weight = iso_weight_between(iso_complex_value(&space->complex, cut.ends[0]),
                                    iso_complex_value(&space->complex, cut.ends[1]), level);
    const double margin = space->closed ? margin_between(first, second) : 0;
    const double share = fmax(margin, fmin(cut.weight, 1 - margin));
    cut.position = share == 1 ? second : iso_add_scaled(first, iso_sub(second, first), share);
    return cut;
}

typedef struct placing {
    const iso_space *space;
    const uint64_t *edges;
    iso_contours *result;
    double inverse[3][3]; /* of an image's steps */
} placing;

ISO_INLINE void store_normal(float *normals, int64_t point, iso_vec3 normal)
{
    normals[3 * point] = (float)normal.x;
    normals[3 * point + 1] = (float)normal.y;
    normals[3 * point + 2] = (float)normal.z;
}

static void place_anywhere(const placing *job, int64_t point, double level)
{
    const iso_cut cut = iso_cut_edge(job->space, job->edges[point], level);
    iso_store3(job->result->points, point, cut.position);
    if (job->result->normals)
        store_normal(job->result->normals, point, iso_cut_normal(job->space, job->edges[point], &cut));
}

ISO_INLINE bool has_all_neighbors(const iso_lattice *lattice, const int64_t at[3], int edge_axis)
{
    bool inside = true;
    for (int axis = 0; axis < 3; axis++)
        inside &= at[axis] >= 1 && at[axis] + (axis == edge_axis) + 1 < lattice->samples[axis];
    return inside;
}

/* Against the gradient, from the central differences at both ends of an edge. */
ISO_INLINE iso_vec3 falling_between(const placing *job, const iso_array *values, int64_t a, int64_t b,
                                    double weight)
{
    iso_vec3 falling = {0};
    for (int axis = 0; axis < 3; axis++) {
        const int64_t step = job->space->lattice.stride[axis];
        const double at_a = iso_array_value(values, a - step) - iso_array_value(values, a + step);
        const double at_b = iso_array_value(values, b - step) - iso_array_value(values, b + step);
        falling = iso_add_scaled(falling, iso_load3(job->inverse[axis], 0), at_a + weight * (at_b - at_a));
    }
    return falling;
}

/* The common case: plain numbers, on an edge inside a 3D image. Returns false for anything else. */
ISO_INLINE bool place_in_image(const placing *job, const iso_array *values, int64_t point, double level)
{
    const iso_space *space = job->space;
    const iso_lattice *lattice = &space->lattice;
    int64_t at[3];
    const int axis = iso_lattice_edge(lattice, job->edges[point], at);
    for (int i = 0; i < 3; i++)
        at[i] -= lattice->padding[i];
    if (!has_all_neighbors(lattice, at, axis))
        return false;
    const int64_t a = at[0] + at[1] * lattice->stride[1] + at[2] * lattice->stride[2],
                  b = a + lattice->stride[axis];
    const double first = iso_array_value(values, a), rise = iso_array_value(values, b) - first;
    const double weight = (level - first) / rise;
    if (!isfinite(rise) || (space->closed && (weight < widest_margin || weight > 1 - widest_margin)))
        return false;
    double index[3];
    for (int i = 0; i < 3; i++)
        index[i] = (double)at[i] + space->index_offset[i] + weight * (i == axis);
    iso_grid_position(&space->complex.field.grid, index[0], index[1], index[2],
                      job->result->points + 3 * point);
    if (!job->result->normals)
        return true;
    const iso_vec3 falling = falling_between(job, values, a, b, weight);
    const double square = iso_dot(falling, falling);
    store_normal(job->result->normals, point, iso_scale(falling, 1 / sqrt(square)));
    return square > DBL_MIN && square < DBL_MAX;
}

ISO_INLINE void place_typed(const placing *job, iso_type type, iso_span span, double level)
{
    const iso_array values = {job->space->lattice.values.data, type, 0};
    for (int64_t point = span.first; point < span.first + span.count; point++)
        if (!place_in_image(job, &values, point, level))
            place_anywhere(job, point, level);
}

static void place_image_span(const void *data, int64_t index, iso_span span)
{
    (void)index;
    const placing *job = data;
    const double level = job->result->contours[span.contour].isovalue;
    switch (job->space->lattice.values.type) {
#define PLACE_CASE(name, type)                                                                               \
    case name:                                                                                               \
        place_typed(job, name, span, level);                                                                 \
        break;
        ISO_EACH_TYPE(PLACE_CASE)
#undef PLACE_CASE
    }
}

static void place_span(const void *data, int64_t index, iso_span span)
{
    (void)index;
    const placing *job = data;
    for (int64_t point = span.first; point < span.first + span.count; point++)
        place_anywhere(job, point, job->result->contours[span.contour].isovalue);
}

static void list_sources(const void *data, int64_t index, iso_span span)
{
    (void)index;
    const placing *job = data;
    const iso_contours *result = job->result;
    const int per_end = result->source_count / 2;
    for (int64_t point = span.first; point < span.first + span.count; point++) {
        const iso_cut cut =
            iso_cut_edge(job->space, job->edges[point], result->contours[span.contour].isovalue);
        for (int end = 0; end < 2; end++) {
            int32_t samples[8];
            const int count = iso_complex_samples(&job->space->complex, cut.ends[end], samples);
            for (int i = 0; i < per_end; i++) {
                const int64_t slot = (2 * point + end) * per_end + i;
                result->source_samples[slot] = samples[i % count];
                result->source_weights[slot] = (end ? cut.weight : 1 - cut.weight) / per_end;
            }
        }
    }
}

static iso_status find_sources(const placing *job, iso_context *context)
{
    iso_contours *result = job->result;
    result->source_count = job->space->complex.sites == 1 ? 2 : 2 << job->space->complex.dimension;
    const int64_t count = (int64_t)result->point_count * result->source_count;
    result->source_samples = iso_alloc(context, count, sizeof *result->source_samples);
    result->source_weights = iso_alloc(context, count, sizeof *result->source_weights);
    if (!result->source_samples || !result->source_weights)
        return ISO_OUT_OF_MEMORY;
    return iso_for_spans(result, true, list_sources, job, context);
}

iso_status iso_place_points(const iso_space *space, const uint64_t *edges, const iso_contour_options *options,
                            iso_context *context, iso_contours *result)
{
    result->points = iso_alloc(context, result->point_count, 3 * sizeof *result->points);
    if (options->normals)
        result->normals = iso_alloc(context, result->point_count, 3 * sizeof *result->normals);
    if (!result->points || (options->normals && !result->normals))
        return ISO_OUT_OF_MEMORY;
    placing job = {.space = space, .edges = edges, .result = result};
    const bool in_image = space->complex.field.kind == ISO_IMAGE && iso_complex_has_cubes(&space->complex);
    if (in_image)
        iso_grid_inverse(&space->complex.field.grid, job.inverse);
    const iso_status status =
        iso_for_spans(result, true, in_image ? place_image_span : place_span, &job, context);
    return status == ISO_OK && options->sources ? find_sources(&job, context) : status;
}
