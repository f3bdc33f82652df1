/* The exact predicates and the search trees, against integer arithmetic and brute force. */
#include "support/testing.h"

#include "mesh/distance.h"
#include "mesh/predicates.h"
#include "mesh/triangle_tree.h"

enum { TRIANGLES = 600, SAMPLES = 12 };

static iso_vec3 random_point(uint64_t *state, double size)
{
    double xyz[3];
    for (int axis = 0; axis < 3; axis++)
        xyz[axis] = (2 * random_unit(state) - 1) * size;
    return iso_load3(xyz, 0);
}

static iso_vec3 whole_point(uint64_t *state, int size)
{
    const iso_vec3 point = random_point(state, size);
    return (iso_vec3){rint(point.x), rint(point.y), rint(point.z)};
}

/* Shears keep a determinant, and make it tiny beside its terms. */
static void orientation_is_exact_where_doubles_cancel(void **unused)
{
    (void)unused;
    uint64_t state = 1;
    for (int trial = 0; trial < 3000; trial++) {
        const int sign = trial % 3 - 1;
        iso_vec3 rows[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, sign}};
        for (int i = 0; iso_length(rows[0]) + iso_length(rows[1]) + iso_length(rows[2]) < 0x1p21; i++)
            rows[i % 3] = iso_add_scaled(rows[i % 3], rows[(i + 1) % 3], 1 + random_below(&state, 2));
        const iso_vec3 origin = iso_scale(whole_point(&state, 1000), ISO_QUANTUM);
        for (int i = 0; i < 3; i++)
            rows[i] = iso_add_scaled(origin, rows[i], ISO_QUANTUM);
        assert_int_equal(iso_orientation(origin, rows[0], rows[1], rows[2]), sign);
    }
}

static bool has_area(const iso_vec3 t[3])
{
    return iso_length(iso_cross(iso_sub(t[1], t[0]), iso_sub(t[2], t[0]))) > 0;
}

/* Without the corners that it shares, a triangle is apart from the other exactly if they do not intersect. */
static void pull_in_shared_corners(iso_vec3 t[3], int shared)
{
    for (int i = 0; i < shared; i++)
        t[i] = iso_add_scaled(t[i], iso_sub(t[2], t[i]), 1.0 / 512);
}

static bool meet_beyond_shared(const iso_vec3 a[3], const iso_vec3 b[3], int shared)
{
    iso_vec3 pulled[3] = {a[0], a[1], a[2]};
    pull_in_shared_corners(pulled, shared);
    if (shared != 1)
        return iso_triangle_gap(pulled, b) < 1e-9;
    const iso_vec3 other[3] = {iso_add_scaled(a[0], iso_sub(a[1], a[0]), 1.0 / 512), a[1], pulled[0]};
    return iso_triangle_gap(pulled, b) < 1e-9 || iso_triangle_gap(other, b) < 1e-9;
}

/* On a tiny lattice, most pairs touch or share a plane. */
static void intersection_agrees_with_distance(void **unused)
{
    (void)unused;
    uint64_t state = 2;
    int answers[3][2] = {{0}};
    for (int trial = 0; trial < 30000; trial++) {
        const int shared = trial % 3;
        iso_vec3 a[3], b[3];
        int32_t ids[3];
        for (int i = 0; i < 3; i++) {
            a[i] = whole_point(&state, 2);
            b[i] = whole_point(&state, 2);
            a[i].z *= trial % 2;
            b[i].z *= trial % 2;
            b[i] = i < shared ? a[i] : b[i];
            ids[i] = i < shared ? i : 3 + i;
        }
        if (!has_area(a) || !has_area(b))
            continue;
        const bool answer = iso_triangles_intersect((int32_t[3]){0, 1, 2}, a, ids, b);
        assert_int_equal(answer, meet_beyond_shared(a, b, shared));
        answers[shared][answer]++;
    }
    for (int shared = 0; shared < 3; shared++)
        assert_true(answers[shared][0] > 500 && answers[shared][1] > 500);
}

static iso_vec3 sample_of(const iso_vec3 t[3], int i, int j)
{
    return iso_add_scaled(iso_add_scaled(t[0], iso_sub(t[1], t[0]), (double)i / SAMPLES), iso_sub(t[2], t[0]),
                          (double)j / SAMPLES);
}

static void random_triangle(uint64_t *state, double spread, double size, iso_vec3 t[3])
{
    const iso_vec3 centre = random_point(state, spread);
    for (int i = 0; i < 3; i++) {
        const iso_vec3 p = iso_add(centre, random_point(state, size));
        t[i] = (iso_vec3){rint(p.x * 64) / 64, rint(p.y * 64) / 64, rint(p.z * 64) / 64};
    }
}

