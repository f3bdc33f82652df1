/* Random fields full of ties, against the textbook's algorithm and brute force. */
#include "support/textbook.h"
#include "support/trees.h"

#include "tree/seed.h"

static scene made;
static textbook book;

static int end_of(const iso_simplified_tree *tree, int arc, int end)
{
    return scene_vertex_of_node(&made, tree->node_vertices[tree->arc_nodes[2 * arc + end]]);
}

static void assert_same_nodes(const iso_simplified_tree *tree)
{
    int count = 0, ends = 0;
    for (int vertex = 0; vertex < made.count; vertex++)
        count += textbook_is_node(&book, vertex);
    assert_int_equal(tree->node_count, count);
    for (int node = 0, previous = -1; node < count; node++) {
        const int vertex = scene_vertex_of_node(&made, tree->node_vertices[node]);
        const int up = textbook_degree(&book, vertex, true), down = textbook_degree(&book, vertex, false);
        assert_true(textbook_is_node(&book, vertex));
        assert_true(previous < 0 || scene_is_below(&made, previous, vertex));
        assert_int_equal(tree->node_types[node], !up ? ISO_MAXIMUM : !down ? ISO_MINIMUM : ISO_SADDLE);
        assert_true(tree->node_vertices[node] < 0 || tree->node_values[node] == made.values[vertex]);
        ends += up + down;
        previous = vertex;
    }
    assert_int_equal(2 * tree->arc_count, ends);
}

/* Gives each kept vertex its arc. A node takes its only arc below, its only arc above, or its first. */
static void assert_same_arcs(const iso_simplified_tree *tree, int arcs[SCENE_VERTICES])
{
    for (int vertex = 0; vertex < SCENE_VERTICES; vertex++)
        arcs[vertex] = -1;
    for (int arc = 0; arc < tree->arc_count; arc++) {
        int path[SCENE_VERTICES];
        const int length = textbook_path(&book, end_of(tree, arc, 0), end_of(tree, arc, 1), path);
        for (int i = 1; i < length; i++) {
            assert_true(scene_is_below(&made, path[i - 1], path[i]));
            assert_true(textbook_is_node(&book, path[i]) == (i == length - 1));
            arcs[path[i]] = arcs[path[i]] < 0 ? arc : arcs[path[i]];
        }
        if (arcs[path[0]] < 0 ||
            (textbook_degree(&book, path[0], false) > 1 && textbook_degree(&book, path[0], true) == 1))
            arcs[path[0]] = arc;
        const int32_t *ends = tree->arc_nodes + 2 * (size_t)arc;
        assert_true(arc == 0 || ends[-1] < ends[1] || (ends[-1] == ends[1] && ends[-2] < ends[0]));
    }
}

static void assert_same_segmentation(const iso_simplified_tree *tree, const int arcs[SCENE_VERTICES])
{
    double volumes[SCENE_VERTICES] = {0};
    int regular[SCENE_VERTICES] = {0};
    for (int sample = 0; sample < made.sample_count; sample++) {
        const int vertex = sample * made.sites, arc = arcs[book.hosts[vertex]];
        assert_int_equal(tree->sample_arcs[sample], arc);
        assert_int_equal(tree->sample_branches[sample], arc < 0 ? -1 : tree->arc_branches[arc]);
        if (arc >= 0) {
            volumes[arc] += made.weights[vertex];
            regular[arc] += !textbook_is_node(&book, vertex);
        }
    }
    for (int arc = 0; arc < tree->arc_count; arc++) {
        assert_near(tree->arc_volumes[arc], volumes[arc], 1e-12);
        assert_int_equal(tree->arc_regular_vertices[arc], regular[arc]);
    }
}

/* The edge of the textbook's tree at which the path between two vertices crosses the value. */
static int crossing_on_path(int from, int to, double value)
{
    int path[SCENE_VERTICES], found = -1;
    const int length = textbook_path(&book, from, to, path);
    for (int i = 1; i < length; i++)
        if ((made.values[path[i - 1]] >= value) != (made.values[path[i]] >= value)) {
            assert_int_equal(found, -1);
            found = path[i - 1] * SCENE_VERTICES + path[i];
        }
    return found;
}

