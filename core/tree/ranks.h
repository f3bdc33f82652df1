/* A vertex's rank is the number of nodes below it. */
#ifndef ISOLITH_TREE_RANKS_H
#define ISOLITH_TREE_RANKS_H

#include "base/memory.h"
#include "tree/full.h"

enum { ISO_RANK_SLOT_BITS = 13 };

/* Where the nodes of each stretch of heights start. */
typedef struct iso_rank_table {
    const iso_tree *tree;
    int shift;
    int32_t *starts;
} iso_rank_table;

/* Scans repeat their values. While vertices come in order, a value's rank only moves on at its own nodes. */
typedef struct iso_rank_slot {
    uint64_t key;
    int32_t rank;
    int32_t pass; /* the run of vertices for which it holds, counted from 1 */
} iso_rank_slot;

/* The arena owns the result. */
iso_status iso_rank_table_build(const iso_tree *tree, iso_arena *arena, iso_rank_table *table);

int32_t iso_search_rank(const iso_rank_table *table, uint64_t key, int64_t height, int32_t vertex);

/* Fetches what the searches for these heights will read. */
void iso_prefetch_ranks(const iso_rank_table *table, const int64_t *heights, int32_t count);

ISO_INLINE iso_rank_slot *iso_rank_slot_of(iso_rank_slot *slots, uint64_t key)
{
    return &slots[key * UINT64_C(0x9e3779b97f4a7c15) >> (64 - ISO_RANK_SLOT_BITS)];
}

#endif
