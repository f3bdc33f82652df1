#include "tree/stored.h"

#include "base/context.h"
#include "base/memory.h"
#include "base/sets.h"

#include <inttypes.h>

static const iso_type stored_types[ISO_STORED_ARRAYS] = {ISO_INT64, ISO_INT64, ISO_FLOAT64, ISO_INT32,
                                                         ISO_INT32, ISO_INT32, ISO_INT64};

static uint64_t fold(uint64_t hash, uint64_t number)
{
    return hash * UINT64_C(0x9e3779b97f4a7c15) + number;
}

static uint64_t fold_array(uint64_t hash, iso_array array, const iso_context *context)
{
    return fold(hash, iso_survey_array(&array, context).hash);
}

/* A mirror turns tetrahedra over, so the order of their corners must not count. */
static uint64_t hash_simplices(const iso_simplices *mesh, const iso_context *context)
{
    uint64_t hash = 0;
#pragma omp parallel for num_threads(iso_threads(context)) reduction(+ : hash)
    for (int64_t simplex = 0; simplex < mesh->total_count; simplex++) {
        uint64_t corners = 0;
        for (int i = 0; i < 4; i++)
            corners += iso_mix((uint64_t)(int64_t)mesh->corners[4 * simplex + i] + 2);
        hash += iso_mix(corners);
    }
    return hash;
}

uint64_t iso_field_fingerprint(const iso_complex *complex, const iso_survey *values,
                               const iso_context *context)
{
    const iso_field *field = &complex->field;
    if (field->kind == ISO_MESH)
        return fold(values->hash, hash_simplices(field->simplices, context));
    if (field->kind != ISO_GRAPH)
        return fold(fold(values->hash, (uint64_t)complex->size[0]), (uint64_t)complex->size[1]);
    const int64_t count = complex->sample_count;
    if (count == 0)
        return 0;
    const int64_t first = field->neighbor_offsets[0], edges = field->neighbor_offsets[count] - first;
    const uint64_t hash =
        fold_array(values->hash, (iso_array){field->neighbor_offsets, ISO_INT64, count}, context);
    return edges ? fold_array(hash, (iso_array){field->neighbors + first, ISO_INT32, edges}, context) : hash;
}

static void list_arrays(const iso_stored_tree *stored, iso_array arrays[ISO_STORED_ARRAYS])
{
    const int64_t nodes = stored->node_count, arcs = stored->arc_count;
    const void *data[] = {stored->header,    stored->node_vertices, stored->node_values, stored->node_types,
                          stored->arc_nodes, stored->seed_offsets,  stored->seeds};
    const int64_t counts[] = {ISO_STORED_HEADER_SIZE,
                              nodes,
                              nodes,
                              nodes,
                              2 * arcs,
                              arcs + 1,
                              2 * (int64_t)stored->seed_offsets[arcs]};
    for (int i = 0; i < ISO_STORED_ARRAYS; i++)
        arrays[i] = (iso_array){data[i], stored_types[i], counts[i]};
}

void iso_simplified_tree_arrays(const iso_simplified_tree *simplified, iso_array arrays[ISO_STORED_ARRAYS])
{
    list_arrays(&(iso_stored_tree){.node_count = simplified->node_count,
                                   .arc_count = simplified->arc_count,
                                   .header = simplified->header,
                                   .node_vertices = simplified->node_vertices,
                                   .node_values = simplified->node_values,
                                   .node_types = simplified->node_types,
                                   .arc_nodes = simplified->arc_nodes,
                                   .seed_offsets = simplified->seed_offsets,
                                   .seeds = simplified->seeds},
                arrays);
}

static int64_t checksum_of(iso_array arrays[ISO_STORED_ARRAYS], const iso_context *context)
{
    arrays[ISO_STORED_HEADER].count = ISO_HEADER_CHECKSUM;
    uint64_t hash = 0;
    for (int i = 0; i < ISO_STORED_ARRAYS; i++)
        hash = fold_array(hash, arrays[i], context);
    return (int64_t)hash;
}

