/* The checks that keep the guarantees true through every change. */
#include "mesh/distance.h"
#include "wrap/star.h"

/* Far above the rounding of a stored normal. */
#define FACING 0.02F

/* The convex hull of these points holds the disc, the star, and all the space between them. */
typedef struct sweep {
    iso_vec3 points[ISO_LONGEST_RIM + 3];
    int count;
    iso_region region;
} sweep;

static void find_sweep(const iso_patch *patch, const iso_star *star, iso_vec3 apex, sweep *swept)
{
    swept->count = 0;
    for (int i = 0; i < star->count; i++)
        swept->points[swept->count++] = star->rim[i];
    swept->points[swept->count++] = apex;
    if (star->old_count == star->count)
        swept->points[swept->count++] = iso_load3(patch->points, star->centre);
    if (star->old_count > star->count) {
        const int32_t *ids = patch->faces[star->faces[star->count]].vertices;
        for (int i = 0; i < 3; i++)
            if (ids[i] != star->link[0])
                swept->points[swept->count++] = iso_load3(patch->points, ids[i]);
    }
    swept->region = (iso_region){.box = iso_box_around(swept->points, swept->count, 0)};
}

static bool inside_box(const iso_box *box, iso_vec3 p)
{
    return p.x >= box->low[0] && p.x < box->high[0] && p.y >= box->low[1] && p.y < box->high[1] &&
           p.z >= box->low[2] && p.z < box->high[2];
}

static bool clears_object(const iso_scene *scene, const iso_star *star, iso_vec3 apex)
{
    for (int i = 0; i < star->count; i++)
        if (!iso_triangle_is_clear(&scene->object->tree, (iso_vec3[3]){star->rim[i], star->rim[i + 1], apex},
                                   scene->clearance))
            return false;
    return true;
}

static bool changes_side(const iso_patch *patch, const iso_star *star, iso_vec3 apex, iso_vec3 witness)
{
    double angle = 0;
    for (int i = 0; i < star->count; i++) {
        const iso_vec3 triangle[3] = {star->rim[i], star->rim[i + 1], apex};
        if (iso_length(iso_sub(iso_closest_on_triangle(witness, triangle), witness)) < ISO_ROUNDING)
            return true;
        angle += iso_solid_angle(witness, triangle);
    }
    for (int i = 0; i < star->old_count; i++) {
        iso_vec3 corners[3];
        iso_face_corners(patch, star->faces[i], corners);
        angle -= iso_solid_angle(witness, corners);
    }
    return fabs(angle) > 1; /* it is 0, or a whole sphere */
}

/* A small part could be jumped over without being touched. */
static bool keeps_witnesses(const iso_patch *patch, const iso_star *star, iso_vec3 apex, const sweep *swept)
{
    const iso_box_tree *tree = &patch->scene->witness_tree;
    iso_walk walk;
    iso_walk_start(&walk, tree, &swept->region);
    for (int64_t leaf; (leaf = iso_walk_next(&walk, tree, &swept->region)) >= 0;)
        for (int lane = 0; lane < ISO_LANES && tree->triangles[ISO_LANES * leaf + lane] >= 0; lane++) {
            const iso_vec3 witness =
                iso_load3(patch->scene->witnesses.points, tree->triangles[ISO_LANES * leaf + lane]);
            const iso_box box = iso_box_around(&witness, 1, 0);
            if (iso_boxes_overlap(&box, &swept->region.box) && changes_side(patch, star, apex, witness))
                return false;
        }
    return true;
}

/* Whether disc and star are both graphs over the rim's outline, seen along the axis. */
static bool both_are_graphs(const iso_patch *patch, const iso_star *star, iso_vec3 apex)
{
    for (int i = 0; i < star->old_count; i++)
        if (iso_dot(iso_face_normal(patch, star->faces[i]), star->axis) < FACING)
            return false;
    const iso_vec3 across = iso_cross(star->axis, iso_sub(star->rim[0], star->rim[1]));
    int crossings = 0;
    for (int i = 0; i < star->count; i++) {
        const iso_vec3 from = iso_sub(star->rim[i], apex), to = iso_sub(star->rim[i + 1], apex);
        const iso_vec3 normal = iso_cross(from, to);
        const double facing = iso_dot(normal, star->axis);
        if (facing <= 0 || facing * facing < FACING * FACING * iso_dot(normal, normal))
            return false;
        crossings += (iso_dot(from, across) > 0) != (iso_dot(to, across) > 0);
    }
    return crossings == 2;
}

ISO_INLINE uint32_t lanes_facing_below(const iso_face_leaf *leaf, iso_vec3 axis, float limit)
{
    const float x = (float)axis.x, y = (float)axis.y, z = (float)axis.z;
    uint32_t lanes = 0;
#pragma omp simd reduction(| : lanes)
    for (int lane = 0; lane < ISO_LANES; lane++)
        lanes |= ISO_LANE_BIT(
            leaf->normals[0][lane] * x + leaf->normals[1][lane] * y + leaf->normals[2][lane] * z < limit,
            lane);
    return lanes;
}

static bool parted_along(iso_vec3 axis, const sweep *swept, const iso_vec3 triangle[3])
{
    double low = INFINITY, high = -INFINITY;
    for (int i = 0; i < swept->count; i++) {
        low = iso_min(low, iso_dot(axis, swept->points[i]));
        high = iso_max(high, iso_dot(axis, swept->points[i]));
    }
    const double a = iso_dot(axis, triangle[0]), b = iso_dot(axis, triangle[1]),
                 c = iso_dot(axis, triangle[2]);
    return iso_min(a, iso_min(b, c)) > high + ISO_QUANTUM || iso_max(a, iso_max(b, c)) < low - ISO_QUANTUM;
}

