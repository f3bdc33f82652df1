/* Contours chosen by arcs, leaves and seed points, against the whole level set. */
#include "support/allocation.h"
#include "support/contour_checks.h"
#include "support/testing.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct grown {
    iso_simplified_tree *simplified;
    iso_stored_tree stored;
} grown;

static grown grow_tree(const scene *data, iso_tree_options options, int32_t branches)
{
    iso_context context = iso_default_context();
    iso_simplify_options pruning = iso_simplify_default_options();
    pruning.maximum_branches = branches;
    iso_tree *full;
    grown tree;
    iso_array arrays[ISO_STORED_ARRAYS];
    assert_ok(iso_tree_build(&data->field, &options, &context, &full), &context);
    assert_ok(iso_tree_simplify(full, &pruning, &context, &tree.simplified), &context);
    iso_tree_free(full);
    iso_simplified_tree_arrays(tree.simplified, arrays);
    assert_ok(iso_stored_tree_open(arrays, &context, &tree.stored), &context);
    return tree;
}

static int32_t list_spanning_arcs(const iso_stored_tree *tree, double level, int32_t *arcs)
{
    int32_t count = 0;
    for (int64_t arc = 0; arc < tree->arc_count; arc++)
        if (tree->node_values[tree->arc_nodes[2 * arc]] < level &&
            level <= tree->node_values[tree->arc_nodes[2 * arc + 1]])
            arcs[count++] = (int32_t)arc;
    return count;
}

static bool holds(const iso_contours *all, const iso_contours *some, int32_t index, bool on_same_arc)
{
    for (int32_t i = 0; i < all->contour_count; i++)
        if (is_same_contour(all, i, some, index) &&
            (!on_same_arc || all->contours[i].arc == some->contours[index].arc))
            return true;
    return false;
}

static void check_level_and_arcs(const scene *data, const iso_stored_tree *tree, double level)
{
    int32_t arcs[2048];
    iso_contour_options options = options_at(&level, tree->interpolant, tree->boundary);
    iso_contours *bare = extract_contours(data, NULL, options), *kept = extract_contours(data, tree, options);
    if (!tree->pruned)
        assert_same_contours(kept, bare);
    for (int32_t i = 0; i < kept->contour_count; i++)
        require(kept->contours[i].arc >= 0 && holds(bare, kept, i, false));
    options.mode = ISO_SEED_ARCS;
    options.arcs = arcs;
    options.arc_count = list_spanning_arcs(tree, level, arcs);
    require(tree->type == ISO_CONTOUR_TREE ? kept->contour_count == options.arc_count
                                           : kept->contour_count >= options.arc_count);
    iso_contours *chosen = extract_contours(data, tree, options);
    require(chosen->contour_count == kept->contour_count);
    for (int32_t i = 0; i < chosen->contour_count; i++)
        require(holds(kept, chosen, i, true) &&
                (tree->type != ISO_CONTOUR_TREE || chosen->contours[i].arc == arcs[i]));
    iso_contours_free(bare);
    iso_contours_free(kept);
    iso_contours_free(chosen);
}

static void every_arc_has_its_contour_of_the_level_set(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 600; trial++) {
        scene data = make_random_scene(&seed, trial % SCENE_KINDS, 6);
        data.values[0] = 5;
        data.values[1] = 0;
        if (trial % 7 == 0)
            data.values[2] = (const double[]){NAN, INFINITY, -INFINITY}[random_below(&seed, 3)];
        const iso_tree_options options = {
            .type = trial % 3, .interpolant = trial % SCENE_INTERPOLANTS, .boundary = random_below(&seed, 2)};
        const grown tree = grow_tree(&data, options, random_below(&seed, 2) ? 0 : 1 + random_below(&seed, 4));
        check_level_and_arcs(&data, &tree.stored, 0.5 + 0.5 * random_below(&seed, 10));
        iso_simplified_tree_free(tree.simplified);
        free_scene(&data);
    }
}

static void a_contour_too_large_to_follow_is_swept(void **state)
{
    (void)state;
    uint64_t seed = 2;
    scene data = make_scene(ISO_IMAGE, iso_unit_grid(20, 20, 20));
    for (int64_t i = 0; i < data.field.values.count; i++)
        data.values[i] = random_unit(&seed);
    const grown tree = grow_tree(&data, iso_tree_default_options(), 200);
    check_level_and_arcs(&data, &tree.stored, 0.6);
    iso_simplified_tree_free(tree.simplified);
    free_scene(&data);
}

/* Cones of height 8 and 3 on a floor at 0, and a pit of depth 2. */
static double two_peaks_and_a_pit(iso_vec3 at)
{
    const double high = 8 - 1.6 * iso_length(iso_sub(at, (iso_vec3){6, 6, 6}));
    const double low = 3 - 0.6 * iso_length(iso_sub(at, (iso_vec3){18, 6, 6}));
    const double pit = 2 - 0.4 * iso_length(iso_sub(at, (iso_vec3){30, 6, 6}));
    return fmax(high, 0) + fmax(low, 0) - fmax(pit, 0);
}

