/* The layout, checked by comparing every drawn stroke with every other. */
#include "support/allocation.h"
#include "support/testing.h"

#include <isolith/layout.h>

#include <float.h>

enum { MOST = 1200, MIXED = 0 };

typedef struct sample {
    double values[MOST], volumes[MOST];
    int32_t ends[MOST][2], branches[MOST];
    iso_layout_tree tree;
} sample;

static int32_t add_node(sample *made, double value)
{
    made->values[made->tree.node_count] = value;
    return made->tree.node_count++;
}

static void add_arc(sample *made, int32_t low, int32_t high, int32_t branch, uint64_t *random)
{
    const int32_t arc = made->tree.arc_count++;
    made->ends[arc][0] = low;
    made->ends[arc][1] = high;
    made->branches[arc] = branch;
    made->volumes[arc] = pow(10, 6 * random_unit(random));
}

/* Grows a branch from a random arc, upwards (+1), downwards (-1) or either way. Coarse `steps` make ties. */
static void add_branch(sample *made, int32_t branch, int direction, int steps, uint64_t *random)
{
    const int32_t arc = random_below(random, made->tree.arc_count);
    int32_t *ends = made->ends[arc];
    const double low = made->values[ends[0]], high = made->values[ends[1]];
    const int32_t saddle = add_node(made, floor(low + random_unit(random) * (high - low)));
    add_arc(made, saddle, ends[1], made->branches[arc], random);
    ends[1] = saddle;
    const int sign = direction != MIXED ? direction : 2 * random_below(random, 2) - 1;
    const int32_t leaf = add_node(made, made->values[saddle] + sign * random_below(random, steps / 3));
    add_arc(made, sign > 0 ? saddle : leaf, sign > 0 ? leaf : saddle, branch, random);
}

static const iso_layout_tree *grow(sample *made, int branches, int direction, int steps, uint64_t seed)
{
    made->tree = (iso_layout_tree){0, 0, made->values, made->ends[0], made->branches, made->volumes};
    const int32_t bottom = add_node(made, 0), top = add_node(made, steps);
    add_arc(made, bottom, top, 0, &seed);
    for (int branch = 1; branch < branches; branch++)
        add_branch(made, branch, direction, steps, &seed);
    return &made->tree;
}

static iso_layout lay_out(const iso_layout_tree *tree, iso_layout_style style)
{
    iso_context context = iso_default_context();
    iso_layout_options options = iso_layout_default_options();
    options.style = style;
    iso_layout layout;
    assert_ok(iso_layout_build(tree, &options, &context, &layout), &context);
    return layout;
}

static double end_y(const iso_layout_tree *tree, const iso_layout *layout, int arc, int side)
{
    return layout->node_y[tree->ends[2 * arc + side]];
}

/* Counts a connector that passes through a branch once, also where it meets a node of that branch. */
static int count_crossings(const iso_layout_tree *tree, const iso_layout *layout)
{
    double low[MOST], high[MOST], x[MOST];
    const int branches = (tree->arc_count + 1) / 2;
    for (int branch = 0; branch < branches; branch++) {
        low[branch] = INFINITY;
        high[branch] = x[branch] = -INFINITY;
    }
    for (int arc = 0; arc < tree->arc_count; arc++) {
        const int branch = tree->branches[arc];
        low[branch] = fmin(low[branch], end_y(tree, layout, arc, 0));
        high[branch] = fmax(high[branch], end_y(tree, layout, arc, 1));
        require(x[branch] == -INFINITY || x[branch] == layout->arc_x[arc]);
        x[branch] = layout->arc_x[arc];
    }
    int crossings = 0;
    for (int end = 0; end < 2 * tree->arc_count; end++) {
        const double from = layout->node_x[tree->ends[end]], to = layout->arc_x[end / 2];
        const double y = layout->node_y[tree->ends[end]];
        for (int branch = 0; branch < branches; branch++)
            crossings += (x[branch] - from) * (x[branch] - to) < 0 && low[branch] < y && y < high[branch];
    }
    return crossings;
}

