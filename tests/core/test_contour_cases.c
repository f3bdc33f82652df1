/* The case table against the connectivity of the contour tree, and the surface of a mask. */
#include "base/sets.h"
#include "base/vec3.h"
#include "contour/cases.h"
#include "contour/mask.h"
#include "support/allocation.h"
#include "support/testing.h"

#include <string.h>

/* Solid corners connect along edges; the others also across faces. */
static void group_corners(int solid, int32_t group[8])
{
    iso_sets_reset(group, 8);
    for (int a = 0; a < 8; a++)
        for (int b = 0; b < a; b++) {
            const int above = solid >> a & 1, steps = __builtin_popcount(a ^ b);
            if (above == (solid >> b & 1) && steps <= (above ? 1 : 2))
                iso_sets_join(group, a, b);
        }
}

/* Names the two groups of corners that an edge lies between, or gives -1. */
static int groups_beside(int solid, int32_t group[8], int edge)
{
    const int start = edge / 3, end = start | 1 << edge % 3;
    if ((solid >> start & 1) == (solid >> end & 1))
        return -1;
    return 1 << iso_sets_find(group, start) | 1 << iso_sets_find(group, end);
}

static void every_case_separates_the_groups_of_corners(void **state)
{
    (void)state;
    iso_cases cases;
    iso_make_cases(3, &cases);
    for (int solid = 0; solid < 256; solid++) {
        int32_t group[8], patch[ISO_CELL_EDGE_IDS];
        group_corners(solid, group);
        iso_sets_reset(patch, ISO_CELL_EDGE_IDS);
        bool used[ISO_CELL_EDGE_IDS] = {false};
        const iso_case *entry = &cases.of[solid];
        for (int i = 0; i < 3 * entry->facet_count; i++) {
            iso_sets_join(patch, entry->edges[i], entry->edges[i - i % 3]);
            used[entry->edges[i]] = true;
        }
        for (int a = 0; a < ISO_CELL_EDGE_IDS; a++) {
            assert_int_equal(used[a], groups_beside(solid, group, a) >= 0);
            for (int b = 0; b < a; b++)
                if (used[a] && used[b])
                    assert_int_equal(iso_sets_find(patch, a) == iso_sets_find(patch, b),
                                     groups_beside(solid, group, a) == groups_beside(solid, group, b));
        }
    }
}

static double closed_volume(const iso_mesh *mesh)
{
    const int64_t count = mesh->point_count;
    uint8_t *uses = calloc((size_t)(count * count + 1), 1);
    require(uses);
    double volume = 0;
    for (int64_t i = 0; i < mesh->triangle_count; i++) {
        const int32_t *t = mesh->triangles + 3 * i;
        for (int side = 0; side < 3; side++)
            assert_int_equal(uses[t[side] * count + t[(side + 1) % 3]]++, 0);
        volume += iso_dot(iso_load3(mesh->points, t[0]),
                          iso_cross(iso_load3(mesh->points, t[1]), iso_load3(mesh->points, t[2])));
    }
    for (int64_t i = 0; i < 3 * (int64_t)mesh->triangle_count; i++)
        assert_true(uses[mesh->triangles[i - i % 3 + (i + 1) % 3] * count + mesh->triangles[i]]);
    free(uses);
    return volume / 6;
}

static void free_mesh(const iso_mesh *mesh)
{
    free((void *)mesh->points);
    free((void *)mesh->triangles);
}

static double mask_volume(const iso_grid *grid, const uint8_t *mask)
{
    iso_context context = iso_default_context();
    iso_mesh mesh;
    assert_ok(iso_mask_surface(grid, mask, &context, &mesh), &context);
    const double volume = closed_volume(&mesh);
    free_mesh(&mesh);
    return volume;
}

static void one_voxel_is_an_octahedron_also_in_a_mirror(void **state)
{
    (void)state;
    iso_grid grid = iso_unit_grid(1, 1, 1);
    assert_near(mask_volume(&grid, (const uint8_t[]){200}), 1 / 6.0, 1e-12);
    grid.step[1][1] = -3;
    assert_near(mask_volume(&grid, (const uint8_t[]){1}), 3 / 6.0, 1e-12);
}

static void every_pair_of_cells_is_closed_and_wound_outward(void **state)
{
    (void)state;
    for (int axis = 0; axis < 3; axis++)
        for (int solid = 1; solid < 1 << 12; solid++) {
            const iso_grid grid = iso_unit_grid(2 + (axis == 0), 2 + (axis == 1), 2 + (axis == 2));
            uint8_t mask[12];
            for (int i = 0; i < 12; i++)
                mask[i] = solid >> i & 1;
            assert_true(mask_volume(&grid, mask) > 0);
        }
}

static void rows_may_end_anywhere_in_a_word(void **state)
{
    (void)state;
    uint8_t mask[1100];
    memset(mask, 1, sizeof mask);
    const int lengths[] = {61, 62, 63, 64, 65, 127, 128, 1024, 1025};
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        const iso_grid grid = iso_unit_grid(lengths[i], 1, 1);
        assert_near(mask_volume(&grid, mask), (lengths[i] - 1) / 2.0 + 1 / 6.0, 1e-9);
    }
}

static iso_status surface_of_voxel(iso_context *context, void *data)
{
    const iso_grid grid = iso_unit_grid(1, 1, 1);
    iso_mesh mesh;
    const iso_status status = iso_mask_surface(&grid, data, context, &mesh);
    free_mesh(&mesh);
    return status;
}

static void a_mask_survives_failure_and_abort(void **state)
{
    (void)state;
    uint8_t voxel = 1;
    assert_survives_each_failed_allocation(surface_of_voxel, &voxel);
    assert_stops_when_aborted(surface_of_voxel, &voxel);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_case_separates_the_groups_of_corners),
        cmocka_unit_test(one_voxel_is_an_octahedron_also_in_a_mirror),
        cmocka_unit_test(every_pair_of_cells_is_closed_and_wound_outward),
        cmocka_unit_test(rows_may_end_anywhere_in_a_word),
        cmocka_unit_test(a_mask_survives_failure_and_abort),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
