/* Inputs that trouble contour trees elsewhere, and those that must be refused. */
#include "support/trees.h"

#include "base/types.h"
#include "field/boundary.h"

#include <float.h>
#include <string.h>

static iso_field image_of(int nx, int ny, int nz, const void *data, iso_type type)
{
    const iso_grid grid = iso_unit_grid(nx, ny, nz);
    return iso_image_field(&grid, &(iso_array){data, type, iso_grid_count(&grid)});
}

static iso_tree_options with(iso_interpolant interpolant)
{
    return (iso_tree_options){.interpolant = interpolant};
}

static void assert_refused(const iso_field *field, iso_tree_options options, iso_status status,
                           const char *words)
{
    iso_context context = iso_default_context();
    iso_simplified_tree *tree;
    assert_int_equal(try_tree(field, options, KEEP_ALL, &context, &tree), status);
    assert_non_null(strstr(context.message, words));
}

/* Frees the second. */
static void assert_same_shape(const iso_simplified_tree *a, iso_simplified_tree *b, int samples)
{
    assert_int_equal(a->node_count, b->node_count);
    assert_memory_equal(a->node_vertices, b->node_vertices, a->node_count * sizeof *a->node_vertices);
    assert_memory_equal(a->arc_nodes, b->arc_nodes, sizeof *a->arc_nodes * 2 * a->arc_count);
    assert_memory_equal(a->sample_arcs, b->sample_arcs, samples * sizeof *a->sample_arcs);
    iso_simplified_tree_free(b);
}

static void a_constant_field_has_one_arc(void **state)
{
    (void)state;
    static const float zeros[9 * 8 * 7];
    const iso_field field = image_of(9, 8, 7, zeros, ISO_FLOAT32);
    for (int interpolant = 0; interpolant <= ISO_FACE_CENTERED; interpolant++) {
        iso_simplified_tree *tree = tree_of(&field, with(interpolant), KEEP_ALL, 2);
        assert_int_equal(tree->arc_count, 1);
        assert_int_equal(tree->arc_regular_vertices[0], 9 * 8 * 7 - 2);
        assert_near(tree->arc_volumes[0], 8 * 7 * 6, 0);
        iso_simplified_tree_free(tree);
    }
}

static void an_empty_field_has_an_empty_tree(void **state)
{
    (void)state;
    const iso_field field = image_of(0, 4, 4, NULL, ISO_UINT8);
    iso_simplified_tree *tree =
        tree_of(&field, (iso_tree_options){.boundary = ISO_CLOSED, .exact_volumes = true}, KEEP_ALL, 2);
    assert_int_equal(tree->node_count + tree->arc_count, 0);
    iso_simplified_tree_free(tree);
}

enum { SIDE = 12, COUNT = SIDE * SIDE * SIDE };

static void every_type_gives_the_same_tree(void **state)
{
    (void)state;
    static uint8_t plain[COUNT];
    uint64_t random = 1;
    for (int i = 0; i < COUNT; i++)
        plain[i] = (uint8_t)random_below(&random, 100);
    iso_field field = image_of(SIDE, SIDE, SIDE, plain, ISO_UINT8);
    const iso_simplify_options pruning = {ISO_HYPERVOLUME, 20, 0};
    iso_simplified_tree *expected = tree_of(&field, with(ISO_MARCHING_CUBES), pruning, 1);
#define CHECK_TYPE(name, type)                                                                               \
    {                                                                                                        \
        static type values[COUNT];                                                                           \
        for (int i = 0; i < COUNT; i++)                                                                      \
            values[i] = (type)(plain[i] - ((type)(-1) > 0 ? 0 : 50));                                        \
        field.values = (iso_array){values, name, COUNT};                                                     \
        assert_same_shape(expected, tree_of(&field, with(ISO_MARCHING_CUBES), pruning, 1), COUNT);           \
    }
    ISO_EACH_TYPE(CHECK_TYPE)

    /* Doubles see these as one value. */
    static uint64_t high[COUNT];
    static int64_t low[COUNT];
    for (int i = 0; i < COUNT; i++) {
        high[i] = UINT64_MAX - 99 + plain[i];
        low[i] = INT64_MIN + plain[i];
    }
    field.values = (iso_array){high, ISO_UINT64, COUNT};
    assert_same_shape(expected, tree_of(&field, with(ISO_MARCHING_CUBES), pruning, 1), COUNT);
    field.values = (iso_array){low, ISO_INT64, COUNT};
    assert_same_shape(expected, tree_of(&field, with(ISO_MARCHING_CUBES), pruning, 1), COUNT);
    assert_refused(&field, with(ISO_BODY_CENTERED), ISO_INVALID_INPUT, "2^53");
    iso_simplified_tree_free(expected);
}

