/* Whole level sets without a tree: their topology by brute force, their geometry against analytic shapes. */
#include "base/sets.h"
#include "base/types.h"
#include "contour/space.h"
#include "support/allocation.h"
#include "support/contour_checks.h"
#include "support/testing.h"

#include <float.h>
#include <string.h>

static const double pi = 3.14159265358979323846;

static bool are_joined(const int step[3], bool solid, iso_interpolant interpolant)
{
    const int length = abs(step[0]) + abs(step[1]) + abs(step[2]);
    if (interpolant == ISO_SIX_TETRAHEDRA)
        return abs(step[0] + step[1] + step[2]) == length;
    return length <= (solid ? 1 : 2);
}

/* In a box, each contour adds one region. The last member stands for the outside. */
static int count_regions(const scene *data, double level, iso_interpolant interpolant, bool closed)
{
    const int64_t *size = data->field.grid.size;
    const int32_t count = (int32_t)data->field.values.count;
    int32_t parent[256] = {0};
    iso_sets_reset(parent, count + 1);
    for (int32_t a = 0; a < count; a++)
        for (int way = 0; way < 27; way++) {
            const int step[3] = {way % 3 - 1, way / 3 % 3 - 1, way / 9 - 1};
            const int64_t x = a % size[0] + step[0], y = a / size[0] % size[1] + step[1],
                          z = a / size[0] / size[1] + step[2];
            const bool inside = x >= 0 && y >= 0 && z >= 0 && x < size[0] && y < size[1] && z < size[2];
            const int32_t b = inside ? (int32_t)(x + size[0] * (y + size[1] * z)) : count;
            const bool solid = data->values[a] >= level;
            if ((inside || closed) && solid == (inside && data->values[b] >= level) &&
                are_joined(step, solid, interpolant))
                iso_sets_join(parent, a, b);
        }
    int regions = 0;
    for (int32_t a = 0; a < count + closed; a++)
        regions += parent[a] == a;
    return regions;
}

static double solid_volume(const iso_contours *contours)
{
    double volume = 0;
    for (int32_t i = 0; i < contours->contour_count; i++)
        volume += contours->contours[i].enclosed_volume * (contours->contours[i].cavity ? -1 : 1);
    return volume;
}

static void random_fields_give_manifolds_between_their_regions(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 1200; trial++) {
        const iso_field_kind kind = trial % SCENE_KINDS;
        const iso_interpolant interpolant = trial % SCENE_INTERPOLANTS;
        const bool closed = random_below(&seed, 2);
        scene data = make_random_scene(&seed, kind, 4);
        data.values[0] = 3;
        data.values[1] = 0;
        if (trial % 3 == 0)
            data.values[2] =
                (const double[]){NAN, INFINITY, -INFINITY, DBL_MAX, -DBL_MAX}[random_below(&seed, 5)];
        const double level = 1 + 0.5 * random_below(&seed, 5);
        iso_contours *contours = extract_contours(&data, NULL, options_at(&level, interpolant, closed));
        assert_well_formed(contours);
        for (int32_t i = 0; i < contours->contour_count && closed; i++)
            assert_true(contours->contours[i].closed);
        if (closed && contours->cell_size == 3)
            assert_true(solid_volume(contours) > 0);
        if (contours->cell_size == 3 && kind != ISO_MESH && interpolant <= ISO_SIX_TETRAHEDRA)
            assert_int_equal(contours->contour_count, count_regions(&data, level, interpolant, closed) - 1);
        iso_contours_free(contours);
        free_scene(&data);
    }
}

static double ball(iso_vec3 at)
{
    return 100 - iso_dot(at, at);
}

