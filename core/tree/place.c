/* Every vertex finds its arc: at its own rank, on the path from its peak down to its pit. */
#include "tree/build.h"
#include "tree/tally.h"

enum { BLOCK = 1024, RANK_SLOT_BITS = 13, PARTS_PER_THREAD = 8, LEAST_PART = 1 << 16 };

/* Where the nodes of each stretch of heights start. */
typedef struct rank_table {
    int shift;
    int32_t *starts;
} rank_table;

/* Scans repeat their values. While vertices come in order, a value's rank only moves on at its own nodes. */
typedef struct rank_slot {
    uint64_t key;
    int32_t rank;
    int32_t part; /* for which it holds, counted from 1 */
} rank_slot;

typedef struct placer {
    const iso_builder *builder;
    const rank_table *table;
    int32_t part;
    uint64_t keys[BLOCK];
    int64_t heights[BLOCK], weights[BLOCK];
    int32_t ranks[BLOCK]; /* the complement for a node */
    rank_slot slots[1 << RANK_SLOT_BITS];
    iso_tally tally;
} placer;

static iso_status build_rank_table(iso_builder *builder, rank_table *table)
{
    const iso_tree *tree = builder->tree;
    const int64_t top = iso_height_of_key(&tree->scale, tree->scale.high);
    while (top >> table->shift > tree->node_count / 2)
        table->shift++;
    const int64_t count = (top >> table->shift) + 2;
    table->starts = iso_arena_alloc(&builder->arena, count, sizeof *table->starts);
    if (!table->starts)
        return ISO_OUT_OF_MEMORY;
    int64_t filled = 0;
    for (int32_t node = 0; node < tree->node_count; node++)
        for (const int64_t last = iso_height_of_key(&tree->scale, tree->keys[node]) >> table->shift;
             filled <= last;)
            table->starts[filled++] = node;
    while (filled < count)
        table->starts[filled++] = tree->node_count;
    return ISO_OK;
}

static int32_t search_rank(const placer *work, int32_t index, int32_t vertex)
{
    const iso_tree *tree = work->builder->tree;
    const int32_t *starts = work->table->starts + (work->heights[index] >> work->table->shift);
    const uint64_t key = work->keys[index];
    int32_t rank = starts[0];
    for (int32_t size = starts[1] - rank; size > 0;) {
        const int32_t half = size / 2, node = rank + half;
        const bool below = tree->keys[node] == key ? tree->vertices[node] < vertex : tree->keys[node] < key;
        rank = below ? node + 1 : rank;
        size = below ? size - half - 1 : half;
    }
    return rank;
}

static void find_ranks(placer *work, int32_t first, int32_t count)
{
    const int64_t *vertices = work->builder->tree->vertices;
    for (int32_t i = 0; i < count; i++) {
        const uint64_t key = work->keys[i];
        rank_slot *slot = &work->slots[key * UINT64_C(0x9e3779b97f4a7c15) >> (64 - RANK_SLOT_BITS)];
        if (slot->key != key || slot->part != work->part)
            *slot = (rank_slot){key, search_rank(work, i, first + i), work->part};
        const int32_t rank = slot->rank, is_node = vertices[rank] == first + i;
        slot->rank = rank + is_node;
        work->ranks[i] = rank ^ -is_node;
    }
}

typedef struct fork_visit {
    const iso_builder *builder;
    int32_t node, vertex;
    bool upwards;
} fork_visit;

static bool note_step(void *user, int32_t neighbor)
{
    const fork_visit *fork = user;
    const iso_builder *builder = fork->builder;
    if (iso_is_above(&builder->values, neighbor, fork->vertex, builder->tree->keys[fork->node]) !=
        fork->upwards)
        return true;
    const int32_t arc = fork->upwards ? iso_arc_between(builder, neighbor, fork->vertex, fork->node + 1)
                                      : iso_arc_between(builder, fork->vertex, neighbor, fork->node);
    builder->tree->steps[arc] = neighbor;
    return true;
}

