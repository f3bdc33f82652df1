/* From the seeds of a distributed tree to edges of a block's contours. */
#include "distributed/centres.h"
#include "distributed/searches.h"
#include "distributed/skeleton.h"

enum { NONE = -1 };

typedef struct guide {
    iso_batch *batch;
    const iso_stored_tree *tree;
    iso_arena arena;
    iso_space inner; /* the block alone, with an open boundary, as its tree saw it */
    iso_chains chains;
    int32_t *arc_of_node;   /* towards the root */
    int32_t *first_request; /* per arc */
    int32_t *next_request, *search_of_request;
} guide;

/* Roots the tree by plucking leaves: the arcs left at a node, all in one exclusive or, name the last one. */
static iso_status index_paths(guide *work)
{
    const iso_stored_tree *tree = work->tree;
    iso_tree rooted = {.node_count = tree->node_count};
    int32_t *degrees = iso_arena_zeroed(&work->arena, tree->node_count, sizeof *degrees);
    int32_t *arcs = work->arc_of_node = iso_arena_zeroed(&work->arena, tree->node_count, sizeof *arcs);
    rooted.parents = iso_arena_alloc(&work->arena, tree->node_count, sizeof *rooted.parents);
    rooted.order = iso_arena_alloc(&work->arena, tree->node_count, sizeof *rooted.order);
    if (work->arena.failed)
        return ISO_OUT_OF_MEMORY;
    for (int64_t end = 0; end < 2 * (int64_t)tree->arc_count; end++) {
        degrees[tree->arc_nodes[end]]++;
        arcs[tree->arc_nodes[end]] ^= (int32_t)(end / 2);
    }
    int32_t plucked = 0;
    for (int32_t start = 1; start < tree->node_count; start++)
        for (int32_t node = start; node != 0 && degrees[node] == 1; node = rooted.parents[node]) {
            const int32_t *ends = tree->arc_nodes + 2 * (int64_t)arcs[node], parent = ends[ends[0] == node];
            degrees[node]--;
            degrees[parent]--;
            arcs[parent] ^= arcs[node];
            rooted.parents[node] = parent;
            rooted.order[plucked++] = node;
        }
    rooted.parents[0] = ISO_NO_NODE;
    rooted.order[plucked] = 0;
    return iso_chains_build(&rooted, &work->arena, &work->chains);
}

static int32_t arc_at(const guide *work, const iso_block_seed *seed, double level)
{
    const iso_stored_tree *tree = work->tree;
    if (seed->low_arc == seed->high_arc)
        return seed->low_arc;
    const int32_t low = tree->arc_nodes[2 * (int64_t)seed->low_arc],
                  high = tree->arc_nodes[2 * (int64_t)seed->high_arc + 1];
    int32_t rank = low;
    for (int32_t end = high; rank < end;) {
        const int32_t middle = rank + (end - rank) / 2;
        if (tree->node_values[middle] < level)
            rank = middle + 1;
        else
            end = middle;
    }
    return work->arc_of_node[iso_chains_locate(&work->chains, work->chains.of_node[high],
                                               work->chains.of_node[low], rank)];
}

static int32_t among_ghosts(const guide *work, int32_t vertex)
{
    const iso_cutter *cutter = work->batch->cutter;
    return (int32_t)iso_renumber_vertex(&cutter->block, vertex, cutter->space.complex.sites, &cutter->box);
}

static uint64_t edge_among_ghosts(const guide *work, uint64_t key, double level)
{
    const iso_space *space = &work->batch->cutter->space;
    int32_t ends[2];
    iso_edge_ends(&work->inner, key, ends);
    const bool first_above = iso_is_solid(&work->inner, ends[0], level);
    return iso_key_of_crossing(
        space, (iso_crossing){among_ghosts(work, ends[first_above]), among_ghosts(work, ends[!first_above])},
        level);
}

static iso_status plant(const guide *work, const iso_block_seed *seed, int32_t arc, iso_search *search)
{
    iso_seeds *seeds = work->batch->mode == ISO_SEED_POINTS ? &search->names : &search->seeds;
    iso_context *context = work->arena.context;
    if (seed->from == ISO_OUTSIDE || seed->to == ISO_OUTSIDE) {
        const iso_crossing crossing = {ISO_OUTSIDE,
                                       among_ghosts(work, seed->from == ISO_OUTSIDE ? seed->to : seed->from)};
        return iso_add_seed(seeds, iso_key_of_crossing(&work->batch->cutter->space, crossing, search->level),
                            arc, context);
    }
    const iso_stored_tree one_arc = {.type = work->tree->type,
                                     .interpolant = work->tree->interpolant,
                                     .node_count = 2,
                                     .arc_count = 1,
                                     .node_values = (double[]){seed->low, seed->high},
                                     .arc_nodes = (int32_t[]){0, 1},
                                     .seed_offsets = (int32_t[]){0, 1},
                                     .seeds = (int64_t[]){seed->from, seed->to}};
    const int64_t first = seeds->count;
    ISO_TRY(iso_add_arc_seeds(&work->inner, &one_arc, 0, search->level, arc, context, seeds));
    for (int64_t i = first; i < seeds->count; i++)
        seeds->edges[i] = edge_among_ghosts(work, seeds->edges[i], search->level);
    return ISO_OK;
}

