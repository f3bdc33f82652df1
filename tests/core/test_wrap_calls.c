/* The wrap as a caller sees it: threads, failing memory, aborts, and meshers that cannot be trusted. */
#include "support/allocation.h"
#include "support/testing.h"

#include "base/vec3.h"

#include <isolith/wrap.h>

#include <string.h>

enum { SIDE = 20, MOST_TRIANGLES = 4000 };

typedef enum flaw {
    SOUND,
    MISSING_CELL,
    DOUBLED_CELL,
    INVERTED_CELL,
    MOVED_POINT,
    WRONG_ID,
    NAN_POINT,
    FLAWS
} flaw;

/* Fills one convex shell with a cone from its centre. */
typedef struct cone_mesher {
    flaw flaw;
    int calls;
    double points[3 * MOST_TRIANGLES];
    int32_t cells[4 * MOST_TRIANGLES];
} cone_mesher;

static void spoil(cone_mesher *mesher, iso_fill_result *result)
{
    int32_t *cells = mesher->cells;
    const int32_t first = cells[0];
    if (mesher->flaw == DOUBLED_CELL)
        memcpy(cells + 4 * (int64_t)result->tetrahedron_count++, cells, 4 * sizeof *cells);
    if (mesher->flaw == INVERTED_CELL) {
        cells[0] = cells[1];
        cells[1] = first;
    }
    result->tetrahedron_count -= mesher->flaw == MISSING_CELL;
    mesher->points[0] += mesher->flaw == MOVED_POINT ? 1e-3 : mesher->flaw == NAN_POINT ? NAN : 0;
    cells[2] += mesher->flaw == WRONG_ID ? result->point_count : 0;
}

static iso_status fill_with_cone(void *user, const iso_fill_request *request, iso_context *context,
                                 iso_fill_result *result)
{
    (void)context;
    cone_mesher *mesher = user;
    const iso_mesh *surface = &request->surface;
    require(request->shell_count == 1 && surface->triangle_count < MOST_TRIANGLES);
    iso_vec3 sum = {0, 0, 0};
    for (int32_t i = 0; i < surface->point_count; i++) {
        iso_store3(mesher->points, i, iso_load3(surface->points, i));
        sum = iso_add(sum, iso_load3(surface->points, i));
    }
    iso_store3(mesher->points, surface->point_count, iso_scale(sum, 1.0 / surface->point_count));
    for (int64_t i = 0; i < surface->triangle_count; i++) {
        const int32_t *ids = &surface->triangles[3 * i];
        memcpy(&mesher->cells[4 * i], (int32_t[4]){ids[0], ids[2], ids[1], surface->point_count},
               4 * sizeof *ids);
    }
    *result =
        (iso_fill_result){mesher->points, mesher->cells, surface->point_count + 1, surface->triangle_count};
    mesher->calls++;
    spoil(mesher, result);
    return ISO_OK;
}

typedef struct scene {
    uint8_t voxels[SIDE * SIDE * SIDE];
    int side;
    iso_wrap_options options;
    cone_mesher mesher;
} scene;

/* A ball, cut into as many labels as asked. */
static scene *ball_scene(int side, int labels, int32_t triangles, bool filled)
{
    static scene made;
    made = (scene){.side = side, .options = iso_wrap_default_options()};
    for (int z = 0, i = 0; z < side; z++)
        for (int y = 0; y < side; y++)
            for (int x = 0; x < side; x++, i++) {
                const double middle = (side - 1) / 2.0;
                const bool inside = iso_length((iso_vec3){x - middle, y - middle, z - middle}) < side / 2.0;
                made.voxels[i] = (uint8_t)(inside * (2 + z * labels / side));
            }
    made.options.object = labels > 1 ? ISO_WRAP_EACH_LABEL : ISO_WRAP_AUTOMATIC;
    made.options.target_triangles = triangles;
    made.options.mesher = filled ? fill_with_cone : NULL;
    made.options.mesher_user = &made.mesher;
    return &made;
}

static iso_status wrap_scene(const scene *given, iso_context *context, iso_wrap **wrap)
{
    const iso_grid grid = iso_unit_grid(given->side, given->side, given->side);
    return iso_wrap_image(&grid, &(iso_array){given->voxels, ISO_UINT8, iso_grid_count(&grid)},
                          &given->options, context, wrap);
}