static void assert_branches_keep_apart(const iso_layout_tree *tree, const iso_layout *layout)
{
    for (int a = 0; a < tree->arc_count; a++) {
        require(fabs(layout->arc_x[a] - 0.5) + layout->arc_width[a] / 2 < 0.5);
        for (int b = 0; b < a; b++)
            if (tree->branches[a] != tree->branches[b] &&
                end_y(tree, layout, a, 0) <= end_y(tree, layout, b, 1) &&
                end_y(tree, layout, b, 0) <= end_y(tree, layout, a, 1))
                require(fabs(layout->arc_x[a] - layout->arc_x[b]) >
                        (layout->arc_width[a] + layout->arc_width[b]) / 2 + 1e-6);
    }
}

static void join_and_split_trees_have_no_crossing(void **state)
{
    (void)state;
    sample made;
    for (int seed = 0; seed < 240; seed++) {
        const iso_layout_tree *tree = grow(&made, 1 + seed, seed % 2 ? 1 : -1, seed % 3 ? 1 << 20 : 12, seed);
        iso_layout layout = lay_out(tree, seed % 4 < 2 ? ISO_LAYOUT_LINES : ISO_LAYOUT_RIBBONS);
        assert_int_equal(count_crossings(tree, &layout), 0);
        assert_branches_keep_apart(tree, &layout);
        assert_memory_equal(layout.node_y, tree->values, tree->node_count * sizeof(double));
        iso_layout_free(&layout);
    }
}

static void contour_trees_have_few_crossings(void **state)
{
    (void)state;
    sample made;
    int crossings = 0, in_branch_order = 0;
    for (int seed = 0; seed < 100; seed++) {
        const iso_layout_tree *tree = grow(&made, 30, MIXED, seed % 3 ? 1 << 20 : 24, seed);
        iso_layout layout = lay_out(tree, seed % 2 ? ISO_LAYOUT_LINES : ISO_LAYOUT_RIBBONS);
        crossings += count_crossings(tree, &layout);
        assert_branches_keep_apart(tree, &layout);
        for (int branch = 29; branch >= 0; branch--)
            for (int end = 0; end < 2 * tree->arc_count; end++)
                if (tree->branches[end / 2] == branch)
                    layout.arc_x[end / 2] = layout.node_x[tree->ends[end]] = branch;
        in_branch_order += count_crossings(tree, &layout);
        iso_layout_free(&layout);
    }
    print_message("%d crossings, against %d with the branches in a row\n", crossings, in_branch_order);
    assert_true(crossings * 10 < in_branch_order);
}

static void ribbon_widths_follow_the_scale(void **state)
{
    (void)state;
    sample made;
    const iso_layout_tree *tree = grow(&made, 20, MIXED, 1000, 5);
    iso_layout layout = lay_out(tree, ISO_LAYOUT_RIBBONS);
    assert_true(layout.width_scale > 0);
    for (int arc = 0; arc < tree->arc_count; arc++)
        assert_near(layout.arc_width[arc], layout.width_scale * cbrt(tree->volumes[arc]), 1e-12);
    iso_layout_free(&layout);
}

static void odd_values_and_lone_nodes_get_a_place(void **state)
{
    (void)state;
    const double values[] = {NAN, 1, INFINITY, 3, -INFINITY, 2, 2};
    const int32_t ends[] = {0, 1, 1, 2, 1, 3, 4, 5};
    iso_layout layout = lay_out(&(iso_layout_tree){7, 4, values, ends, NULL, NULL}, ISO_LAYOUT_LINES);
    for (int node = 0; node < 7; node++)
        assert_true(isfinite(layout.node_y[node]) && layout.node_x[node] > 0 && layout.node_x[node] < 1);
    assert_true(layout.node_y[0] < 1 && layout.node_y[4] < 1 && layout.node_y[2] > 3);
    assert_true(layout.node_x[5] != layout.node_x[6] && layout.arc_x[1] != layout.arc_x[2]);
    iso_layout_free(&layout);

    const double extremes[] = {-DBL_MAX, DBL_MAX, INFINITY};
    layout = lay_out(&(iso_layout_tree){3, 2, extremes, ends, NULL, NULL}, ISO_LAYOUT_LINES);
    assert_true(layout.node_y[2] == DBL_MAX && layout.arc_x[0] == 0.5);
    iso_layout_free(&layout);
}