/* Along a line, the sheets of a valid skin face forwards and backwards in turn. So if anything reaches
 * between two graphs, a face that looks backwards does. Mostly there is none nearby, and that settles it. */
ISO_VECTORIZED static bool nothing_faces_back(const iso_patch *patch, const iso_star *star,
                                              const sweep *swept)
{
    iso_walk walk;
    iso_walk_start(&walk, &patch->tree, &swept->region);
    for (int32_t leaf; (leaf = iso_walk_next(&walk, &patch->tree, &swept->region)) >= 0;)
        for (uint32_t lanes = iso_lanes_in_region(&patch->leaves[leaf].boxes, &swept->region) &
                              lanes_facing_below(&patch->leaves[leaf], star->axis, FACING);
             lanes;) {
            const int32_t face = ISO_LANES * leaf + iso_take_lane(&lanes);
            iso_vec3 corners[3];
            iso_face_corners(patch, face, corners);
            if (!parted_along(star->axis, swept, corners) &&
                !parted_along(iso_face_normal(patch, face), swept, corners))
                return false;
        }
    return true;
}

static bool in_disc(const iso_star *star, int32_t face)
{
    for (int i = 0; i < star->old_count; i++)
        if (star->faces[i] == face)
            return true;
    return false;
}

ISO_VECTORIZED static bool meets_skin(const iso_patch *patch, const iso_star *star, const int32_t ids[3],
                                      const iso_vec3 triangle[3])
{
    const iso_region region = {.box = iso_box_around(triangle, 3, 0)};
    iso_walk walk;
    iso_walk_start(&walk, &patch->tree, &region);
    for (int32_t leaf; (leaf = iso_walk_next(&walk, &patch->tree, &region)) >= 0;)
        for (uint32_t lanes = iso_lanes_in_region(&patch->leaves[leaf].boxes, &region); lanes;) {
            const int32_t face = ISO_LANES * leaf + iso_take_lane(&lanes);
            if (in_disc(star, face))
                continue;
            iso_vec3 corners[3];
            iso_face_corners(patch, face, corners);
            if (iso_triangles_intersect(ids, triangle, patch->faces[face].vertices, corners))
                return true;
        }
    return false;
}

static bool stays_embedded(const iso_patch *patch, const iso_star *star, iso_vec3 apex, const sweep *swept)
{
    const bool graphs = both_are_graphs(patch, star, apex);
    if (graphs && nothing_faces_back(patch, star, swept))
        return true;
    for (int i = 0; i < star->count; i++) {
        const int32_t ids[3] = {star->link[i], star->link[i + 1], star->centre};
        const iso_vec3 triangle[3] = {star->rim[i], star->rim[i + 1], apex};
        const iso_vec3 normal = iso_cross(iso_sub(triangle[0], apex), iso_sub(triangle[1], apex));
        if (iso_dot(normal, normal) == 0 || meets_skin(patch, star, ids, triangle))
            return false;
        for (int j = 0; j < i && !graphs; j++)
            if (iso_triangles_intersect(ids, triangle,
                                        (int32_t[3]){star->link[j], star->link[j + 1], star->centre},
                                        (iso_vec3[3]){star->rim[j], star->rim[j + 1], apex}))
                return false;
    }
    return true;
}

bool iso_star_is_safe(const iso_patch *patch, const iso_star *star, iso_vec3 apex)
{
    if (!inside_box(&patch->box, apex) || !clears_object(patch->scene, star, apex))
        return false;
    sweep swept;
    find_sweep(patch, star, apex, &swept);
    return keeps_witnesses(patch, star, apex, &swept) && stays_embedded(patch, star, apex, &swept);
}

ISO_VECTORIZED static double find_thickness(const iso_patch *patch, iso_vec3 point, iso_vec3 axis,
                                            double reach)
{
    const iso_region region = {.box = iso_box_around(&point, 1, reach)};
    double thickness = reach;
    iso_walk walk;
    iso_walk_start(&walk, &patch->tree, &region);
    for (int32_t leaf; (leaf = iso_walk_next(&walk, &patch->tree, &region)) >= 0;)
        for (uint32_t lanes = iso_lanes_in_region(&patch->leaves[leaf].boxes, &region) &
                              lanes_facing_below(&patch->leaves[leaf], axis, -0.3F);
             lanes;) {
            const int32_t face = ISO_LANES * leaf + iso_take_lane(&lanes);
            iso_vec3 corners[3];
            iso_face_corners(patch, face, corners);
            const double depth = iso_dot(iso_sub(corners[0], point), iso_face_normal(patch, face));
            if (depth < 1e-3 * reach || depth >= thickness)
                continue;
            const iso_vec3 way = iso_sub(iso_closest_on_triangle(point, corners), point);
            if (iso_dot(way, axis) < 0)
                thickness = iso_min(thickness, iso_length(way));
        }
    return thickness < reach ? thickness : INFINITY;
}

double iso_thickness_below(const iso_patch *patch, iso_vec3 point, iso_vec3 axis, double reach)
{
    return find_thickness(patch, point, axis, reach);
}