/* About 26 across and centred on the origin. Unless it is to be rectilinear, it is skewed too. */
static iso_grid grid_around_origin(iso_field_kind kind, bool mirrored, int64_t layers)
{
    iso_grid grid = iso_unit_grid(28, 22, layers);
    const double skew = kind == ISO_RECTILINEAR ? 0 : 0.2;
    memcpy(grid.step, (const double[3][3]){{mirrored ? -1 : 1, skew, 0}, {-skew, 1.3, 0}, {skew, 0, 1.1}},
           sizeof grid.step);
    double centre[3];
    iso_grid_position(&grid, 13.4, 10.6, (double)(layers - 1) / 2, centre);
    iso_store3(grid.origin, 0, iso_scale(iso_load3(centre, 0), -1));
    return grid;
}

static void assert_normals_point_away(const iso_contours *contours, double tolerance)
{
    for (int64_t i = 0; i < contours->point_count; i++) {
        const iso_vec3 normal = {contours->normals[3 * i], contours->normals[3 * i + 1],
                                 contours->normals[3 * i + 2]};
        assert_near(iso_length(iso_sub(normal, iso_unit(iso_load3(contours->points, i)))), 0, tolerance);
    }
}

static void a_ball_has_its_area_volume_and_normals_on_any_grid(void **state)
{
    (void)state;
    const double level = 19, radius = 9;
    for (int trial = 0; trial < SCENE_KINDS * SCENE_INTERPOLANTS; trial++) {
        const iso_field_kind kind = trial % SCENE_KINDS;
        const bool flat = trial % 3 == 2;
        scene data = make_scene(kind, grid_around_origin(kind, trial / SCENE_KINDS % 2, flat ? 1 : 24));
        paint_scene(&data, ball);
        iso_contours *contours =
            extract_contours(&data, NULL, options_at(&level, trial % SCENE_INTERPOLANTS, ISO_OPEN));
        assert_int_equal(contours->contour_count, 1);
        const iso_contour *row = contours->contours;
        assert_true(row->closed && !row->cavity && row->genus == 0);
        assert_near(row->area / (flat ? 2 * pi * radius : 4 * pi * pow(radius, 2)), 1, 0.02);
        assert_near(row->enclosed_volume / (flat ? pi * pow(radius, 2) : 4 * pi * pow(radius, 3) / 3), 1,
                    0.03);
        assert_normals_point_away(contours, kind == ISO_MESH ? 0.02 : 1e-6);
        iso_contours_free(contours);
        free_scene(&data);
    }
}

static double hollow_ring(iso_vec3 at)
{
    return -fabs(hypot(hypot(at.x, at.y) - 7, at.z) - 3);
}

static void a_hollow_ring_has_two_tori_and_one_is_a_cavity(void **state)
{
    (void)state;
    scene data = make_scene(ISO_IMAGE, grid_around_origin(ISO_IMAGE, true, 14));
    paint_scene(&data, hollow_ring);
    const double level = -1.2;
    iso_contours *contours = extract_contours(&data, NULL, options_at(&level, ISO_MARCHING_CUBES, ISO_OPEN));
    assert_int_equal(contours->contour_count, 2);
    for (int i = 0; i < 2; i++) {
        assert_true(contours->contours[i].genus == 1 && contours->contours[i].cavity == i);
        assert_near(contours->contours[i].enclosed_volume / (2 * pi * pi * 7 * pow(i ? 1.8 : 4.2, 2)), 1,
                    0.1);
    }
    iso_contours_free(contours);
    free_scene(&data);
}

static double height(iso_vec3 at)
{
    return at.z;
}

