/* Disjoint sets in an array of parents. A set's root is its least member, whatever the order of unions. */
#ifndef ISOLITH_BASE_SETS_H
#define ISOLITH_BASE_SETS_H

#include <stdint.h>

static inline void iso_sets_reset(int32_t *parent, int64_t count)
{
    for (int64_t i = 0; i < count; i++)
        parent[i] = (int32_t)i;
}

static inline int32_t iso_sets_find(int32_t *parent, int32_t member)
{
    while (parent[member] != member) {
        parent[member] = parent[parent[member]];
        member = parent[member];
    }
    return member;
}

/* Returns the root of the joined set. */
static inline int32_t iso_sets_join(int32_t *parent, int32_t a, int32_t b)
{
    a = iso_sets_find(parent, a);
    b = iso_sets_find(parent, b);
    const int32_t root = a < b ? a : b;
    parent[a] = parent[b] = root;
    return root;
}

#endif
