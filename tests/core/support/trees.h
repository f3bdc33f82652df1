/* Short ways to a tree. */
#ifndef ISOLITH_TESTS_TREES_H
#define ISOLITH_TESTS_TREES_H

#include "support/testing.h"

#include <isolith/tree.h>

#define KEEP_ALL ((iso_simplify_options){ISO_HYPERVOLUME, 0, 0})

/* Builds and simplifies. Leaves NULL unless the status is ISO_OK. */
static inline iso_status try_tree(const iso_field *field, iso_tree_options options,
                                  iso_simplify_options pruning, iso_context *context,
                                  iso_simplified_tree **result)
{
    iso_tree *tree;
    *result = NULL;
    iso_status status = iso_tree_build(field, &options, context, &tree);
    if (status == ISO_OK)
        status = iso_tree_simplify(tree, &pruning, context, result);
    iso_tree_free(tree);
    return status;
}

static inline iso_simplified_tree *tree_of(const iso_field *field, iso_tree_options options,
                                           iso_simplify_options pruning, int threads)
{
    iso_context context = iso_default_context();
    context.threads = threads;
    iso_simplified_tree *result;
    assert_ok(try_tree(field, options, pruning, &context, &result), &context);
    require(result);
    return result;
}

static inline double total_volume(const iso_simplified_tree *tree)
{
    double total = 0;
    for (int32_t arc = 0; arc < tree->arc_count; arc++)
        total += tree->arc_volumes[arc];
    return total;
}

#endif
