#include "tree/reduce.h"

#include "base/context.h"
#include "base/memory.h"

enum { NONE = -1, CHUNK = 1 << 13, AHEAD = 12 };
typedef enum fate { PRUNED, REGULAR, MINIMUM, SADDLE, MAXIMUM } fate;
enum { FATE_BITS = 7, LIES_ON_UPPER_ARC = 8, ARC_HAS_SEED = 16 };

typedef struct totals {
    int32_t nodes, arcs;
} totals;

/* An arc of the result, before it is filled in. */
typedef struct draft {
    int32_t low;   /* a node of the result */
    int32_t top;   /* the full tree's arc at its high end */
    int32_t seeds; /* their number */
} draft;

typedef struct reducer {
    const iso_tree *tree;
    const iso_branches *branches;
    iso_arena arena;
    iso_simplified_tree *result;
    int32_t *map;
    uint8_t *fates;
    int32_t *links; /* per node: its number in the result; for a regular one, the kept arc below it */
    int32_t chunk_count;
    totals *starts; /* per chunk of nodes */
    draft *drafts;
    int64_t *weights; /* per arc of the result */
} reducer;

ISO_INLINE int32_t low_end(const iso_tree *tree, int32_t arc)
{
    return arc < tree->parents[arc] ? arc : tree->parents[arc];
}

ISO_INLINE int32_t high_end(const iso_tree *tree, int32_t arc)
{
    return arc < tree->parents[arc] ? tree->parents[arc] : arc;
}

ISO_INLINE bool is_sample(const iso_tree *tree, int32_t node)
{
    return tree->vertices[node] >= 0 && (tree->sites == 1 || tree->vertices[node] % tree->sites == 0);
}

ISO_INLINE int32_t chunk_end(const reducer *work, int32_t chunk)
{
    return chunk + 1 < work->chunk_count ? (chunk + 1) * CHUNK : work->tree->node_count;
}

/* Returns the number of arcs of the result that end at this node. */
ISO_INLINE int32_t settle_fate(const reducer *work, int32_t node)
{
    const iso_tree *tree = work->tree;
    const int32_t *of_arc = work->branches->of_arc;
    const bool own_kept = of_arc[node] >= 0, own_below = tree->parents[node] < node;
    int32_t up = own_kept & !own_below, down = own_kept & own_below, below = node;
    for (int32_t i = tree->child_offsets[node]; i < tree->child_offsets[node + 1]; i++) {
        const int32_t child = tree->children[i];
        const bool kept = of_arc[child] >= 0;
        up += kept & (child > node);
        down += kept & (child < node);
        below = (kept & (child < node)) ? child : below;
    }
    const bool alone =
        tree->parents[node] == ISO_NO_NODE && tree->child_offsets[node] == tree->child_offsets[node + 1];
    const bool regular = (up == 1) & (down == 1);
    const int kind = regular                    ? REGULAR
                     : (up | down | alone) == 0 ? PRUNED
                     : up == 0                  ? MAXIMUM
                     : down == 0                ? MINIMUM
                                                : SADDLE;
    const bool on_upper_arc = ((down == 0) & (up > 0)) | ((down > 1) & (up == 1));
    work->fates[node] = (uint8_t)(kind | (on_upper_arc ? LIES_ON_UPPER_ARC : 0));
    work->links[node] = below;
    return regular ? 0 : down;
}

ISO_INLINE fate fate_of(const reducer *work, int32_t node)
{
    return (fate)(work->fates[node] & FATE_BITS);
}

/* Only an arc between different values has a contour, and needs a seed. */
static void mark_seeds(const reducer *work, int32_t first, int32_t end)
{
    const iso_tree *tree = work->tree;
    const int32_t *of_arc = work->branches->of_arc;
    for (int32_t arc = first; arc < end; arc++) {
        const int32_t other = arc + ((tree->parents[arc] - arc) & ~(of_arc[arc] >> 31));
        const bool spans = iso_tree_node_value(tree, arc) != iso_tree_node_value(tree, other);
        work->fates[arc] |= (uint8_t)(spans * ARC_HAS_SEED);
    }
}

