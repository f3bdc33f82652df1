/* The layout knows only forks of two. A node with more arcs becomes a chain of rows with the same vertex,
 * joined by contours that are numbered after the arcs. */
#include "io/cts.h"

#include "base/context.h"
#include "base/sort.h"
#include "io/printer.h"

typedef struct writer {
    iso_tree_table table; /* with vertices that tell all nodes apart */
    iso_node_arcs up, down;
    iso_printer printer;
} writer;

typedef struct chain {
    int32_t node;
    const int32_t *up, *down;
    int32_t up_count, down_count;
    int32_t rows[ISO_CTS_KINDS], length;
    int32_t first_contour;
} chain;

static chain chain_of(const writer *out, int32_t node, int32_t first_contour)
{
    chain c = {.node = node, .first_contour = first_contour};
    c.up = out->up.arcs + out->up.start[node];
    c.down = out->down.arcs + out->down.start[node];
    c.up_count = out->up.start[node + 1] - out->up.start[node];
    c.down_count = out->down.start[node + 1] - out->down.start[node];
    c.rows[c.down_count ? ISO_CTS_JUNCTION : ISO_CTS_MIN] = c.down_count ? c.down_count - 1 : 1;
    c.rows[c.up_count ? ISO_CTS_BIFURCATION : ISO_CTS_MAX] = c.up_count ? c.up_count - 1 : 1;
    for (int kind = 0; kind < ISO_CTS_KINDS; kind++)
        c.length += c.rows[kind];
    return c;
}

/* Puts a contour, and the vertex at its other end, into a row. */
static void put_link(const writer *out, const chain *c, int32_t contour, int end, const int places[2],
                     int64_t *row)
{
    const bool is_arc = contour < out->table.arc_count;
    row[places[0]] =
        out->table.node_vertices[is_arc ? out->table.arc_nodes[2 * (int64_t)contour + end] : c->node];
    row[places[1]] = contour;
}

/* A chain rises through its minimum or its junctions, then through its bifurcations or its maximum. */
static void print_row(writer *out, const chain *c, iso_cts_kind kind, int32_t index)
{
    const iso_cts_row *shape = &iso_cts_rows[kind];
    const bool lower_half = kind == ISO_CTS_MIN || kind == ISO_CTS_JUNCTION;
    const int32_t step = lower_half ? index : c->length - c->rows[kind] + index;
    int64_t row[7] = {out->table.node_vertices[c->node]};
    if (shape->down_count > 0)
        put_link(out, c, step == 0 ? c->down[0] : c->first_contour + step - 1, 0, shape->down[0], row);
    if (shape->down_count > 1)
        put_link(out, c, c->down[index + 1], 0, shape->down[1], row);
    if (shape->up_count > 1)
        put_link(out, c, c->up[index], 1, shape->up[0], row);
    if (shape->up_count > 0)
        put_link(out, c, step + 1 == c->length ? c->up[c->up_count - 1] : c->first_contour + step, 1,
                 shape->up[shape->up_count - 1], row);
    for (int i = 0; i < shape->width; i++)
        iso_print(&out->printer, "%" PRId64 "%c", row[i], i + 1 < shape->width ? ' ' : '\n');
}

static iso_status print_nodes(writer *out)
{
    int32_t counts[ISO_CTS_KINDS] = {0};
    for (int32_t node = 0; node < out->table.node_count; node++) {
        const chain c = chain_of(out, node, 0);
        if (c.length == 0)
            return iso_fail(
                out->printer.context, ISO_INVALID_INPUT,
                "Node %d has one arc up and one down, so it is no node. Save the tree unfiltered.", node);
        for (int kind = 0; kind < ISO_CTS_KINDS; kind++)
            counts[kind] += c.rows[kind];
    }
    iso_print(&out->printer, ISO_CTS_TITLE "\nMax: %d\nMin: %d\nSimple: 0\nBifurcation: %d\nJunction: %d\n",
              counts[ISO_CTS_MAX], counts[ISO_CTS_MIN], counts[ISO_CTS_BIFURCATION],
              counts[ISO_CTS_JUNCTION]);
    for (iso_cts_kind kind = 0; kind < ISO_CTS_KINDS; kind++) {
        iso_print(&out->printer, "%s:\n", iso_cts_rows[kind].marker);
        for (int32_t node = 0, contour = out->table.arc_count; node < out->table.node_count; node++) {
            const chain c = chain_of(out, node, contour);
            for (int32_t index = 0; index < c.rows[kind]; index++)
                print_row(out, &c, kind, index);
            contour += c.length - 1;
        }
    }
    return ISO_OK;
}

