#include "contour/measure.h"

#include "base/memory.h"
#include "contour/gather.h"

typedef struct measuring {
    const iso_contours *result;
    iso_sums *sums;
    int32_t *contour_of;
} measuring;

static iso_sums sum_triangles(const double *points, const int32_t *cells, int64_t count, iso_vec3 reference)
{
    double area = 0, volume = 0;
    for (int64_t i = 0; i < count; i++) {
        const iso_vec3 a = iso_load3(points, cells[3 * i]);
        const iso_vec3 normal = iso_cross(iso_sub(iso_load3(points, cells[3 * i + 1]), a),
                                          iso_sub(iso_load3(points, cells[3 * i + 2]), a));
        area += iso_length(normal);
        volume += iso_dot(normal, iso_sub(a, reference));
    }
    return (iso_sums){.area = area / 2, .volume = volume / 6};
}

static iso_sums sum_segments(const double *points, const int32_t *cells, int64_t count, iso_vec3 reference)
{
    iso_sums sums = {0};
    for (int64_t i = 0; i < count; i++) {
        const iso_vec3 a = iso_load3(points, cells[2 * i]);
        const iso_vec3 along = iso_sub(iso_load3(points, cells[2 * i + 1]), a);
        sums.area += iso_length(along);
        sums.swept = iso_add_scaled(sums.swept, iso_cross(iso_sub(a, reference), along), 0.5);
    }
    return sums;
}

iso_sums iso_sum_cells(const iso_contours *result, int32_t first, int32_t count, iso_vec3 reference)
{
    const int32_t *cells = result->cells + (int64_t)result->cell_size * first;
    if (result->cell_size == 3)
        return sum_triangles(result->points, cells, count, reference);
    return result->cell_size == 2 ? sum_segments(result->points, cells, count, reference) : (iso_sums){0};
}

void iso_finish_row(int cell_size, iso_sums sums, iso_contour *row)
{
    row->area = sums.area;
    row->enclosed_volume = NAN;
    row->genus = -1;
    if (!row->closed)
        return;
    row->enclosed_volume = cell_size == 3 ? fabs(sums.volume) : iso_length(sums.swept);
    row->cavity = sums.volume < 0;
    /* Euler's formula, with three half edges to a triangle. */
    row->genus = cell_size == 3 ? (2 - row->point_count + row->cell_count / 2) / 2 : 0;
}

static void measure_span(const void *data, int64_t index, iso_span span)
{
    const measuring *job = data;
    const iso_vec3 reference =
        iso_load3(job->result->points, job->result->contours[span.contour].first_point);
    job->sums[index] = iso_sum_cells(job->result, span.first, span.count, reference);
    job->contour_of[index] = span.contour;
}

static void add_up_spans(const measuring *job, int64_t count, iso_contours *result)
{
    iso_sums total = {0};
    for (int64_t i = 0; i < count; i++) {
        total.area += job->sums[i].area;
        total.volume += job->sums[i].volume;
        total.swept = iso_add(total.swept, job->sums[i].swept);
        if (i + 1 == count || job->contour_of[i + 1] != job->contour_of[i]) {
            iso_finish_row(result->cell_size, total, &result->contours[job->contour_of[i]]);
            total = (iso_sums){0};
        }
    }
}

iso_status iso_measure_contours(iso_contours *result, iso_context *context)
{
    const int64_t count = iso_count_spans(result, false);
    iso_arena arena = {.context = context};
    measuring job = {.result = result};
    job.sums = iso_arena_alloc(&arena, count, sizeof *job.sums);
    job.contour_of = iso_arena_alloc(&arena, count, sizeof *job.contour_of);
    const iso_status status =
        arena.failed ? ISO_OUT_OF_MEMORY : iso_for_spans(result, false, measure_span, &job, context);
    if (status == ISO_OK)
        add_up_spans(&job, count, result);
    iso_arena_free(&arena);
    return status;
}
