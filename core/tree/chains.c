#include "tree/chains.h"

enum { AHEAD = 16, LONG_CHAIN = 32, RANKS_PER_ARC = 128 };

typedef struct subtree {
    int32_t size, heir, heir_size;
    int32_t parent; /* here too, to spare a miss of the cache */
} subtree;

/* A node's heir is its heaviest child among those whose arc runs the same way as its own. */
static int32_t choose_heirs(const iso_tree *tree, subtree *subtrees)
{
    for (int32_t node = 0; node < tree->node_count; node++)
        subtrees[node] = (subtree){1, ISO_NO_NODE, 0, tree->parents[node]};
    int32_t chain_count = 1;
    for (int32_t i = 0; i < tree->node_count; i++) {
        if (i < tree->node_count - AHEAD)
            __builtin_prefetch(subtrees + tree->parents[tree->order[i + AHEAD]] + 1);
        const int32_t node = tree->order[i];
        const subtree own = subtrees[node];
        if (own.parent == ISO_NO_NODE)
            continue;
        subtree *parent = &subtrees[own.parent];
        const bool inherits = (parent->parent != ISO_NO_NODE) &
                              ((node > own.parent) == (own.parent > parent->parent)) &
                              (own.size > parent->heir_size);
        parent->size += own.size;
        parent->heir = inherits ? node : parent->heir;
        parent->heir_size = inherits ? own.size : parent->heir_size;
        chain_count += own.heir == ISO_NO_NODE;
    }
    return chain_count;
}

static void form_chains(const iso_tree *tree, const subtree *subtrees, iso_chains *chains)
{
    int32_t count = 1;
    chains->chains[0] = (iso_chain){ISO_NO_NODE, 0, 0, 1};
    for (int32_t i = tree->node_count - 1; i >= 0; i--) {
        if (i >= AHEAD && tree->parents[tree->order[i - AHEAD]] != ISO_NO_NODE) {
            __builtin_prefetch(subtrees + tree->parents[tree->order[i - AHEAD]]);
            __builtin_prefetch(chains->of_node + tree->parents[tree->order[i - AHEAD]]);
        }
        const int32_t node = tree->order[i], parent = tree->parents[node];
        int32_t chain = 0;
        if (parent != ISO_NO_NODE && subtrees[parent].heir == node)
            chains->chains[chain = chains->of_node[parent]].size++;
        else if (parent != ISO_NO_NODE)
            chains->chains[chain = count++] = (iso_chain){parent, chains->of_node[parent], 0, 1};
        chains->of_node[node] = chain;
    }
}

static void list_arcs(const iso_tree *tree, int32_t chain_count, iso_chains *chains)
{
    int32_t end = 1;
    for (int32_t i = 1; i < chain_count; i++)
        chains->chains[i].first = end += chains->chains[i].size;
    chains->arcs[0] = chains->arcs[end] = 0;
    for (int32_t node = tree->node_count - 1; node >= 0; node--) {
        if (node >= AHEAD)
            __builtin_prefetch(&chains->chains[chains->of_node[node - AHEAD]]);
        if (chains->of_node[node])
            chains->arcs[--chains->chains[chains->of_node[node]].first] = node;
    }
}

/* The words of the chain's index, or 0 if it is too short or too sparse to be worth one. */
static int64_t words_for(const iso_chains *chains, const iso_chain *chain)
{
    if (chain->size < LONG_CHAIN)
        return 0;
    const int64_t ranks = chains->arcs[chain->first + chain->size - 1] + 1 - chains->arcs[chain->first];
    return ranks <= (int64_t)chain->size * RANKS_PER_ARC ? ranks / 32 + 1 : 0;
}

static void fill_index(const int32_t *arcs, int32_t size, iso_chain_word *words, int64_t word_count)
{
    for (int32_t i = 0; i < size; i++)
        words[(arcs[i] - arcs[0]) >> 5].bits |= 1U << ((arcs[i] - arcs[0]) & 31);
    for (int64_t i = 1; i < word_count; i++)
        words[i].before = words[i - 1].before + __builtin_popcount(words[i - 1].bits);
}

static iso_status index_long_chains(int32_t chain_count, iso_arena *arena, iso_chains *chains)
{
    int64_t words = 0;
    int32_t indexes = 0;
    for (int32_t i = 1; i < chain_count; i++) {
        const int64_t count = words_for(chains, &chains->chains[i]);
        words += count;
        indexes += count > 0;
    }
    chains->indexes = iso_arena_alloc(arena, indexes, sizeof *chains->indexes);
    chains->words = iso_arena_zeroed(arena, words, sizeof *chains->words);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    for (int32_t i = 1; indexes > 0; i++) {
        iso_chain *chain = &chains->chains[i];
        const int64_t count = words_for(chains, chain);
        if (count == 0)
            continue;
        const int32_t *arcs = chains->arcs + chain->first;
        words -= count;
        fill_index(arcs, chain->size, chains->words + words, count);
        chains->indexes[--indexes] = (iso_chain_index){arcs[0], arcs[chain->size - 1] + 1, words};
        chain->size = ~indexes;
    }
    return ISO_OK;
}