void iso_write_header(const iso_tree *tree, bool pruned, const iso_context *context,
                      iso_simplified_tree *result)
{
    int64_t *header = result->header;
    header[ISO_HEADER_VERSION] = ISO_STORED_VERSION;
    header[ISO_HEADER_TYPE] = tree->options.type;
    header[ISO_HEADER_INTERPOLANT] = tree->options.interpolant;
    header[ISO_HEADER_BOUNDARY] = tree->options.boundary;
    header[ISO_HEADER_PRUNED] = pruned;
    header[ISO_HEADER_SAMPLES] = tree->sample_count;
    header[ISO_HEADER_FINGERPRINT] = (int64_t)tree->fingerprint;
    const double range[2] = {iso_value_of_key(tree->scale.type, tree->scale.low),
                             iso_value_of_key(tree->scale.type, tree->scale.high)};
    memcpy(header + ISO_HEADER_LOW, range, sizeof range);
    iso_array arrays[ISO_STORED_ARRAYS];
    iso_simplified_tree_arrays(result, arrays);
    header[ISO_HEADER_CHECKSUM] = checksum_of(arrays, context);
}

static iso_status damaged(iso_context *context, const char *fault)
{
    return iso_fail(context, ISO_INVALID_INPUT,
                    "The stored contour tree is damaged: %s. Apply ContourTree again.", fault);
}

static iso_status open_header(const iso_array *array, iso_context *context, iso_stored_tree *stored)
{
    const int64_t *header = stored->header = array->data;
    if (array->type != ISO_INT64 || array->count < 1 || !header)
        return damaged(context, "it has no header");
    if (header[ISO_HEADER_VERSION] != ISO_STORED_VERSION)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "The stored contour tree has version %" PRId64 ", and this Isolith reads version %d. "
                        "Update Isolith, or apply ContourTree again.",
                        header[ISO_HEADER_VERSION], ISO_STORED_VERSION);
    if (array->count != ISO_STORED_HEADER_SIZE)
        return damaged(context, "its header has the wrong length");
    memcpy(stored->range, header + ISO_HEADER_LOW, sizeof stored->range);
    if ((uint64_t)header[ISO_HEADER_TYPE] > ISO_SPLIT_TREE ||
        (uint64_t)header[ISO_HEADER_INTERPOLANT] > ISO_FACE_CENTERED ||
        (uint64_t)header[ISO_HEADER_BOUNDARY] > ISO_CLOSED || (uint64_t)header[ISO_HEADER_PRUNED] > 1 ||
        (uint64_t)header[ISO_HEADER_SAMPLES] > INT64_MAX / ISO_MAX_SITES || !isfinite(stored->range[0]) ||
        !isfinite(stored->range[1]) || stored->range[0] > stored->range[1])
        return damaged(context, "its header holds an impossible number");
    stored->type = (iso_tree_type)header[ISO_HEADER_TYPE];
    stored->interpolant = (iso_interpolant)header[ISO_HEADER_INTERPOLANT];
    stored->boundary = (iso_boundary)header[ISO_HEADER_BOUNDARY];
    stored->pruned = header[ISO_HEADER_PRUNED];
    return ISO_OK;
}

static iso_status open_arrays(const iso_array arrays[ISO_STORED_ARRAYS], iso_context *context,
                              iso_stored_tree *stored)
{
    for (int i = 0; i < ISO_STORED_ARRAYS; i++)
        if (arrays[i].count < 0 ||
            (arrays[i].count > 0 && (arrays[i].type != stored_types[i] || !arrays[i].data)))
            return damaged(context, "an array has the wrong type");
    const int64_t nodes = arrays[ISO_STORED_NODE_VERTICES].count,
                  arcs = arrays[ISO_STORED_SEED_OFFSETS].count - 1;
    if (nodes > INT32_MAX || arcs < 0 || arcs > nodes)
        return damaged(context, "an array is missing or has the wrong length");
    stored->node_count = (int32_t)nodes;
    stored->arc_count = (int32_t)arcs;
    stored->node_vertices = arrays[ISO_STORED_NODE_VERTICES].data;
    stored->node_values = arrays[ISO_STORED_NODE_VALUES].data;
    stored->node_types = arrays[ISO_STORED_NODE_TYPES].data;
    stored->arc_nodes = arrays[ISO_STORED_ARC_NODES].data;
    stored->seed_offsets = arrays[ISO_STORED_SEED_OFFSETS].data;
    stored->seeds = arrays[ISO_STORED_SEEDS].data;
    iso_array expected[ISO_STORED_ARRAYS];
    list_arrays(stored, expected);
    for (int i = 0; i < ISO_STORED_ARRAYS; i++)
        if (arrays[i].count != expected[i].count)
            return damaged(context, "an array is missing or has the wrong length");
    return ISO_OK;
}