static void count_nodes(reducer *work)
{
#pragma omp parallel for schedule(dynamic) num_threads(iso_threads(work->arena.context))
    for (int32_t chunk = 0; chunk < work->chunk_count; chunk++) {
        totals found = {0, 0};
        for (int32_t node = chunk * CHUNK; node < chunk_end(work, chunk); node++) {
            found.arcs += settle_fate(work, node);
            found.nodes += fate_of(work, node) > REGULAR;
            work->map[iso_arc_label(node)] = work->map[iso_node_label(node)] = NONE;
        }
        work->starts[chunk + 1] = found;
        mark_seeds(work, chunk * CHUNK, chunk_end(work, chunk));
    }
    for (int32_t chunk = 0; chunk < work->chunk_count; chunk++) {
        work->starts[chunk + 1].nodes += work->starts[chunk].nodes;
        work->starts[chunk + 1].arcs += work->starts[chunk].arcs;
    }
    work->result->node_count = work->starts[work->chunk_count].nodes;
    work->result->arc_count = work->starts[work->chunk_count].arcs;
}

static iso_status allocate_result(reducer *work)
{
    iso_simplified_tree *result = work->result;
    iso_context *context = work->arena.context;
    const int64_t nodes = result->node_count, arcs = result->arc_count;
    result->node_vertices = iso_alloc(context, nodes, sizeof *result->node_vertices);
    result->node_values = iso_alloc(context, nodes, sizeof *result->node_values);
    result->node_types = iso_alloc(context, nodes, sizeof *result->node_types);
    result->arc_nodes = iso_alloc(context, 2 * arcs, sizeof *result->arc_nodes);
    result->arc_branches = iso_alloc(context, arcs, sizeof *result->arc_branches);
    result->arc_persistences = iso_alloc(context, arcs, sizeof *result->arc_persistences);
    result->arc_volumes = iso_alloc(context, arcs, sizeof *result->arc_volumes);
    result->arc_regular_vertices = iso_alloc(context, arcs, sizeof *result->arc_regular_vertices);
    result->seed_offsets = iso_alloc(context, arcs + 1, sizeof *result->seed_offsets);
    work->drafts = iso_arena_alloc(&work->arena, arcs, sizeof *work->drafts);
    work->weights = iso_arena_alloc(&work->arena, arcs, sizeof *work->weights);
    return result->node_vertices && result->node_values && result->node_types && result->arc_nodes &&
                   result->arc_branches && result->arc_persistences && result->arc_volumes &&
                   result->arc_regular_vertices && result->seed_offsets && !work->arena.failed
               ? ISO_OK
               : ISO_OUT_OF_MEMORY;
}

static void write_nodes(const reducer *work)
{
    const iso_tree *tree = work->tree;
    iso_simplified_tree *result = work->result;
#pragma omp parallel for schedule(dynamic) num_threads(iso_threads(work->arena.context))
    for (int32_t chunk = 0; chunk < work->chunk_count; chunk++)
        for (int32_t node = chunk * CHUNK, id = work->starts[chunk].nodes; id < work->starts[chunk + 1].nodes;
             node++) {
            if (fate_of(work, node) <= REGULAR)
                continue;
            const int64_t vertex = tree->vertices[node];
            result->node_vertices[id] =
                vertex < 0         ? ISO_OUTSIDE
                : tree->sites == 1 ? vertex
                                   : vertex % tree->sites * tree->sample_count + vertex / tree->sites;
            result->node_values[id] = iso_tree_node_value(tree, node);
            result->node_types[id] = ISO_MINIMUM + (int)fate_of(work, node) - MINIMUM;
            work->links[node] = id++;
        }
}

ISO_INLINE bool has_seed(const reducer *work, int32_t arc)
{
    return work->fates[arc] & ARC_HAS_SEED;
}

static draft draft_from(const reducer *work, int32_t top)
{
    int32_t seeds = 0;
    for (int32_t arc = top;;) {
        const int32_t low = low_end(work->tree, arc);
        seeds += has_seed(work, arc);
        if (fate_of(work, low) != REGULAR)
            return (draft){work->links[low], top, seeds};
        arc = work->links[low];
    }
}

static int compare_drafts(const void *a, const void *b)
{
    return (((const draft *)a)->low > ((const draft *)b)->low) -
           (((const draft *)a)->low < ((const draft *)b)->low);
}

