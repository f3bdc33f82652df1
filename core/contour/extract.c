#include "contour/extract.h"

#include "base/context.h"
#include "contour/find.h"
#include "contour/locate.h"
#include "contour/measure.h"
#include "contour/place.h"

iso_contour_options iso_contour_default_options(void)
{
    return (iso_contour_options){.leaf_fraction = 0.05, .stride = 1, .normals = true};
}

void iso_contours_free(iso_contours *contours)
{
    if (!contours)
        return;
    free(contours->points);
    free(contours->normals);
    free(contours->cells);
    free(contours->contours);
    free(contours->source_samples);
    free(contours->source_weights);
    free(contours);
}

static bool follows_arcs(const iso_contour_options *options)
{
    return options->mode == ISO_SEED_ARCS || options->mode == ISO_SEED_LEAVES;
}

static bool takes_stride(const iso_space *space, const iso_contour_options *options, iso_context *context)
{
    if (options->stride == 1 || space->facet_size == 0)
        return false;
    if (!iso_complex_is_grid(&space->complex))
        iso_warn(context, "Stride is ignored, because only a grid has samples to skip.");
    return iso_complex_is_grid(&space->complex) && !follows_arcs(options);
}

iso_status iso_open_extractor(const iso_field *field, const iso_stored_tree *tree,
                              const iso_contour_options *options, iso_arena *arena, iso_extractor **extractor)
{
    iso_context *context = arena->context;
    ISO_TRY(iso_check_contour_options(options, tree != NULL, context));
    iso_extractor *job = *extractor = iso_arena_alloc(arena, 1, sizeof *job);
    if (!job)
        return ISO_OUT_OF_MEMORY;
    const iso_interpolant interpolant = tree ? tree->interpolant : options->interpolant;
    const iso_boundary boundary = tree ? tree->boundary : options->boundary;
    job->space = &job->whole;
    job->tree = tree;
    ISO_TRY(iso_space_init(&job->whole, field, interpolant, boundary, context));
    if (!takes_stride(&job->whole, options, context))
        return ISO_OK;
    job->space = &job->coarse;
    job->tree = NULL;
    ISO_TRY(iso_take_subsample(field, options->stride, arena, &job->subsample));
    return iso_space_init(&job->coarse, &job->subsample.field, interpolant, boundary, context);
}

void iso_extractor_range(const iso_extractor *extractor, const iso_context *context, double range[2])
{
    if (!extractor->tree) {
        iso_array_range(&extractor->whole.complex.field.values, context, range);
        return;
    }
    range[0] = extractor->tree->range[0];
    range[1] = extractor->tree->range[1];
}

static iso_status find_levels(const iso_extractor *extractor, const iso_contour_options *options,
                              iso_finder *finder)
{
    if (options->isovalue_count == 0) {
        double range[2];
        iso_extractor_range(extractor, finder->context, range);
        return iso_find_level(finder, iso_level_between(range[0], range[1], 0.5));
    }
    const iso_stage whole = iso_current_stage(finder->context);
    const double count = options->isovalue_count;
    for (int32_t i = 0; i < options->isovalue_count; i++) {
        iso_enter_stage(finder->context, whole, i / count, (i + 1) / count);
        if (!iso_is_repeated_isovalue(options, i))
            ISO_TRY(iso_find_level(finder, options->isovalues[i]));
        ISO_TRY(iso_progress(finder->context, 1));
    }
    return ISO_OK;
}

static iso_status find_seeded(const iso_extractor *extractor, const iso_contour_options *options,
                              iso_finder *finder)
{
    iso_context *context = finder->context;
    const iso_stage whole = iso_current_stage(context);
    iso_requests requests = {0};
    iso_enter_stage(context, whole, 0, 0);
    iso_status status = follows_arcs(options) ? iso_request_arcs(finder->tree, options, context, &requests)
                                              : iso_request_points(&extractor->whole, extractor->space,
                                                                   options, context, &requests);
    iso_enter_stage(context, whole, 0, 1);
    if (status == ISO_OK)
        status = iso_find_requests(finder, &requests);
    free(requests.items);
    return status;
}

static iso_status fill_result(const iso_extractor *extractor, const iso_contour_options *options,
                              iso_finder *finder)
{
    iso_context *context = finder->context;
    iso_contours *result = finder->gathering.result;
    const iso_stage whole = iso_current_stage(context);
    iso_enter_stage(context, whole, 0, 0.6);
    if (finder->space->facet_size > 0)
        ISO_TRY((options->mode == ISO_SEED_LEVEL ? find_levels : find_seeded)(extractor, options, finder));
    iso_enter_stage(context, whole, 0.6, 0.9);
    ISO_TRY(iso_place_points(finder->space, finder->gathering.edges, options, context, result));
    if (extractor->space == &extractor->coarse)
        for (int64_t i = 0; i < (int64_t)result->point_count * result->source_count; i++)
            result->source_samples[i] = iso_whole_sample(&extractor->subsample, result->source_samples[i]);
    iso_enter_stage(context, whole, 0.9, 1);
    return iso_measure_contours(result, context);
}

iso_status iso_run_extractor(const iso_extractor *extractor, const iso_contour_options *options,
                             iso_context *context, iso_contours **contours)
{
    *contours = NULL;
    iso_contours *result = iso_alloc_zeroed(context, 1, sizeof *result);
    if (!result)
        return ISO_OUT_OF_MEMORY;
    const iso_space *space = extractor->space;
    result->cell_size = space->facet_size > 0 ? space->facet_size : 1;
    iso_finder finder = {space, extractor->tree, context, {.result = result, .mirrored = space->mirrored}};
    const iso_stage whole = iso_current_stage(context);
    const iso_status status = fill_result(extractor, options, &finder);
    iso_enter_stage(context, whole, 0, 1);
    free(finder.gathering.edges);
    if (status == ISO_OK)
        *contours = result;
    else
        iso_contours_free(result);
    return status;
}

iso_status iso_contours_extract(const iso_field *field, const iso_stored_tree *tree,
                                const iso_contour_options *options, iso_context *context,
                                iso_contours **contours)
{
    *contours = NULL;
    iso_arena arena = {.context = context};
    iso_extractor *extractor;
    iso_status status = iso_open_extractor(field, tree, options, &arena, &extractor);
    if (status == ISO_OK)
        status = iso_run_extractor(extractor, options, context, contours);
    iso_arena_free(&arena);
    return status;
}