static void assert_same_on_any_threads(const scene *given)
{
    iso_wrap *wraps[3];
    for (int i = 0; i < 3; i++) {
        iso_context context = iso_default_context();
        context.threads = (int[]){1, 2, 7}[i];
        assert_ok(wrap_scene(given, &context, &wraps[i]), &context);
    }
    const iso_wrap *first = wraps[0];
    for (int i = 2; i >= 0; i--) {
        require(wraps[i]->triangle_count == first->triangle_count && first->triangle_count > 0);
        require(wraps[i]->tetrahedron_count == first->tetrahedron_count);
        assert_memory_equal(wraps[i]->surface_points, first->surface_points,
                            sizeof(double[3]) * first->surface_point_count);
        assert_memory_equal(wraps[i]->triangles, first->triangles,
                            sizeof(int32_t[3]) * first->triangle_count);
        assert_memory_equal(wraps[i]->points, first->points, sizeof(double[3]) * first->point_count);
        assert_memory_equal(wraps[i]->tetrahedra, first->tetrahedra,
                            sizeof(int32_t[4]) * first->tetrahedron_count);
        iso_wrap_free(wraps[i]);
    }
}

static void threads_do_not_change_the_result(void **unused)
{
    (void)unused;
    assert_same_on_any_threads(ball_scene(12, 1, 3100, false));
    assert_same_on_any_threads(ball_scene(6, 1, 200, true));
    assert_same_on_any_threads(ball_scene(10, 10, 400, false));
}

static void a_cone_of_needles_becomes_a_good_mesh(void **unused)
{
    (void)unused;
    iso_context context = iso_default_context();
    iso_wrap *wrap;
    assert_ok(wrap_scene(ball_scene(SIDE, 1, 600, true), &context, &wrap), &context);
    double filled = 0, enclosed = 0;
    for (int64_t i = 0; i < wrap->tetrahedron_count; i++) {
        iso_vec3 edges[3];
        for (int k = 0; k < 3; k++)
            edges[k] = iso_sub(iso_load3(wrap->points, wrap->tetrahedra[4 * i + k + 1]),
                               iso_load3(wrap->points, wrap->tetrahedra[4 * i]));
        filled += fabs(iso_dot(edges[0], iso_cross(edges[1], edges[2])));
        assert_true(wrap->smallest_dihedrals[i] > 18);
    }
    for (const int32_t *ids = wrap->triangles; ids < wrap->triangles + 3 * (int64_t)wrap->triangle_count;
         ids += 3)
        enclosed += iso_dot(
            iso_load3(wrap->surface_points, ids[0]),
            iso_cross(iso_load3(wrap->surface_points, ids[1]), iso_load3(wrap->surface_points, ids[2])));
    assert_near(filled / enclosed, 1, 1e-12);
    assert_near(enclosed / 6, 4189 * 1.1, 4189 * 0.1);
    iso_wrap_free(wrap);
}

static void wrong_tetrahedra_are_never_returned(void **unused)
{
    (void)unused;
    for (flaw kind = MISSING_CELL; kind < FLAWS; kind++) {
        scene *given = ball_scene(4, 1, 30, true);
        given->mesher.flaw = kind;
        iso_context context = iso_default_context();
        iso_wrap *wrap;
        assert_int_equal(wrap_scene(given, &context, &wrap), ISO_FAILED);
        assert_null(wrap);
        assert_non_null(strstr(context.message, "do not fill"));
        assert_int_equal(given->mesher.calls, 3);
    }
}

static iso_status image_job(iso_context *context, void *given)
{
    iso_wrap *wrap;
    const iso_status status = wrap_scene(given, context, &wrap);
    iso_wrap_free(wrap);
    return status;
}

/* An octahedron that lacks a face, and a triangle beside it. */
static iso_status surface_job(iso_context *context, void *options)
{
    static const double points[] = {3, 0, 0, -3, 0, 0, 0, 3, 0, 0, -3, 0, 0, 0,
                                    3, 0, 0, -3, 4, 4, 4, 4, 4, 5, 4,  5, 4};
    static const int32_t ids[] = {2, 1, 4, 1, 3, 4, 3, 0, 4, 2, 0, 5, 1, 2, 5, 3, 1, 5, 0, 3, 5, 6, 7, 8};
    iso_wrap *wrap;
    const iso_status status =
        iso_wrap_surfaces(&(iso_mesh){points, ids, 9, 8}, NULL, 1, options, context, &wrap);
    iso_wrap_free(wrap);
    return status;
}

static void failures_and_aborts_leak_nothing(void **unused)
{
    (void)unused;
    scene *given = ball_scene(3, 1, 16, true);
    given->options.largest_part_only = true;
    assert_survives_each_failed_allocation(image_job, given);
    assert_stops_when_aborted(image_job, given);

    iso_wrap_options options = given->options;
    options.mesher = NULL;
    options.fill_cavities = false;
    options.topology = ISO_WRAP_SPHERE;
    assert_survives_each_failed_allocation(surface_job, &options);
    assert_stops_when_aborted(surface_job, &options);
    assert_stops_when_aborted(image_job, ball_scene(8, 8, 160, false));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_do_not_change_the_result),
        cmocka_unit_test(a_cone_of_needles_becomes_a_good_mesh),
        cmocka_unit_test(wrong_tetrahedra_are_never_returned),
        cmocka_unit_test(failures_and_aborts_leak_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