static void special_values_take_their_places_in_the_order(void **state)
{
    (void)state;
    static const double rising[] = {NAN, -INFINITY, -DBL_MAX, -DBL_TRUE_MIN, 0, 1e-300, DBL_MAX, INFINITY};
    static const int64_t wide[] = {INT64_MIN, INT64_MIN + 1, -1, 0, 1, 2, INT64_MAX - 1, INT64_MAX};
    static int32_t ranks[COUNT];
    static double reals[COUNT];
    static int64_t integers[COUNT];
    uint64_t random = 2;
    for (int i = 0; i < COUNT; i++) {
        ranks[i] = random_below(&random, 8);
        reals[i] = (ranks[i] == 0 || ranks[i] == 4) && i % 2 ? -rising[ranks[i]] : rising[ranks[i]];
        integers[i] = wide[ranks[i]];
    }
    for (int round = 0; round < 10; round++) {
        const iso_tree_options options = {ISO_CONTOUR_TREE, round / 2, round % 2, round > 1};
        iso_field field = image_of(SIDE, SIDE, SIDE, reals, ISO_FLOAT64);
        iso_context context = iso_default_context();
        iso_simplified_tree *tree;
        assert_ok(try_tree(&field, options, KEEP_ALL, &context, &tree), &context);
        assert_non_null(strstr(context.warning, "NaN"));
        assert_near(total_volume(tree), 11 * 11 * 11, 1e-9);
        for (int32_t arc = 0; arc < tree->arc_count; arc++)
            assert_true(tree->arc_persistences[arc] >= 0 && tree->arc_volumes[arc] >= 0);
        for (int i = 0; i < 2 && options.interpolant < ISO_BODY_CENTERED; i++) {
            field.values = i ? (iso_array){integers, ISO_INT64, COUNT} : (iso_array){ranks, ISO_INT32, COUNT};
            assert_same_shape(tree, tree_of(&field, options, KEEP_ALL, 1), COUNT);
        }
        iso_simplified_tree_free(tree);
    }
}

static void a_tree_can_be_a_million_arcs_deep(void **state)
{
    (void)state;
    enum { LENGTH = 1000001 };
    static int32_t zigzag[LENGTH];
    for (int i = 0; i < LENGTH; i++)
        zigzag[i] = i % 2 ? i : -i;
    const iso_field field = image_of(1, 1, LENGTH, zigzag, ISO_INT32);
    iso_simplified_tree *tree =
        tree_of(&field, with(ISO_MARCHING_CUBES), (iso_simplify_options){ISO_PERSISTENCE, 2, 0}, 2);
    assert_int_equal(tree->arc_count, LENGTH - 2);
    assert_near(total_volume(tree), LENGTH - 1, 0);
    iso_simplified_tree_free(tree);
}

static void planted_peaks_outlast_noise(void **state)
{
    (void)state;
    enum { WIDE = 32 };
    static const int peaks[4][3] = {{7, 7, 8}, {24, 8, 22}, {9, 23, 23}, {23, 24, 7}};
    static float values[WIDE * WIDE * WIDE];
    uint64_t random = 3;
    for (int i = 0; i < WIDE * WIDE * WIDE; i++) {
        values[i] = (float)random_unit(&random);
        for (int peak = 0; peak < 4; peak++) {
            const int x = i % WIDE - peaks[peak][0], y = i / WIDE % WIDE - peaks[peak][1],
                      z = i / WIDE / WIDE - peaks[peak][2];
            values[i] += (float)((12 + peak) * exp(-(x * x + y * y + z * z) / 18.0));
        }
    }
    const iso_field field = image_of(WIDE, WIDE, WIDE, values, ISO_FLOAT32);
    for (int round = 0; round < 9; round++) {
        iso_simplified_tree *tree =
            tree_of(&field, with(round % 5), (iso_simplify_options){round % 3, 0, 4}, 2);
        int found = 0;
        for (int peak = 0; peak < 4; peak++)
            found |=
                1 << tree->sample_branches[peaks[peak][0] + WIDE * (peaks[peak][1] + WIDE * peaks[peak][2])];
        assert_int_equal(found, 15);
        iso_simplified_tree_free(tree);
    }
}

enum { EDGE = 5, HYPER = EDGE * EDGE * EDGE * EDGE };