static bool spans(const iso_block_seed *seed, double level)
{
    return seed->low < level && level <= seed->high;
}

static iso_status plant_for_arc(const guide *work, const iso_block_seed *seed, int32_t arc)
{
    for (int32_t request = work->first_request[arc]; request != NONE; request = work->next_request[request]) {
        iso_search *search = &work->batch->searches[work->search_of_request[request]];
        if (spans(seed, search->level))
            ISO_TRY(plant(work, seed, arc, search));
    }
    return ISO_OK;
}

static bool is_asked(const guide *work, int32_t arc, int32_t search)
{
    int32_t request = work->first_request ? work->first_request[arc] : NONE;
    while (request != NONE && work->search_of_request[request] != search)
        request = work->next_request[request];
    return request != NONE || !work->first_request;
}

/* A leaf's arc can only be the first or the last of a monotone path. */
static iso_status plant_where_asked(const guide *work, const iso_block_seed *seed)
{
    const iso_batch *batch = work->batch;
    if (work->first_request && (seed->low_arc == seed->high_arc || batch->mode == ISO_SEED_LEAVES)) {
        ISO_TRY(plant_for_arc(work, seed, seed->low_arc));
        return seed->low_arc == seed->high_arc ? ISO_OK : plant_for_arc(work, seed, seed->high_arc);
    }
    for (int32_t i = 0; i < batch->count; i++) {
        const int32_t arc =
            spans(seed, batch->searches[i].level) ? arc_at(work, seed, batch->searches[i].level) : NONE;
        if (arc != NONE && is_asked(work, arc, i))
            ISO_TRY(plant(work, seed, arc, &batch->searches[i]));
    }
    return ISO_OK;
}

static iso_status index_requests(guide *work)
{
    const iso_batch *batch = work->batch;
    const iso_search *last = &batch->searches[batch->count - 1];
    const int32_t count = last->first_request + last->request_count;
    work->first_request = iso_arena_alloc(&work->arena, work->tree->arc_count, sizeof(int32_t));
    work->next_request = iso_arena_alloc(&work->arena, count, sizeof(int32_t));
    work->search_of_request = iso_arena_alloc(&work->arena, count, sizeof(int32_t));
    if (work->arena.failed)
        return ISO_OUT_OF_MEMORY;
    memset(work->first_request, 0xff, (size_t)work->tree->arc_count * sizeof(int32_t));
    for (int32_t search = 0, request = batch->searches[0].first_request; request < count; request++) {
        search += request == batch->searches[search].first_request + batch->searches[search].request_count;
        work->search_of_request[request] = search;
        work->next_request[request] = work->first_request[batch->requests[request].arc];
        work->first_request[batch->requests[request].arc] = request;
    }
    return ISO_OK;
}

static iso_status plant_all(guide *work)
{
    const iso_contour_block *block = work->batch->block;
    iso_field field = iso_image_field(&block->grid, &block->inner);
    for (int axis = 0; axis < 3; axis++)
        field.grid.size[axis] = iso_box_size(&block->partition->block, axis);
    ISO_TRY(iso_space_init(&work->inner, &field, work->tree->interpolant, ISO_OPEN, work->arena.context));
    if (iso_cells_overreach(&block->partition->whole, work->tree->interpolant))
        iso_embed_block(&work->inner.complex, &block->partition->block, &work->batch->cutter->space.complex,
                        &block->box);
    if (work->batch->mode != ISO_SEED_LEAVES)
        ISO_TRY(index_paths(work));
    if (work->batch->mode == ISO_SEED_LEAVES || work->batch->mode == ISO_SEED_ARCS)
        ISO_TRY(index_requests(work));
    for (int64_t i = 0; i < block->guide->seed_count; i++)
        ISO_TRY(plant_where_asked(work, &block->guide->seeds[i]));
    return ISO_OK;
}

iso_status iso_seed_from_guide(iso_batch *batch)
{
    guide work = {
        .batch = batch, .tree = &batch->block->guide->tree, .arena = {.context = batch->team->context}};
    const iso_status status = plant_all(&work);
    iso_arena_free(&work.arena);
    return status;
}
