/* Cuts a forest into monotone columns, breadth first from each tree's largest branch. */
#include "layout/columns.h"

#include "base/context.h"
#include "base/sets.h"
#include "base/sort.h"

enum { LOW, HIGH };

typedef struct cutter {
    const iso_layout_tree *tree;
    const double *node_y;
    /* Lists of the arc ends at each node. End 2a + side belongs to arc a. */
    int32_t *first_end, *next_end;
    int32_t *lowest_arc; /* per column */
    int32_t *arc_above;  /* per arc: the next of its column, or -1 */
    iso_columns *columns;
} cutter;

static int32_t branch_of(const iso_layout_tree *tree, int32_t arc)
{
    return tree->branches ? tree->branches[arc] : 0;
}

static int32_t node_of(const iso_layout_tree *tree, int32_t arc, int side)
{
    return tree->ends[2 * arc + side];
}

static iso_status refuse_loops(const iso_layout_tree *tree, int32_t *sets, iso_context *context)
{
    iso_sets_reset(sets, tree->node_count);
    for (int32_t arc = 0; arc < tree->arc_count; arc++) {
        const int32_t low = node_of(tree, arc, LOW), high = node_of(tree, arc, HIGH);
        if (iso_sets_find(sets, low) == iso_sets_find(sets, high))
            return iso_fail(context, ISO_INVALID_INPUT,
                            "Arc %d closes a loop, so this is no tree. Use the Tree port of ContourTree.",
                            arc);
        iso_sets_join(sets, low, high);
    }
    return ISO_OK;
}

static void list_ends(const cutter *cut)
{
    for (int32_t node = 0; node < cut->tree->node_count; node++)
        cut->first_end[node] = cut->columns->of_node[node] = -1;
    for (int32_t end = 2 * cut->tree->arc_count - 1; end >= 0; end--) {
        int32_t *first = &cut->first_end[cut->tree->ends[end]];
        cut->next_end[end] = *first;
        *first = end;
        cut->columns->of_arc[end / 2] = -1;
    }
}

/* The free arc of the same branch beyond one end of `arc`, or -1. */
static int32_t continuation(const cutter *cut, int32_t arc, int side)
{
    for (int32_t end = cut->first_end[node_of(cut->tree, arc, side)]; end >= 0; end = cut->next_end[end])
        if (end % 2 != side && cut->columns->of_arc[end / 2] < 0 &&
            branch_of(cut->tree, end / 2) == branch_of(cut->tree, arc))
            return end / 2;
    return -1;
}

/* Claims the arcs and nodes of the branch from `arc` towards one side, and returns the last arc. */
static int32_t extend(const cutter *cut, int32_t column, int32_t arc, int side)
{
    for (;;) {
        cut->columns->of_arc[arc] = column;
        cut->columns->of_node[node_of(cut->tree, arc, side)] = column;
        const int32_t next = continuation(cut, arc, side);
        if (next < 0)
            return arc;
        cut->arc_above[side == HIGH ? arc : next] = side == HIGH ? next : arc;
        arc = next;
    }
}

/* A child grows away from the end at which it hangs; a trunk, whose parent is -1, grows both ways. */
static void add_column(const cutter *cut, int32_t end, int32_t parent)
{
    const int32_t arc = end / 2, column = cut->columns->count++;
    const bool rises = end % 2 == LOW;
    const int32_t top = rises || parent < 0 ? extend(cut, column, arc, HIGH) : arc;
    const int32_t bottom = !rises || parent < 0 ? extend(cut, column, arc, LOW) : arc;
    cut->arc_above[top] = -1;
    cut->lowest_arc[column] = bottom;
    cut->columns->items[column] = (iso_column){.low = cut->node_y[node_of(cut->tree, bottom, LOW)],
                                               .high = cut->node_y[node_of(cut->tree, top, HIGH)],
                                               .hinge = cut->node_y[cut->tree->ends[end]],
                                               .parent = parent,
                                               .branch = branch_of(cut->tree, arc),
                                               .rises = rises};
}

static void add_children_at(const cutter *cut, int32_t column, int32_t node)
{
    if (cut->columns->of_node[node] != column)
        return;
    for (int32_t end = cut->first_end[node]; end >= 0; end = cut->next_end[end])
        if (cut->columns->of_arc[end / 2] < 0)
            add_column(cut, end, column);
}

static void add_tree(const cutter *cut, int32_t trunk_arc)
{
    iso_columns *columns = cut->columns;
    add_column(cut, 2 * trunk_arc, -1);
    for (int32_t column = columns->count - 1; column < columns->count; column++) {
        iso_column *item = &columns->items[column];
        item->first_child = columns->count;
        add_children_at(cut, column, node_of(cut->tree, cut->lowest_arc[column], LOW));
        for (int32_t arc = cut->lowest_arc[column]; arc >= 0; arc = cut->arc_above[arc])
            add_children_at(cut, column, node_of(cut->tree, arc, HIGH));
        item->child_count = columns->count - item->first_child;
    }
}

static void add_lone_nodes(const cutter *cut)
{
    iso_columns *columns = cut->columns;
    for (int32_t node = 0; node < cut->tree->node_count; node++) {
        if (columns->of_node[node] >= 0)
            continue;
        const double y = cut->node_y[node];
        columns->of_node[node] = columns->count;
        columns->items[columns->count++] = (iso_column){.low = y, .high = y, .hinge = y, .parent = -1};
    }
}

static iso_status add_trees(const cutter *cut, iso_arena *arena)
{
    const int32_t count = cut->tree->arc_count;
    uint64_t *keys = iso_arena_alloc(arena, count, sizeof *keys);
    int32_t *arcs = iso_arena_alloc(arena, count, sizeof *arcs);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    for (int32_t arc = 0; arc < count; arc++) {
        keys[arc] = (uint32_t)branch_of(cut->tree, arc);
        arcs[arc] = arc;
    }
    ISO_TRY(iso_sort_by_key(keys, arcs, count, arena->context));
    for (int32_t i = 0; i < count; i++)
        if (cut->columns->of_arc[arcs[i]] < 0)
            add_tree(cut, arcs[i]);
    iso_arena_release(arena, keys);
    iso_arena_release(arena, arcs);
    return ISO_OK;
}

iso_status iso_columns_find(const iso_layout_tree *tree, const double *node_y, iso_arena *arena,
                            iso_columns *columns)
{
    /* Every column has a node of its own, so there are no more columns than nodes. */
    const int64_t nodes = tree->node_count, arcs = tree->arc_count;
    *columns = (iso_columns){.items = iso_arena_alloc(arena, nodes, sizeof(iso_column)),
                             .of_node = iso_arena_alloc(arena, nodes, sizeof(int32_t)),
                             .of_arc = iso_arena_alloc(arena, arcs, sizeof(int32_t)),
                             .order = iso_arena_alloc(arena, nodes, sizeof(int32_t))};
    const cutter cut = {.tree = tree,
                        .node_y = node_y,
                        .first_end = iso_arena_alloc(arena, nodes, sizeof(int32_t)),
                        .next_end = iso_arena_alloc(arena, 2 * arcs, sizeof(int32_t)),
                        .lowest_arc = iso_arena_alloc(arena, nodes, sizeof(int32_t)),
                        .arc_above = iso_arena_alloc(arena, arcs, sizeof(int32_t)),
                        .columns = columns};
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    ISO_TRY(refuse_loops(tree, cut.first_end, arena->context));
    list_ends(&cut);
    ISO_TRY(add_trees(&cut, arena));
    add_lone_nodes(&cut);
    return ISO_OK;
}
