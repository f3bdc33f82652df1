/* Threads, memory, abort, and stored trees. */
#include "support/allocation.h"
#include "support/scenes.h"
#include "support/trees.h"

#include "tree/seed.h"
#include "tree/stored.h"

static scene made;

#define assert_same_array(a, b, name, count)                                                                 \
    assert_memory_equal((a)->name, (b)->name, (size_t)(count) * sizeof *(a)->name)

/* The header's checksum covers the nodes, the arcs' ends and the seeds. */
static void assert_identical(const iso_simplified_tree *a, iso_simplified_tree *b, int64_t samples)
{
    assert_same_array(a, b, header, ISO_STORED_HEADER_SIZE);
    assert_same_array(a, b, arc_branches, a->arc_count);
    assert_same_array(a, b, arc_persistences, a->arc_count);
    assert_same_array(a, b, arc_volumes, a->arc_count);
    assert_same_array(a, b, arc_regular_vertices, a->arc_count);
    assert_same_array(a, b, sample_arcs, samples);
    assert_same_array(a, b, sample_branches, samples);
    iso_simplified_tree_free(b);
}

static void threads_do_not_change_the_result(void **state)
{
    (void)state;
    enum { COUNT = 61 * 53 * 47 };
    static float values[COUNT];
    uint64_t random = 1;
    for (int round = 0; round < 5; round++) {
        for (int i = 0; i < COUNT; i++) {
            const double value = 6 * sin(i % 61 * 0.2) * cos(i * 1e-4) + 2 * random_unit(&random);
            values[i] = (float)(round % 2 ? value : floor(fmax(value, 0)));
        }
        const iso_grid grid = iso_unit_grid(61, 53, (int[]){47, 8, 47, 10, 4}[round]);
        const iso_field field =
            iso_image_field(&grid, &(iso_array){values, ISO_FLOAT32, iso_grid_count(&grid)});
        const iso_tree_options options = {round == 3 ? ISO_SPLIT_TREE : ISO_CONTOUR_TREE, round, round % 2,
                                          round == 1};
        const iso_simplify_options pruning = {round % 3, 0, round < 2 ? 0 : 300};
        iso_simplified_tree *tree = tree_of(&field, options, pruning, 1);
        assert_true(tree->arc_count > 300);
        assert_identical(tree, tree_of(&field, options, pruning, 2), field.values.count);
        assert_identical(tree, tree_of(&field, options, pruning, 7), field.values.count);
        iso_simplified_tree_free(tree);
    }
}

static iso_status whole_job(iso_context *context, void *data)
{
    (void)data;
    iso_field field = made.field;
    iso_simplices *simplices = NULL;
    iso_simplified_tree *tree = NULL;
    const iso_cells cells = scene_cells(&made);
    iso_status status = field.kind == ISO_MESH ? iso_simplices_build(&cells, context, &simplices) : ISO_OK;
    field.simplices = simplices;
    if (status == ISO_OK)
        status = try_tree(&field, made.options, (iso_simplify_options){ISO_VOLUME, 0, 3}, context, &tree);
    if (tree) {
        iso_array arrays[ISO_STORED_ARRAYS];
        iso_stored_tree stored;
        iso_simplified_tree_arrays(tree, arrays);
        status = iso_stored_tree_open(arrays, context, &stored);
    }
    iso_simplified_tree_free(tree);
    iso_simplices_free(simplices);
    return status;
}

static void failed_allocations_and_aborts_leak_nothing(void **state)
{
    (void)state;
    uint64_t random = 2;
    for (int round = 0; round < 4; round++) {
        const iso_tree_options options = {
            ISO_CONTOUR_TREE, round == 1 ? ISO_BODY_CENTERED : ISO_SIX_TETRAHEDRA, round<3, round> 0};
        if (round < 2)
            make_grid_scene(&made, (int[3]){5, 5, 6}, options, 50, &random);
        else
            make_mesh_scene(&made, (int[3]){4, 4, 4}, options, round == 2 ? 50 : 1, round == 2 ? 0 : 0.1,
                            &random);
        /* Around the holes of the last mesh, a slope makes no loop, but that takes the second proof. */
        for (size_t i = 0; i < (size_t)made.sample_count && round == 3; i++)
            made.samples[i] =
                made.points[3 * i] + 0.3 * made.points[3 * i + 1] + 0.07 * made.points[3 * i + 2];
        assert_survives_each_failed_allocation(whole_job, NULL);
        assert_stops_when_aborted(whole_job, NULL);
        free_scene_mesh(&made);
    }
}

static iso_status open_and_fit(const iso_array *arrays, iso_context *context, iso_stored_tree *stored)
{
    const iso_status status = iso_stored_tree_open(arrays, context, stored);
    return status == ISO_OK ? iso_stored_tree_fits(stored, &made.field, context) : status;
}

static void any_change_to_a_stored_tree_or_its_field_is_noticed(void **state)
{
    (void)state;
    uint64_t random = 3;
    make_grid_scene(&made, (int[3]){5, 4, 6}, iso_tree_default_options(), 20, &random);
    iso_simplified_tree *tree = tree_of(&made.field, made.options, KEEP_ALL, 1);
    iso_context context = iso_default_context();
    iso_array arrays[ISO_STORED_ARRAYS];
    iso_stored_tree stored;
    iso_simplified_tree_arrays(tree, arrays);
    for (int round = 0; round < 3000; round++) {
        const iso_array array = round % 8 < ISO_STORED_ARRAYS ? arrays[round % 8] : made.field.values;
        uint8_t *byte = (uint8_t *)array.data +
                        random_below(&random, (int)(array.count * (int64_t)iso_type_size(array.type)));
        const uint8_t flip = (uint8_t)(1 << random_below(&random, 7));
        *byte ^= flip;
        assert_int_equal(open_and_fit(arrays, &context, &stored), ISO_INVALID_INPUT);
        *byte ^= flip;
    }
    for (int i = 0; i < ISO_STORED_ARRAYS; i++) {
        arrays[i].count--;
        assert_int_equal(iso_stored_tree_open(arrays, &context, &stored), ISO_INVALID_INPUT);
        arrays[i].count++;
    }
    assert_ok(open_and_fit(arrays, &context, &stored), &context);
    made.field.grid = iso_unit_grid(4, 5, 6);
    assert_int_equal(open_and_fit(arrays, &context, &stored), ISO_INVALID_INPUT);
    assert_non_null(strstr(context.message, "no longer fits"));
    tree->header[ISO_HEADER_VERSION]++;
    assert_int_equal(iso_stored_tree_open(arrays, &context, &stored), ISO_INVALID_INPUT);
    assert_non_null(strstr(context.message, "version 2"));
    iso_simplified_tree_free(tree);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_do_not_change_the_result),
        cmocka_unit_test(failed_allocations_and_aborts_leak_nothing),
        cmocka_unit_test(any_change_to_a_stored_tree_or_its_field_is_noticed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