static void caps_close_a_slab_on_the_boundary(void **state)
{
    (void)state;
    for (int trial = 0; trial < SCENE_KINDS * SCENE_INTERPOLANTS; trial++) {
        scene data = make_scene(trial % SCENE_KINDS, iso_unit_grid(4, 5, 6));
        paint_scene(&data, height);
        const double levels[] = {-0.1, 0, 2, 2.25, 5.1, 2};
        iso_contour_options options = options_at(levels, trial % SCENE_INTERPOLANTS, ISO_CLOSED);
        options.isovalue_count = 6;
        iso_contours *contours = extract_contours(&data, NULL, options);
        assert_int_equal(contours->contour_count, 3);
        for (int i = 0; i < 3; i++) {
            assert_near(contours->contours[i].enclosed_volume, 12 * (5 - levels[i + 1]), 1e-3);
            assert_near(contours->contours[i].area, 24 + 14 * (5 - levels[i + 1]), 1e-3);
        }
        for (int64_t i = 0; i < contours->point_count; i++) {
            const double *at = contours->points + 3 * i;
            if (at[2] > 4.99 && at[0] > 0.1 && at[0] < 2.9 && at[1] > 0.1 && at[1] < 3.9)
                assert_near(contours->normals[3 * i + 2], 1, 1e-6);
        }
        iso_contours_free(contours);
        free_scene(&data);
    }
}

static void every_type_gives_the_same_surface(void **state)
{
    (void)state;
    uint64_t seed = 2;
    scene data = make_scene(ISO_IMAGE, iso_unit_grid(70, 5, 4));
    for (int i = 0; i < 1400; i++)
        data.values[i] = random_below(&seed, 128);
    const double levels[] = {-1e300, 0.5, 64, nextafter(64, 65), 127, 127.5, 300, 1e300};
    iso_contour_options options = options_at(levels, ISO_MARCHING_CUBES, ISO_CLOSED);
    options.isovalue_count = 8;
    iso_contours *expected = extract_contours(&data, NULL, options);
    void *typed = malloc(1400 * sizeof(double));
    require(typed);
    for (iso_type wanted = ISO_INT8; wanted < ISO_FLOAT64; wanted++) {
#define CONVERT(name, type)                                                                                  \
    for (int i = 0; i < 1400 && wanted == (name); i++)                                                       \
        ((type *)typed)[i] = (type)data.values[i];
        ISO_EACH_TYPE(CONVERT)
        data.field.values = (iso_array){typed, wanted, 1400};
        iso_contours *contours = extract_contours(&data, NULL, options);
        assert_same_contours(contours, expected);
        iso_contours_free(contours);
    }
    free(typed);
    iso_contours_free(expected);
    free_scene(&data);
}

static void a_row_gives_points_and_a_voxel_nothing(void **state)
{
    (void)state;
    scene data = make_scene(ISO_IMAGE, iso_unit_grid(1, 5, 1));
    data.values[2] = 4;
    const double level = 1;
    iso_contours *open = extract_contours(&data, NULL, options_at(&level, ISO_SIX_TETRAHEDRA, ISO_OPEN));
    iso_contours *closed = extract_contours(&data, NULL, options_at(&level, ISO_SIX_TETRAHEDRA, ISO_CLOSED));
    assert_well_formed(open);
    assert_well_formed(closed);
    assert_true(open->cell_size == 1 && open->contour_count == 2 && closed->contour_count == 1);
    assert_true(open->points[1] == 1.25 && open->points[4] == 2.75 && open->normals[1] == -1);
    iso_contours_free(open);
    iso_contours_free(closed);
    free_scene(&data);
    data = make_scene(ISO_IMAGE, iso_unit_grid(1, 1, 1));
    closed = extract_contours(&data, NULL, options_at(NULL, ISO_MARCHING_CUBES, ISO_CLOSED));
    assert_int_equal(closed->contour_count, 0);
    iso_contours_free(closed);
    free_scene(&data);
}

