/* Contour trees in the text layout of Merz 2002 (.cts). */
#ifndef ISOLITH_TREE_FILE_H
#define ISOLITH_TREE_FILE_H

#include <isolith/stream.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The arrays mean what they do in iso_simplified_tree. All but the vertices and the arcs' nodes may be NULL.
 */
typedef struct iso_tree_table {
    int32_t node_count, arc_count;
    const int64_t *node_vertices;
    const int32_t *arc_nodes; /* low, high */
    const double *node_values;
    const double *node_positions; /* x, y, z */
    const int32_t *node_types;
    const int32_t *arc_branches;
    const double *arc_persistences;
    const double *arc_volumes;
    const int64_t *arc_regular_vertices;
} iso_tree_table;

/* The layout has no place for values, positions and the arcs' measures. They follow it in an `appendix`. */
iso_status iso_cts_write(const iso_tree_table *table, bool appendix, const iso_sink *sink,
                         iso_context *context);

/* The caller releases `*table` with iso_cts_free(). It always has node types. */
iso_status iso_cts_read(const void *bytes, size_t size, iso_context *context, iso_tree_table **table);
void iso_cts_free(iso_tree_table *table);

/* A stand-in for missing values: for each node, the length of the longest path that descends from it. */
iso_status iso_tree_table_levels(const iso_tree_table *table, iso_context *context, double *levels);

#ifdef __cplusplus
}
#endif

#endif
