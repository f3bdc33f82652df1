/* The contour tree from the join and split trees, by plucking leaves (Carr 2000, chapter 5). */
#include "tree/build.h"

enum { AHEAD = 16, PLUCKED = -1 };

typedef struct merger {
    iso_sweep_node *sweeps[2];
    int32_t *parents, *order;
    int32_t plucked;
} merger;

/* An upper leaf for ISO_UP, a lower one for ISO_DOWN. */
ISO_INLINE bool is_leaf(const merger *merge, int side, int32_t node)
{
    return (merge->sweeps[side][node].child_count == 0) & (merge->sweeps[!side][node].child_count == 1) &
           (merge->sweeps[side][node].parent != ISO_NO_NODE);
}

/* Returns the parent, the only node that can have become a leaf. */
ISO_INLINE int32_t pluck(merger *merge, int side, int32_t leaf)
{
    iso_sweep_node *own = merge->sweeps[side], *other = merge->sweeps[!side];
    const int32_t parent = own[leaf].parent, before = other[leaf].child_xor, after = other[leaf].parent;
    own[parent].child_count--;
    own[parent].child_xor ^= leaf;
    other[before].parent = after;
    if (after != ISO_NO_NODE)
        other[after].child_xor ^= leaf ^ before;
    own[leaf].child_count = other[leaf].child_count = PLUCKED;
    merge->parents[leaf] = parent;
    merge->order[merge->plucked++] = leaf;
    return parent;
}

/* Walks from the leaves' end of the list, so that it meets each parent later and reads memory in order.
 * Keeps the other nodes at that end. */
ISO_INLINE void pluck_in_turn(merger *merge, int side, int32_t **nodes, int32_t *count)
{
    const int64_t stride = side == ISO_UP ? -1 : 1;
    int32_t *start = side == ISO_UP ? *nodes + *count - 1 : *nodes;
    int32_t kept = 0;
    for (int32_t i = 0; i < *count; i++) {
        if (i < *count - AHEAD)
            __builtin_prefetch(merge->sweeps[side] + merge->sweeps[side][start[(i + AHEAD) * stride]].parent +
                               1);
        const int32_t node = start[i * stride];
        if (is_leaf(merge, side, node))
            pluck(merge, side, node);
        else
            start[kept++ * stride] = node;
    }
    *nodes += side == ISO_UP ? *count - kept : 0;
    *count = kept;
}

static iso_status pluck_all(merger *merge, int32_t *nodes, int32_t count, iso_context *context)
{
    for (int32_t before = INT32_MAX; count > 0 && count < before - before / 4;) {
        before = count;
        pluck_in_turn(merge, ISO_UP, &nodes, &count);
        pluck_in_turn(merge, ISO_DOWN, &nodes, &count);
    }
    /* A zigzag loses only its ends in each round, so the rest is followed leaf by leaf. */
    for (int32_t i = 0; i < count; i++)
        for (int32_t node = nodes[i]; is_leaf(merge, ISO_UP, node) || is_leaf(merge, ISO_DOWN, node);)
            node = pluck(merge, is_leaf(merge, ISO_UP, node) ? ISO_UP : ISO_DOWN, node);
    for (int32_t i = 0; i < count; i++) {
        const int32_t up = merge->sweeps[ISO_UP][nodes[i]].child_count;
        if (up == PLUCKED)
            continue;
        if (up || merge->sweeps[ISO_DOWN][nodes[i]].child_count)
            return iso_refuse_loop(context);
        merge->parents[nodes[i]] = ISO_NO_NODE;
        merge->order[merge->plucked++] = nodes[i];
    }
    return ISO_OK;
}

static iso_status merge_both(iso_builder *builder)
{
    iso_tree *tree = builder->tree;
    int32_t *nodes = iso_alloc(builder->context, tree->node_count, sizeof *nodes);
    if (!nodes)
        return ISO_OUT_OF_MEMORY;
    for (int32_t node = 0; node < tree->node_count; node++)
        nodes[node] = node;
    merger merge = {{builder->sweeps[0], builder->sweeps[1]}, tree->parents, tree->order, 0};
    const iso_status status = pluck_all(&merge, nodes, tree->node_count, builder->context);
    free(nodes);
    return status;
}

iso_status iso_merge_sweeps(iso_builder *builder)
{
    iso_tree *tree = builder->tree;
    const int32_t count = tree->node_count;
    tree->parents = iso_alloc(builder->context, count, sizeof *tree->parents);
    tree->order = iso_alloc(builder->context, count, sizeof *tree->order);
    builder->forks = iso_arena_alloc(&builder->arena, count, sizeof *builder->forks);
    if (!tree->parents || !tree->order || !builder->forks)
        return ISO_OUT_OF_MEMORY;
    const int side = iso_seed_direction(tree->options.type);
    for (int32_t node = 0; node < count; node++)
        builder->forks[node] = builder->sweeps[side][node].child_count > 1;
    if (tree->options.type == ISO_CONTOUR_TREE)
        ISO_TRY(merge_both(builder));
    else
        for (int32_t node = 0; node < count; node++) {
            tree->parents[node] = builder->sweeps[side][node].parent;
            tree->order[node] = side == ISO_UP ? count - 1 - node : node;
        }
    iso_arena_release(&builder->arena, builder->sweeps[ISO_UP]);
    iso_arena_release(&builder->arena, builder->sweeps[ISO_DOWN]);
    return iso_progress(builder->context, 1);
}

iso_status iso_tree_list_children(iso_tree *tree, iso_context *context)
{
    const int32_t count = tree->node_count;
    int32_t *offsets = tree->child_offsets = iso_alloc_zeroed(context, (int64_t)count + 1, sizeof *offsets);
    tree->children = iso_alloc(context, count, sizeof *tree->children);
    if (!offsets || !tree->children)
        return ISO_OUT_OF_MEMORY;
    for (int32_t node = 0; node < count; node++)
        if (tree->parents[node] != ISO_NO_NODE)
            offsets[tree->parents[node]]++;
    for (int32_t node = 0; node < count; node++)
        offsets[node + 1] += offsets[node];
    for (int32_t node = count - 1; node >= 0; node--)
        if (tree->parents[node] != ISO_NO_NODE)
            tree->children[--offsets[tree->parents[node]]] = node;
    return ISO_OK;
}
