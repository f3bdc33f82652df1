#include "tree/build.h"

#include "tree/stored.h"

iso_tree_options iso_tree_default_options(void)
{
    return (iso_tree_options){ISO_CONTOUR_TREE, ISO_MARCHING_CUBES, ISO_OPEN, false};
}

static iso_status check_options(const iso_builder *builder, const iso_tree_options *options)
{
    if ((unsigned)options->type > ISO_SPLIT_TREE || (unsigned)options->boundary > ISO_CLOSED)
        return iso_fail(builder->context, ISO_INVALID_INPUT,
                        "The tree type or the boundary is unknown. Choose one of those listed.");
    if (options->exact_volumes &&
        (iso_complex_has_cubes(&builder->complex) || builder->complex.field.kind == ISO_GRAPH))
        return iso_fail(builder->context, ISO_INVALID_INPUT,
                        "Exact volumes are integrals over tetrahedra, which %s. Choose a tetrahedral "
                        "interpolant, such as Six Tetrahedra, or switch exact volumes off.",
                        builder->complex.field.kind == ISO_GRAPH ? "a graph lacks"
                                                                 : "Marching Cubes does not have");
    return ISO_OK;
}

static iso_status add_centres(iso_builder *builder)
{
    const iso_complex *complex = &builder->complex;
    const iso_heights *scale = &builder->tree->scale;
    if (!iso_type_is_real(scale->type) && (iso_value_of_key(scale->type, scale->low) <= -0x1p53 ||
                                           iso_value_of_key(scale->type, scale->high) >= 0x1p53))
        return iso_fail(
            builder->context, ISO_INVALID_INPUT,
            "This interpolant averages values as doubles, which cannot hold integers from 2^53 on. "
            "Choose Marching Cubes, Six Tetrahedra or Five Tetrahedra, or subtract an offset.");
    double *values = iso_arena_alloc(&builder->arena, complex->vertex_count, sizeof *values);
    if (!values)
        return ISO_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(iso_threads(builder->context))
    for (int32_t vertex = 0; vertex < complex->vertex_count; vertex++)
        values[vertex] = iso_complex_value(complex, vertex);
    builder->values = (iso_array){values, ISO_FLOAT64, complex->vertex_count};

    /* Means stay within the samples' range, but opposite infinities give NaN. */
    const iso_survey survey = {iso_key_of_real(iso_value_of_key(scale->type, scale->low)),
                               iso_key_of_real(iso_value_of_key(scale->type, scale->high)), UINT64_MAX, 0};
    iso_heights real = iso_heights_for(ISO_FLOAT64, &survey);
    real.margin = scale->margin;
    real.outside = scale->outside;
    builder->tree->scale = real;
    return ISO_OK;
}

static iso_status read_field(iso_builder *builder)
{
    const iso_complex *complex = &builder->complex;
    iso_tree *tree = builder->tree;
    builder->values = complex->field.values;
    const iso_survey survey = iso_survey_array(&builder->values, builder->context);
    if (iso_type_is_real(builder->values.type) && survey.least == 0)
        iso_warn(builder->context, "The field holds NaN, which counts as below every value.");
    tree->scale = iso_heights_for(builder->values.type, builder->whole ? builder->whole : &survey);
    tree->fingerprint = iso_field_fingerprint(complex, &survey, builder->context);
    tree->value_hash = survey.hash;
    tree->sample_count = tree->label_count = complex->sample_count;
    tree->sites = complex->sites;
    if (complex->sites > 1)
        ISO_TRY(add_centres(builder));
    ISO_TRY(iso_weights_build(complex, builder->context, &builder->weights));
    tree->unit = builder->weights.unit;
    return iso_outside_build(complex, tree->options.boundary, builder->context, &builder->outside);
}

static iso_status find_events(iso_builder *builder)
{
    const int64_t count = builder->complex.vertex_count;
    iso_events *events = &builder->events;
    events->chunk_count = (int32_t)((count + ISO_CHUNK - 1) / ISO_CHUNK);
    events->chunks = iso_arena_zeroed(&builder->arena, events->chunk_count, sizeof *events->chunks);
    for (int side = 0; side < 2; side++)
        builder->basins[side] = iso_arena_alloc(&builder->arena, count, sizeof(int32_t));
    builder->tree->labels = iso_alloc(builder->context, count, sizeof *builder->tree->labels);
    if (builder->arena.failed || !builder->tree->labels)
        return ISO_OUT_OF_MEMORY;
    builder->extremum_counts[ISO_DOWN] = builder->outside.count;
    return iso_complex_is_grid(&builder->complex) && builder->complex.sites == 1
               ? iso_find_grid_events(builder)
               : iso_find_graph_events(builder);
}