/* Returns the next free number. */
static int32_t draft_arcs_below(const reducer *work, int32_t node, int32_t first)
{
    const iso_tree *tree = work->tree;
    draft *drafts = work->drafts + first;
    int32_t count = 0;
    for (int32_t i = tree->child_offsets[node]; i < tree->child_offsets[node + 1] && tree->children[i] < node;
         i++)
        if (work->branches->of_arc[tree->children[i]] >= 0)
            drafts[count++] = draft_from(work, tree->children[i]);
    if (tree->parents[node] < node && work->branches->of_arc[node] >= 0)
        drafts[count++] = draft_from(work, node);
    if (count > 2) {
        qsort(drafts, (size_t)count, sizeof *drafts, compare_drafts);
    } else if (count == 2 && drafts[0].low > drafts[1].low) {
        const draft lower = drafts[1];
        drafts[1] = drafts[0];
        drafts[0] = lower;
    }
    if (count > 0 && !(work->fates[node] & LIES_ON_UPPER_ARC))
        work->map[iso_node_label(node)] = first;
    return first + count;
}

static iso_status draft_arcs(const reducer *work)
{
    iso_simplified_tree *result = work->result;
#pragma omp parallel for schedule(dynamic) num_threads(iso_threads(work->arena.context))
    for (int32_t chunk = 0; chunk < work->chunk_count; chunk++)
        for (int32_t node = chunk * CHUNK, id = work->starts[chunk].arcs; id < work->starts[chunk + 1].arcs;
             node++)
            if (fate_of(work, node) >= SADDLE)
                id = draft_arcs_below(work, node, id);
    for (int32_t arc = 0; arc < result->arc_count; arc++) {
        result->seed_offsets[arc] = result->seed_count;
        result->seed_count += work->drafts[arc].seeds;
    }
    result->seed_offsets[result->arc_count] = result->seed_count;
    result->seeds = iso_alloc(work->arena.context, 2 * (int64_t)result->seed_count, sizeof *result->seeds);
    return result->seeds ? ISO_OK : ISO_OUT_OF_MEMORY;
}

/* Gives the label to an arc of the result, with what lies on it. */
ISO_INLINE void absorb(const reducer *work, int32_t id, uint32_t label, int64_t weight, int64_t samples)
{
    const iso_residue *residues = work->tree->residues;
    work->map[label] = id;
    work->weights[id] += weight + (residues ? residues[label].sums.weight : 0);
    work->result->arc_regular_vertices[id] += samples + (residues ? residues[label].sums.samples : 0);
}

ISO_INLINE void absorb_arc(const reducer *work, int32_t id, int32_t arc)
{
    absorb(work, id, iso_arc_label(arc), work->tree->arc_sums[arc].weight, work->tree->arc_sums[arc].samples);
}

ISO_INLINE void absorb_node(const reducer *work, int32_t id, int32_t node)
{
    absorb(work, id, iso_node_label(node), work->tree->node_weights[node],
           fate_of(work, node) <= REGULAR && is_sample(work->tree, node));
}

static void write_seed(const iso_tree *tree, int32_t arc, int64_t seed[2])
{
    const int64_t from =
        tree->vertices[tree->options.type == ISO_SPLIT_TREE ? high_end(tree, arc) : low_end(tree, arc)];
    seed[0] = from < 0 ? ISO_OUTSIDE : from;
    seed[1] = tree->steps[arc] == ISO_ANY_STEP ? seed[0] : tree->steps[arc];
}

ISO_INLINE void prefetch_arc(const reducer *work, int32_t id)
{
    const iso_tree *tree = work->tree;
    const int32_t far = work->drafts[id + AHEAD].top, near = work->drafts[id + AHEAD / 2].top;
    __builtin_prefetch(&tree->parents[far]);
    __builtin_prefetch(&tree->arc_sums[far]);
    __builtin_prefetch(&tree->steps[far]);
    __builtin_prefetch(&work->branches->of_arc[far]);
    __builtin_prefetch(&work->map[iso_arc_label(far)], 1);
    __builtin_prefetch(&tree->vertices[low_end(tree, near)]);
    __builtin_prefetch(&work->branches->persistences[work->branches->of_arc[near]]);
}

static void write_arc(const reducer *work, int32_t id)
{
    if (id < work->result->arc_count - AHEAD)
        prefetch_arc(work, id);
    const iso_tree *tree = work->tree;
    iso_simplified_tree *result = work->result;
    int32_t arc = work->drafts[id].top;
    result->arc_nodes[2 * (int64_t)id] = work->drafts[id].low;
    result->arc_nodes[2 * (int64_t)id + 1] = work->links[high_end(tree, arc)];
    result->arc_branches[id] = work->branches->of_arc[arc];
    result->arc_persistences[id] = work->branches->persistences[result->arc_branches[id]];
    result->arc_regular_vertices[id] = work->weights[id] = 0;
    for (int64_t seed = result->seed_offsets[id + 1];;) {
        const int32_t low = low_end(tree, arc);
        absorb_arc(work, id, arc);
        if (seed > result->seed_offsets[id] && has_seed(work, arc))
            write_seed(tree, arc, result->seeds + 2 * --seed);
        if (fate_of(work, low) != REGULAR)
            return;
        absorb_node(work, id, low);
        arc = work->links[low];
    }
}

