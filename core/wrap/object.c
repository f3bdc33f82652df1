#include "wrap/object.h"

#include "base/context.h"
#include "mesh/predicates.h"
#include "wrap/parts.h"

/* Leaves room within ISO_REACH for the loosest start surface. */
#define LOCAL_HALF_SIZE 512.0
#define COARSEST_QUANTUM 0.125
/* A ball of this many object sizes rolls over everything, and a larger one only costs resolution. */
#define WIDEST_SMOOTHING 2.0

static double largest_of(iso_vec3 a)
{
    return iso_max(fabs(a.x), iso_max(fabs(a.y), fabs(a.z)));
}

static void find_bounds(const iso_open_mesh *mesh, iso_vec3 *centre, iso_vec3 *half_size)
{
    iso_vec3 low = iso_load3(mesh->points, 0), high = low;
    for (int32_t i = 1; i < mesh->point_count; i++) {
        const iso_vec3 p = iso_load3(mesh->points, i);
        low = (iso_vec3){iso_min(low.x, p.x), iso_min(low.y, p.y), iso_min(low.z, p.z)};
        high = (iso_vec3){iso_max(high.x, p.x), iso_max(high.y, p.y), iso_max(high.z, p.z)};
    }
    *centre = iso_add_scaled(iso_scale(low, 0.5), high, 0.5);
    *half_size = iso_add_scaled(iso_scale(high, 0.5), low, -0.5);
}

static iso_status choose_frame(iso_vec3 centre, double reach, iso_context *context, iso_frame *frame)
{
    if (reach == 0)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "The object is a single point, which gives the wrap no size. Set an Offset.");
    if (!(reach > 1e-90 && reach < 1e90))
        return iso_fail(context, ISO_INVALID_INPUT,
                        "With its Offset, the object measures %g, and its volume cannot be computed. "
                        "Scale it to between 1e-90 and 1e90.",
                        2 * reach);
    frame->scale = ldexp(LOCAL_HALF_SIZE, -ilogb(reach) - 1);
    const double farthest = largest_of(centre) * frame->scale + 2 * ISO_REACH;
    frame->quantum = iso_max(ISO_QUANTUM, ldexp(1, ilogb(farthest) - 52));
    if (!(farthest < 0x1p53 * COARSEST_QUANTUM))
        return iso_fail(
            context, ISO_INVALID_INPUT,
            "The object measures %g but lies %g from the origin, where coordinates are too coarse "
            "for a mesh. Move it nearer to the origin.",
            2 * reach, largest_of(centre));
    const double step = frame->quantum / frame->scale;
    frame->centre =
        (iso_vec3){rint(centre.x / step) * step, rint(centre.y / step) * step, rint(centre.z / step) * step};
    return ISO_OK;
}

/* Moves the mesh from the world into a frame that fits it. */
static iso_status enter_frame(const iso_wrap_options *options, iso_object *object)
{
    iso_vec3 centre, half_size;
    find_bounds(&object->mesh, &centre, &half_size);
    const double reach = largest_of(half_size) + options->offset;
    const double smoothing = iso_min(options->smoothing, 2 * WIDEST_SMOOTHING * reach);
    ISO_TRY(choose_frame(centre, reach + smoothing / 2, object->arena.context, &object->frame));
    const iso_frame frame = object->frame;
    for (int32_t i = 0; i < object->mesh.point_count; i++)
        iso_store3(object->mesh.points, i,
                   iso_scale(iso_sub(iso_load3(object->mesh.points, i), frame.centre), frame.scale));
    object->half_size =
        iso_add_scaled((iso_vec3){frame.quantum, frame.quantum, frame.quantum}, half_size, frame.scale);
    object->offset = options->offset * frame.scale;
    object->smoothing = smoothing * frame.scale;
    return ISO_OK;
}

static iso_status choose_witnesses(const int32_t *parts, iso_object *object)
{
    int32_t count = 0;
    for (int32_t i = 0; i < object->mesh.point_count; i++)
        count += parts[i] == i;
    object->witnesses = iso_arena_alloc(&object->arena, count, 3 * sizeof(double));
    if (!object->witnesses)
        return ISO_OUT_OF_MEMORY;
    for (int32_t i = 0; i < object->mesh.point_count; i++)
        if (parts[i] == i)
            iso_store3(object->witnesses, object->witness_count++,
                       iso_snap(&object->frame, iso_load3(object->mesh.points, i)));
    return ISO_OK;
}

static iso_status finish_object(const iso_wrap_options *options, bool may_be_open, iso_object *object)
{
    ISO_TRY(enter_frame(options, object));
    const iso_mesh mesh = iso_view_of(&object->mesh);
    int32_t *parts = iso_find_parts(&mesh, &object->arena);
    if (!parts)
        return ISO_OUT_OF_MEMORY;
    ISO_TRY(choose_witnesses(parts, object));
    if (may_be_open)
        ISO_TRY(iso_cap_holes(&mesh, parts, &object->arena, &object->caps, &object->sheets));
    iso_arena_release(&object->arena, parts);
    for (int32_t i = 0; i < mesh.triangle_count; i++)
        object->area += iso_triangle_area(&mesh, i);
    return iso_triangle_tree_build(&mesh, &object->arena, &object->tree);
}

iso_status iso_object_of_mask(const iso_mask *mask, const iso_grid *grid, const iso_cube_table *table,
                              const iso_wrap_options *options, iso_object *object)
{

    ISO_TRY(iso_march_mask(mask, table, &object->arena, &object->mesh));
    for (int64_t i = 0; i < object->mesh.point_count; i++) {
        double *point = &object->mesh.points[3 * i];
        iso_grid_position(grid, point[0], point[1], point[2], point);
    }
    return finish_object(options, false, object);
}

/* The parts are compared in a frame of their own, on rounded copies that the predicates can take. */
static iso_status weld_largest_part(const iso_mesh *surface, bool with_cavities, iso_object *copy,
                                    iso_object *object)
{
    ISO_TRY(iso_weld(surface, &copy->arena, &copy->mesh));
    double *world = iso_arena_alloc(&copy->arena, copy->mesh.point_count, 3 * sizeof *world);
    if (!world)
        return ISO_OUT_OF_MEMORY;
    for (int32_t i = 0; i < copy->mesh.point_count; i++)
        iso_store3(world, i, iso_load3(copy->mesh.points, i));
    if (copy->mesh.point_count > 1) {
        ISO_TRY(enter_frame(&(iso_wrap_options){0}, copy));
        for (int32_t i = 0; i < copy->mesh.point_count; i++)
            iso_store3(copy->mesh.points, i, iso_snap(&copy->frame, iso_load3(copy->mesh.points, i)));
        ISO_TRY(iso_keep_largest_part(&copy->mesh, with_cavities, &copy->arena));
    }
    const iso_mesh part = {world, copy->mesh.triangles, copy->mesh.point_count, copy->mesh.triangle_count};
    return iso_weld(&part, &object->arena, &object->mesh);
}

iso_status iso_object_of_surface(const iso_mesh *surface, const iso_wrap_options *options, iso_object *object)
{
    iso_object copy = {.arena = {.context = object->arena.context}};
    const iso_status status = options->largest_part_only
                                  ? weld_largest_part(surface, !options->fill_cavities, &copy, object)
                                  : iso_weld(surface, &object->arena, &object->mesh);
    iso_arena_free(&copy.arena);
    return status == ISO_OK ? finish_object(options, true, object) : status;
}
