/* Every vertex finds its arc: at its own rank, on the path from its peak down to its pit.
 *
 * Noise leaves the processor no branch to guess, so a block of vertices goes through short loops without any.
 * Consecutive vertices of one value, peak and pit go through them as one run. */
#include "tree/build.h"
#include "tree/ranks.h"
#include "tree/tally.h"

enum {
    BLOCK = ISO_QUERIES,
    PARTS_PER_THREAD = 8,
    LEAST_PART = 1 << 16,
    BLOCKS_PER_REPORT = 16,
    BLOCKS_WITHOUT_SLOTS = 32
};
_Static_assert((int)BLOCK <= (int)ISO_RANK_SEARCHES, "a block is searched in one go");
#define SAME_LABEL UINT32_MAX

/* Places count from the block's first vertex. */
typedef struct run {
    uint16_t start, end;
    int32_t index; /* among the block's runs */
} run;

typedef struct node_place {
    int32_t node, place;
} node_place;

typedef struct placer {
    const iso_builder *builder;
    const iso_rank_table *table;
    int32_t pass, first, count;
    int32_t blocks_without_slots;

    uint64_t keys[BLOCK];       /* per vertex, then per run */
    int64_t heights[BLOCK];     /* per run */
    int64_t weights[BLOCK + 1]; /* before each vertex */
    uint16_t starts[BLOCK + 1];
    int32_t found[BLOCK]; /* per run: the rank that a search gave, or -1 */
    int32_t run_count, node_count;
    run regular[BLOCK];
    node_place nodes[BLOCK];
    iso_queries queries; /* one per regular run */

    iso_queries forks; /* one per neighbour of a fork */
    int32_t steps[ISO_QUERIES];

    iso_rank_slot slots[1 << ISO_RANK_SLOT_BITS];
    iso_tally tally;
} placer;

ISO_INLINE const iso_shortcut *shortcut_of(const iso_builder *builder, int side, int32_t vertex)
{
    return &builder->shortcuts[side][~builder->basins[side][vertex]];
}

ISO_VECTORIZED static void find_runs(placer *work)
{
    const int32_t *peaks = work->builder->basins[ISO_UP] + work->first;
    const int32_t *pits = work->builder->basins[ISO_DOWN] + work->first;
    const int32_t count = work->count;
    uint32_t fresh[BLOCK];
    fresh[0] = 1;
    for (int32_t i = 1; i < count; i++)
        fresh[i] =
            (work->keys[i] != work->keys[i - 1]) | (peaks[i] != peaks[i - 1]) | (pits[i] != pits[i - 1]);
    int32_t runs = 0;
    int64_t weight = 0;
    for (int32_t i = 0; i < count; i++) {
        work->starts[runs] = (uint16_t)i;
        work->keys[runs] = work->keys[i];
        runs += (int32_t)fresh[i];
        work->weights[i + 1] = weight += work->weights[i + 1];
    }
    work->starts[runs] = (uint16_t)count;
    work->run_count = runs;
}

typedef struct cursor {
    int32_t regular, nodes;
} cursor;

/* Splits a run into nodes and regular stretches, each with its rank. Returns the rank that follows it. */
ISO_INLINE int32_t split_run(placer *work, const int64_t *vertices, int32_t index, int32_t rank, cursor *next)
{
    int32_t start = work->starts[index];
    const int32_t end = work->starts[index + 1];
    do {
        const uint64_t distance = (uint64_t)vertices[rank] - (uint64_t)(work->first + start);
        const bool has_node = distance < (uint64_t)(end - start);
        const int32_t stop = end + ((start + (int32_t)(distance & (BLOCK - 1)) - end) & -(int32_t)has_node);
        work->regular[next->regular] = (run){(uint16_t)start, (uint16_t)stop, index};
        work->queries.ranks[next->regular] = rank;
        next->regular += stop > start;
        work->nodes[next->nodes] = (node_place){rank, stop};
        next->nodes += has_node;
        rank += has_node;
        start = stop + 1;
    } while (__builtin_expect(start < end, 0));
    return rank;
}

