#include "contour/requests.h"

#include "base/context.h"
#include "base/memory.h"
#include "contour/seeds.h"

static iso_status check_selection(const iso_contour_options *options, iso_context *context)
{
    if (options->mode == ISO_SEED_ARCS && options->arc_count <= 0)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "No arc is selected. List some in ArcIds, or click one in the tree explorer.");
    if (options->mode == ISO_SEED_ARCS && options->arc_count > 1 && options->isovalue_count > 1 &&
        options->isovalue_count != options->arc_count)
        return iso_fail(
            context, ISO_INVALID_INPUT,
            "There are %d arcs but %d isovalues. Give no isovalue, one for all arcs, or one for each.",
            options->arc_count, options->isovalue_count);
    if (options->mode == ISO_SEED_POINTS && options->seed_point_count <= 0)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "No seed point is given. Add x, y and z of one to SeedPoints.");
    if (options->mode != ISO_SEED_LEAVES)
        return ISO_OK;
    if ((unsigned)options->leaf_type > ISO_MAXIMA_AND_MINIMA)
        return iso_fail(context, ISO_INVALID_INPUT, "LeafType is unknown. Choose Maxima, Minima or Both.");
    if (!(options->leaf_fraction >= 0 && options->leaf_fraction <= 1))
        return iso_fail(context, ISO_INVALID_INPUT, "LeafFraction is %g. Choose a value from 0 to 1.",
                        options->leaf_fraction);
    return ISO_OK;
}

iso_status iso_check_contour_options(const iso_contour_options *options, bool has_tree, iso_context *context)
{
    if ((unsigned)options->mode > ISO_SEED_POINTS)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "SeedMode is unknown. Choose Level, Arcs, Leaves or Points.");
    if (!has_tree && (options->mode == ISO_SEED_ARCS || options->mode == ISO_SEED_LEAVES))
        return iso_fail(
            context, ISO_INVALID_INPUT,
            "The modes Arcs and Leaves need a contour tree that fits the data, and the input has none. "
            "Apply ContourTree first, or choose Level or Points.");
    if (options->stride < 1)
        return iso_fail(context, ISO_INVALID_INPUT, "Stride is %d. Choose 1 or more.", options->stride);
    if (options->isovalue_count < 0)
        return iso_fail(context, ISO_INVALID_INPUT, "The number of isovalues is negative. Give 0 or more.");
    for (int32_t i = 0; i < options->isovalue_count && options->mode != ISO_SEED_LEAVES; i++)
        if (!isfinite(options->isovalues[i]))
            return iso_fail(context, ISO_INVALID_INPUT, "An isovalue is %g. Give finite isovalues.",
                            options->isovalues[i]);
    return check_selection(options, context);
}

iso_status iso_add_request(iso_requests *requests, iso_request request, iso_context *context)
{
    ISO_TRY(iso_reserve(context, &requests->items, &requests->capacity, requests->count + 1, sizeof request));
    requests->items[requests->count++] = request;
    return ISO_OK;
}

bool iso_is_repeated_isovalue(const iso_contour_options *options, int32_t index)
{
    for (int32_t i = 0; i < index; i++)
        if (options->isovalues[i] == options->isovalues[index])
            return true;
    return false;
}

/* From the low end (0) to the high end (1). An arc to the outside or to an infinity is cut off at the data's
 * range. The low end's own value belongs to the arc below, so the level stays just above it. */
static double level_on_arc(const iso_stored_tree *tree, int32_t arc, double fraction)
{
    const double low = iso_arc_value(tree, arc, 0), high = iso_arc_value(tree, arc, 1);
    const double level = iso_level_between(fmax(low, tree->range[0]), fmin(high, tree->range[1]), fraction);
    return fmin(fmax(level, nextafter(low, INFINITY)), high);
}

