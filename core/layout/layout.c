/* The orthogonal drawing of a branch decomposition, after Heine, Schneider, Carr and Scheuermann 2011. */
#include "base/context.h"
#include "layout/columns.h"

#include <float.h>
#include <math.h>

enum { MOST_ARCS = INT32_MAX / 2 - 1 };

/* Between ribbons, as a share of the widest. */
static const double ribbon_gap = 0.12;

iso_layout_options iso_layout_default_options(void)
{
    return (iso_layout_options){.style = ISO_LAYOUT_LINES, .width_exponent = 1.0 / 3};
}

void iso_layout_free(iso_layout *layout)
{
    free(layout->node_x);
    free(layout->node_y);
    free(layout->arc_x);
    free(layout->arc_width);
    *layout = (iso_layout){0};
}

static iso_status check_options(const iso_layout_tree *tree, const iso_layout_options *options,
                                iso_context *context)
{
    if (options->style != ISO_LAYOUT_LINES && options->style != ISO_LAYOUT_RIBBONS)
        return iso_fail(context, ISO_INVALID_INPUT, "There is no style %d. Choose Lines or Ribbons.",
                        (int)options->style);
    if (options->style == ISO_LAYOUT_LINES)
        return ISO_OK;
    if (!(options->width_exponent > 0 && options->width_exponent <= 1))
        return iso_fail(context, ISO_INVALID_INPUT, "The width exponent is %g. Set it above 0, to at most 1.",
                        options->width_exponent);
    if (!tree->volumes && tree->arc_count > 0)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "The arcs have no Volume, which ribbons show. Choose the style Lines.");
    return ISO_OK;
}

static iso_status check_tree(const iso_layout_tree *tree, iso_context *context)
{
    if (tree->arc_count > MOST_ARCS || tree->node_count > MOST_ARCS)
        return iso_fail(context, ISO_TOO_LARGE, "A layout takes up to %d arcs or nodes. Simplify the tree.",
                        MOST_ARCS);
    if (tree->node_count < 0 || tree->arc_count < 0 || (tree->node_count > 0 && !tree->values) ||
        (tree->arc_count > 0 && !tree->ends))
        return iso_fail(context, ISO_INVALID_INPUT,
                        "The tree is incomplete. Give its counts, values and ends.");
    for (int32_t arc = 0; arc < tree->arc_count; arc++) {
        const int32_t low = tree->ends[2 * (int64_t)arc], high = tree->ends[2 * arc + 1];
        if (low < 0 || high < 0 || low >= tree->node_count || high >= tree->node_count)
            return iso_fail(context, ISO_INVALID_INPUT,
                            "Arc %d ends at a node that does not exist. Use the Tree port of ContourTree.",
                            arc);
        if (!isnan(tree->values[low]) && tree->values[low] != -INFINITY &&
            !(tree->values[low] <= tree->values[high]))
            return iso_fail(context, ISO_INVALID_INPUT,
                            "Arc %d does not start at its low end. Use the Tree port of ContourTree.", arc);
    }
    return ISO_OK;
}

static void set_heights(const iso_layout_tree *tree, double *node_y)
{
    double least = INFINITY, most = -INFINITY;
    for (int32_t node = 0; node < tree->node_count; node++) {
        if (isfinite(tree->values[node])) {
            least = fmin(least, tree->values[node]);
            most = fmax(most, tree->values[node]);
        }
    }
    if (least > most)
        least = most = 0;
    const double margin = most > least ? most / 16 - least / 16 : fmax(1, fabs(most) / 16);
    const double below = fmax(least - margin, -DBL_MAX), above = fmin(most + margin, DBL_MAX);
    for (int32_t node = 0; node < tree->node_count; node++) {
        const double value = tree->values[node];
        node_y[node] = isfinite(value) ? value : value > 0 ? above : below;
    }
}

/* Gives the widest ribbon the width 1, and returns the factor that does it. */
static double set_widths(const iso_layout_tree *tree, double exponent, iso_columns *columns, double *widths)
{
    double widest = 0;
    for (int32_t arc = 0; arc < tree->arc_count; arc++) {
        const double volume = tree->volumes[arc];
        widths[arc] = volume > 0 && isfinite(volume) ? pow(volume, exponent) : 0;
        widest = fmax(widest, widths[arc]);
    }
    const double scale = widest >= DBL_MIN ? 1 / widest : 0;
    for (int32_t arc = 0; arc < tree->arc_count; arc++) {
        iso_column *column = &columns->items[columns->of_arc[arc]];
        widths[arc] *= scale;
        column->width = fmax(column->width, widths[arc]);
    }
    return scale;
}

static iso_status arrange(const iso_layout_tree *tree, const iso_layout_options *options, iso_arena *arena,
                          iso_layout *layout)
{
    iso_columns columns;
    set_heights(tree, layout->node_y);
    ISO_TRY(iso_progress(arena->context, 0));
    ISO_TRY(iso_columns_find(tree, layout->node_y, arena, &columns));
    ISO_TRY(iso_columns_nest(&columns, arena));
    ISO_TRY(iso_columns_untangle(&columns, arena));
    if (options->style == ISO_LAYOUT_RIBBONS)
        layout->width_scale = set_widths(tree, options->width_exponent, &columns, layout->arc_width);
    const double extent = iso_columns_pack(&columns, ribbon_gap);

    layout->width_scale /= extent;
    for (int32_t node = 0; node < tree->node_count; node++)
        layout->node_x[node] = columns.items[columns.of_node[node]].x / extent;
    for (int32_t arc = 0; arc < tree->arc_count; arc++) {
        layout->arc_x[arc] = columns.items[columns.of_arc[arc]].x / extent;
        layout->arc_width[arc] /= extent;
    }
    return iso_progress(arena->context, 1);
}

iso_status iso_layout_build(const iso_layout_tree *tree, const iso_layout_options *options,
                            iso_context *context, iso_layout *layout)
{
    *layout = (iso_layout){0};
    ISO_TRY(check_tree(tree, context));
    ISO_TRY(check_options(tree, options, context));
    if (tree->node_count == 0)
        return ISO_OK;
    *layout = (iso_layout){.node_x = iso_alloc(context, tree->node_count, sizeof(double)),
                           .node_y = iso_alloc(context, tree->node_count, sizeof(double)),
                           .arc_x = iso_alloc(context, tree->arc_count, sizeof(double)),
                           .arc_width = iso_alloc_zeroed(context, tree->arc_count, sizeof(double))};
    iso_arena arena = {.context = context};
    const bool allocated = layout->node_x && layout->node_y && layout->arc_x && layout->arc_width;
    const iso_status status = allocated ? arrange(tree, options, &arena, layout) : ISO_OUT_OF_MEMORY;
    iso_arena_free(&arena);
    if (status != ISO_OK)
        iso_layout_free(layout);
    return status;
}