static cursor split_by_search(placer *work)
{
    const int64_t *vertices = work->builder->tree->vertices;
    const int32_t count = work->run_count;
    uint16_t items[BLOCK];
    cursor next = {0, 0};
    for (int32_t i = 0; i < count; i++)
        items[i] = (uint16_t)i;
    iso_search_ranks(work->table, work->keys, work->first, work->starts, items, count, work->found);

    for (int32_t i = 0; i < count; i++)
        split_run(work, vertices, i, work->found[i], &next);
    return next;
}

/* The runs that miss their slots are searched for together. Returns their number. */
static int32_t search_for_misses(placer *work)
{
    uint16_t items[BLOCK];
    int32_t count = 0;
    for (int32_t i = 0, runs = work->run_count; i < runs; i++) {
        iso_rank_slot *slot = iso_rank_slot_of(work->slots, work->keys[i]);
        const bool miss = (slot->key != work->keys[i]) | (slot->pass != work->pass);
        work->found[i] = -1;
        items[count] = (uint16_t)i;
        count += miss;
        slot->key = work->keys[i];
        slot->pass = work->pass;
    }
    iso_search_ranks(work->table, work->keys, work->first, work->starts, items, count, work->found);
    return count;
}

static cursor split_by_slots(placer *work)
{
    const int64_t *vertices = work->builder->tree->vertices;
    cursor next = {0, 0};
    /* Values that never come again would only wear out the cache. */
    if (search_for_misses(work) > BLOCK - BLOCK / 32)
        work->blocks_without_slots = BLOCKS_WITHOUT_SLOTS;
    for (int32_t i = 0, count = work->run_count; i < count; i++) {
        iso_rank_slot *slot = iso_rank_slot_of(work->slots, work->keys[i]);
        const int32_t rank = work->found[i] ^ ((work->found[i] ^ slot->rank) & work->found[i] >> 31);
        slot->rank = split_run(work, vertices, i, rank, &next);
    }
    return next;
}

static void rank_runs(placer *work)
{
    const bool with_slots = work->blocks_without_slots == 0;
    work->blocks_without_slots -= !with_slots;
    work->pass += !with_slots;
    const cursor counts = with_slots ? split_by_slots(work) : split_by_search(work);
    work->queries.count = counts.regular;
    work->node_count = counts.nodes;
}

/* Points that belong to no cell have no arc. */
static void drop_unused_runs(placer *work)
{
    const iso_builder *builder = work->builder;
    int32_t kept = 0;
    for (int32_t i = 0; i < work->queries.count; i++) {
        const int32_t vertex = work->first + work->regular[i].start;
        if (builder->basins[ISO_UP][vertex] == ISO_NO_BASIN) {
            builder->tree->labels[vertex] = iso_arc_label(builder->tree->node_count);
        } else {
            work->regular[kept] = work->regular[i];
            work->queries.ranks[kept++] = work->queries.ranks[i];
        }
    }
    work->queries.count = kept;
}

static void place_runs(placer *work)
{
    const iso_builder *builder = work->builder;
    iso_queries *queries = &work->queries;
    const iso_shortcut *from_peak = builder->shortcuts[ISO_UP], *from_pit = builder->shortcuts[ISO_DOWN];
    const int32_t *peaks = builder->basins[ISO_UP] + work->first,
                  *pits = builder->basins[ISO_DOWN] + work->first;
    for (int32_t i = 0, count = queries->count; i < count; i++) {
        const int32_t place = work->regular[i].start, rank = queries->ranks[i];
        queries->uppers[i] = iso_chain_towards(&from_peak[~peaks[place]], true, rank);
        queries->lowers[i] = iso_chain_towards(&from_pit[~pits[place]], false, rank);
    }
    iso_chains_answer(&builder->chains, queries);
    const int32_t sites = builder->tree->sites;
    uint32_t *labels = builder->tree->labels + work->first;
    for (int32_t i = 0, count = queries->count; i < count; i++) {
        const run span = work->regular[i];
        const int64_t weight = work->weights[span.end] - work->weights[span.start];
        const int32_t samples =
            sites == 1 ? span.end - span.start
                       : (work->first + span.end - 1) / sites -
                             (int32_t)(((int64_t)work->first + span.start + sites - 1) / sites) + 1;
        labels[span.start] = iso_arc_label(queries->arcs[i]);
        iso_tally_add(&work->tally, queries->arcs[i], samples, weight,
                      (iso_wide)(uint64_t)weight * (uint64_t)work->heights[span.index]);
    }
}