static iso_status request_along_arc(const iso_stored_tree *tree, int32_t arc, double fraction,
                                    iso_context *context, iso_requests *requests)
{
    const double level = level_on_arc(tree, arc, fraction);
    if (isfinite(level) && iso_arc_spans(tree, arc, level))
        return iso_add_request(requests, (iso_request){.level = level, .arc = arc}, context);
    iso_warn(context, "An arc whose two ends have the same value spans no isovalue, so it has no contour. "
                      "Simplify the tree to remove such arcs.");
    return ISO_OK;
}

static iso_status request_at_level(const iso_stored_tree *tree, int32_t arc, double level,
                                   iso_context *context, iso_requests *requests)
{
    if (!iso_arc_spans(tree, arc, level))
        return iso_fail(
            context, ISO_INVALID_INPUT,
            "Arc %d does not span the isovalue %.10g. Choose a value above %.10g and up to %.10g, or "
            "clear Isovalues to take each arc's middle.",
            arc, level, iso_arc_value(tree, arc, 0), iso_arc_value(tree, arc, 1));
    return iso_add_request(requests, (iso_request){.level = level, .arc = arc}, context);
}

static iso_status request_listed_arcs(const iso_stored_tree *tree, const iso_contour_options *options,
                                      iso_context *context, iso_requests *requests)
{
    const int32_t levels = options->isovalue_count;
    for (int32_t i = 0; i < options->arc_count || i < levels; i++) {
        const int32_t arc = options->arcs[i % options->arc_count];
        if (arc < 0 || arc >= tree->arc_count)
            return iso_fail(
                context, ISO_INVALID_INPUT,
                "Arc %d is unknown: the tree has %d arcs, counted from 0. Take ArcIds from the ArcId "
                "array of its Tree output.",
                arc, tree->arc_count);
        ISO_TRY(levels ? request_at_level(tree, arc, options->isovalues[i % levels], context, requests)
                       : request_along_arc(tree, arc, 0.5, context, requests));
    }
    return ISO_OK;
}

/* The root of a join or split tree is an extremum too, but no contour shrinks around it. */
static bool ends_in_leaf(const iso_stored_tree *tree, int64_t arc, bool maximum)
{
    const int32_t node = tree->arc_nodes[2 * arc + maximum];
    return tree->type != (maximum ? ISO_SPLIT_TREE : ISO_JOIN_TREE) &&
           tree->node_vertices[node] != ISO_OUTSIDE &&
           tree->node_types[node] == (maximum ? ISO_MAXIMUM : ISO_MINIMUM);
}

static iso_status request_leaves(const iso_stored_tree *tree, const iso_contour_options *options,
                                 iso_context *context, iso_requests *requests)
{
    const iso_leaf_type wanted = options->leaf_type;
    if (tree->type == ISO_JOIN_TREE && wanted == ISO_MINIMA)
        return iso_fail(
            context, ISO_INVALID_INPUT,
            "The leaves of a join tree are maxima. Choose Maxima, or compute a contour or split tree.");
    if (tree->type == ISO_SPLIT_TREE && wanted == ISO_MAXIMA)
        return iso_fail(
            context, ISO_INVALID_INPUT,
            "The leaves of a split tree are minima. Choose Minima, or compute a contour or join tree.");
    for (int32_t arc = 0; arc < tree->arc_count; arc++) {
        if (wanted != ISO_MINIMA && ends_in_leaf(tree, arc, true))
            ISO_TRY(request_along_arc(tree, arc, options->leaf_fraction, context, requests));
        if (wanted != ISO_MAXIMA && ends_in_leaf(tree, arc, false))
            ISO_TRY(request_along_arc(tree, arc, 1 - options->leaf_fraction, context, requests));
    }
    return ISO_OK;
}

iso_status iso_request_arcs(const iso_stored_tree *tree, const iso_contour_options *options,
                            iso_context *context, iso_requests *requests)
{
    return (options->mode == ISO_SEED_ARCS ? request_listed_arcs : request_leaves)(tree, options, context,
                                                                                   requests);
}
