#include "base/context.h"
#include "base/memory.h"
#include "field/complex.h"
#include "tree/reduce.h"
#include "tree/stored.h"

enum { CHUNK = 1 << 16 };

iso_simplify_options iso_simplify_default_options(void)
{
    return (iso_simplify_options){ISO_HYPERVOLUME, 0, 30};
}

iso_status iso_check_simplify_options(const iso_simplify_options *options, iso_context *context)
{
    if ((unsigned)options->measure > ISO_VOLUME)
        return iso_fail(context, ISO_INVALID_INPUT, "The measure is unknown. Choose one of those listed.");
    if (!(options->threshold >= 0) || options->maximum_branches < 0)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "The threshold is %g and the maximum of branches is %d. Set both to 0 or more.",
                        options->threshold, options->maximum_branches);
    return ISO_OK;
}

static void map_labels(const uint32_t *labels, int64_t count, const int32_t *map, const int32_t *arc_branches,
                       int32_t *restrict arcs, int32_t *restrict branches)
{
    for (int64_t i = 0; i < count; i++) {
        const int32_t arc = arcs[i] = map[labels[i]];
        branches[i] = arc < 0 ? -1 : arc_branches[arc];
    }
}

static iso_status segment(const iso_tree *tree, const int32_t *map, iso_context *context,
                          iso_simplified_tree *result)
{
    const int64_t count = tree->label_count;
    result->sample_arcs = iso_alloc(context, count, sizeof *result->sample_arcs);
    result->sample_branches = iso_alloc(context, count, sizeof *result->sample_branches);
    if (!result->sample_arcs || !result->sample_branches)
        return ISO_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(iso_threads(context))
    for (int64_t first = 0; first < count; first += CHUNK)
        map_labels(tree->labels + first, count - first < CHUNK ? count - first : CHUNK, map,
                   result->arc_branches, result->sample_arcs + first, result->sample_branches + first);
    return iso_progress(context, 1);
}

static iso_status simplify(const iso_tree *tree, const iso_branches *branches, iso_context *context,
                           iso_simplified_tree *result)
{
    int32_t *map = iso_alloc(context, 2 * (int64_t)tree->node_count + 1, sizeof *map);
    iso_status status = map ? iso_tree_reduce(tree, branches, context, map, result) : ISO_OUT_OF_MEMORY;
    if (status == ISO_OK)
        status = iso_progress(context, 0.75);
    if (status == ISO_OK)
        status = segment(tree, map, context, result);
    if (status == ISO_OK)
        iso_write_header(tree, branches->pruned, context, result);
    free(map);
    return status;
}

iso_status iso_tree_simplify(const iso_tree *tree, const iso_simplify_options *options, iso_context *context,
                             iso_simplified_tree **simplified)
{
    *simplified = NULL;
    ISO_TRY(iso_check_simplify_options(options, context));
    iso_simplified_tree *result = iso_alloc_zeroed(context, 1, sizeof *result);
    if (!result)
        return ISO_OUT_OF_MEMORY;
    iso_branches branches;
    iso_status status = iso_branches_find(tree, options, context, &branches);
    if (status == ISO_OK)
        status = simplify(tree, &branches, context, result);
    iso_branches_free(&branches);
    if (status == ISO_OK)
        *simplified = result;
    else
        iso_simplified_tree_free(result);
    return status;
}

void iso_simplified_tree_free(iso_simplified_tree *simplified)
{
    if (!simplified)
        return;
    void *blocks[] = {simplified->node_vertices,
                      simplified->node_values,
                      simplified->node_types,
                      simplified->arc_nodes,
                      simplified->arc_branches,
                      simplified->arc_persistences,
                      simplified->arc_volumes,
                      simplified->arc_regular_vertices,
                      simplified->sample_arcs,
                      simplified->sample_branches,
                      simplified->seed_offsets,
                      simplified->seeds,
                      simplified};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        free(blocks[i]);
}

iso_status iso_simplified_tree_positions(const iso_simplified_tree *simplified, const iso_field *field,
                                         iso_context *context, double *positions)
{
    iso_complex complex;
    ISO_TRY(iso_complex_init(&complex, field, (iso_interpolant)simplified->header[ISO_HEADER_INTERPOLANT],
                             context));
    if (complex.sample_count != simplified->header[ISO_HEADER_SAMPLES])
        return iso_fail(context, ISO_INVALID_INPUT,
                        "The tree is not this field's. Pass the field that it was made from.");
#pragma omp parallel for num_threads(iso_threads(context))
    for (int32_t node = 0; node < simplified->node_count; node++) {
        const int64_t id = simplified->node_vertices[node];
        iso_store3(positions, node,
                   iso_complex_position(&complex, id < 0 ? 0 : iso_vertex_of_id(&complex, id)));
    }
    for (int64_t arc = 0; arc < simplified->arc_count && simplified->node_vertices[0] < 0; arc++) {
        const int32_t *ends = simplified->arc_nodes + 2 * arc;
        if (simplified->node_vertices[ends[0]] < 0)
            iso_store3(positions, ends[0], iso_load3(positions, ends[1]));
    }
    return ISO_OK;
}