static void find_steps(const iso_builder *builder, int32_t node, int32_t vertex)
{
    fork_visit fork = {builder, node, vertex, iso_seed_direction(builder->tree->options.type) == ISO_UP};
    iso_complex_visit_neighbors(&builder->complex, vertex, fork.upwards, note_step, &fork);
    const int32_t outside = fork.upwards ? -1 : iso_outside_of(&builder->outside, &builder->complex, vertex);
    if (outside >= 0)
        builder->tree
            ->steps[iso_chains_locate(&builder->chains, 0, builder->extrema[ISO_DOWN][outside], node)] =
            ISO_OUTSIDE;
}

ISO_VECTORIZED static void label_block(placer *work, int32_t first, int32_t count)
{
    const iso_builder *builder = work->builder;
    iso_tree *tree = builder->tree;
    for (int32_t i = 0; i < count; i++) {
        const int32_t vertex = first + i, rank = work->ranks[i];
        if (rank < 0) {
            tree->labels[vertex] = iso_node_label(~rank);
            tree->node_weights[~rank] = work->weights[i];
            if (builder->forks[~rank])
                find_steps(builder, ~rank, vertex);
        } else if (builder->basins[ISO_UP][vertex] == ISO_NO_BASIN) {
            tree->labels[vertex] = iso_arc_label(tree->node_count);
        } else {
            const int32_t arc = iso_arc_between(builder, vertex, vertex, rank);
            const int32_t sites = tree->sites;
            tree->labels[vertex] = iso_arc_label(arc);
            iso_tally_add(&work->tally, arc, sites == 1 || vertex % sites == 0, work->weights[i],
                          (iso_wide)(uint64_t)work->weights[i] * (uint64_t)work->heights[i]);
        }
    }
}

static void place_part(placer *work, int32_t part, int32_t parts)
{
    const iso_builder *builder = work->builder;
    const int64_t total = builder->complex.vertex_count, end = total * (part + 1) / parts;
    work->part = part + 1;
    for (int64_t first = total * part / parts, block = 0; first < end; first += BLOCK, block++) {
        if (block % 16 == 0 && iso_progress(builder->context, (double)first / (double)total) != ISO_OK)
            return;
        const int32_t count = (int32_t)(end - first < BLOCK ? end - first : BLOCK);
        iso_read_keys(&builder->values, first, count, work->keys);
        iso_read_heights(&builder->tree->scale, work->keys, count, work->heights);
        iso_weights_read(&builder->weights, &builder->complex, (int32_t)first, count, work->weights);
        find_ranks(work, (int32_t)first, count);
        label_block(work, (int32_t)first, count);
    }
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
    /* In a join or split tree, the paths of the other direction all end at the root. */
    for (int side = 0; side < 2; side++) {
        if (tree->options.type != ISO_CONTOUR_TREE && side != iso_seed_direction(tree->options.type))
            continue;
#pragma omp parallel for num_threads(iso_threads(builder->context))
        for (int32_t i = 0; i < builder->extremum_counts[side]; i++)
            builder->extrema[side][i] = builder->chains.of_node[builder->extrema[side][i]];
    }
    return ISO_OK;
}

static void find_steps_from_outside(const iso_builder *builder)
{
    iso_tree *tree = builder->tree;
    for (int32_t node = 0; node < tree->node_count && tree->vertices[node] < 0; node++) {
        const int32_t outside = (int32_t)tree->vertices[node] + builder->outside.count;
        const int32_t contact = builder->outside.contacts[outside];
        tree->steps[iso_chains_locate(&builder->chains,
                                      builder->extrema[ISO_UP][~builder->basins[ISO_UP][contact]],
                                      builder->extrema[ISO_DOWN][outside], node + 1)] = contact;
    }
}

iso_status iso_place_vertices(iso_builder *builder)
{
    rank_table table = {0};
    ISO_TRY(prepare(builder));
    ISO_TRY(build_rank_table(builder, &table));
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
    iso_arena_release(&builder->arena, table.starts);
    if (iso_seed_direction(builder->tree->options.type) == ISO_UP)
        find_steps_from_outside(builder);
    return iso_progress(builder->context, 1);
}
