#include "support/allocation.h"
#include "support/surfaces.h"
#include "support/testing.h"

#include <isolith/curvature_lines.h>

#include <string.h>

static test_surface surface, other;

static iso_curvature_options options_for(int method)
{
    iso_curvature_options options = iso_curvature_default_options();
    options.method = (iso_curvature_method)method;
    return options;
}

static iso_curvature estimate(const iso_mesh *mesh, iso_curvature_options options, int threads)
{
    iso_context context = iso_default_context();
    context.threads = threads;
    iso_curvature result;
    assert_ok(iso_mesh_curvature(mesh, &options, &context, &result), &context);
    return result;
}

static void assert_same_bits(iso_curvature *a, iso_curvature *b)
{
    const size_t bytes = sizeof(float) * a->count;
    assert_memory_equal(a->maximum, b->maximum, bytes);
    assert_memory_equal(a->minimum, b->minimum, bytes);
    assert_memory_equal(a->maximum_direction, b->maximum_direction, 3 * bytes);
    assert_memory_equal(a->status, b->status, a->count);
    iso_curvature_free(b);
}

static double largest_error_on_torus(int method, int steps)
{
    make_torus(&surface, steps);
    iso_curvature result = estimate(&surface.mesh, options_for(method), 0);
    double largest = 0;
    for (int i = 0; i < result.count; i++) {
        const double cosine = cos(2 * M_PI * (i % steps) / steps);
        assert_int_equal(result.status[i], ISO_POINT_REGULAR);
        largest = fmax(largest,
                       fmax(fabs(result.maximum[i] - 1.0), fabs(result.minimum[i] - cosine / (3 + cosine))));
    }
    iso_curvature_free(&result);
    return largest;
}

static void all_but_taubin_converge_on_a_regular_torus(void **state)
{
    (void)state;
    for (int method = ISO_CURVATURE_AUTOMATIC; method <= ISO_CURVATURE_BEZIER; method++) {
        const double coarse = largest_error_on_torus(method, 20), fine = largest_error_on_torus(method, 40);
        assert_true(method == ISO_CURVATURE_TAUBIN ? fine < 0.6 : fine < 0.06 && fine < coarse / 3);
    }
}

static void a_soup_with_turned_faces_has_the_values_of_its_mesh(void **state)
{
    (void)state;
    make_torus(&surface, 16);
    make_soup(&surface, &other);
    for (int method = ISO_CURVATURE_AUTOMATIC; method <= ISO_CURVATURE_BEZIER; method++) {
        iso_curvature whole = estimate(&surface.mesh, options_for(method), 0),
                      soup = estimate(&other.mesh, options_for(method), 0);
        for (int corner = 0; corner < soup.count; corner++) {
            assert_near(soup.maximum[corner], whole.maximum[surface.triangles[corner]], 1e-3);
            assert_near(soup.minimum[corner], whole.minimum[surface.triangles[corner]], 1e-3);
        }
        iso_curvature_free(&whole);
        iso_curvature_free(&soup);
    }
}

static void threads_do_not_change_a_bit(void **state)
{
    (void)state;
    make_torus(&surface, 56);
    shake_points(&surface, surface.mesh.point_count / 2, 0.02, 1);
    const int methods[] = {ISO_CURVATURE_AUTOMATIC, ISO_CURVATURE_MEYER, ISO_CURVATURE_QUADRATIC};
    for (int i = 0; i < 3; i++) {
        iso_curvature one = estimate(&surface.mesh, options_for(methods[i]), 1);
        for (int threads = 2; threads <= 7; threads += 5) {
            iso_curvature many = estimate(&surface.mesh, options_for(methods[i]), threads);
            assert_same_bits(&one, &many);
        }
        iso_curvature_free(&one);
    }
}

static void assert_nan_only_with_a_reason(const iso_curvature *result)
{
    for (int64_t i = 0; i < result->count; i++) {
        const float *u = result->maximum_direction + 3 * i, *v = result->minimum_direction + 3 * i;
        assert_int_equal(isnan(result->mean[i]) != 0, result->shape_class[i] == ISO_SHAPE_UNDEFINED);
        if (isnan(result->mean[i])) {
            assert_int_not_equal(result->status[i], ISO_POINT_REGULAR);
            continue;
        }
        assert_true(result->status[i] <= ISO_POINT_BOUNDARY && result->maximum[i] >= result->minimum[i]);
        assert_near(result->shape_index[i], 0, 1);
        assert_near(u[0] * u[0] + u[1] * u[1] + u[2] * u[2], 1, 1e-4);
        assert_near(u[0] * v[0] + u[1] * v[1] + u[2] * v[2], 0, 1e-4);
    }
}

typedef struct drawing {
    const iso_mesh *mesh;
    const iso_curvature *curvature;
    double spacing;
} drawing;

static float first_arms[3 * MOST_SURFACE_POINTS], second_arms[3 * MOST_SURFACE_POINTS];
static uint8_t reliable[MOST_SURFACE_POINTS];

static iso_status smooth_field(const drawing *on, double anisotropy, iso_context *context)
{
    const iso_cross_field_options options = {.anisotropy = anisotropy};
    return iso_smooth_cross_field(on->mesh, on->curvature, &options, context,
                                  &(iso_cross_field){first_arms, second_arms, reliable});
}

static iso_status draw_everything(iso_context *context, void *data)
{
    const drawing *on = data;
    iso_lines lines = {0};
    iso_status status = smooth_field(on, 1, context);
    if (status == ISO_OK)
        status = iso_hatch(on->mesh, on->curvature, first_arms,
                           &(iso_hatching_options){on->spacing, true, true}, context, &lines);
    for (int64_t i = 0; i < 3 * lines.point_count; i++)
        assert_near(lines.points[i], 0, 5);
    iso_lines_free(&lines);
    if (status == ISO_OK)
        status = iso_find_ridges(on->mesh, on->curvature, false, 0, context, &lines);
    iso_lines_free(&lines);
    return status;
}

