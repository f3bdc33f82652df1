/* The start surface: the boundary of where a ball can roll. It settles the wrap's parts and tunnels. */
#include "base/context.h"
#include "mesh/predicates.h"
#include "wrap/parts.h"
#include "wrap/skin.h"

/* Start triangles per final one. More resolve narrower tunnels, and take longer to thin out. */
#define OVERSAMPLING 6.0
/* The final triangles that a part or a tunnel needs, however small it is. */
#define PART_COST 5.0
#define TUNNEL_COST 16.0
#define NECK_STEPS 0.7
#define COARSEST_STEP 192.0

enum {

    MOST_TRIALS = 7,
    NODES_PER_TRIANGLE = 160,
    LEAST_NODES = 1 << 18,
    MOST_NODES = 1 << 25
};

typedef struct trial {
    iso_distance_field field;
    iso_open_mesh mesh; /* in the field's arena, and in index coordinates */
    double demand;      /* the final triangles that this topology calls for */
} trial;

static const uint8_t *slices_in_place(const iso_mask *mask, int64_t z, uint8_t *room)
{
    (void)room;
    return (const uint8_t *)mask->source + z * mask->size[0] * mask->size[1];
}

static iso_status run_trial(const iso_object *object, const iso_cube_table *table, double step,
                            bool fill_cavities, trial *result)
{
    iso_arena *arena = &result->field.arena;
    iso_arena_free(arena);
    *result = (trial){.field.arena.context = object->arena.context};
    ISO_TRY(iso_sample_field(object, step, fill_cavities, &result->field));
    const int32_t *size = result->field.lattice.size;
    const iso_mask outside = {{size[0], size[1], size[2]}, result->field.outside, slices_in_place};
    ISO_TRY(iso_march_mask(&outside, table, arena, &result->mesh));
    const iso_mesh mesh = iso_view_of(&result->mesh);
    const int32_t *parts = iso_find_parts(&mesh, arena);
    if (!parts)
        return ISO_OUT_OF_MEMORY;
    double shells = 0;
    for (int32_t i = 0; i < mesh.point_count; i++)
        shells += parts[i] == i;
    const double tunnels = shells - (mesh.point_count - mesh.triangle_count / 2.0) / 2;
    result->demand = mesh.triangle_count / OVERSAMPLING + PART_COST * (shells - 1) + TUNNEL_COST * tunnels;
    return ISO_OK;
}

static double finest_step(const iso_object *object, int32_t target)
{
    const double most_nodes = iso_clamp((double)NODES_PER_TRIANGLE * target, LEAST_NODES, MOST_NODES);
    double step = iso_max(0.25, 16 * object->frame.quantum);
    iso_lattice lattice = iso_lattice_around(object, step);
    while ((double)iso_node_count(&lattice) > most_nodes) {
        step *= 1.05;
        lattice = iso_lattice_around(object, step);
    }
    return step;
}

/* Marching cubes makes about three triangles per square step. The area is that of a ball, grown as the object
 * is. */
static double guess_step(const iso_object *object, double target)
{
    const double root_of_area = sqrt(object->area) + 3.5 * (object->offset + object->smoothing / 2);
    return root_of_area * sqrt(3 / (OVERSAMPLING * target));
}

/* The demand grows about with the inverse square of the step, but jumps where parts or pores appear. */
static iso_status search_step(const iso_object *object, bool fill_cavities, double target, trial *best,
                              trial *other)
{
    iso_cube_table table;
    iso_make_cube_table(ISO_CUBES_EMBEDDED, &table);
    const double finest = finest_step(object, (int32_t)target);
    double too_fine = 0, too_coarse = INFINITY;
    double step = iso_clamp(guess_step(object, target), finest, COARSEST_STEP);
    for (int count = 1;; count++) {
        ISO_TRY(run_trial(object, &table, step, fill_cavities, other));
        const double load = other->demand / target;
        if (load < 1.12 || !isfinite(too_coarse)) {
            const trial swapped = *best;
            *best = *other;
            *other = swapped;
        }
        *(load < 1.12 ? &too_coarse : &too_fine) = step;
        if (load < 1.12 ? load > 0.85 || step <= finest : step >= COARSEST_STEP)
            return ISO_OK;
        if (isfinite(too_coarse) && (count >= MOST_TRIALS || too_coarse < 1.08 * too_fine))
            return ISO_OK;
        step = iso_clamp(step * sqrt(iso_clamp(load, 0.1, 4)), finest, COARSEST_STEP);
        if (step < 1.03 * too_fine || step > too_coarse / 1.03)
            step = too_fine > 0 && isfinite(too_coarse) ? sqrt(too_fine * too_coarse) : step;
    }
}