/* A node's volume is what the contours below it have swept since their last nodes. */
static void print_volumes(writer *out)
{
    for (int32_t node = 0; out->table.arc_volumes && node < out->table.node_count; node++) {
        double volume = 0;
        for (int32_t i = out->down.start[node]; i < out->down.start[node + 1]; i++)
            volume += out->table.arc_volumes[out->down.arcs[i]];
        iso_print(&out->printer, "%s-1 %" PRId64 " %s", node ? " " : "", out->table.node_vertices[node],
                  iso_real(volume).text);
    }
}

static void print_column(writer *out, const iso_cts_column *column)
{
    const void *data;
    memcpy(&data, (const char *)&out->table + column->member, sizeof data);
    if (!data)
        return;
    iso_print(&out->printer, "%s:\n", column->marker);
    for (int64_t i = 0; i < iso_cts_column_length(column, &out->table); i++)
        if (column->type == ISO_FLOAT64)
            iso_print(&out->printer, "%s%s", i ? " " : "", iso_real(((const double *)data)[i]).text);
        else
            iso_print(&out->printer, "%s%" PRId64, i ? " " : "",
                      column->type == ISO_INT64 ? ((const int64_t *)data)[i] : ((const int32_t *)data)[i]);
    iso_print(&out->printer, "\n");
}

/* Rows name nodes by vertex. Several parts may each have a boundary node: they become -1, -2 and so on. */
static iso_status make_vertices_distinct(iso_tree_table *table, iso_arena *arena)
{
    int64_t *vertices = iso_arena_alloc(arena, table->node_count, sizeof *vertices);
    uint64_t *sorted = iso_arena_alloc(arena, table->node_count, sizeof *sorted);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    for (int32_t node = 0, outside = 0; node < table->node_count; node++) {
        vertices[node] = table->node_vertices[node] < 0 ? --outside : table->node_vertices[node];
        sorted[node] = (uint64_t)vertices[node];
    }
    table->node_vertices = vertices;
    ISO_TRY(iso_sort_by_key(sorted, NULL, table->node_count, arena->context));
    for (int32_t i = 1; i < table->node_count; i++)
        if (sorted[i] == sorted[i - 1])
            return iso_fail(arena->context, ISO_INVALID_INPUT,
                            "Two nodes have the vertex %" PRIu64 ". Save one tree at a time.", sorted[i]);
    return ISO_OK;
}

static iso_status write_tree(writer *out, bool appendix, iso_arena *arena)
{
    ISO_TRY(iso_tree_table_check(&out->table, arena));
    ISO_TRY(make_vertices_distinct(&out->table, arena));
    iso_node_arcs up, down;
    ISO_TRY(iso_arcs_by_end(&out->table, 0, arena, &up));
    ISO_TRY(iso_arcs_by_end(&out->table, 1, arena, &down));
    out->up = up;
    out->down = down;
    ISO_TRY(print_nodes(out));
    iso_print(&out->printer, "Seed Cells:\n\nVolumes:\n");
    print_volumes(out);
    iso_print(&out->printer, "\nZeros:\n\n");
    for (int i = 0; appendix && i < ISO_CTS_COLUMNS; i++)
        print_column(out, &iso_cts_columns[i]);
    if (appendix)
        iso_print(&out->printer, "End:\n");
    return iso_printer_flush(&out->printer);
}

iso_status iso_cts_write(const iso_tree_table *table, bool appendix, const iso_sink *sink,
                         iso_context *context)
{
    const int64_t prints = (appendix ? 16 : 6) * (int64_t)table->node_count;
    writer out = {.table = *table, .printer = {.sink = sink, .context = context, .expected_prints = prints}};
    iso_arena arena = {.context = context};
    const iso_status status = write_tree(&out, appendix, &arena);
    iso_arena_free(&arena);
    return status;
}