static void assert_seed(const iso_stored_tree *stored, const iso_complex *complex, int arc, const int ends[2],
                        double value)
{
    iso_crossing edge;
    const bool spans = made.values[ends[0]] < value && value <= made.values[ends[1]];
    assert_int_equal(iso_stored_tree_crossing(stored, complex, arc, value, &edge), spans);
    if (!spans)
        return;
    const int below = edge.below < 0 ? made.count - 1 : edge.below;
    assert_true(made.joined_above[below][edge.above]);
    assert_true(made.values[below] < value && value <= made.values[edge.above]);
    assert_int_equal(crossing_on_path(below, edge.above, value), crossing_on_path(ends[0], ends[1], value));
}

static void assert_seeds(const iso_simplified_tree *tree, uint64_t *random)
{
    iso_context context = iso_default_context();
    iso_array arrays[ISO_STORED_ARRAYS];
    iso_stored_tree stored;
    iso_complex complex;
    iso_simplified_tree_arrays(tree, arrays);
    assert_ok(iso_stored_tree_open(arrays, &context, &stored), &context);
    assert_ok(iso_stored_tree_fits(&stored, &made.field, &context), &context);
    assert_ok(iso_complex_init(&complex, &made.field, stored.interpolant, &context), &context);
    assert_int_equal(stored.pruned, book.pruned_count > 0);
    for (int arc = 0; arc < tree->arc_count; arc++) {
        const int ends[2] = {end_of(tree, arc, 0), end_of(tree, arc, 1)};
        const double low = made.values[ends[0]], high = made.values[ends[1]];
        assert_seed(&stored, &complex, arc, ends, high);
        for (int i = 0; i < 3 && low >= 0; i++)
            assert_seed(&stored, &complex, arc, ends, low + (i ? random_unit(random) * (high - low) : 0));
    }
}

/* Pruning on must take the branches from the last to the first. */
static void assert_branch_order(const iso_simplified_tree *tree, iso_measure measure)
{
    const int before = book.pruned_count;
    textbook_build(&book, &made);
    textbook_prune(&book, &(iso_simplify_options){measure, 0, 1});
    assert_int_equal(tree->branch_count, book.pruned_count - before + (tree->arc_count > 0));
    double lows[SCENE_VERTICES], highs[SCENE_VERTICES] = {0};
    for (int arc = tree->arc_count - 1; arc >= 0; arc--) {
        const int low = end_of(tree, arc, 0), high = end_of(tree, arc, 1), branch = tree->arc_branches[arc];
        const int a = book.ranks[low], b = book.ranks[high], first = a < 0 || (b >= 0 && b < a) ? b : a;
        assert_int_equal(branch, first < 0 ? 0 : book.pruned_count - first);
        lows[branch] = tree->node_values[tree->arc_nodes[2 * (size_t)arc]];
        highs[branch] = fmax(highs[branch], made.values[high]);
    }
    for (int arc = 0; arc < tree->arc_count; arc++)
        assert_near(tree->arc_persistences[arc],
                    highs[tree->arc_branches[arc]] - lows[tree->arc_branches[arc]], 1e-12);
}

static void check_scene(iso_simplify_options pruning, bool order_is_exact, uint64_t *random)
{
    int arcs[SCENE_VERTICES];
    iso_simplified_tree *tree = tree_of(&made.field, made.options, pruning, 1);
    textbook_build(&book, &made);
    textbook_prune(&book, &pruning);
    assert_same_nodes(tree);
    assert_same_arcs(tree, arcs);
    assert_same_segmentation(tree, arcs);
    assert_seeds(tree, random);
    if (order_is_exact)
        assert_branch_order(tree, pruning.measure);
    iso_simplified_tree_free(tree);
    free_scene_mesh(&made);
}

