/* The part of a distributed tree that needs no merging. */
#include "distributed/tree.h"

#include "base/context.h"
#include "distributed/centres.h"
#include "distributed/skeleton.h"

/* Exact volumes are rounded along the paths of the whole tree. Blocks would round them otherwise, and then
 * break the ties between branches otherwise. */
bool iso_tree_works_on_blocks(const iso_tree_options *options, const iso_partition *partition)
{
    return !options->exact_volumes && partition->rounds > 0 &&
           (iso_box_dimension(&partition->whole) > 1 || options->boundary == ISO_OPEN);
}

iso_box iso_box_for_tree(const iso_partition *partition, iso_interpolant interpolant)
{
    const int64_t layers = iso_cells_overreach(&partition->whole, interpolant);
    return iso_box_widened(&partition->block, (int64_t[]){layers, layers, layers}, &partition->whole);
}

int iso_block_step(iso_interpolant interpolant)
{
    return interpolant == ISO_FIVE_TETRAHEDRA ? 2 : 1;
}

/* Weights on shared faces add up by themselves, but a sample must be counted once. */
static void disown_shared_samples(const iso_partition *partition, iso_tree *tree)
{
    const iso_box owned = iso_box_owned(&partition->block, &partition->whole);
    iso_box rest = partition->block;
    for (int axis = 0; axis < 3; axis++) {
        iso_box face = rest;
        face.first[axis] = rest.end[axis] = owned.end[axis];
        for (int64_t i = 0; i < iso_box_count(&face); i++) {
            const uint32_t label = tree->labels[iso_box_reindex(&face, i, &partition->block)];
            tree->arc_sums[label / 2].samples -= label % 2 == 0;
        }
    }
}

static iso_status build_on_block(const iso_partition *partition, const iso_field *field,
                                 const iso_array *around, const iso_survey *survey,
                                 const iso_tree_options *options, iso_context *context, iso_tree **tree)
{
    iso_complex complex, outer;
    ISO_TRY(iso_complex_init(&complex, field, options->interpolant, context));
    if (iso_cells_overreach(&partition->whole, options->interpolant)) {
        const iso_box box = iso_box_for_tree(partition, options->interpolant);
        const iso_grid grid = iso_grid_of_box(&field->grid, &box);
        const iso_field wider = iso_image_field(&grid, around);
        ISO_TRY(iso_complex_init(&outer, &wider, options->interpolant, context));
        iso_embed_block(&complex, &partition->block, &outer, &box);
    }
    iso_tree_options open = *options;
    open.boundary = options->boundary == ISO_CLOSED ? ISO_OPEN : options->boundary;
    ISO_TRY(iso_tree_build_within(&complex, &open, survey, context, tree));
    const iso_status status = iso_list_border_centres(partition, &complex, context, *tree);
    if (status == ISO_OK)
        return iso_tree_drop_centres(tree, context);
    iso_tree_free(*tree);
    *tree = NULL;
    return status;
}

iso_status iso_block_tree_build(const iso_partition *partition, const iso_field *field,
                                const iso_array *around, const iso_summary *summary,
                                const iso_tree_options *options, iso_context *context, iso_tree **tree)
{
    *tree = NULL;
    const iso_survey survey = {summary->low, summary->high, summary->least, 0};
    if (iso_box_count(&partition->block) == 0)
        return ISO_OK;
    if (iso_box_count(&partition->block) > INT32_MAX)
        return iso_fail(context, ISO_TOO_LARGE,
                        "A rank's block has more than 2^31 - 1 samples. Use more ranks.");
    ISO_TRY(build_on_block(partition, field, around, &survey, options, context, tree));
    iso_tree *built = *tree;
    built->options = *options;
    built->sample_count = iso_box_count(&partition->whole);
    for (int32_t node = 0; node < built->node_count; node++)
        built->vertices[node] =
            iso_renumber_vertex(&partition->block, built->vertices[node], built->sites, &partition->whole);
    disown_shared_samples(partition, built);
    return ISO_OK;
}

void iso_block_result_free(iso_block_result *result)
{
    iso_simplified_tree_free(result->tree);
    free(result->seeds);
    *result = (iso_block_result){0};
}

iso_block_guide iso_guide_of(const iso_block_result *result, const iso_tree_options *options,
                             const iso_summary *summary)
{
    const iso_simplified_tree none = {0}, *tree = result->tree ? result->tree : &none;
    return (iso_block_guide){{.type = options->type,
                              .interpolant = options->interpolant,
                              .boundary = options->boundary,
                              .pruned = result->pruned,
                              .range = {summary->range[0], summary->range[1]},
                              .node_count = tree->node_count,
                              .arc_count = tree->arc_count,
                              .node_vertices = tree->node_vertices,
                              .node_values = tree->node_values,
                              .node_types = tree->node_types,
                              .arc_nodes = tree->arc_nodes},
                             result->seeds,
                             result->seed_count};
}

/* A centre lies at the mean of its corners, added in the order of iso_complex_position. */
static iso_vec3 position_of(const iso_grid *whole, int64_t id)
{
    const iso_box box = {{0}, {whole->size[0], whole->size[1], whole->size[2]}};
    const int64_t samples = whole->size[0] * whole->size[1] * whole->size[2];
    const int site = (int)(id / samples);
    int64_t corners[8][3];
    iso_box_sample(&box, id % samples, corners[0]);
    int count = 1;
    for (int axis = 0, own_axis = 0; axis < 3; axis++) {
        if (whole->size[axis] == 1 || !iso_site_is_shifted(site, own_axis++, iso_box_dimension(&box)))
            continue;
        memcpy(corners + count, corners, (size_t)count * sizeof *corners);
        for (int i = 0; i < count; i++)
            corners[count + i][axis]++;
        count *= 2;
    }
    iso_vec3 sum = {0};
    for (int i = 0; i < count; i++) {
        double position[3];
        iso_grid_position(whole, (double)corners[i][0], (double)corners[i][1], (double)corners[i][2],
                          position);
        sum = i > 0 ? iso_add(sum, iso_load3(position, 0)) : iso_load3(position, 0);
    }
    return iso_scale(sum, 1.0 / count);
}

void iso_block_result_positions(const iso_block_result *result, const iso_grid *whole, double *positions)
{
    const iso_simplified_tree *tree = result->tree;
    for (int64_t node = tree->node_vertices[0] < 0; node < tree->node_count; node++)
        iso_store3(positions, node, position_of(whole, tree->node_vertices[node]));
    for (int64_t arc = 0; arc < tree->arc_count && tree->node_vertices[0] < 0; arc++)
        if (tree->arc_nodes[2 * arc] == 0)
            iso_store3(positions, 0, iso_load3(positions, tree->arc_nodes[2 * arc + 1]));
}