static void gap_is_the_least_distance_of_samples(void **unused)
{
    (void)unused;
    uint64_t state = 3;
    for (int trial = 0; trial < 200; trial++) {
        iso_vec3 a[3], b[3];
        random_triangle(&state, 2, 1, a);
        random_triangle(&state, 2, 1, b);
        double least = INFINITY;
        for (int i = 0; i < (SAMPLES + 1) * (SAMPLES + 1); i++)
            for (int j = 0; j < (SAMPLES + 1) * (SAMPLES + 1); j++) {
                const int p[2] = {i / (SAMPLES + 1), i % (SAMPLES + 1)},
                          q[2] = {j / (SAMPLES + 1), j % (SAMPLES + 1)};
                if (p[0] + p[1] <= SAMPLES && q[0] + q[1] <= SAMPLES)
                    least =
                        fmin(least, iso_length(iso_sub(sample_of(a, p[0], p[1]), sample_of(b, q[0], q[1]))));
            }
        const double gap = iso_triangle_gap(a, b);
        assert_true(gap <= least + 1e-12 && gap > least - 2.0 / SAMPLES);
    }
}

static void searches_agree_with_brute_force(void **unused)
{
    (void)unused;
    uint64_t state = 4;
    static iso_vec3 soup[TRIANGLES][3];
    static int32_t ids[3 * TRIANGLES];
    for (int i = 0; i < TRIANGLES; i++) {
        random_triangle(&state, 500, i % 50 ? 30 : 300, soup[i]);
        soup[i][1] = i % 7 ? soup[i][1] : soup[i][0];
    }
    for (int i = 0; i < 3 * TRIANGLES; i++)
        ids[i] = i;
    iso_context context = iso_default_context();
    iso_arena arena = {.context = &context};
    iso_triangle_tree tree;
    assert_ok(
        iso_triangle_tree_build(&(iso_mesh){&soup[0][0].x, ids, 3 * TRIANGLES, TRIANGLES}, &arena, &tree),
        &context);
    for (int trial = 0; trial < 200; trial++) {
        iso_vec3 probe[3];
        random_triangle(&state, 600, 60, probe);
        double distance = INFINITY, gap = INFINITY;
        for (int i = 0; i < TRIANGLES; i++) {
            distance =
                fmin(distance, iso_length(iso_sub(iso_closest_on_triangle(probe[0], soup[i]), probe[0])));
            gap = fmin(gap, iso_triangle_gap(probe, soup[i]));
        }
        assert_near(iso_nearest_triangle(&tree, probe[0], 5000).distance, distance, 1e-3);
        assert_int_equal(iso_nearest_triangle(&tree, probe[0], 0.99 * distance).triangle, -1);
        assert_false(iso_triangle_is_clear(&tree, probe, gap + 1e-9));
        assert_true(gap < 0.01 || iso_triangle_is_clear(&tree, probe, gap - 0.005));
    }
    iso_arena_free(&arena);
}

/* Rays from lattice points pass through the octahedron's corners and edges. */
static void winding_number_survives_grazing_rays(void **unused)
{
    (void)unused;
    const double points[] = {3, 0, 0, -3, 0, 0, 0, 3, 0, 0, -3, 0, 0, 0, 3, 0, 0, -3};
    const int32_t ids[] = {0, 2, 4, 2, 1, 4, 1, 3, 4, 3, 0, 4, 2, 0, 5, 1, 2, 5, 3, 1, 5, 0, 3, 5};
    const iso_mesh mesh = {points, ids, 6, 8};
    iso_context context = iso_default_context();
    iso_arena arena = {.context = &context};
    iso_box_tree tree;
    assert_ok(iso_box_tree_build(&mesh, 2, &arena, &tree), &context);
    for (int x = -4; x <= 4; x++)
        for (int y = -4; y <= 4; y++)
            for (int z = -4; z <= 4; z++) {
                const int sum = abs(x) + abs(y) + abs(z);
                assert_int_equal(iso_winding_number(&mesh, &tree, (iso_vec3){x, y, z}),
                                 sum == 3 ? INT32_MIN : sum < 3);
            }
    iso_arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(orientation_is_exact_where_doubles_cancel),
        cmocka_unit_test(intersection_agrees_with_distance),
        cmocka_unit_test(gap_is_the_least_distance_of_samples),
        cmocka_unit_test(searches_agree_with_brute_force),
        cmocka_unit_test(winding_number_survives_grazing_rays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