static void threads_do_not_change_a_bit(void **state)
{
    (void)state;
    uint64_t seed = 3;
    scene data = make_scene(ISO_IMAGE, iso_unit_grid(67, 50, 41));
    for (int64_t i = 0; i < data.field.values.count; i++)
        data.values[i] = sin(data.points[3 * i] / 3) + cos(data.points[3 * i + 1] / 2) + random_unit(&seed);
    const double level = 2;
    for (iso_interpolant interpolant = ISO_MARCHING_CUBES; interpolant <= ISO_SIX_TETRAHEDRA; interpolant++) {
        const iso_contour_options options = options_at(&level, interpolant, ISO_OPEN);
        iso_contours *results[3];
        for (int i = 0; i < 3; i++) {
            iso_context context = iso_default_context();
            context.threads = (const int[]){1, 2, 7}[i];
            assert_ok(iso_contours_extract(&data.field, NULL, &options, &context, &results[i]), &context);
            assert_same_contours(results[0], results[i]);
        }
        assert_true(results[0]->cell_count > 50000 && results[0]->contour_count > 10);
        if (interpolant == ISO_MARCHING_CUBES)
            assert_well_formed(results[2]);
        for (int i = 0; i < 3; i++)
            iso_contours_free(results[i]);
    }
    free_scene(&data);
}

static void a_stride_contours_the_subsample_and_sources_give_each_point(void **state)
{
    (void)state;
    for (int trial = 0; trial < 3 * SCENE_INTERPOLANTS; trial++) {
        iso_grid grid = grid_around_origin(trial % 3, false, 24);
        scene fine = make_scene(trial % 3, grid);
        for (int axis = 0; axis < 3; axis++) {
            grid.size[axis] = (grid.size[axis] + 3) / 4;
            iso_store3(grid.step[axis], 0, iso_scale(iso_load3(grid.step[axis], 0), 4));
        }
        scene coarse = make_scene(trial % 3, grid);
        paint_scene(&fine, ball);
        paint_scene(&coarse, ball);
        const double level = 19;
        iso_contour_options options = options_at(&level, trial % SCENE_INTERPOLANTS, ISO_OPEN);
        iso_contours *expected = extract_contours(&coarse, NULL, options);
        options.stride = 4;
        options.sources = true;
        iso_contours *contours = extract_contours(&fine, NULL, options);
        assert_same_contours(contours, expected);
        assert_true(contours->point_count > 50);
        for (int64_t point = 0, slot = 0; point < contours->point_count; point++) {
            iso_vec3 rest = iso_load3(contours->points, point);
            for (int i = 0; i < contours->source_count; i++, slot++)
                rest = iso_add_scaled(rest, iso_load3(fine.points, contours->source_samples[slot]),
                                      -contours->source_weights[slot]);
            assert_near(iso_length(rest), 0, 1e-12);
        }
        iso_contours_free(contours);
        iso_contours_free(expected);
        free_scene(&fine);
        free_scene(&coarse);
    }
}

static int32_t facets_in_box(iso_space space, const int32_t first[3], const int32_t end[3],
                             const iso_sheet *whole)
{
    iso_context context = iso_default_context();
    iso_sheet swept, followed;
    bool finished;
    iso_space_restrict(&space, first, end);
    assert_ok(iso_sweep(&space, 1.5, &context, &swept), &context);
    assert_ok(
        iso_follow(&space, 1.5, whole->edges, whole->point_count, INT32_MAX, &context, &followed, &finished),
        &context);
    const int32_t count = swept.facet_count;
    require(finished && followed.facet_count == count && followed.point_count == swept.point_count);
    assert_memory_equal(swept.corners, followed.corners, (size_t)count * swept.facet_size * sizeof(int32_t));
    for (int32_t point = 0; point < swept.point_count; point++)
        assert_true(iso_piece_at(whole, swept.edges[point]) >= 0);
    iso_free_sheet(&swept);
    iso_free_sheet(&followed);
    return count;
}

