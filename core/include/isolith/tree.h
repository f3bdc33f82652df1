/* Contour, join and split trees: build once, then simplify as often as needed. */
#ifndef ISOLITH_TREE_H
#define ISOLITH_TREE_H

#include <isolith/field.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum iso_tree_type { ISO_CONTOUR_TREE, ISO_JOIN_TREE, ISO_SPLIT_TREE } iso_tree_type;
typedef enum iso_measure { ISO_HYPERVOLUME, ISO_PERSISTENCE, ISO_VOLUME } iso_measure;
typedef enum iso_node_type { ISO_MINIMUM, ISO_SADDLE, ISO_MAXIMUM } iso_node_type;

/* The vertex of a node that stands for a closed boundary. */
enum { ISO_OUTSIDE = -1 };

typedef struct iso_tree_options {
    iso_tree_type type;
    iso_interpolant interpolant;
    iso_boundary boundary;
    bool exact_volumes; /* integrate over the simplices, instead of counting each sample's share */
} iso_tree_options;

typedef struct iso_simplify_options {
    iso_measure measure;
    double threshold;         /* branches that measure less are pruned */
    int32_t maximum_branches; /* 0 keeps all */
} iso_simplify_options;

iso_tree_options iso_tree_default_options(void);
iso_simplify_options iso_simplify_default_options(void);

/* The full tree, with every sample's place on it. It keeps no pointer into the field. */
typedef struct iso_tree iso_tree;

iso_status iso_tree_build(const iso_field *field, const iso_tree_options *options, iso_context *context,
                          iso_tree **tree);
void iso_tree_free(iso_tree *tree);

/* Whether the tree was built from such values. Reads them once. */
bool iso_tree_has_values(const iso_tree *tree, const iso_array *values, const iso_context *context);

/* The arrays from which contours are followed. They are a stored format: see docs/tree-format.md. */
enum {
    ISO_STORED_HEADER,
    ISO_STORED_NODE_VERTICES,
    ISO_STORED_NODE_VALUES,
    ISO_STORED_NODE_TYPES,
    ISO_STORED_ARC_NODES,
    ISO_STORED_SEED_OFFSETS,
    ISO_STORED_SEEDS,
    ISO_STORED_ARRAYS
};
enum { ISO_STORED_VERSION = 1, ISO_STORED_HEADER_SIZE = 10 };

/* A tree after pruning. Nodes are numbered by (value, vertex), arcs by (high node, low node), and branches
 * from the largest down. Each array is a block of its own: to keep one, take it and set its pointer to NULL.
 */
typedef struct iso_simplified_tree {
    int32_t node_count, arc_count, branch_count, seed_count;

    int64_t *node_vertices; /* a sample, ISO_OUTSIDE, or from the number of samples on a centre of a cell */
    double *node_values;
    int32_t *node_types; /* iso_node_type */

    int32_t *arc_nodes; /* low, high */
    int32_t *arc_branches;
    double *arc_persistences; /* of the arc's branch */
    double *arc_volumes;
    int64_t *arc_regular_vertices;

    int32_t *sample_arcs; /* -1 for a sample that has no neighbour */
    int32_t *sample_branches;

    int64_t header[ISO_STORED_HEADER_SIZE];
    int32_t *seed_offsets; /* arc_count + 1 */
    int64_t *seeds;        /* two numbers each */
} iso_simplified_tree;

iso_status iso_tree_simplify(const iso_tree *tree, const iso_simplify_options *options, iso_context *context,
                             iso_simplified_tree **simplified);
void iso_simplified_tree_free(iso_simplified_tree *simplified);

/* Writes x, y, z per node. A boundary node lies at its neighbour in the tree. */
iso_status iso_simplified_tree_positions(const iso_simplified_tree *simplified, const iso_field *field,
                                         iso_context *context, double *positions);

/* Views of the arrays to store. */
void iso_simplified_tree_arrays(const iso_simplified_tree *simplified, iso_array arrays[ISO_STORED_ARRAYS]);

/* A checked view of stored arrays, which the caller keeps alive. */
typedef struct iso_stored_tree {
    iso_tree_type type;
    iso_interpolant interpolant;
    iso_boundary boundary;
    bool pruned;     /* whether the simplification removed anything */
    double range[2]; /* of the field's finite values */
    int32_t node_count, arc_count;
    const int64_t *header;
    const int64_t *node_vertices;
    const double *node_values;
    const int32_t *node_types;
    const int32_t *arc_nodes;
    const int32_t *seed_offsets;
    const int64_t *seeds;
} iso_stored_tree;

/* Takes arrays of any origin, and refuses those that are not a well-formed tree of a known version. */
iso_status iso_stored_tree_open(const iso_array arrays[ISO_STORED_ARRAYS], iso_context *context,
                                iso_stored_tree *stored);

/* Refuses a tree that was damaged, or made from other values or another mesh. Reads the whole field once. */
iso_status iso_stored_tree_fits(const iso_stored_tree *stored, const iso_field *field, iso_context *context);

#ifdef __cplusplus
}
#endif

#endif
