#include "tree/ranks.h"

enum { MOST_STRETCHES = 1 << 19 };

/* Never falls as the key rises. */
ISO_INLINE int32_t fine_place(const iso_rank_table *table, uint64_t key)
{
    const uint64_t offset = (key < table->low    ? table->low
                             : key > table->high ? table->high
                                                 : key) -
                            table->low;
    const int32_t *starts = table->coarse + (offset >> table->shift);
    const uint64_t fraction = offset << (63 - table->shift) << 1 >> 32;
    return (starts[0] + (int32_t)(fraction * (uint32_t)(starts[1] - starts[0]) >> 32)) / 2;
}

static void fill_gaps(int32_t *starts, int64_t count)
{
    for (int64_t i = 1; i < count; i++)
        starts[i] = starts[i] > starts[i - 1] ? starts[i] : starts[i - 1];
}

iso_status iso_rank_table_build(const iso_tree *tree, iso_arena *arena, iso_rank_table *table)
{
    const int32_t nodes = tree->node_count;
    *table = (iso_rank_table){
        .tree = tree, .low = nodes ? tree->keys[0] : 0, .high = nodes ? tree->keys[nodes - 1] : 0};
    const uint64_t stretches = nodes < MOST_STRETCHES / 64 ? 64 * (uint64_t)nodes + 1 : MOST_STRETCHES;
    while ((table->high - table->low) >> table->shift > stretches)
        table->shift++;
    const int64_t coarse = (int64_t)((table->high - table->low) >> table->shift) + 2, fine = nodes / 2 + 2;
    table->coarse = iso_arena_zeroed(arena, coarse, sizeof *table->coarse);
    table->fine = iso_arena_zeroed(arena, fine, sizeof *table->fine);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    for (int32_t node = 0; node < nodes; node++)
        table->coarse[((tree->keys[node] - table->low) >> table->shift) + 1] = node + 1;
    fill_gaps(table->coarse, coarse);
    for (int32_t node = 0; node < nodes; node++)
        table->fine[fine_place(table, tree->keys[node]) + 1] = node + 1;
    fill_gaps(table->fine, fine);
    return ISO_OK;
}

void iso_search_ranks(const iso_rank_table *table, const uint64_t *keys, int32_t first,
                      const uint16_t *places, uint16_t *items, int32_t count, int32_t *ranks)
{
    const iso_rank_table local = *table;
    const uint64_t *node_keys = local.tree->keys;
    const int64_t *vertices = local.tree->vertices;
    int32_t sizes[ISO_RANK_SEARCHES], kept = 0;
    for (int32_t j = 0; j < count; j++)
        __builtin_prefetch(local.fine + (sizes[j] = fine_place(&local, keys[items[j]])));
    for (int32_t j = 0; j < count; j++) {
        const int32_t *starts = local.fine + sizes[j];
        const int32_t rank = ranks[items[kept] = items[j]] = starts[0], size = sizes[kept] = starts[1] - rank;
        __builtin_prefetch(node_keys + rank + size / 2);
        __builtin_prefetch(vertices + rank + size / 2);
        kept += size > 0;
    }
    while ((count = kept) > 0) {
        kept = 0;
        for (int32_t j = 0; j < count; j++) {
            const int32_t item = items[kept] = items[j], size = sizes[j], node = ranks[item] + size / 2;
            const bool tie = node_keys[node] == keys[item];
            const bool below = (node_keys[node] < keys[item]) |
                               (tie & (vertices[node & -(int32_t)tie] < first + places[item]));
            ranks[item] += (size - size / 2) & -(int32_t)below;
            sizes[kept] = size / 2;
            kept += size > 1;
        }
    }
}
