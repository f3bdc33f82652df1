/* The part of a distributed tree that needs no merging. */
#include "distributed/tree.h"

#include "base/context.h"
#include "distributed/skeleton.h"
#include "field/complex.h"

/* Body-centred tetrahedra reach across the cuts, and so do the integrals of exact volumes. */
bool iso_tree_works_on_blocks(const iso_tree_options *options, const iso_partition *partition)
{
    return options->interpolant != ISO_BODY_CENTERED && !options->exact_volumes && partition->rounds > 0 &&
           (iso_box_dimension(&partition->whole) > 1 || options->boundary == ISO_OPEN);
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

iso_status iso_block_tree_build(const iso_partition *partition, const iso_field *field,
                                const iso_summary *summary, const iso_tree_options *options,
                                iso_context *context, iso_tree **tree)
{
    *tree = NULL;
    const iso_survey survey = {summary->low, summary->high, summary->least, 0};
    if (iso_box_count(&partition->block) == 0)
        return ISO_OK;
    if (iso_box_count(&partition->block) > INT32_MAX)
        return iso_fail(context, ISO_TOO_LARGE,
                        "A rank's block has more than 2^31 - 1 samples. Use more ranks.");
    iso_tree_options open = *options;
    open.boundary = options->boundary == ISO_CLOSED ? ISO_OPEN : options->boundary;
    ISO_TRY(iso_tree_build_within(field, &open, &survey, context, tree));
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