static void answer_forks(placer *work)
{
    iso_chains_answer(&work->builder->chains, &work->forks);
    for (int32_t i = 0; i < work->forks.count; i++)
        work->builder->tree->steps[work->forks.arcs[i]] = work->steps[i];
    work->forks.count = 0;
}

typedef struct fork_visit {
    placer *work;
    int side;
    int32_t vertex, rank, own_chain;
    uint64_t key;
} fork_visit;

/* Asks which arc the step enters: the one next to the node, on the way to the step's own extremum. */
ISO_INLINE void ask_about_step(const fork_visit *fork, int32_t step, const iso_shortcut *extremum,
                               bool wanted)
{
    iso_queries *forks = &fork->work->forks;
    const int32_t chain = iso_chain_towards(extremum, fork->side == ISO_UP, fork->rank), count = forks->count;
    forks->uppers[count] = fork->side == ISO_UP ? chain : fork->own_chain;
    forks->lowers[count] = fork->side == ISO_UP ? fork->own_chain : chain;
    forks->ranks[count] = fork->rank;
    fork->work->steps[count] = step;
    if ((forks->count = count + wanted) == ISO_QUERIES)
        answer_forks(fork->work);
}

static bool ask_about_neighbor(void *user, int32_t neighbor)
{
    const fork_visit *fork = user;
    const iso_builder *builder = fork->work->builder;
    const bool above = iso_is_above(&builder->values, neighbor, fork->vertex, fork->key);
    ask_about_step(fork, neighbor, shortcut_of(builder, fork->side, neighbor),
                   above == (fork->side == ISO_UP));
    return true;
}

static void find_steps(placer *work, int32_t node, int32_t vertex)
{
    const iso_builder *builder = work->builder;
    const int side = iso_seed_direction(builder->tree->options.type);
    const int32_t rank = node + (side == ISO_UP);
    const int32_t own_chain = iso_chain_towards(shortcut_of(builder, !side, vertex), side != ISO_UP, rank);
    fork_visit fork = {work, side, vertex, rank, own_chain, iso_key_at(&builder->values, vertex)};
    iso_complex_visit_neighbors(&builder->complex, vertex, side == ISO_UP, ask_about_neighbor, &fork);
    const int32_t outside =
        side == ISO_UP ? -1 : iso_outside_of(&builder->outside, &builder->complex, vertex);
    if (outside >= 0)
        ask_about_step(&fork, ISO_OUTSIDE, &builder->shortcuts[ISO_DOWN][outside], true);
}

static void place_nodes(placer *work)
{
    iso_tree *tree = work->builder->tree;
    int32_t forks = 0;
    for (int32_t i = 0; i < work->node_count; i++) {
        const node_place found = work->nodes[forks] = work->nodes[i];
        tree->labels[work->first + found.place] = iso_node_label(found.node);
        tree->node_weights[found.node] = work->weights[found.place + 1] - work->weights[found.place];
        forks += work->builder->forks[found.node];
    }
    for (int32_t i = 0; i < forks; i++)
        find_steps(work, work->nodes[i].node, work->first + work->nodes[i].place);
}

static void place_block(placer *work)
{
    const iso_builder *builder = work->builder;
    uint32_t *labels = builder->tree->labels + work->first;
    iso_read_keys(&builder->values, work->first, work->count, work->keys);
    iso_weights_read(&builder->weights, &builder->complex, work->first, work->count, work->weights + 1);
    find_runs(work);
    iso_read_heights(&builder->tree->scale, work->keys, work->run_count, work->heights);
    rank_runs(work);
    memset(labels, 0xff, (size_t)work->count * sizeof *labels);
    if (!iso_complex_is_grid(&builder->complex) || builder->complex.sites > 1)
        drop_unused_runs(work);
    place_runs(work);
    place_nodes(work);
    uint32_t label = SAME_LABEL;
    for (int32_t i = 0, count = work->count; i < count; i++)
        labels[i] = label = labels[i] & (label | -(uint32_t)(labels[i] != SAME_LABEL));
}

static void place_part(placer *work, int32_t part, int32_t parts)
{
    const int64_t total = work->builder->complex.vertex_count, end = total * (part + 1) / parts;
    work->pass++;
    for (int64_t first = total * part / parts, block = 0; first < end; first += BLOCK, block++) {
        if (block % BLOCKS_PER_REPORT == 0 &&
            iso_progress(work->builder->context, (double)first / (double)total) != ISO_OK)
            return;
        work->first = (int32_t)first;
        work->count = (int32_t)(end - first < BLOCK ? end - first : BLOCK);
        place_block(work);
    }
    answer_forks(work);
}