/* Freudenthal's triangulation: a step adds 1 along any set of axes. */
static iso_field graph_in_4d(const int32_t *values)
{
    static int64_t offsets[HYPER + 1];
    static int32_t neighbors[30 * HYPER];
    for (int vertex = 0, count = 0; vertex < HYPER; offsets[++vertex] = count)
        for (int step = -15; step <= 15; step++) {
            int other = vertex, sign = step < 0 ? -1 : 1;
            for (int axis = 0, stride = 1; axis < 4 && sign; axis++, stride *= EDGE)
                if (abs(step) >> axis & 1) {
                    other += sign * stride;
                    sign = vertex / stride % EDGE == (sign > 0 ? EDGE - 1 : 0) ? 0 : sign;
                }
            if (step && sign)
                neighbors[count++] = other;
        }
    return (iso_field){.kind = ISO_GRAPH,
                       .values = {values, ISO_INT32, HYPER},
                       .neighbor_offsets = offsets,
                       .neighbors = neighbors};
}

/* On a simply connected domain, the regions on both sides and the contours between them form a tree. */
static int count_contours(const iso_field *graph, const int32_t *values, int level)
{
    int stack[HYPER], regions = 0;
    bool seen[HYPER] = {false};
    for (int start = 0; start < HYPER; start++) {
        int size = !seen[start];
        regions += size;
        for (seen[stack[0] = start] = true; size > 0;) {
            const int vertex = stack[--size];
            for (int64_t i = graph->neighbor_offsets[vertex]; i < graph->neighbor_offsets[vertex + 1]; i++)
                if (!seen[graph->neighbors[i]] &&
                    (values[graph->neighbors[i]] >= level) == (values[start] >= level))
                    seen[stack[size++] = graph->neighbors[i]] = true;
        }
    }
    return regions - 1;
}

static void a_plain_graph_gives_the_tree_of_a_4d_grid(void **state)
{
    (void)state;
    static int32_t values[HYPER];
    uint64_t random = 4;
    for (int i = 0; i < HYPER; i++)
        values[i] = random_below(&random, 100);
    const iso_field graph = graph_in_4d(values);
    iso_simplified_tree *tree = tree_of(&graph, with(ISO_MARCHING_CUBES), KEEP_ALL, 2);
    assert_true(tree->arc_count > 40);
    for (int level = 1; level < 100; level++) {
        int spanning = 0;
        for (size_t arc = 0; arc < (size_t)tree->arc_count; arc++)
            spanning += tree->node_values[tree->arc_nodes[2 * arc]] < level &&
                        level <= tree->node_values[tree->arc_nodes[2 * arc + 1]];
        assert_int_equal(spanning, count_contours(&graph, values, level));
    }
    iso_simplified_tree_free(tree);
    assert_refused(&graph, (iso_tree_options){.boundary = ISO_CLOSED}, ISO_INVALID_INPUT, "no boundary");
}

static void unusable_fields_are_refused(void **state)
{
    (void)state;
    static const uint8_t few[8];
    iso_field field = image_of(2048, 1024, 1024, few, ISO_UINT8);
    assert_refused(&field, with(ISO_MARCHING_CUBES), ISO_TOO_LARGE, "2147483648 points");
    field = image_of(1024, 1024, 512, few, ISO_UINT8);
    assert_refused(&field, with(ISO_FACE_CENTERED), ISO_TOO_LARGE, "interpolant");
    field = image_of(2, 2, 2, few, ISO_UINT8);
    assert_refused(&field, with(7), ISO_INVALID_INPUT, "unknown");
    assert_refused(&field, (iso_tree_options){.type = 3}, ISO_INVALID_INPUT, "unknown");
    assert_refused(&field, (iso_tree_options){.exact_volumes = true}, ISO_INVALID_INPUT, "Six Tetrahedra");
    field.values.count = 7;
    assert_refused(&field, with(ISO_MARCHING_CUBES), ISO_INVALID_INPUT, "7 values where it needs 8");
    field = (iso_field){.kind = ISO_GRAPH,
                        .values = {few, ISO_UINT8, 1},
                        .neighbor_offsets = (int64_t[]){0, 1},
                        .neighbors = (int32_t[]){1}};
    assert_refused(&field, with(ISO_MARCHING_CUBES), ISO_INVALID_INPUT, "neighbours of vertex 0");
}

