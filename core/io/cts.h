/* What the reader and the writer of .cts files share. */
#ifndef ISOLITH_IO_CTS_H
#define ISOLITH_IO_CTS_H

#include <isolith/array.h>
#include <isolith/tree_file.h>

#include "base/memory.h"

#include <stddef.h>

#define ISO_CTS_TITLE "Contour Tree Save File"

/* In the order of their sections. A junction joins two contours on the way up; a bifurcation splits one. */
typedef enum iso_cts_kind {
    ISO_CTS_MAX,
    ISO_CTS_MIN,
    ISO_CTS_SIMPLE,
    ISO_CTS_JUNCTION,
    ISO_CTS_BIFURCATION,
    ISO_CTS_KINDS
} iso_cts_kind;

/* A row starts with the node's vertex. For each of its arcs: where the other vertex and the contour stand. */
typedef struct iso_cts_row {
    const char *count_marker, *marker;
    int width, up_count, down_count;
    int up[2][2], down[2][2];
} iso_cts_row;

extern const iso_cts_row iso_cts_rows[ISO_CTS_KINDS];

/* A section of the appendix, which holds one array of the table. */
typedef struct iso_cts_column {
    const char *marker;
    size_t member; /* its offset in iso_tree_table */
    iso_type type;
    int per_node; /* numbers; 0 for one per arc */
} iso_cts_column;

enum { ISO_CTS_COLUMNS = 8 };
extern const iso_cts_column iso_cts_columns[ISO_CTS_COLUMNS];

int64_t iso_cts_column_length(const iso_cts_column *column, const iso_tree_table *table);

/* Refuses arcs that name no node or close a loop. */
iso_status iso_tree_table_check(const iso_tree_table *table, iso_arena *arena);

/* Node n has the arcs arcs[start[n]] up to arcs[start[n + 1]]. */
typedef struct iso_node_arcs {
    int32_t *start, *arcs;
} iso_node_arcs;

/* Lists the arcs by their low (0) or their high (1) end, in the arena. */
iso_status iso_arcs_by_end(const iso_tree_table *table, int end, iso_arena *arena, iso_node_arcs *lists);

#endif