static iso_status prepare(iso_builder *builder)
{
    iso_tree *tree = builder->tree;
    tree->node_weights = iso_alloc_zeroed(builder->context, tree->node_count, sizeof *tree->node_weights);
    tree->arc_sums =
        iso_alloc_zeroed(builder->context, (int64_t)tree->node_count + 1, sizeof *tree->arc_sums);
    tree->steps = iso_alloc(builder->context, tree->node_count, sizeof *tree->steps);
    if (!tree->node_weights || !tree->arc_sums || !tree->steps)
        return ISO_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(iso_threads(builder->context))
    for (int32_t arc = 0; arc < tree->node_count; arc++)
        tree->steps[arc] = ISO_ANY_STEP;
    return ISO_OK;
}

/* In a join or split tree, the paths of the other direction all end at the root, whose chain is 0. */
static iso_status find_shortcuts(iso_builder *builder)
{
    const iso_tree_type type = builder->tree->options.type;
    for (int side = 0; side < 2; side++)
        builder->shortcuts[side] =
            iso_arena_zeroed(&builder->arena, builder->extremum_counts[side], sizeof(iso_shortcut));
    if (builder->arena.failed)
        return ISO_OUT_OF_MEMORY;
    int failures = 0;
#pragma omp parallel for num_threads(iso_threads(builder->context)) reduction(+ : failures)
    for (int side = 0; side < 2; side++)
        if (type == ISO_CONTOUR_TREE || side == iso_seed_direction(type))
            failures +=
                iso_chains_shortcuts(&builder->chains, builder->extrema[side], builder->extremum_counts[side],
                                     side == ISO_UP, builder->context, builder->shortcuts[side]) != ISO_OK;
    for (int side = 0; side < 2; side++)
        iso_arena_release(&builder->arena, builder->extrema[side]);
    return failures ? ISO_OUT_OF_MEMORY : ISO_OK;
}

static void find_steps_from_outside(const iso_builder *builder)
{
    iso_tree *tree = builder->tree;
    for (int32_t node = 0; node < tree->node_count && tree->vertices[node] < 0; node++) {
        const int32_t outside = (int32_t)tree->vertices[node] + builder->outside.count;
        const int32_t contact = builder->outside.contacts[outside];
        tree->steps[iso_chains_locate(&builder->chains, shortcut_of(builder, ISO_UP, contact)->own_chain,
                                      builder->shortcuts[ISO_DOWN][outside].own_chain, node + 1)] = contact;
    }
}

iso_status iso_place_vertices(iso_builder *builder)
{
    iso_rank_table table;
    ISO_TRY(find_shortcuts(builder));
    ISO_TRY(prepare(builder));
    ISO_TRY(iso_rank_table_build(builder->tree, &builder->arena, &table));
    const int32_t useful = builder->complex.vertex_count / LEAST_PART + 1;
    const int32_t threads = useful < iso_threads(builder->context) ? useful : iso_threads(builder->context);
    const int32_t parts = useful < threads * PARTS_PER_THREAD ? useful : threads * PARTS_PER_THREAD;
    placer *placers = iso_arena_zeroed(&builder->arena, threads, sizeof *placers);
    if (!placers)
        return ISO_OUT_OF_MEMORY;
    int32_t next_part = 0;
#pragma omp parallel for num_threads(threads)
    for (int32_t thread = 0; thread < threads; thread++) {
        placer *work = &placers[thread];
        work->builder = builder;
        work->table = &table;
        work->tally.sums = builder->tree->arc_sums;
        for (int32_t part; (part = __atomic_fetch_add(&next_part, 1, __ATOMIC_RELAXED)) < parts;)
            place_part(work, part, parts);
        iso_tally_finish(&work->tally);
    }
    iso_arena_release(&builder->arena, placers);
    iso_arena_release(&builder->arena, table.coarse);
    iso_arena_release(&builder->arena, table.fine);
    if (iso_seed_direction(builder->tree->options.type) == ISO_UP)
        find_steps_from_outside(builder);
    return iso_progress(builder->context, 1);
}
