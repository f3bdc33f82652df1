#include "io/cts.h"

#include "base/context.h"
#include "base/sets.h"

const iso_cts_row iso_cts_rows[ISO_CTS_KINDS] = {
    {"Max", "Max Nodes", 3, .down_count = 1, .down = {{1, 2}}},
    {"Min", "Min Nodes", 3, .up_count = 1, .up = {{1, 2}}},
    {"Simple", "Simple Nodes", 4, 1, 1, .up = {{1, 3}}, .down = {{2, 3}}},
    {"Junction", "Junction Nodes", 7, 1, 2, .up = {{1, 2}}, .down = {{3, 4}, {5, 6}}},
    {"Bifurcation", "Bifurcation Nodes", 7, 2, 1, .up = {{1, 2}, {3, 4}}, .down = {{5, 6}}},
};

const iso_cts_column iso_cts_columns[ISO_CTS_COLUMNS] = {
    {"Node Order", offsetof(iso_tree_table, node_vertices), ISO_INT64, 1},
    {"Node Values", offsetof(iso_tree_table, node_values), ISO_FLOAT64, 1},
    {"Node Positions", offsetof(iso_tree_table, node_positions), ISO_FLOAT64, 3},
    {"Node Types", offsetof(iso_tree_table, node_types), ISO_INT32, 1},
    {"Contour Branches", offsetof(iso_tree_table, arc_branches), ISO_INT32, 0},
    {"Contour Persistences", offsetof(iso_tree_table, arc_persistences), ISO_FLOAT64, 0},
    {"Contour Volumes", offsetof(iso_tree_table, arc_volumes), ISO_FLOAT64, 0},
    {"Contour Regular Vertices", offsetof(iso_tree_table, arc_regular_vertices), ISO_INT64, 0},
};

int64_t iso_cts_column_length(const iso_cts_column *column, const iso_tree_table *table)
{
    return column->per_node ? column->per_node * (int64_t)table->node_count : table->arc_count;
}

iso_status iso_tree_table_check(const iso_tree_table *table, iso_arena *arena)
{
    if (table->node_count < 0 || table->arc_count < 0 || table->node_count > INT32_MAX / 4)
        return iso_fail(arena->context, ISO_TOO_LARGE, "A tree may have 0 to %d nodes. Simplify it.",
                        INT32_MAX / 4);
    int32_t *parent = iso_arena_alloc(arena, table->node_count, sizeof *parent);
    if (!parent)
        return ISO_OUT_OF_MEMORY;
    iso_sets_reset(parent, table->node_count);
    for (int64_t arc = 0; arc < table->arc_count; arc++) {
        const int32_t low = table->arc_nodes[2 * arc], high = table->arc_nodes[2 * arc + 1];
        if (low < 0 || high < 0 || low >= table->node_count || high >= table->node_count ||
            iso_sets_find(parent, low) == iso_sets_find(parent, high))
            return iso_fail(arena->context, ISO_INVALID_INPUT,
                            "Arc %d names no node or closes a loop, so this is no tree. Compute it again.",
                            (int)arc);
        iso_sets_join(parent, low, high);
    }
    iso_arena_release(arena, parent);
    return ISO_OK;
}

iso_status iso_arcs_by_end(const iso_tree_table *table, int end, iso_arena *arena, iso_node_arcs *lists)
{
    int32_t *start = lists->start = iso_arena_zeroed(arena, table->node_count + 2, sizeof *start);
    lists->arcs = iso_arena_zeroed(arena, table->arc_count, sizeof *lists->arcs);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    for (int64_t arc = 0; arc < table->arc_count; arc++)
        start[table->arc_nodes[2 * arc + end] + 2]++;
    for (int32_t node = 0; node < table->node_count; node++)
        start[node + 2] += start[node + 1];
    for (int64_t arc = 0; arc < table->arc_count; arc++)
        lists->arcs[start[table->arc_nodes[2 * arc + end] + 1]++] = (int32_t)arc;
    return ISO_OK;
}

static iso_status find_levels(const iso_tree_table *table, iso_arena *arena, double *levels)
{
    iso_node_arcs up;
    ISO_TRY(iso_tree_table_check(table, arena));
    ISO_TRY(iso_arcs_by_end(table, 0, arena, &up));
    int32_t *waiting = iso_arena_zeroed(arena, table->node_count, sizeof *waiting);
    int32_t *ready = iso_arena_alloc(arena, table->node_count, sizeof *ready);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    for (int64_t arc = 0; arc < table->arc_count; arc++)
        waiting[table->arc_nodes[2 * arc + 1]]++;
    int32_t count = 0;
    for (int32_t node = 0; node < table->node_count; node++) {
        levels[node] = 0;
        if (!waiting[node])
            ready[count++] = node;
    }
    /* A queue hands out nodes by rising level, so the last arc to arrive is the longest path's. */
    for (int32_t next = 0; next < count; next++)
        for (int32_t i = up.start[ready[next]]; i < up.start[ready[next] + 1]; i++) {
            const int32_t high = table->arc_nodes[2 * (int64_t)up.arcs[i] + 1];
            levels[high] = levels[ready[next]] + 1;
            if (--waiting[high] == 0)
                ready[count++] = high;
        }
    return ISO_OK;
}

iso_status iso_tree_table_levels(const iso_tree_table *table, iso_context *context, double *levels)
{
    iso_arena arena = {.context = context};
    const iso_status status = find_levels(table, &arena, levels);
    iso_arena_free(&arena);
    return status;
}
