#include "base/context.h"
#include "mesh/predicates.h"
#include "wrap/skin.h"

static bool triangle_is_valid(const iso_scene *scene, const iso_mesh *mesh, const iso_box_tree *tree,
                              int64_t triangle)
{
    iso_vec3 own[3], other[3];
    iso_mesh_corners(mesh, triangle, own);
    const iso_vec3 normal = iso_cross(iso_sub(own[1], own[0]), iso_sub(own[2], own[0]));
    /* A little less than each step demanded, since a triangle's rounding depends on its first corner. */
    if (iso_dot(normal, normal) == 0 ||
        !iso_triangle_is_clear(&scene->object->tree, own, scene->clearance - ISO_ROUNDING))
        return false;
    const iso_region region = {.box = iso_box_around(own, 3, 0)};
    iso_walk walk;
    iso_walk_start(&walk, tree, &region);
    for (int64_t leaf; (leaf = iso_walk_next(&walk, tree, &region)) >= 0;)
        for (int lane = 0; lane < ISO_LANES; lane++) {
            const int64_t candidate = tree->triangles[ISO_LANES * leaf + lane];
            if (candidate <= triangle)
                continue;
            iso_mesh_corners(mesh, candidate, other);
            const iso_box box = iso_box_around(other, 3, 0);
            if (iso_boxes_overlap(&box, &region.box) &&
                iso_triangles_intersect(&mesh->triangles[3 * triangle], own, &mesh->triangles[3 * candidate],
                                        other))
                return false;
        }
    return true;
}

iso_status iso_verify_skin(const iso_scene *scene, const iso_mesh *mesh, iso_context *context, bool *valid)
{
    iso_arena arena = {.context = context};
    iso_box_tree tree;
    const iso_status status = iso_box_tree_build(mesh, ISO_LANES / 2, &arena, &tree);
    bool holds = status == ISO_OK;
    if (holds) {
#pragma omp parallel num_threads(iso_threads(context)) reduction(&& : holds) if (mesh->triangle_count > 1000)
        {
#pragma omp for schedule(dynamic, 256) nowait
            for (int32_t i = 0; i < mesh->triangle_count; i++)
                holds = holds && triangle_is_valid(scene, mesh, &tree, i);
#pragma omp for schedule(dynamic, 256)
            for (int32_t i = 0; i < scene->witnesses.point_count; i++)
                holds = holds && iso_winding_number(mesh, &tree, iso_load3(scene->witnesses.points, i)) ==
                                     (i < scene->object->witness_count);
        }
    }
    iso_arena_free(&arena);
    *valid = holds;
    return status;
}