static scene make_peaks(iso_field_kind kind)
{
    scene data = make_scene(kind, iso_unit_grid(37, 13, 13));
    paint_scene(&data, two_peaks_and_a_pit);
    return data;
}

static void leaves_are_each_at_their_own_level(void **state)
{
    (void)state;
    scene data = make_peaks(ISO_IMAGE);
    const grown tree = grow_tree(&data, iso_tree_default_options(), 2);
    iso_contour_options options = iso_contour_default_options();
    options.mode = ISO_SEED_LEAVES;
    options.leaf_fraction = 0.25;
    iso_contours *contours = extract_contours(&data, &tree.stored, options);
    assert_int_equal(contours->contour_count, 2);
    for (int i = 0; i < 2; i++) {
        assert_near(contours->contours[i].isovalue, i ? 2 : 0.75, 1e-12);
        assert_near(contours->contours[i].enclosed_volume, 4.18879 * pow(3.75, 3), 12);
    }
    iso_contours_free(contours);
    options.leaf_type = ISO_MAXIMA_AND_MINIMA;
    for (int end = 0; end < 2; end++) {
        options.leaf_fraction = end;
        contours = extract_contours(&data, &tree.stored, options);
        assert_well_formed(contours);
        assert_int_equal(contours->contour_count, 3);
        iso_contours_free(contours);
    }
    iso_simplified_tree_free(tree.simplified);
    free_scene(&data);
}

/* The pages of the volume beyond the first peak are made unreadable. */
static void following_reads_only_near_the_contour(void **state)
{
    (void)state;
    scene data = make_scene(ISO_IMAGE, iso_unit_grid(13, 13, 400));
    paint_scene(&data, two_peaks_and_a_pit);
    const size_t page = (size_t)sysconf(_SC_PAGESIZE),
                 bytes = (size_t)data.field.values.count * sizeof(double);
    const size_t readable = (bytes / 25 / page + 1) * page;
    char *guarded = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    require(guarded != MAP_FAILED);
    memcpy(guarded, data.values, bytes);
    require(mprotect(guarded + readable, bytes - readable, PROT_NONE) == 0);
    for (iso_interpolant interpolant = ISO_MARCHING_CUBES; interpolant <= ISO_FACE_CENTERED; interpolant++) {
        data.field.values.data = data.values;
        const grown tree = grow_tree(&data, (iso_tree_options){.interpolant = interpolant}, 1);
        data.field.values.data = guarded;
        iso_contours *contours =
            extract_contours(&data, &tree.stored, options_at(NULL, interpolant, ISO_OPEN));
        assert_int_equal(contours->contour_count, 1);
        assert_near(contours->contours[0].enclosed_volume, 4.18879 * pow(2.5, 3), 10);
        iso_contours_free(contours);
        iso_simplified_tree_free(tree.simplified);
    }
    munmap(guarded, bytes);
    free_scene(&data);
}

static iso_contour_options options_for_points(const double *level, const double *points, int32_t count)
{
    iso_contour_options options = options_at(level, ISO_MARCHING_CUBES, ISO_OPEN);
    options.mode = ISO_SEED_POINTS;
    options.seed_points = points;
    options.seed_point_count = count;
    return options;
}

/* To a fine net of points on each cell. */
static double distance_to(const iso_contours *contours, iso_vec3 point)
{
    enum { NET = 12 };
    double least = INFINITY;
    for (int64_t cell = 0; cell < contours->cell_count; cell++) {
        const int32_t *corners = contours->cells + cell * contours->cell_size;
        const iso_vec3 a = iso_load3(contours->points, corners[0]),
                       b = iso_load3(contours->points, corners[1]);
        const iso_vec3 c = iso_load3(contours->points, corners[contours->cell_size - 1]);
        for (int u = 0; u <= NET; u++)
            for (int v = 0; u + v <= NET; v++)
                least = fmin(least, iso_length(iso_add_scaled(
                                        iso_add_scaled(iso_sub(a, point), iso_sub(b, a), (double)u / NET),
                                        iso_sub(c, a), (double)v / NET)));
    }
    return least;
}

static void a_seed_point_finds_the_nearest_contour(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (int trial = 0; trial < 60; trial++) {
        iso_grid grid = iso_unit_grid(trial % 2 ? 14 : 40, 12, trial % 2 ? 13 : 1);
        grid.step[1][1] = -2;
        scene data = make_scene(trial % 3 ? ISO_IMAGE : trial / 3 % SCENE_KINDS, grid);
        for (int i = 0; i < 5; i++)
            data.values[random_below(&seed, (int)data.field.values.count)] = 1;
        const double level = 0.3, point[3] = {13 * random_unit(&seed), -22 * random_unit(&seed),
                                              trial % 2 * 12 * random_unit(&seed)};
        iso_contour_options options = options_for_points(&level, point, 1);
        options.interpolant = trial % SCENE_INTERPOLANTS;
        iso_contours *nearest = extract_contours(&data, NULL, options);
        options.mode = ISO_SEED_LEVEL;
        iso_contours *all = extract_contours(&data, NULL, options);
        require(nearest->contour_count == 1 && holds(all, nearest, 0, false));
        assert_near(distance_to(nearest, iso_load3(point, 0)), distance_to(all, iso_load3(point, 0)), 0.02);
        iso_contours_free(nearest);
        iso_contours_free(all);
        free_scene(&data);
    }
}