iso_status iso_chains_build(const iso_tree *tree, iso_arena *arena, iso_chains *chains)
{
    subtree *subtrees = iso_arena_alloc(arena, tree->node_count, sizeof *subtrees);
    if (!subtrees)
        return ISO_OUT_OF_MEMORY;
    const int32_t chain_count = chains->count = choose_heirs(tree, subtrees);
    chains->chains = iso_arena_alloc(arena, chain_count, sizeof *chains->chains);
    chains->arcs = iso_arena_alloc(arena, (int64_t)tree->node_count + 2, sizeof *chains->arcs);
    chains->of_node = iso_arena_alloc(arena, tree->node_count, sizeof *chains->of_node);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    form_chains(tree, subtrees, chains);
    iso_arena_release(arena, subtrees);
    list_arcs(tree, chain_count, chains);
    return index_long_chains(chain_count, arena, chains);
}

iso_status iso_chains_shortcuts(const iso_chains *chains, const int32_t *extrema, int32_t count, bool maxima,
                                iso_context *context, iso_shortcut *shortcuts)
{
    iso_shortcut *of_chain = iso_alloc(context, chains->count, sizeof *of_chain);
    if (!of_chain)
        return ISO_OUT_OF_MEMORY;
    of_chain[0] = (iso_shortcut){0, 0, 0};
    for (int32_t i = 1; i < chains->count; i++) {
        const iso_chain *chain = &chains->chains[i];
        if (i < chains->count - AHEAD)
            __builtin_prefetch(&of_chain[chain[AHEAD].parent]);
        const iso_shortcut next = of_chain[chain->parent];
        const bool passes = chain->size > 0 && (chains->arcs[chain->first] > chain->end) == maxima;
        of_chain[i] = (iso_shortcut){i, next.far_chain == chain->parent ? chain->end : next.exit,
                                     passes ? next.far_chain : i};
    }
    for (int32_t i = 0; i < count; i++)
        shortcuts[i].own_chain = chains->of_node[extrema[i]];
    for (int32_t i = 0; i < count; i++)
        shortcuts[i] = of_chain[shortcuts[i].own_chain];
    free(of_chain);
    return ISO_OK;
}

/* Leaves each question's chain in its answer. */
static void find_chains(const iso_chain *chains, iso_queries *queries, uint16_t *open)
{
    int32_t count = 0;
    for (int32_t i = 0, total = queries->count; i < total; i++) {
        open[count] = (uint16_t)i;
        count += (queries->arcs[i] = queries->uppers[i]) != queries->lowers[i];
    }
    for (int32_t kept; count > 0; count = kept) {
        iso_chain read[ISO_QUERIES];
        for (int32_t j = 0; j < count; j++) {
            const int32_t i = open[j], upper = queries->uppers[i], lower = queries->lowers[i];
            read[j] = chains[queries->arcs[i] = upper > lower ? upper : lower];
        }
        kept = 0;
        for (int32_t j = 0; j < count; j++) {
            const int32_t i = open[j], upper = queries->uppers[i], lower = queries->lowers[i];
            const bool from_above = upper > lower;
            const int32_t mask = -(int32_t)from_above, parent = read[j].parent;
            queries->uppers[i] = upper ^ ((upper ^ parent) & mask);
            queries->lowers[i] = parent ^ ((lower ^ parent) & mask);
            open[kept] = (uint16_t)i;
            kept += (upper != lower) & ((read[j].end < queries->ranks[i]) != from_above);
        }
    }
}

/* Halves the range of every open search in each round. `firsts` and `sizes` hold the ranges. */
static void search_short_chains(const int32_t *arcs, const int32_t *ranks, int32_t *firsts, int32_t *sizes,
                                const bool *rising, uint16_t *open, int32_t count)
{
    for (int32_t kept; count > 0; count = kept) {
        kept = 0;
        for (int32_t j = 0; j < count; j++) {
            const int32_t i = open[j], size = sizes[i], half = size / 2;
            firsts[i] += half & -(int32_t)(arcs[firsts[i] + half - 1 + rising[i]] < ranks[i]);
            sizes[i] = size - half;
            open[kept] = (uint16_t)i;
            kept += size - half > 1;
        }
    }
}

ISO_VECTORIZED static void answer(const iso_chains *shared, iso_queries *queries)
{
    const iso_chains chains = *shared;
    const int32_t total = queries->count;
    uint16_t open[ISO_QUERIES];
    bool rising[ISO_QUERIES] = {false};
    find_chains(chains.chains, queries, open);
    int32_t *places = queries->uppers, *sizes = queries->lowers, indexed = 0, short_start = ISO_QUERIES;
    for (int32_t i = 0; i < total; i++) {
        const bool is_long = chains.chains[queries->arcs[i]].size < 0;
        open[indexed] = open[short_start - 1] = (uint16_t)i;
        indexed += is_long;
        short_start -= !is_long;
    }
    for (int32_t j = 0; j < indexed; j++)
        places[open[j]] =
            iso_chain_search(&chains, &chains.chains[queries->arcs[open[j]]], queries->ranks[open[j]]);
    int32_t count = 0;
    for (int32_t j = short_start; j < ISO_QUERIES; j++) {
        const int32_t i = open[count] = open[j];
        const iso_chain chain = chains.chains[queries->arcs[i]];
        places[i] = chain.first;
        sizes[i] = chain.size;
        rising[i] = chain.end >= queries->ranks[i];
        count += chain.size > 1;
    }
    search_short_chains(chains.arcs, queries->ranks, places, sizes, rising, open, count);
    for (int32_t i = 0; i < total; i++)
        queries->arcs[i] = chains.arcs[places[i]];
}

void iso_chains_answer(const iso_chains *chains, iso_queries *queries)
{
    answer(chains, queries);
}
