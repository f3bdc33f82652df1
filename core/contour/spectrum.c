/* The contour spectrum (Bajaj, Pascucci and Schikore 1997), measured on the contours themselves. */
#include "base/context.h"
#include "contour/extract.h"
#include "contour/frame.h"
#include "contour/measure.h"
#include "contour/place.h"
#include "contour/requests.h"

/* The share of a segment or triangle that is solid. */
static double solid_share(const double *values, int count, double level)
{
    int solid = 0, odd = 0;
    for (int i = 0; i < count; i++)
        solid += values[i] >= level;
    if (solid == 0 || solid == count)
        return solid != 0;
    while (odd < count - 1 && (values[odd] >= level) != (solid == 1))
        odd++;
    double tip = 1;
    for (int i = 0; i < count; i++)
        if (i != odd)
            tip *= iso_weight_between(values[odd], values[i], level);
    return solid == 1 ? tip : 1 - tip;
}

/* On a curved surface or line, the contours do not tell how much lies between them. */
static double solid_in_simplices(const iso_complex *complex, double level)
{
    const int dimension = complex->dimension;
    double sum = 0;
    for (int64_t simplex = 0, limit = iso_complex_simplex_limit(complex); simplex < limit; simplex++) {
        int32_t corners[4];
        if (!iso_complex_simplex(complex, simplex, corners))
            continue;
        double values[4] = {0};
        for (int i = 0; i <= dimension; i++)
            values[i] = iso_complex_value(complex, corners[i]);
        const double share = solid_share(values, dimension + 1, level);
        if (share == 0)
            continue;
        iso_vec3 edges[3], dual[3];
        for (int i = 0; i < dimension; i++)
            edges[i] = iso_sub(iso_complex_position(complex, corners[i + 1]),
                               iso_complex_position(complex, corners[0]));
        sum += share * iso_dual_frame(edges, dimension, dual) / dimension;
    }
    return sum;
}

static bool is_measured_by_contours(const iso_complex *complex)
{
    const iso_field_kind kind = complex->field.kind;
    return complex->dimension == 3 ||
           (complex->dimension == 2 && (kind == ISO_IMAGE || kind == ISO_RECTILINEAR));
}

static double volume_inside(const iso_contours *contours)
{
    if (contours->point_count == 0)
        return 0;
    const iso_sums sums = iso_sum_cells(contours, 0, contours->cell_count, iso_load3(contours->points, 0));
    return contours->cell_size == 3 ? fabs(sums.volume) : iso_length(sums.swept);
}

typedef struct spectrum {
    iso_extractor *shown;
    iso_extractor *capped; /* the same samples, closed and with nothing pruned */
    double least;          /* value */
} spectrum;

static iso_status measure_solid(const spectrum *job, iso_contour_options options, iso_context *context,
                                iso_spectrum_row *row)
{
    const iso_complex *complex = &job->shown->space->complex;
    if (!is_measured_by_contours(complex)) {
        row->enclosed_volume = complex->dimension > 0 ? solid_in_simplices(complex, row->isovalue) : 0;
        return ISO_OK;
    }
    const double level = fmax(row->isovalue, job->least);
    options.isovalues = &level;
    iso_contours *contours;
    ISO_TRY(iso_run_extractor(job->capped, &options, context, &contours));
    row->enclosed_volume = volume_inside(contours);
    iso_contours_free(contours);
    return ISO_OK;
}

static iso_status fill_row(const spectrum *job, iso_context *context, iso_spectrum_row *row)
{
    iso_contour_options options = iso_contour_default_options();
    options.isovalues = &row->isovalue;
    options.isovalue_count = 1;
    options.normals = false;
    const iso_stage whole = iso_current_stage(context);
    iso_enter_stage(context, whole, 0, 0.5);
    iso_contours *contours;
    ISO_TRY(iso_run_extractor(job->shown, &options, context, &contours));
    row->contours = contours->contour_count;
    for (int32_t i = 0; i < contours->contour_count; i++)
        row->area += contours->contours[i].area;
    iso_contours_free(contours);
    iso_enter_stage(context, whole, 0.5, 1);
    return measure_solid(job, options, context, row);
}

static iso_status fill_rows(const iso_field *field, const iso_stored_tree *tree, iso_contour_options options,
                            int32_t row_count, iso_arena *arena, iso_spectrum_row *rows)
{
    iso_context *context = arena->context;
    spectrum job;
    options.mode = ISO_SEED_LEVEL;
    ISO_TRY(iso_open_extractor(field, tree, &options, arena, &job.shown));
    options.interpolant = tree ? tree->interpolant : options.interpolant;
    options.boundary = ISO_CLOSED;
    ISO_TRY(iso_open_extractor(field, NULL, &options, arena, &job.capped));
    double range[2];
    iso_extractor_range(job.shown, context, range);
    job.least = range[0];
    const iso_stage whole = iso_current_stage(context);
    for (int32_t i = 0; i < row_count; i++) {
        const double middle = iso_level_between(range[0], range[1], (i + 0.5) / row_count);
        rows[i] = (iso_spectrum_row){.isovalue = options.isovalue_count ? options.isovalues[i] : middle};
        iso_enter_stage(context, whole, (double)i / row_count, (i + 1.0) / row_count);
        ISO_TRY(fill_row(&job, context, &rows[i]));
    }
    return ISO_OK;
}

iso_status iso_contour_spectrum(const iso_field *field, const iso_stored_tree *tree,
                                const iso_contour_options *options, int32_t row_count, iso_context *context,
                                iso_spectrum_row *rows)
{
    if (row_count < 0 || (options->isovalue_count != 0 && options->isovalue_count != row_count))
        return iso_fail(context, ISO_INVALID_INPUT,
                        "There are %d rows for %d isovalues. Give one row for each.", row_count,
                        options->isovalue_count);
    const iso_stage whole = iso_current_stage(context);
    iso_arena arena = {.context = context};
    const iso_status status = fill_rows(field, tree, *options, row_count, &arena, rows);
    iso_arena_free(&arena);
    iso_enter_stage(context, whole, 0, 1);
    return status;
}