static void unusable_cells_are_refused(void **state)
{
    (void)state;
    static const float points[12] = {0};
    static const struct {
        uint8_t type;
        int32_t end, entries[5];
        const char *words;
    } cases[] = {{ISO_CELL_POLY_VERTEX, 4, {0, 1, 2, 3}, "Delaunay"},
                 {24, 4, {0, 1, 2, 3}, "Tessellate"},
                 {ISO_CELL_TRIANGLE, 3, {0, 1, 4}, "does not exist"},
                 {ISO_CELL_HEXAHEDRON, 4, {0}, "wrong number"},
                 {ISO_CELL_POLYGON, 6, {0, 1, 2, 3}, "wrong number"},
                 {ISO_CELL_POLYHEDRON, 5, {2, 3, 0, 1, 2}, "wrong"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const iso_cells cells = {{points, ISO_FLOAT32, 12},
                                 {(int32_t[]){0, cases[i].end}, ISO_INT32, 2},
                                 {cases[i].entries, ISO_INT32, 5},
                                 &cases[i].type};
        iso_context context = iso_default_context();
        iso_simplices *simplices;
        assert_int_equal(iso_simplices_build(&cells, &context, &simplices), ISO_INVALID_INPUT);
        assert_non_null(strstr(context.message, cases[i].words));
    }
}

/* A cube of a lattice as a voxel, a hexahedron, two wedges or a polyhedron. Corners count as a voxel's. */
static const struct {
    uint8_t type, count, size;
    int8_t entries[31]; /* negative ones are counts */
} fillings[] = {{ISO_CELL_VOXEL, 1, 8, {0, 1, 2, 3, 4, 5, 6, 7}},
                {ISO_CELL_HEXAHEDRON, 1, 8, {0, 1, 3, 2, 4, 5, 7, 6}},
                {ISO_CELL_POLYHEDRON, 1, 31, {-6, -4, 0, 1, 3, 2,  -4, 4, 5, 7, 6,  -4, 0, 1, 5, 4,
                                              -4, 2,  3, 7, 6, -4, 0,  2, 6, 4, -4, 1,  3, 7, 5}},
                {ISO_CELL_WEDGE, 2, 6, {0, 1, 3, 4, 5, 7, 0, 3, 2, 4, 7, 6}}};

static void neighbouring_cells_agree_on_their_faces(void **state)
{
    (void)state;
    int32_t ids[64] = {0}, offsets[55] = {0}, entries[27 * 31];
    float points[3 * 64];
    uint8_t types[54];
    uint64_t random = 5;
    for (int i = 1; i < 64; i++) {
        const int other = random_below(&random, i + 1);
        ids[i] = ids[other];
        ids[other] = i;
    }
    for (int i = 0; i < 3 * 64; i++)
        points[3 * ids[i / 3] + i % 3] = (float)(i / 3 >> 2 * (i % 3) & 3);
    int count = 0, used = 0;
    for (int cube = 0; cube < 27; cube++) {
        const int kind = cube % 3 == 1 ? 3 : random_below(&random, 3),
                  first = cube % 3 + 4 * (cube / 3 % 3) + 16 * (cube / 9);
        for (int i = 0; i < fillings[kind].count * fillings[kind].size; i++) {
            const int corner = (int)fillings[kind].entries[i];
            entries[used++] =
                corner < 0 ? -corner : ids[first + (corner & 1) + 2 * (corner & 2) + 4 * (corner & 4)];
            types[count] = fillings[kind].type;
            if ((i + 1) % fillings[kind].size == 0)
                offsets[++count] = used;
        }
    }
    const iso_cells cells = {
        {points, ISO_FLOAT32, 192}, {offsets, ISO_INT32, count + 1}, {entries, ISO_INT32, used}, types};
    iso_context context = iso_default_context();
    iso_simplices *mesh;
    assert_ok(iso_simplices_build(&cells, &context, &mesh), &context);
    const iso_field field = {.kind = ISO_MESH, .values = {ids, ISO_INT32, 64}, .simplices = mesh};
    iso_complex complex;
    iso_outside outside;
    assert_ok(iso_complex_init(&complex, &field, ISO_MARCHING_CUBES, &context), &context);
    assert_ok(iso_outside_build(&complex, ISO_CLOSED, &context, &outside), &context);
    int open_faces = 0;
    for (int simplex = 0; simplex < mesh->count; simplex++)
        open_faces += __builtin_popcount(outside.open_faces[simplex]);
    assert_int_equal(open_faces, 6 * 9 * 2);
    iso_simplified_tree *tree = tree_of(&field, with(ISO_MARCHING_CUBES), KEEP_ALL, 1);
    assert_near(total_volume(tree), 27, 1e-12);
    iso_simplified_tree_free(tree);
    iso_outside_free(&outside);
    iso_simplices_free(mesh);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_constant_field_has_one_arc),
        cmocka_unit_test(an_empty_field_has_an_empty_tree),
        cmocka_unit_test(every_type_gives_the_same_tree),
        cmocka_unit_test(special_values_take_their_places_in_the_order),
        cmocka_unit_test(a_tree_can_be_a_million_arcs_deep),
        cmocka_unit_test(planted_peaks_outlast_noise),
        cmocka_unit_test(a_plain_graph_gives_the_tree_of_a_4d_grid),
        cmocka_unit_test(unusable_fields_are_refused),
        cmocka_unit_test(unusable_cells_are_refused),
        cmocka_unit_test(neighbouring_cells_agree_on_their_faces),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