static iso_tree_options random_options(uint64_t *random)
{
    return (iso_tree_options){random_below(random, 2) ? ISO_CONTOUR_TREE : 1 + random_below(random, 2),
                              ISO_MARCHING_CUBES, random_below(random, 2), false};
}

static iso_simplify_options random_pruning(uint64_t *random)
{
    const int way = random_below(random, 3);
    return (iso_simplify_options){random_below(random, 3), way == 1 ? random_below(random, 8) / 2.0 : 0,
                                  way == 2 ? 1 + random_below(random, 6) : 0};
}

static void grids_agree_with_the_textbook(void **state)
{
    (void)state;
    static const int sizes[][3] = {{4, 4, 4}, {5, 3, 4}, {2, 4, 6},  {3, 3, 3}, {9, 7, 1}, {1, 6, 8},
                                   {7, 1, 5}, {2, 2, 2}, {1, 17, 1}, {2, 1, 1}, {1, 1, 1}};
    uint64_t random = 1;
    for (int round = 0; round < 330; round++) {
        iso_tree_options options = random_options(&random);
        options.interpolant = round % 5;
        make_grid_scene(&made, sizes[round % 11], options, 1 << random_below(&random, 8), &random);
        check_scene(random_pruning(&random), true, &random);
    }
}

static void larger_cubes_agree_with_the_textbook(void **state)
{
    (void)state;
    uint64_t random = 2;
    for (int round = 0; round < 10; round++) {
        make_grid_scene(&made, (int[3]){6, 6, 7}, random_options(&random), round % 2 ? 3 : 500, &random);
        check_scene(random_pruning(&random), false, &random);
    }
}

static void meshes_agree_with_the_textbook(void **state)
{
    (void)state;
    uint64_t random = 3;
    for (int round = 0; round < 120; round++) {
        make_mesh_scene(&made, round % 2 ? (int[3]){4, 4, 5} : (int[3]){8, 9, 1}, random_options(&random),
                        round % 4 < 2 ? 4 : 0, 0, &random);
        /* Rounding settles ties between volumes, so only pruning by distinct values can be predicted. */
        check_scene((iso_simplify_options){ISO_PERSISTENCE, round % 4 < 2 ? 0 : 0.3, 0}, false, &random);
    }
}

static bool contours_match_arcs(const iso_simplified_tree *tree)
{
    for (int vertex = 0; vertex < made.sample_count; vertex++) {
        int spanning = 0;
        for (int arc = 0; arc < tree->arc_count; arc++)
            spanning += !scene_is_below(&made, vertex, end_of(tree, arc, 0)) &&
                        scene_is_below(&made, vertex, end_of(tree, arc, 1));
        if (spanning != scene_contours_above(&made, vertex))
            return false;
    }
    return true;
}

static bool textbook_tree_is_right(void)
{
    textbook_build(&book, &made);
    for (int vertex = 0; vertex < made.sample_count; vertex++) {
        int spanning = 0;
        for (int other = 0; other < made.sample_count; other++)
            spanning += book.parents[other] >= 0 && scene_is_below(&made, vertex, other) !=
                                                        scene_is_below(&made, vertex, book.parents[other]);
        if (spanning != scene_contours_above(&made, vertex))
            return false;
    }
    return true;
}

static void meshes_with_holes_are_refused_only_if_they_have_no_tree(void **state)
{
    (void)state;
    uint64_t random = 4;
    int refused = 0;
    for (int round = 0; round < 160; round++) {
        iso_context context = iso_default_context();
        iso_simplified_tree *tree;
        make_mesh_scene(&made, round % 2 ? (int[3]){4, 4, 3} : (int[3]){6, 6, 1}, iso_tree_default_options(),
                        5, pow(random_unit(&random), 2), &random);
        if (try_tree(&made.field, made.options, KEEP_ALL, &context, &tree) == ISO_OK)
            assert_true(contours_match_arcs(tree));
        else
            assert_false(textbook_tree_is_right());
        refused += !tree;
        iso_simplified_tree_free(tree);
        made.options.type = 1 + round / 2 % 2;
        check_scene(KEEP_ALL, false, &random);
    }
    assert_in_range(refused, 25, 135);
}

