#include "tree/ranks.h"

iso_status iso_rank_table_build(const iso_tree *tree, iso_arena *arena, iso_rank_table *table)
{
    *table = (iso_rank_table){.tree = tree};
    const int64_t top = iso_height_of_key(&tree->scale, tree->scale.high);
    while (top >> table->shift > tree->node_count / 2)
        table->shift++;
    const int64_t count = (top >> table->shift) + 2;
    int32_t *starts = table->starts = iso_arena_zeroed(arena, count, sizeof *starts);
    if (!starts)
        return ISO_OUT_OF_MEMORY;
    for (int32_t node = 0; node < tree->node_count; node++)
        starts[(iso_height_of_key(&tree->scale, tree->keys[node]) >> table->shift) + 1] = node + 1;
    for (int64_t i = 1; i < count; i++)
        starts[i] = starts[i] > starts[i - 1] ? starts[i] : starts[i - 1];
    return ISO_OK;
}

int32_t iso_search_rank(const iso_rank_table *table, uint64_t key, int64_t height, int32_t vertex)
{
    const iso_tree *tree = table->tree;
    const int32_t *starts = table->starts + (height >> table->shift);
    int32_t rank = starts[0];
    for (int32_t size = starts[1] - rank; size > 0; size /= 2) {
        const int32_t node = rank + size / 2;
        const bool below =
            (tree->keys[node] < key) | ((tree->keys[node] == key) & (tree->vertices[node] < vertex));
        rank += (size - size / 2) & -(int32_t)below;
    }
    return rank;
}

void iso_prefetch_ranks(const iso_rank_table *table, const int64_t *heights, int32_t count)
{
    for (int32_t i = 0; i < count; i++) {
        const int32_t *starts = table->starts + (heights[i] >> table->shift);
        const int32_t middle = starts[0] + (starts[1] - starts[0]) / 2;
        __builtin_prefetch(table->tree->keys + middle);
        __builtin_prefetch(table->tree->vertices + middle);
    }
}
