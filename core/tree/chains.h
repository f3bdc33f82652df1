/* The tree cut into monotone chains of arcs, each continued through its heaviest child, so that a monotone
 * path crosses few of them. A vertex's rank is the number of nodes below it. */
#ifndef ISOLITH_TREE_CHAINS_H
#define ISOLITH_TREE_CHAINS_H

#include "base/memory.h"
#include "tree/full.h"

/* Chain 0 stands for the roots, and every chain has a greater number than the one it hangs on. */
typedef struct iso_chain {
    int32_t end;    /* the node that it hangs on */
    int32_t parent; /* that node's chain */
    int32_t first;  /* where its arcs start, in rising order */
    int32_t size;   /* the number of arcs, or for a long chain the complement of its place in `indexes` */
} iso_chain;

/* A long chain's arcs as bits, so that a rank is looked up without a search. */
typedef struct iso_chain_index {
    int32_t low, high; /* ranks */
    int64_t first_word;
} iso_chain_index;

typedef struct iso_chain_word {
    uint32_t bits;
    int32_t before;
} iso_chain_word;

/* From an extremum, the chains that run its way lead through the node `exit` onto a long chain, or one that
 * runs the other way. Most vertices lie beyond that node, and their search can start there. */
typedef struct iso_shortcut {
    int32_t own_chain, exit, far_chain;
} iso_shortcut;

typedef struct iso_chains {
    int32_t count;
    iso_chain *chains;
    int32_t *arcs; /* with one spare place before the first chain and one after the last */
    int32_t *of_node;
    iso_chain_index *indexes;
    iso_chain_word *words;
} iso_chains;

/* The arena owns the result. */
iso_status iso_chains_build(const iso_tree *tree, iso_arena *arena, iso_chains *chains);

/* The place in `arcs` of the chain's arc at this rank. */
ISO_INLINE int32_t iso_chain_search(const iso_chains *chains, const iso_chain *chain, int32_t rank)
{
    /* An arc bears the number of its end away from the root. That is its low end if the chain hangs above. */
    const int32_t first = chain->first - (chain->end >= rank);
    if (chain->size < 0) {
        const iso_chain_index *index = &chains->indexes[~chain->size];
        const int32_t bit = (rank < index->low    ? index->low
                             : rank > index->high ? index->high
                                                  : rank) -
                            index->low;
        const iso_chain_word word = chains->words[index->first_word + (bit >> 5)];
        return first + word.before + __builtin_popcount(word.bits & ((1U << (bit & 31)) - 1));
    }
    const int32_t *arcs = chains->arcs + chain->first;
    int32_t below = 0;
    for (int32_t size = chain->size; size > 1; size -= size / 2)
        below += arcs[below + size / 2 - 1] < rank ? size / 2 : 0;
    return first + below + (arcs[below] < rank);
}

/* The arc at this rank on the monotone path between nodes of these two chains. */
ISO_INLINE int32_t iso_chains_locate(const iso_chains *chains, int32_t upper, int32_t lower, int32_t rank)
{
    const iso_chain *chain;
    for (;;) {
        const bool from_above = upper > lower;
        chain = &chains->chains[from_above ? upper : lower];
        if ((upper == lower) | ((chain->end < rank) == from_above))
            break;
        upper = from_above ? chain->parent : upper;
        lower = from_above ? lower : chain->parent;
    }
    return chains->arcs[iso_chain_search(chains, chain, rank)];
}

/* For each of `count` maxima or minima, given as nodes. */
iso_status iso_chains_shortcuts(const iso_chains *chains, const int32_t *extrema, int32_t count, bool maxima,
                                iso_context *context, iso_shortcut *shortcuts);

ISO_INLINE int32_t iso_chain_towards(const iso_shortcut *shortcut, bool from_maximum, int32_t rank)
{
    const int32_t beyond = -(int32_t)((shortcut->exit >= rank) == from_maximum);
    return shortcut->own_chain ^ ((shortcut->own_chain ^ shortcut->far_chain) & beyond);
}

enum { ISO_QUERIES = 1024 };

/* Many such questions at once. Answered a step at a time, their misses of the cache overlap. */
typedef struct iso_queries {
    int32_t count;
    int32_t uppers[ISO_QUERIES], lowers[ISO_QUERIES], ranks[ISO_QUERIES];
    int32_t arcs[ISO_QUERIES]; /* the answers */
} iso_queries;

/* Overwrites the chains of the questions. */
void iso_chains_answer(const iso_chains *chains, iso_queries *queries);

#endif