/* The share of a simplex below a value, from its distinct corner values. */
static double share_below(const int32_t *corners, int count, double value)
{
    long double share = 0;
    for (int i = 0; i < count; i++) {
        long double term = value > made.values[corners[i]];
        for (int j = 0; j < count; j++)
            if (j != i)
                term *= ((long double)value - made.values[corners[i]]) /
                        ((long double)made.values[corners[j]] - made.values[corners[i]]);
        share += term;
    }
    return (double)share;
}

static void add_exact_volumes(const iso_simplified_tree *tree, const int arcs[SCENE_VERTICES], int cell,
                              double *volumes)
{
    const int32_t *corners = made.entries + made.offsets[cell];
    const int count = made.offsets[1];
    int low = corners[0], high = corners[0], path[SCENE_VERTICES];
    for (int i = 1; i < count; i++) {
        low = scene_is_below(&made, corners[i], low) ? corners[i] : low;
        high = scene_is_below(&made, high, corners[i]) ? corners[i] : high;
    }
    for (int i = 1, length = textbook_path(&book, low, high, path); i < length; i++) {
        int arc = arcs[textbook_is_node(&book, path[i]) ? path[i - 1] : path[i]];
        for (int other = 0; other < tree->arc_count; other++)
            if (end_of(tree, other, 0) == path[i - 1] && end_of(tree, other, 1) == path[i])
                arc = other;
        volumes[arc] += (share_below(corners, count, made.values[path[i]]) -
                         share_below(corners, count, made.values[path[i - 1]])) /
                        (count == 4 ? 6 : 2);
    }
}

static void exact_volumes_are_the_integrals_over_the_simplices(void **state)
{
    (void)state;
    uint64_t random = 5;
    for (int round = 0; round < 40; round++) {
        iso_tree_options options = random_options(&random);
        options.exact_volumes = true;
        make_mesh_scene(&made, round % 2 ? (int[3]){5, 5, 5} : (int[3]){12, 12, 1}, options, 0, 0, &random);
        iso_simplified_tree *tree = tree_of(&made.field, options, KEEP_ALL, 1);
        int arcs[SCENE_VERTICES];
        double volumes[SCENE_VERTICES] = {0};
        textbook_build(&book, &made);
        assert_same_arcs(tree, arcs);
        for (int cell = 0; cell < made.cell_count; cell++)
            add_exact_volumes(tree, arcs, cell, volumes);
        for (int arc = 0; arc < tree->arc_count; arc++)
            assert_near(tree->arc_volumes[arc], volumes[arc], 1e-9);
        iso_simplified_tree_free(tree);
        free_scene_mesh(&made);
    }
}

static void exact_volumes_add_up_on_every_interpolant(void **state)
{
    (void)state;
    uint64_t random = 6;
    for (int round = 0; round < 120; round++) {
        iso_tree_options options = random_options(&random);
        options.exact_volumes = true;
        options.interpolant = 1 + round % 4;
        const int size[3] = {4, round % 3 ? 5 : 1, round % 5 ? 3 : 1};
        make_grid_scene(&made, size, options, round % 7, &random);
        made.field.grid.step[0][0] = -0.5;
        iso_simplified_tree *tree = tree_of(&made.field, options, random_pruning(&random), 1);
        assert_near(total_volume(tree), 1.5 * fmax(size[1] - 1, 1) * fmax(size[2] - 1, 1), 1e-12);
        iso_simplified_tree_free(tree);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(grids_agree_with_the_textbook),
        cmocka_unit_test(larger_cubes_agree_with_the_textbook),
        cmocka_unit_test(meshes_agree_with_the_textbook),
        cmocka_unit_test(meshes_with_holes_are_refused_only_if_they_have_no_tree),
        cmocka_unit_test(exact_volumes_are_the_integrals_over_the_simplices),
        cmocka_unit_test(exact_volumes_add_up_on_every_interpolant),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
