#include "base/sort.h"

#include "base/context.h"
#include "base/memory.h"

enum { DIGIT_BITS = 11, BUCKETS = 1 << DIGIT_BITS, FEW_KEYS = 64, KEYS_PER_THREAD = 1 << 15 };

typedef struct keyed_items {
    uint64_t *keys;
    int32_t *items;
} keyed_items;

static void insertion_sort(uint64_t *keys, int32_t *items, int64_t count)
{
    for (int64_t i = 1; i < count; i++) {
        const uint64_t key = keys[i];
        const int32_t item = items ? items[i] : 0;
        int64_t place = i;
        for (; place > 0 && keys[place - 1] > key; place--) {
            keys[place] = keys[place - 1];
            if (items)
                items[place] = items[place - 1];
        }
        keys[place] = key;
        if (items)
            items[place] = item;
    }
}

static void counts_to_starts(int64_t *table, int parts)
{
    int64_t start = 0;
    for (int bucket = 0; bucket < BUCKETS; bucket++)
        for (int64_t part = 0; part < parts; part++) {
            const int64_t size = table[part * BUCKETS + bucket];
            table[part * BUCKETS + bucket] = start;
            start += size;
        }
}

static void sort_by_digit(keyed_items from, keyed_items to, int64_t count, int shift, int64_t *table,
                          int parts)
{
    memset(table, 0, (size_t)parts * BUCKETS * sizeof *table);
#pragma omp parallel num_threads(parts)
    {
#pragma omp for schedule(static)
        for (int64_t part = 0; part < parts; part++)
            for (int64_t i = count * part / parts, end = count * (part + 1) / parts; i < end; i++)
                table[part * BUCKETS + (int64_t)(from.keys[i] >> shift & (BUCKETS - 1))]++;
#pragma omp single
        counts_to_starts(table, parts);
#pragma omp for schedule(static)
        for (int64_t part = 0; part < parts; part++)
            for (int64_t i = count * part / parts, end = count * (part + 1) / parts; i < end; i++) {
                const uint64_t key = from.keys[i];
                const int64_t place = table[part * BUCKETS + (int64_t)(key >> shift & (BUCKETS - 1))]++;
                to.keys[place] = key;
                if (from.items)
                    to.items[place] = from.items[i];
            }
    }
}

static void radix_sort(keyed_items data, keyed_items spare, int64_t count, int64_t *table, int parts)
{
    uint64_t differing = 0;
    for (int64_t i = 1; i < count; i++)
        differing |= data.keys[i] ^ data.keys[0];
    keyed_items from = data, to = spare;
    while (differing) {
        const int shift = __builtin_ctzll(differing);
        sort_by_digit(from, to, count, shift, table, parts);
        differing &= ~((uint64_t)(BUCKETS - 1) << shift);
        const keyed_items sorted = to;
        to = from;
        from = sorted;
    }
    if (from.keys == data.keys)
        return;
    memcpy(data.keys, from.keys, (size_t)count * sizeof *data.keys);
    if (data.items)
        memcpy(data.items, from.items, (size_t)count * sizeof *data.items);
}

iso_status iso_sort_by_key(uint64_t *keys, int32_t *items, int64_t count, iso_context *context)
{
    if (count <= FEW_KEYS) {
        insertion_sort(keys, items, count);
        return ISO_OK;
    }
    const int64_t useful_parts = 1 + count / KEYS_PER_THREAD;
    const int parts = useful_parts < iso_threads(context) ? (int)useful_parts : iso_threads(context);
    iso_arena arena = {.context = context};
    keyed_items spare = {iso_arena_alloc(&arena, count, sizeof *keys), NULL};
    if (items)
        spare.items = iso_arena_alloc(&arena, count, sizeof *items);
    int64_t *table = iso_arena_alloc(&arena, (int64_t)parts * BUCKETS, sizeof *table);
    const bool ready = spare.keys && table && (spare.items || !items);
    if (ready)
        radix_sort((keyed_items){keys, items}, spare, count, table, parts);
    iso_arena_free(&arena);
    return ready ? ISO_OK : ISO_OUT_OF_MEMORY;
}
