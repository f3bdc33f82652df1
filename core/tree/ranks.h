/* A vertex's rank is the number of nodes below it. */
#ifndef ISOLITH_TREE_RANKS_H
#define ISOLITH_TREE_RANKS_H

#include "base/memory.h"
#include "tree/full.h"

enum { ISO_RANK_SLOT_BITS = 13 };

/* Values crowd together, so the coarse level only gives an estimate of a rank, which the fine level corrects.
 */
typedef struct iso_rank_table {
    const iso_tree *tree;
    uint64_t low, high; /* of the nodes' keys */
    int shift;
    int32_t *coarse; /* where the nodes of each stretch of keys start */
    int32_t *fine;   /* where those of each pair of estimates start */
} iso_rank_table;

/* Scans repeat their values. While vertices come in order, a value's rank only moves on at its own nodes. */
typedef struct iso_rank_slot {
    uint64_t key;
    int32_t rank;
    int32_t pass; /* the unbroken series of vertices for which it holds, counted from 1 */
} iso_rank_slot;

/* The arena owns the result. */
iso_status iso_rank_table_build(const iso_tree *tree, iso_arena *arena, iso_rank_table *table);

enum { ISO_RANK_SEARCHES = 1024 };

/* For each listed item: the rank of the vertex `first + places[item]`, whose key is `keys[item]`.
 * The searches take their steps in turn, so that their misses of the cache overlap. Overwrites the list. */
void iso_search_ranks(const iso_rank_table *table, const uint64_t *keys, int32_t first,
                      const uint16_t *places, uint16_t *items, int32_t count, int32_t *ranks);

ISO_INLINE iso_rank_slot *iso_rank_slot_of(iso_rank_slot *slots, uint64_t key)
{
    return &slots[key * UINT64_C(0x9e3779b97f4a7c15) >> (64 - ISO_RANK_SLOT_BITS)];
}

#endif