static void a_zigzag_a_million_arcs_deep_is_drawn_in_order(void **state)
{
    (void)state;
    enum { ARCS = 1000000 };
    double *values = malloc((ARCS + 1) * sizeof *values);
    int32_t(*ends)[2] = malloc(ARCS * sizeof *ends);
    require(values && ends);
    for (int node = 0; node <= ARCS; node++)
        values[node] = node % 2;
    for (int arc = 0; arc < ARCS; arc++) {
        ends[arc][arc % 2] = arc;
        ends[arc][1 - arc % 2] = arc + 1;
    }
    iso_layout layout =
        lay_out(&(iso_layout_tree){ARCS + 1, ARCS, values, ends[0], NULL, NULL}, ISO_LAYOUT_LINES);
    for (int arc = 2; arc < ARCS; arc++)
        require((layout.arc_x[arc] - layout.arc_x[arc - 1]) * (layout.arc_x[1] - layout.arc_x[0]) > 0);
    iso_layout_free(&layout);
    free(values);
    free(ends);
}

static iso_status lay_out_ribbons(iso_context *context, void *tree)
{
    const iso_layout_options options = {ISO_LAYOUT_RIBBONS, 1};
    iso_layout layout;
    const iso_status status = iso_layout_build(tree, &options, context, &layout);
    iso_layout_free(&layout);
    return status;
}

static void what_is_no_tree_is_refused(void **state)
{
    (void)state;
    const double values[] = {0, 1, 2}, volumes[] = {1, 1, 1};
    const int32_t loop[] = {0, 1, 1, 2, 0, 2}, falling[] = {1, 0}, stray[] = {0, 3};
    iso_layout_tree trees[] = {{3, 3, values, loop, NULL, volumes},
                               {3, 1, values, falling, NULL, volumes},
                               {3, 1, values, stray, NULL, volumes},
                               {3, 1, values, loop, NULL, NULL},
                               {3, 1, NULL, loop, NULL, volumes}};
    for (size_t i = 0; i < sizeof trees / sizeof *trees; i++) {
        iso_context context = iso_default_context();
        assert_int_equal(lay_out_ribbons(&context, &trees[i]), ISO_INVALID_INPUT);
        assert_true(context.message[0]);
    }
    iso_context context = iso_default_context();
    assert_int_equal(lay_out_ribbons(&context, &(iso_layout_tree){0}), ISO_OK);
    assert_int_equal(lay_out_ribbons(&context, &(iso_layout_tree){.arc_count = INT32_MAX}), ISO_TOO_LARGE);
}

static void failed_allocations_and_aborts_leak_nothing(void **state)
{
    (void)state;
    sample made;
    grow(&made, 40, MIXED, 1000, 1);
    assert_survives_each_failed_allocation(lay_out_ribbons, &made.tree);
    assert_stops_when_aborted(lay_out_ribbons, &made.tree);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(join_and_split_trees_have_no_crossing),
                                       cmocka_unit_test(contour_trees_have_few_crossings),
                                       cmocka_unit_test(ribbon_widths_follow_the_scale),
                                       cmocka_unit_test(odd_values_and_lone_nodes_get_a_place),
                                       cmocka_unit_test(a_zigzag_a_million_arcs_deep_is_drawn_in_order),
                                       cmocka_unit_test(what_is_no_tree_is_refused),
                                       cmocka_unit_test(failed_allocations_and_aborts_leak_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