static iso_status gather_witnesses(iso_scene *scene, const iso_distance_field *field)
{
    const iso_object *object = scene->object;
    const int32_t count = object->witness_count + field->cavity_count;
    double *points = iso_arena_alloc(&scene->arena, count, 3 * sizeof *points);
    int32_t *triangles = iso_arena_alloc(&scene->arena, count, 3 * sizeof *triangles);
    if (scene->arena.failed)
        return ISO_OUT_OF_MEMORY;
    for (int32_t i = 0; i < count; i++)
        iso_store3(points, i,
                   i < object->witness_count ? iso_load3(object->witnesses, i)
                                             : iso_load3(field->cavities, i - object->witness_count));
    for (int64_t i = 0; i < 3 * (int64_t)count; i++)
        triangles[i] = (int32_t)(i / 3);
    scene->witnesses = (iso_mesh){points, triangles, count, count};
    return iso_box_tree_build(&scene->witnesses, ISO_LANES, &scene->arena, &scene->witness_tree);
}

/* Snakes that cut the object are drawn again with more tension. Rectangles never do. */
static iso_status start_from_snakes(const iso_scene *scene, int32_t target, iso_arena *arena,
                                    iso_open_mesh *mesh)
{
    const iso_vec3 half = scene->object->half_size;
    const double margin = scene->object->offset + 2 * scene->room.lattice.step;
    const iso_vec3 box = {half.x + margin, half.y + margin, half.z + margin};
    const double area = 8 * (box.x * box.y + box.y * box.z + box.z * box.x);
    const double spacing = iso_clamp(sqrt(area / target), scene->room.lattice.step, COARSEST_STEP);
    bool valid = false;
    for (int tension = 0; tension <= 2 && !valid; tension++) {
        ISO_TRY(iso_join_snakes(scene, spacing, tension / 2.0, arena, mesh));
        const iso_mesh view = iso_view_of(mesh);
        ISO_TRY(iso_verify_skin(scene, &view, arena->context, &valid));
    }
    return ISO_OK;
}

static iso_status start_from_field(iso_scene *scene, bool as_sphere, int32_t target, trial *chosen,
                                   iso_skin *skin)
{
    iso_arena *arena = &chosen->field.arena;
    iso_open_mesh *mesh = &chosen->mesh;
    ISO_TRY(iso_find_room(scene->object, &chosen->field, &scene->arena, &scene->room));
    ISO_TRY(gather_witnesses(scene, &chosen->field));
    if (as_sphere) {
        scene->least_neck = NECK_STEPS * chosen->field.lattice.step;
        ISO_TRY(start_from_snakes(scene, target, arena, mesh));
    } else {
        iso_reverse_triangles(mesh);
        for (int32_t i = 0; i < mesh->point_count; i++)
            iso_store3(mesh->points, i,
                       iso_snap(&scene->object->frame,
                                iso_lattice_point(&chosen->field.lattice, iso_load3(mesh->points, i))));
    }
    skin->vertices = iso_alloc(arena->context, mesh->point_count, sizeof *skin->vertices);
    if (!skin->vertices)
        return ISO_OUT_OF_MEMORY;
    for (int32_t i = 0; i < mesh->point_count; i++)
        skin->vertices[i] = (iso_vertex){.size = 1, .thickness = INFINITY};
    skin->mesh = (iso_open_mesh){iso_arena_keep(arena, mesh->points), iso_arena_keep(arena, mesh->triangles),
                                 mesh->point_count, mesh->triangle_count};
    return ISO_OK;
}

iso_status iso_start_skin(iso_scene *scene, const iso_wrap_options *options, int32_t target,
                          double coarseness, iso_skin *skin)
{
    const iso_object *object = scene->object;
    const bool as_sphere = options->topology == ISO_WRAP_SPHERE;
    scene->clearance = object->offset + 28 * ISO_QUANTUM + 4 * object->frame.quantum;
    trial best = {0}, other = {0};
    iso_status status =
        search_step(object, options->fill_cavities || as_sphere, target / coarseness, &best, &other);
    iso_arena_free(&other.field.arena);
    if (status == ISO_OK)
        status = start_from_field(scene, as_sphere, target, &best, skin);
    iso_arena_free(&best.field.arena);
    return status;
}

void iso_free_skin(iso_skin *skin)
{
    free(skin->mesh.points);
    free(skin->mesh.triangles);
    free(skin->vertices);
    *skin = (iso_skin){0};
}