/* A node lies on its only arc below, or else on its only arc above, or else on the first of its arcs. */
static void place_nodes(const reducer *work, int32_t *upper_arcs)
{
    const iso_simplified_tree *result = work->result;
    for (int64_t id = result->arc_count - 1; id >= 0; id--)
        upper_arcs[result->arc_nodes[2 * id]] = (int32_t)id;
    for (int32_t node = 0; node < work->tree->node_count; node++) {
        if (fate_of(work, node) <= REGULAR)
            continue;
        const int32_t id = work->fates[node] & LIES_ON_UPPER_ARC ? upper_arcs[work->links[node]]
                                                                 : work->map[iso_node_label(node)];
        if (id != NONE)
            absorb_node(work, id, node);
    }
}

/* What is pruned goes with the node that it hung on. Between a centre and its root, that is the child. */
static void place_pruned(const reducer *work)
{
    const iso_tree *tree = work->tree;
    for (int32_t i = 0; i < work->branches->centre_count; i++)
        for (int32_t node = work->branches->centres[i]; tree->parents[node] != ISO_NO_NODE;
             node = tree->parents[node])
            if (fate_of(work, tree->parents[node]) == PRUNED)
                work->map[iso_node_label(tree->parents[node])] = work->map[iso_node_label(node)];
    for (int32_t i = tree->node_count - 1; i >= 0; i--) {
        const int32_t node = tree->order[i];
        if (work->map[iso_node_label(node)] == NONE && tree->parents[node] != ISO_NO_NODE)
            work->map[iso_node_label(node)] = work->map[iso_node_label(tree->parents[node])];
    }
    for (int32_t node = 0; node < tree->node_count; node++) {
        const int32_t id = work->map[iso_node_label(node)];
        if (fate_of(work, node) == PRUNED)
            absorb_node(work, id, node);
        if (work->branches->of_arc[node] < 0 && tree->parents[node] != ISO_NO_NODE)
            absorb_arc(work, id, node);
    }
}

static iso_status reduce(reducer *work)
{
    const iso_tree *tree = work->tree;
    iso_simplified_tree *result = work->result;
    work->chunk_count = (int32_t)(((int64_t)tree->node_count + CHUNK - 1) / CHUNK);
    work->starts = iso_arena_zeroed(&work->arena, work->chunk_count + 1, sizeof *work->starts);
    work->fates = iso_arena_alloc(&work->arena, tree->node_count, sizeof *work->fates);
    work->links = iso_arena_alloc(&work->arena, tree->node_count, sizeof *work->links);
    if (work->arena.failed)
        return ISO_OUT_OF_MEMORY;
    count_nodes(work);
    ISO_TRY(allocate_result(work));
    write_nodes(work);
    ISO_TRY(draft_arcs(work));
#pragma omp parallel for schedule(dynamic, 1 + result->arc_count / 256)                                      \
    num_threads(iso_threads(work->arena.context))
    for (int32_t id = 0; id < result->arc_count; id++)
        write_arc(work, id);
    iso_arena_release(&work->arena, work->drafts);
    int32_t *upper_arcs = iso_arena_alloc(&work->arena, result->node_count, sizeof *upper_arcs);
    if (!upper_arcs)
        return ISO_OUT_OF_MEMORY;
    place_nodes(work, upper_arcs);
    if (work->branches->pruned)
        place_pruned(work);
#pragma omp parallel for num_threads(iso_threads(work->arena.context))
    for (int32_t id = 0; id < result->arc_count; id++)
        result->arc_volumes[id] = (double)work->weights[id] * tree->unit;
    return ISO_OK;
}

iso_status iso_tree_reduce(const iso_tree *tree, const iso_branches *branches, iso_context *context,
                           int32_t *map, iso_simplified_tree *result)
{
    reducer work = {
        .tree = tree, .branches = branches, .arena = {.context = context}, .result = result, .map = map};
    result->branch_count = branches->count;
    const iso_status status = reduce(&work);
    map[iso_arc_label(tree->node_count)] = NONE;
    iso_arena_free(&work.arena);
    return status;
}