static bool names_vertices(const iso_stored_tree *stored, const int64_t *ids, int64_t count, int64_t limit)
{
    const int64_t least = stored->boundary == ISO_CLOSED ? ISO_OUTSIDE : 0;
    bool all = true;
    for (int64_t i = 0; i < count; i++)
        all &= (ids[i] >= least) & (ids[i] < limit);
    return all;
}

static bool names_only_vertices(const iso_stored_tree *stored, int sites)
{
    const int64_t limit = stored->header[ISO_HEADER_SAMPLES] * sites;
    return names_vertices(stored, stored->node_vertices, stored->node_count, limit) &&
           names_vertices(stored, stored->seeds, 2 * (int64_t)stored->seed_offsets[stored->arc_count], limit);
}

static iso_status check_nodes(const iso_stored_tree *stored, iso_context *context)
{
    for (int32_t node = 0; node < stored->node_count; node++) {
        if (!(stored->node_values[node] >= (node ? stored->node_values[node - 1] : -INFINITY)))
            return damaged(context, "its nodes are not in the order of their values");
        if ((uint32_t)stored->node_types[node] > ISO_MAXIMUM)
            return damaged(context, "a node has an unknown type");
    }
    return ISO_OK;
}

static iso_status check_arcs(const iso_stored_tree *stored, int32_t *sets, iso_context *context)
{
    iso_sets_reset(sets, stored->node_count);
    for (int64_t arc = 0; arc < stored->arc_count; arc++) {
        const int32_t low = stored->arc_nodes[2 * arc], high = stored->arc_nodes[2 * arc + 1];
        if (low < 0 || high <= low || high >= stored->node_count || stored->node_types[low] == ISO_MAXIMUM ||
            stored->node_types[high] == ISO_MINIMUM)
            return damaged(context, "an arc does not lead from a lower node to a higher one");
        if (iso_sets_find(sets, low) == iso_sets_find(sets, high))
            return damaged(context, "its arcs form a loop");
        iso_sets_join(sets, low, high);
        const int64_t seeds = (int64_t)stored->seed_offsets[arc + 1] - stored->seed_offsets[arc];
        if (seeds < (stored->node_values[low] < stored->node_values[high]))
            return damaged(context, "an arc has no seed");
    }
    return stored->seed_offsets[0] == 0 ? ISO_OK : damaged(context, "its seeds do not start at 0");
}

iso_status iso_stored_tree_open(const iso_array arrays[ISO_STORED_ARRAYS], iso_context *context,
                                iso_stored_tree *stored)
{
    *stored = (iso_stored_tree){0};
    iso_stored_tree view = {0};
    ISO_TRY(open_header(&arrays[ISO_STORED_HEADER], context, &view));
    ISO_TRY(open_arrays(arrays, context, &view));
    ISO_TRY(check_nodes(&view, context));
    if (!names_only_vertices(&view, ISO_MAX_SITES))
        return damaged(context, "it names a point that does not exist");
    int32_t *sets = iso_alloc(context, view.node_count, sizeof *sets);
    const iso_status status = sets ? check_arcs(&view, sets, context) : ISO_OUT_OF_MEMORY;
    free(sets);
    if (status == ISO_OK)
        *stored = view;
    return status;
}

iso_status iso_stored_tree_fits(const iso_stored_tree *stored, const iso_field *field, iso_context *context)
{
    iso_array arrays[ISO_STORED_ARRAYS];
    list_arrays(stored, arrays);
    if (checksum_of(arrays, context) != stored->header[ISO_HEADER_CHECKSUM])
        return damaged(context, "its checksum is wrong");
    iso_complex complex;
    ISO_TRY(iso_complex_init(&complex, field, stored->interpolant, context));
    if (complex.sample_count == stored->header[ISO_HEADER_SAMPLES]) {
        const iso_survey survey = iso_survey_array(&field->values, context);
        if ((int64_t)iso_field_fingerprint(&complex, &survey, context) ==
            stored->header[ISO_HEADER_FINGERPRINT])
            return names_only_vertices(stored, complex.sites)
                       ? ISO_OK
                       : damaged(context, "it names a point that does not exist");
    }
    return iso_fail(
        context, ISO_INVALID_INPUT,
        "The contour tree no longer fits the data: the values or the mesh have changed since it was "
        "made. Apply ContourTree after the filter that changed them.");
}