static void any_tangle_gives_values_or_reasons(void **state)
{
    (void)state;
    uint64_t seed = 6;
    for (int round = 0; round < 600; round++) {
        make_tangle(&surface, &seed);
        iso_curvature_options options = options_for(round % 8);
        options.neighborhood = (iso_neighborhood)random_below(&seed, 3);
        options.parametrization = (iso_parametrization)random_below(&seed, 3);
        options.radius = 3 * random_below(&seed, 2);
        iso_curvature result = estimate(&surface.mesh, options, 1);
        assert_nan_only_with_a_reason(&result);
        iso_context context = iso_default_context();
        context.threads = 1;
        assert_ok(draw_everything(&context, &(drawing){&surface.mesh, &result, 0.3}), &context);
        iso_curvature_free(&result);
    }
}

static void a_sampled_ball_is_round_and_the_same_on_any_threads(void **state)
{
    (void)state;
    make_sampled_ball(&surface, 24);
    iso_curvature one = estimate(&surface.mesh, iso_curvature_default_options(), 1);
    iso_curvature seven = estimate(&surface.mesh, iso_curvature_default_options(), 7);
    assert_same_bits(&one, &seven);
    for (int64_t i = 0; i < one.count; i++)
        assert_near(24 * one.mean[i], 1, 0.01);
    iso_curvature_free(&one);
}

static void the_cross_field_is_the_same_on_any_threads(void **state)
{
    (void)state;
    static float expected[3 * MOST_SURFACE_POINTS];
    make_torus(&surface, 56);
    iso_curvature curvature = estimate(&surface.mesh, options_for(ISO_CURVATURE_MEYER), 0);
    for (int threads = 1; threads <= 7; threads += 4 * threads - 3) {
        iso_context context = iso_default_context();
        context.threads = threads;
        assert_ok(smooth_field(&(drawing){&surface.mesh, &curvature, 0}, 2, &context), &context);
        if (threads == 1)
            memcpy(expected, first_arms, sizeof expected);
        else
            assert_memory_equal(expected, first_arms, sizeof expected);
    }
    iso_curvature_free(&curvature);
}

static iso_status estimate_and_inspect(iso_context *context, void *options)
{
    iso_curvature result;
    iso_curvature_patch patch = {0};
    iso_status status = iso_mesh_curvature(&other.mesh, options, context, &result);
    if (status == ISO_OK)
        status = iso_inspect_curvature(&other.mesh, options, &result, 50, context, &patch);
    if (status == ISO_OK)
        status = iso_mesh_gradient(&other.mesh, result.mean, context, first_arms);
    iso_curvature_patch_free(&patch);
    iso_curvature_free(&result);
    return status;
}

static iso_status filter_and_probe(iso_context *context, void *options)
{
    static const int16_t values[60] = {[27] = 100};
    const iso_grid grid = iso_unit_grid(5, 4, 3);
    const iso_array array = {values, ISO_INT16, 60};
    iso_curvature result;
    iso_status status = iso_volume_curvature(&grid, &array, options, context, &result);
    assert_nan_only_with_a_reason(&result);
    iso_curvature_free(&result);
    if (status == ISO_OK)
        status =
            iso_probe_curvature(&grid, &array, (double[]){4, 2.5, 0, 1, 1, -9}, 2, options, context, &result);
    iso_curvature_free(&result);
    return status;
}

static void assert_stops_cleanly(core_job job, void *data)
{
    assert_survives_each_failed_allocation(job, data);
    assert_stops_when_aborted(job, data);
}

static void failed_allocations_and_aborts_leak_nothing(void **state)
{
    (void)state;
    make_torus(&surface, 8);
    shake_points(&surface, 40, 0.25, 2);
    surface.mesh.triangle_count -= 5;
    make_soup(&surface, &other);
    iso_curvature_options options = iso_curvature_default_options();
    assert_stops_cleanly(estimate_and_inspect, &options);
    make_square_ring(&other, 12);
    assert_stops_cleanly(estimate_and_inspect, &options);
    make_sampled_ball(&other, 6);
    assert_stops_cleanly(estimate_and_inspect, &options);
    make_soup(&surface, &other);
    for (options.volume_method = ISO_VOLUME_GAUSSIAN; options.volume_method <= ISO_VOLUME_CURVE_FIT;
         options.volume_method++)
        assert_stops_cleanly(filter_and_probe, &options);
    options = options_for(ISO_CURVATURE_BEZIER);
    options.neighborhood = ISO_NEIGHBORHOOD_GEODESIC;
    options.parametrization = ISO_PARAMETRIZATION_HARMONIC;
    assert_stops_cleanly(estimate_and_inspect, &options);
    iso_curvature curvature = estimate(&surface.mesh, options_for(ISO_CURVATURE_NORMAL_FIT), 0);
    assert_stops_cleanly(draw_everything, &(drawing){&surface.mesh, &curvature, 1});
    iso_curvature_free(&curvature);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_but_taubin_converge_on_a_regular_torus),
        cmocka_unit_test(a_soup_with_turned_faces_has_the_values_of_its_mesh),
        cmocka_unit_test(threads_do_not_change_a_bit),
        cmocka_unit_test(any_tangle_gives_values_or_reasons),
        cmocka_unit_test(a_sampled_ball_is_round_and_the_same_on_any_threads),
        cmocka_unit_test(the_cross_field_is_the_same_on_any_threads),
        cmocka_unit_test(failed_allocations_and_aborts_leak_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
