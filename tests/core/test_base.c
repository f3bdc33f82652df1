#include "support/allocation.h"
#include "support/testing.h"

#include "base/context.h"
#include "base/memory.h"
#include "base/sort.h"
#include <isolith/array.h>
#include <isolith/grid.h>
#include <isolith/mesh.h>

#include <omp.h>

enum { MOST_KEYS = 100000 };

static void sorting_is_stable_on_any_number_of_threads(void **state)
{
    (void)state;
    static uint64_t original[MOST_KEYS], keys[MOST_KEYS];
    static int32_t items[MOST_KEYS];
    const int counts[] = {0, 1, 64, 65, 3000, MOST_KEYS};
    const uint64_t masks[] = {0, 7, UINT64_C(0xf0000000000000f0), UINT64_MAX};
    uint64_t seed = 1;
    for (int round = 0; round < 24; round++) {
        const int count = counts[round % 6];
        for (int i = 0; i < count; i++) {
            original[i] = keys[i] = random_bits(&seed) & masks[round / 6];
            items[i] = i;
        }
        iso_context context = iso_default_context();
        context.threads = 1 + random_below(&seed, 7);
        assert_ok(iso_sort_by_key(keys, items, count, &context), &context);
        for (int i = 0; i < count; i++) {
            require(keys[i] == original[items[i]]);
            require(i == 0 || keys[i - 1] < keys[i] || (keys[i - 1] == keys[i] && items[i - 1] < items[i]));
        }
    }
}

static void keys_order_as_numbers_do(void **state)
{
    (void)state;
    const double rising[] = {-INFINITY, -1e300, -1, -1e-320, 0, 1e-320, 2, INFINITY};
    for (int i = 1; i < 8; i++)
        assert_true(iso_key_of_double(rising[i - 1]) < iso_key_of_double(rising[i]));
    assert_true(iso_key_of_double(-0.0) == iso_key_of_double(0.0));
}

static iso_status sort_job(iso_context *context, void *data)
{
    (void)data;
    uint64_t keys[100];
    int32_t items[100] = {0};
    for (int i = 0; i < 100; i++)
        keys[i] = 100 - i;
    return iso_sort_by_key(keys, items, 100, context);
}

static void failed_allocations_become_a_status(void **state)
{
    (void)state;
    assert_survives_each_failed_allocation(sort_job, NULL);
    iso_context context = iso_default_context();
    assert_null(iso_alloc(&context, INT64_MAX / 2, 8));
    assert_null(iso_alloc_zeroed(&context, -1, 1));
    assert_non_null(strstr(context.message, "Out of memory"));
}

static void the_range_skips_what_is_not_finite(void **state)
{
    (void)state;
    float values[5000] = {NAN, -INFINITY, INFINITY};
    values[2500] = -3;
    values[4999] = 7;
    const iso_context context = iso_default_context();
    double range[2];
    assert_true(iso_array_range(&(iso_array){values, ISO_FLOAT32, 5000}, &context, range));
    assert_true(range[0] == -3 && range[1] == 7);
    assert_false(iso_array_range(&(iso_array){values, ISO_FLOAT32, 3}, &context, range));
}

static void the_inverse_undoes_a_skewed_mirrored_grid(void **state)
{
    (void)state;
    iso_grid grid = {{4, 5, 6}, {10, 20, 30}, {{-2, 0, 0}, {1, 3, 0}, {0, 1, 0.5}}};
    iso_context context = iso_default_context();
    assert_ok(iso_grid_check(&grid, &context), &context);
    assert_near(iso_grid_determinant(&grid), -3, 1e-15);
    double position[3], inverse[3][3];
    iso_grid_position(&grid, 1, 2, 3, position);
    iso_grid_inverse(&grid, inverse);
    for (int row = 0; row < 3; row++) {
        double index = 0;
        for (int axis = 0; axis < 3; axis++)
            index += inverse[row][axis] * (position[axis] - grid.origin[axis]);
        assert_near(index, row + 1, 1e-12);
    }
    grid.step[2][2] = 0;
    assert_int_equal(iso_grid_check(&grid, &context), ISO_INVALID_INPUT);
    grid = iso_unit_grid(INT32_MAX, INT32_MAX, INT32_MAX);
    assert_true(iso_grid_count(&grid) == INT64_MAX);
}

static void broken_meshes_are_refused(void **state)
{
    (void)state;
    const double points[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, NAN, 0, 0};
    int32_t triangle[] = {0, 1, 2};
    const iso_mesh mesh = {points, triangle, 4, 1};
    iso_context context = iso_default_context();
    assert_ok(iso_mesh_check(&mesh, &context), &context);
    for (triangle[2] = 3; triangle[2] <= 4; triangle[2]++)
        assert_int_equal(iso_mesh_check(&mesh, &context), ISO_INVALID_INPUT);
}

static bool record(void *user, double fraction)
{
    *(double *)user += fraction + 100 * omp_get_thread_num();
    return true;
}

static void progress_is_staged_and_stays_on_the_callers_thread(void **state)
{
    (void)state;
    double sum = 0;
    iso_context context = iso_default_context();
    context.progress = record;
    context.user = &sum;
    iso_enter_stage(&context, iso_current_stage(&context), 0.5, 1);
    iso_enter_stage(&context, iso_current_stage(&context), 0, 0.5);
#pragma omp parallel num_threads(4)
    iso_progress(&context, 0.5);
    assert_near(sum, 0.625, 0);
}

static void a_warning_is_kept_once(void **state)
{
    (void)state;
    iso_context context = iso_default_context();
    for (int i = 0; i < 4; i++)
        iso_warn(&context, "Warning %d.", i % 2);
    assert_string_equal(context.warning, "Warning 0.\nWarning 1.");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sorting_is_stable_on_any_number_of_threads),
        cmocka_unit_test(keys_order_as_numbers_do),
        cmocka_unit_test(failed_allocations_become_a_status),
        cmocka_unit_test(the_range_skips_what_is_not_finite),
        cmocka_unit_test(the_inverse_undoes_a_skewed_mirrored_grid),
        cmocka_unit_test(broken_meshes_are_refused),
        cmocka_unit_test(progress_is_staged_and_stays_on_the_callers_thread),
        cmocka_unit_test(a_warning_is_kept_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
