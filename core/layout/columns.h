/* A layout in the making. Each branch is a column, hung from its parent by a level connector. */
#ifndef ISOLITH_LAYOUT_COLUMNS_H
#define ISOLITH_LAYOUT_COLUMNS_H

#include "base/memory.h"

#include <isolith/layout.h>

typedef struct iso_column {
    double low, high;
    double hinge; /* the height of its connector */
    double width, x;
    int32_t parent; /* -1 for a tree's trunk */
    int32_t branch;
    int32_t first_child, child_count;
    bool rises; /* it leaves its connector upwards */
} iso_column;

/* A parent comes before its children, and siblings are adjacent, from the lowest hinge up. */
typedef struct iso_columns {
    iso_column *items;
    int32_t count;
    int32_t *of_node, *of_arc;
    int32_t *order; /* the columns from left to right */
} iso_columns;

/* Everything is allocated from the arena, whose context gets the messages. */

/* Cuts the tree into columns. Refuses a graph with a loop. */
iso_status iso_columns_find(const iso_layout_tree *tree, const double *node_y, iso_arena *arena,
                            iso_columns *columns);

/* Sets `order`, with each subtree in one piece. */
iso_status iso_columns_nest(iso_columns *columns, iso_arena *arena);

/* Changes `order` where that removes crossings. */
iso_status iso_columns_untangle(iso_columns *columns, iso_arena *arena);

/* Sets each `x` and returns the whole width. Columns that share a height keep their order, `gap` apart. */
double iso_columns_pack(iso_columns *columns, double gap);

#endif