static void two_boxes_of_cells_make_up_the_whole(void **state)
{
    (void)state;
    uint64_t seed = 4;
    for (int trial = 0; trial < 150; trial++) {
        scene data = make_random_scene(&seed, ISO_IMAGE, 4);
        iso_context context = iso_default_context();
        iso_space space;
        iso_sheet whole;
        assert_ok(iso_space_init(&space, &data.field, trial % SCENE_INTERPOLANTS, trial % 2, &context),
                  &context);
        assert_ok(iso_sweep(&space, 1.5, &context, &whole), &context);
        const int axis = random_below(&seed, space.complex.dimension);
        int32_t first[3] = {0, 0, 0}, end[3] = {space.end_cell[0], space.end_cell[1], space.end_cell[2]};
        first[axis] = end[axis] /= 2;
        if (first[axis] > 0)
            assert_int_equal(facets_in_box(space, space.first_cell, end, &whole) +
                                 facets_in_box(space, first, space.end_cell, &whole),
                             whole.facet_count);
        iso_free_sheet(&whole);
        free_scene(&data);
    }
}

static void the_spectrum_of_a_ramp_is_exact(void **state)
{
    (void)state;
    for (int trial = 0; trial < 2 * SCENE_KINDS * SCENE_INTERPOLANTS; trial++) {
        const bool flat = trial >= SCENE_KINDS * SCENE_INTERPOLANTS;
        scene data = make_scene(trial % SCENE_KINDS, iso_unit_grid(4, flat ? 1 : 5, 6));
        paint_scene(&data, height);
        const iso_contour_options options = options_at(NULL, trial % SCENE_INTERPOLANTS, ISO_OPEN);
        iso_context context = iso_default_context();
        iso_spectrum_row rows[4];
        assert_ok(iso_contour_spectrum(&data.field, NULL, &options, 4, &context, rows), &context);
        for (int i = 0; i < 4; i++) {
            assert_true(rows[i].contours == 1 && rows[i].isovalue == 1.25 * (i + 0.5));
            assert_near(rows[i].area, flat ? 3 : 12, 1e-12);
            assert_near(rows[i].enclosed_volume, (flat ? 3 : 12) * (5 - rows[i].isovalue), 1e-3);
        }
        free_scene(&data);
    }
}

static iso_status preview_and_spectrum(iso_context *context, void *data)
{
    const double level = 19, point[3] = {1, 2, 3};
    iso_status status = ISO_OK;
    for (int trial = 0; trial < 2 && status == ISO_OK; trial++) {
        iso_contour_options options = options_at(&level, trial, ISO_CLOSED);
        options.mode = trial ? ISO_SEED_LEVEL : ISO_SEED_POINTS;
        options.seed_points = point;
        options.seed_point_count = 1;
        options.stride = 8;
        options.sources = true;
        iso_contours *contours;
        status = iso_contours_extract(data, NULL, &options, context, &contours);
        iso_contours_free(contours);
        iso_spectrum_row row;
        if (status == ISO_OK && !trial)
            status = iso_contour_spectrum(data, NULL, &options, 1, context, &row);
    }
    return status;
}

static void failure_and_abort_leak_nothing(void **state)
{
    (void)state;
    scene data = make_scene(ISO_RECTILINEAR, grid_around_origin(ISO_RECTILINEAR, false, 24));
    paint_scene(&data, ball);
    assert_survives_each_failed_allocation(preview_and_spectrum, &data.field);
    assert_stops_when_aborted(preview_and_spectrum, &data.field);
    free_scene(&data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_fields_give_manifolds_between_their_regions),
        cmocka_unit_test(a_ball_has_its_area_volume_and_normals_on_any_grid),
        cmocka_unit_test(a_hollow_ring_has_two_tori_and_one_is_a_cavity),
        cmocka_unit_test(caps_close_a_slab_on_the_boundary),
        cmocka_unit_test(every_type_gives_the_same_surface),
        cmocka_unit_test(a_row_gives_points_and_a_voxel_nothing),
        cmocka_unit_test(threads_do_not_change_a_bit),
        cmocka_unit_test(a_stride_contours_the_subsample_and_sources_give_each_point),
        cmocka_unit_test(two_boxes_of_cells_make_up_the_whole),
        cmocka_unit_test(the_spectrum_of_a_ramp_is_exact),
        cmocka_unit_test(failure_and_abort_leak_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