static void seed_points_give_their_own_levels_and_arcs(void **state)
{
    (void)state;
    const double points[] = {8.5, 6, 6, 18, 6, 2, 30, 8, 6, 6, 3.5, 6}, levels[] = {4, 0.6, -1.2};
    for (iso_field_kind kind = ISO_IMAGE; kind <= ISO_MESH; kind++) {
        scene data = make_peaks(kind);
        const grown tree = grow_tree(&data, iso_tree_default_options(), 0);
        iso_contours *through = extract_contours(&data, &tree.stored, options_for_points(NULL, points, 3));
        assert_int_equal(through->contour_count, 3);
        for (int i = 0; i < 3; i++) {
            assert_near(through->contours[i].isovalue, levels[i], 1e-12);
            iso_contours *all =
                extract_contours(&data, &tree.stored, options_at(&through->contours[i].isovalue, 0, 0));
            require(through->contours[i].arc >= 0 && holds(all, through, i, true));
            iso_contours_free(all);
        }
        iso_contours *shared = extract_contours(&data, NULL, options_for_points(&levels[1], points, 4));
        assert_int_equal(shared->contour_count, 2);
        iso_contours_free(shared);
        iso_contours_free(through);
        iso_simplified_tree_free(tree.simplified);
        free_scene(&data);
    }
}

static void assert_refused(const scene *data, const iso_stored_tree *tree, iso_contour_options options,
                           const char *words)
{
    iso_context context = iso_default_context();
    iso_contours *contours;
    assert_int_equal(iso_contours_extract(&data->field, tree, &options, &context, &contours),
                     ISO_INVALID_INPUT);
    assert_null(contours);
    assert_non_null(strstr(context.message, words));
}

static void a_point_outside_is_refused_and_one_on_the_boundary_is_not(void **state)
{
    (void)state;
    const double level = 1, corner[] = {36, 12, 0}, beyond[] = {36.1, 6, 6}, nowhere[] = {NAN, 0, 0},
                 far[] = {1e308, 0, 0};
    for (iso_field_kind kind = ISO_IMAGE; kind <= ISO_MESH; kind++) {
        scene data = make_peaks(kind);
        assert_refused(&data, NULL, options_for_points(&level, beyond, 1), "outside");
        assert_refused(&data, NULL, options_for_points(NULL, nowhere, 1), "outside");
        assert_refused(&data, NULL, options_for_points(NULL, far, 1), "outside");
        iso_contours *contours = extract_contours(&data, NULL, options_for_points(&level, corner, 1));
        assert_int_equal(contours->contour_count, 1);
        iso_contours_free(contours);
        free_scene(&data);
    }
}

typedef struct scene_with_tree {
    scene data;
    grown tree;
} scene_with_tree;

static iso_status run_every_mode(iso_context *context, void *data)
{
    const scene_with_tree *input = data;
    const double level = 2.5, point[] = {1, 1, 1};
    iso_contour_options options = options_for_points(&level, point, 1);
    iso_status status = ISO_OK;
    for (options.mode = ISO_SEED_LEVEL; options.mode <= ISO_SEED_POINTS && status == ISO_OK; options.mode++) {
        iso_contours *contours = NULL;
        if (options.mode != ISO_SEED_ARCS)
            status =
                iso_contours_extract(&input->data.field, &input->tree.stored, &options, context, &contours);
        iso_contours_free(contours);
    }
    return status;
}

static void failure_and_abort_leak_nothing(void **state)
{
    (void)state;
    scene_with_tree input = {.data = make_scene(ISO_IMAGE, iso_unit_grid(5, 3, 3))};
    input.data.values[21] = 4;
    input.data.values[23] = 5;
    for (iso_tree_type type = ISO_CONTOUR_TREE; type <= ISO_JOIN_TREE; type++) {
        input.tree = grow_tree(&input.data, (iso_tree_options){.type = type}, 2);
        assert_survives_each_failed_allocation(run_every_mode, &input);
        assert_stops_when_aborted(run_every_mode, &input);
        iso_simplified_tree_free(input.tree.simplified);
    }
    free_scene(&input.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_arc_has_its_contour_of_the_level_set),
        cmocka_unit_test(a_contour_too_large_to_follow_is_swept),
        cmocka_unit_test(leaves_are_each_at_their_own_level),
        cmocka_unit_test(following_reads_only_near_the_contour),
        cmocka_unit_test(a_seed_point_finds_the_nearest_contour),
        cmocka_unit_test(seed_points_give_their_own_levels_and_arcs),
        cmocka_unit_test(a_point_outside_is_refused_and_one_on_the_boundary_is_not),
        cmocka_unit_test(failure_and_abort_leak_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