/* Neither needs the other, and neither can use more than one thread. */
static iso_status index_tree(iso_builder *builder)
{
    iso_status statuses[2];
#pragma omp parallel for num_threads(iso_threads(builder->context))
    for (int task = 0; task < 2; task++)
        statuses[task] = task ? iso_tree_list_children(builder->tree, builder->context)
                              : iso_chains_build(builder->tree, &builder->arena, &builder->chains);
    return statuses[0] != ISO_OK ? statuses[0] : statuses[1];
}

iso_status iso_tree_drop_centres(iso_tree **tree, iso_context *context)
{
    iso_tree *built = *tree;
    if (built->sites == 1)
        return ISO_OK;
    uint32_t *labels = iso_alloc(context, built->label_count, sizeof *labels);
    if (!labels) {
        iso_tree_free(built);
        *tree = NULL;
        return ISO_OUT_OF_MEMORY;
    }
    for (int64_t sample = 0; sample < built->label_count; sample++)
        labels[sample] = built->labels[sample * built->sites];
    free(built->labels);
    built->labels = labels;
    return ISO_OK;
}

static iso_status run_steps(iso_builder *builder)
{
    const iso_tree_options *options = &builder->tree->options;
    const bool may_loop = options->type == ISO_CONTOUR_TREE && builder->complex.field.kind == ISO_MESH;
    const struct {
        iso_status (*run)(iso_builder *);
        double share; /* of the time; 0 leaves the step out */
    } steps[] = {{read_field, 2},
                 {find_events, 30},
                 {iso_sweep_events, 15},
                 {iso_merge_sweeps, 8},
                 {index_tree, 5},
                 {iso_place_vertices, 40},
                 {iso_check_for_loops, may_loop ? 30 : 0},
                 {iso_integrate_volumes, options->exact_volumes ? 800 : 0}};
    const size_t count = sizeof steps / sizeof *steps;
    const iso_stage whole = iso_current_stage(builder->context);
    double total = 0, done = 0;
    for (size_t i = 0; i < count; i++)
        total += steps[i].share;
    iso_status status = ISO_OK;
    for (size_t i = 0; i < count && status == ISO_OK; done += steps[i++].share) {
        iso_enter_stage(builder->context, whole, done / total, (done + steps[i].share) / total);
        if (steps[i].share > 0)
            status = steps[i].run(builder);
    }
    iso_enter_stage(builder->context, whole, 0, 1);
    return status;
}

iso_status iso_tree_build(const iso_field *field, const iso_tree_options *options, iso_context *context,
                          iso_tree **tree)
{
    *tree = NULL;
    iso_complex complex;
    ISO_TRY(iso_complex_init(&complex, field, options->interpolant, context));
    ISO_TRY(iso_tree_build_within(&complex, options, NULL, context, tree));
    return iso_tree_drop_centres(tree, context);
}

iso_status iso_tree_build_within(const iso_complex *complex, const iso_tree_options *options,
                                 const iso_survey *whole, iso_context *context, iso_tree **tree)
{
    *tree = NULL;
    iso_builder builder = {
        .context = context, .arena = {.context = context}, .complex = *complex, .whole = whole};
    ISO_TRY(check_options(&builder, options));
    builder.tree = iso_alloc_zeroed(context, 1, sizeof *builder.tree);
    if (!builder.tree)
        return ISO_OUT_OF_MEMORY;
    builder.tree->options = *options;
    const iso_status status = run_steps(&builder);
    iso_arena_free(&builder.arena);
    iso_outside_free(&builder.outside);
    free(builder.weights.samples);
    if (status == ISO_OK)
        *tree = builder.tree;
    else
        iso_tree_free(builder.tree);
    return status;
}

bool iso_tree_has_values(const iso_tree *tree, const iso_array *values, const iso_context *context)
{
    return values->count == tree->sample_count && iso_survey_array(values, context).hash == tree->value_hash;
}

void iso_tree_free(iso_tree *tree)
{
    if (!tree)
        return;
    void *blocks[] = {tree->keys,
                      tree->vertices,
                      tree->parents,
                      tree->order,
                      tree->child_offsets,
                      tree->children,
                      tree->node_weights,
                      tree->arc_sums,
                      tree->residues,
                      tree->steps,
                      tree->labels,
                      tree->border,
                      tree};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        free(blocks[i]);
}
