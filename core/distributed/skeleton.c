#include "distributed/skeleton.h"

#include "base/context.h"
#include "base/sort.h"

typedef struct joiner {
    const iso_skeleton *halves;
    bool last;
    iso_arena arena;
    int64_t node_count;   /* of both halves */
    int32_t vertex_count; /* without repetitions */
    int32_t *vertex_of_node;
} joiner;

void iso_skeleton_free(iso_skeleton *skeleton)
{
    free(skeleton->nodes);
    free(skeleton->edges);
    *skeleton = (iso_skeleton){0};
}

static iso_ordinal node_at(const joiner *work, int64_t index)
{
    const int64_t first_count = work->halves[0].node_count;
    iso_ordinal node =
        index < first_count ? work->halves[0].nodes[index] : work->halves[1].nodes[index - first_count];
    if (work->last && node.vertex < 0)
        node.vertex = ISO_OUTSIDE;
    return node;
}

static iso_status number_vertices(joiner *work, iso_merged_tree *merged)
{
    const int64_t count = work->node_count;
    uint64_t *keys = iso_arena_alloc(&work->arena, count, sizeof *keys);
    int32_t *sorted = iso_arena_alloc(&work->arena, count, sizeof *sorted);
    work->vertex_of_node = iso_arena_alloc(&work->arena, count, sizeof *work->vertex_of_node);
    merged->vertices = iso_arena_alloc(&merged->arena, count, sizeof *merged->vertices);
    if (work->arena.failed || merged->arena.failed)
        return ISO_OUT_OF_MEMORY;
    for (int32_t i = 0; i < count; i++) {
        sorted[i] = i;
        keys[i] = (uint64_t)(node_at(work, i).vertex - ISO_BEYOND_LOW_FACES);
    }
    ISO_TRY(iso_sort_by_key(keys, sorted, count, work->arena.context));
    for (int32_t i = 0; i < count; i++)
        keys[i] = node_at(work, sorted[i]).key;
    ISO_TRY(iso_sort_by_key(keys, sorted, count, work->arena.context));
    for (int32_t i = 0; i < count; i++) {
        const iso_ordinal node = node_at(work, sorted[i]);
        if (i == 0 || node.vertex != merged->vertices[work->vertex_count - 1].vertex)
            merged->vertices[work->vertex_count++] = node;
        work->vertex_of_node[sorted[i]] = work->vertex_count - 1;
    }
    iso_arena_release(&work->arena, keys);
    iso_arena_release(&work->arena, sorted);
    return ISO_OK;
}

/* Counts without `neighbors`. With them, it fills each vertex's list from its end. */
static void link_vertices(const joiner *work, int64_t *offsets, int32_t *neighbors)
{
    for (int half = 0; half < 2; half++) {
        const int32_t *vertex_of = work->vertex_of_node + (half ? work->halves[0].node_count : 0);
        for (int64_t i = 0; i < work->halves[half].edge_count; i++) {
            const iso_edge edge = work->halves[half].edges[i];
            const int32_t ends[2] = {vertex_of[edge.low], vertex_of[edge.high]};
            for (int end = 0; end < 2 && ends[0] != ends[1]; end++) {
                if (neighbors)
                    neighbors[--offsets[ends[end]]] = ends[!end];
                else
                    offsets[ends[end]]++;
            }
        }
    }
}

static iso_status build_tree(joiner *work, iso_tree_type type, iso_tree **tree)
{
    const int32_t count = work->vertex_count;
    const int64_t edge_count = work->halves[0].edge_count + work->halves[1].edge_count;
    int64_t *offsets = iso_arena_zeroed(&work->arena, (int64_t)count + 1, sizeof *offsets);
    int32_t *neighbors = iso_arena_alloc(&work->arena, 2 * edge_count, sizeof *neighbors);
    int32_t *ranks = iso_arena_alloc(&work->arena, count, sizeof *ranks);
    if (work->arena.failed)
        return ISO_OUT_OF_MEMORY;
    link_vertices(work, offsets, NULL);
    for (int32_t vertex = 0; vertex < count; vertex++) {
        offsets[vertex + 1] += offsets[vertex];
        ranks[vertex] = vertex;
    }
    link_vertices(work, offsets, neighbors);
    const iso_field graph = {.kind = ISO_GRAPH,
                             .values = {ranks, ISO_INT32, count},
                             .neighbor_offsets = offsets,
                             .neighbors = neighbors};
    return iso_tree_build(&graph, &(iso_tree_options){.type = type}, work->arena.context, tree);
}

static iso_status join(joiner *work, const iso_tree *model, iso_merged_tree *merged)
{
    ISO_TRY(number_vertices(work, merged));
    ISO_TRY(build_tree(work, model->options.type, &merged->tree));
    iso_tree *tree = merged->tree;
    tree->options = model->options;
    tree->scale = model->scale;
    tree->unit = model->unit;
    tree->sample_count = model->sample_count;
    tree->sites = model->sites;
    for (int32_t node = 0; node < tree->node_count; node++) {
        const iso_ordinal vertex = merged->vertices[tree->vertices[node]];
        tree->keys[node] = vertex.key;
        tree->vertices[node] = vertex.vertex;
        tree->arc_sums[node] = (iso_sums){0};
    }
    tree->residues =
        iso_alloc_zeroed(work->arena.context, 2 * (int64_t)tree->node_count, sizeof *tree->residues);
    merged->own_labels =
        iso_arena_alloc(&merged->arena, work->halves[0].node_count, sizeof *merged->own_labels);
    if (!tree->residues || !merged->own_labels)
        return ISO_OUT_OF_MEMORY;
    for (int64_t node = 0; node < work->halves[0].node_count; node++)
        merged->own_labels[node] = tree->labels[work->vertex_of_node[node]];
    return iso_chains_build(tree, &merged->arena, &merged->chains);
}

iso_status iso_merge_skeletons(const iso_skeleton halves[2], const iso_tree *model, bool last,
                               iso_context *context, iso_merged_tree *merged)
{
    *merged = (iso_merged_tree){.arena = {.context = context}};
    joiner work = {halves, last, {.context = context}, halves[0].node_count + halves[1].node_count, 0, NULL};
    if (work.node_count > INT32_MAX / 2)
        return iso_fail(context, ISO_TOO_LARGE,
                        "The ranks' trees have more than 2^30 nodes to merge. Set MaximumBranches or a "
                        "Threshold, or smooth the input.");
    const iso_status status = join(&work, model, merged);
    iso_arena_free(&work.arena);
    return status;
}

void iso_merged_tree_free(iso_merged_tree *merged)
{
    iso_tree_free(merged->tree);
    iso_arena_free(&merged->arena);
    *merged = (iso_merged_tree){0};
}
