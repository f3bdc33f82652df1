/* The nodes, arcs and seeds of the tree that the kept branches form. */
#ifndef ISOLITH_TREE_REDUCE_H
#define ISOLITH_TREE_REDUCE_H

#include "tree/branches.h"

/* Fills in all of the result but its samples and its header. `map` has room for 2 * node_count + 1 labels,
 * and gets the arc of the result that each belongs to. */
iso_status iso_tree_reduce(const iso_tree *tree, const iso_branches *branches, iso_context *context,
                           int32_t *map, iso_simplified_tree *result);

#endif
