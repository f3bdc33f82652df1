/* The start surface of genus 0 (Labitzke 2009). On each slice a snake shrinks from the enclosing rectangle.
 * Its points move on rays from a common axis, so the bands that join the snakes cannot cross. */
#include "base/context.h"
#include "wrap/skin.h"

#define LEAST_SCALE 0.25
#define STEEPEST_SLOPE 1.5
#define INNER_FORCE 0.5
#define OUTER_FORCE 0.5

enum { ITERATIONS = 24 };

typedef struct snakes {
    int axes[3];      /* across, across, along */
    int32_t cells[3]; /* of the enclosing box, along those axes */
    int32_t length;   /* points per snake */
    double spacing;
    double *scales, *least_scales; /* per point: its place on its ray, where the rectangle is 1 */
} snakes;

static iso_vec3 box_point(const snakes *all, int32_t u, int32_t v, int32_t slice, double scale)
{
    double point[3];
    point[all->axes[0]] = (u - all->cells[0] / 2.0) * all->spacing * scale;
    point[all->axes[1]] = (v - all->cells[1] / 2.0) * all->spacing * scale;
    point[all->axes[2]] = (slice - all->cells[2] / 2.0) * all->spacing;
    return iso_load3(point, 0);
}

/* Snakes run counter-clockwise from the corner (0, 0). */
static iso_vec3 snake_point(const snakes *all, int32_t id, double scale)
{
    const int32_t width = all->cells[0], height = all->cells[1], place = id % all->length;
    const int32_t side = place % (width + height), u = side < width ? side : width, v = side - u;
    return place < width + height ? box_point(all, u, v, id / all->length, scale)
                                  : box_point(all, width - u, height - v, id / all->length, scale);
}

static int32_t cap_point_id(const snakes *all, int32_t u, int32_t v, int top)
{
    const int32_t width = all->cells[0], height = all->cells[1], first = top * all->cells[2] * all->length;
    if (v == 0 || u == width)
        return first + u + v;
    if (v == height || u == 0)
        return first + all->length - u - v;
    return (all->cells[2] + 1) * all->length + (top * (height - 1) + v - 1) * (width - 1) + u - 1;
}

/* How far in a point can go before it comes within `margin` of the object, or leaves the room. */
static double least_scale(const iso_scene *scene, const snakes *all, int32_t id, double margin)
{
    const double ray = iso_length(iso_sub(snake_point(all, id, 1), snake_point(all, id, 0)));
    double scale = 1;
    while (scale > LEAST_SCALE) {
        const iso_vec3 point = snake_point(all, id, scale);
        const double way =
            iso_nearest_triangle(&scene->object->tree, point, margin + 2 * all->spacing).distance - margin;
        if (way < 0.25 * all->spacing || iso_room_at(&scene->room, point) < 0)
            break;
        scale -= way / ray;
    }
    return iso_max(scale, LEAST_SCALE);
}

static void apply_forces(const snakes *all, int32_t id, double tension)
{
    const int32_t length = all->length, first = id - id % length, count = (all->cells[2] + 1) * length;
    const int32_t around[4] = {first + (id + 1) % length, first + (id + length - 1) % length,
                               id >= length ? id - length : id, id + length < count ? id + length : id};
    double *scales = all->scales;
    const double inner = (scales[around[0]] + scales[around[1]]) / 2 - scales[id];
    const double outer = all->least_scales[id] - scales[id];
    const double ray = iso_length(iso_sub(snake_point(all, id, 1), snake_point(all, id, 0)));
    double scale = iso_max(scales[id] + INNER_FORCE * inner + OUTER_FORCE * outer, all->least_scales[id]);
    for (int i = 0; i < 4; i++)
        scale = iso_max(scale, scales[around[i]] - (1 - tension) * STEEPEST_SLOPE * all->spacing / ray);
    scales[id] = scale;
}

static void shrink_snakes(const iso_scene *scene, const snakes *all, double tension)
{
    const int32_t count = (all->cells[2] + 1) * all->length;
    const double margin = scene->clearance + (1.5 + 2 * tension) * all->spacing;
#pragma omp parallel for schedule(dynamic, 64) num_threads(iso_threads(scene->arena.context))
    for (int32_t id = 0; id < count; id++) {
        all->least_scales[id] = least_scale(scene, all, id, margin);
        all->scales[id] = 1;
    }
    for (int iteration = 0; iteration < ITERATIONS; iteration++)
        for (int32_t id = 0; id < count; id++)
            apply_forces(all, iteration % 2 ? count - 1 - id : id, tension);
}

static void add_quad(iso_open_mesh *mesh, int32_t a, int32_t b, int32_t c, int32_t d)
{
    const int32_t ids[6] = {a, b, c, a, c, d};
    for (int i = 0; i < 6; i++)
        mesh->triangles[3 * (int64_t)mesh->triangle_count + i] = ids[i];
    mesh->triangle_count += 2;
}

/* The end snakes stay rectangles, so that a flat grid closes them. */
static void add_cap(const iso_frame *frame, const snakes *all, int top, iso_open_mesh *mesh)
{
    const int32_t slice = top * all->cells[2];
    double scale = 0;
    for (int32_t i = 0; i < all->length; i++)
        scale = iso_max(scale, all->scales[slice * all->length + i]);
    for (int32_t v = 0; v <= all->cells[1]; v++)
        for (int32_t u = 0; u <= all->cells[0]; u++) {
            iso_store3(mesh->points, cap_point_id(all, u, v, top),
                       iso_snap(frame, box_point(all, u, v, slice, scale)));
            if (u > 0 && v > 0)
                add_quad(mesh, cap_point_id(all, u - 1, v - 1, top),
                         cap_point_id(all, u - !top, v - top, top), cap_point_id(all, u, v, top),
                         cap_point_id(all, u - top, v - !top, top));
        }
}

iso_status iso_join_snakes(const iso_scene *scene, double spacing, double tension, iso_arena *arena,
                           iso_open_mesh *mesh)
{
    double half[3];
    iso_store3(half, 0, scene->object->half_size);
    const int along = half[0] > half[1] && half[0] > half[2] ? 0 : half[1] > half[2] ? 1 : 2;
    snakes all = {.axes = {(along + 1) % 3, (along + 2) % 3, along}, .spacing = spacing};
    for (int i = 0; i < 3; i++)
        all.cells[i] = 2 + (int32_t)ceil(2 * (half[all.axes[i]] + scene->clearance) / spacing);
    all.length = 2 * (all.cells[0] + all.cells[1]);
    const int32_t count = (all.cells[2] + 1) * all.length;
    const int32_t point_count = count + 2 * (all.cells[0] - 1) * (all.cells[1] - 1);
    all.scales = iso_arena_alloc(arena, count, sizeof(double));
    all.least_scales = iso_arena_alloc(arena, count, sizeof(double));
    *mesh = (iso_open_mesh){iso_arena_alloc(arena, point_count, 3 * sizeof(double)),
                            iso_arena_alloc(arena, point_count, 6 * sizeof(int32_t)), point_count, 0};
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    shrink_snakes(scene, &all, tension);
    for (int32_t id = 0; id < count; id++) {
        const int32_t next = id - id % all.length + (id + 1) % all.length;
        iso_store3(mesh->points, id, iso_snap(&scene->object->frame, snake_point(&all, id, all.scales[id])));
        if (id + all.length < count)
            add_quad(mesh, id, next, next + all.length, id + all.length);
    }
    add_cap(&scene->object->frame, &all, 0, mesh);
    add_cap(&scene->object->frame, &all, 1, mesh);
    return ISO_OK;
}
