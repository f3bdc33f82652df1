/* How far a star can sink onto the object.
 * In the frame of one of its triangles, a point is along the rim (a), towards the apex (w) and along the axis
 * (y), and the triangle passes above it once the apex is at height y / w. Over a triangle of the object that
 * ratio peaks at a corner, where an edge crosses a spoke, or under the apex. */
#include "wrap/star.h"

#define LEAST_WEIGHT 0.02F

typedef struct linear {
    float x, y, z, constant;
} linear;

typedef struct sector {
    linear a, w, y;
    float ceiling;
} sector;

ISO_INLINE linear linear_of(iso_vec3 gradient, iso_vec3 origin, double constant)
{
    return (linear){(float)gradient.x, (float)gradient.y, (float)gradient.z,
                    (float)(constant - iso_dot(gradient, origin))};
}

/* Keeps the side on which p * first + q * second <= limit. */
ISO_INLINE void set_plane(iso_region *region, int plane, float p, linear first, float q, linear second,
                          float limit)
{
    region->planes[plane].x = p * first.x + q * second.x;
    region->planes[plane].y = p * first.y + q * second.y;
    region->planes[plane].z = p * first.z + q * second.z;
    region->planes[plane].limit = limit - p * first.constant - q * second.constant;
}

ISO_INLINE float height_if(bool inside, float y, float w, float ceiling)
{
    const float height = y / iso_maxf(w, 1e-20F);
    return (inside & (w > LEAST_WEIGHT) & (height < ceiling)) ? height : -INFINITY;
}

ISO_INLINE float height_along_edge(float a0, float w0, float y0, float a1, float w1, float y1, float ceiling)
{
    const bool crosses = (a0 < 0) != (a1 < 0);
    const float share = a0 / (crosses ? a0 - a1 : 1), w = w0 + share * (w1 - w0);
    return iso_maxf(height_if((a0 >= 0) & (a0 + w0 <= 1), y0, w0, ceiling),
                    height_if(crosses & (w <= 1), y0 + share * (y1 - y0), w, ceiling));
}

#define IN_SECTOR(corner)                                                                                    \
    const float a##corner = ISO_LEAF_DOT(leaf, corner, lane, frame->a) + frame->a.constant,                  \
                w##corner = ISO_LEAF_DOT(leaf, corner, lane, frame->w) + frame->w.constant,                  \
                y##corner = ISO_LEAF_DOT(leaf, corner, lane, frame->y) + frame->y.constant

ISO_INLINE float height_over_leaf(const iso_triangle_leaf *leaf, const sector *frame, float highest)
{
    const float ceiling = frame->ceiling;
#pragma omp simd reduction(max : highest)
    for (int lane = 0; lane < ISO_LANES; lane++) {
        IN_SECTOR(0);
        IN_SECTOR(1);
        IN_SECTOR(2);
        const float p = a1 * (w2 - 1) - a2 * (w1 - 1), q = a2 * (w0 - 1) - a0 * (w2 - 1);
        const float r = a0 * (w1 - 1) - a1 * (w0 - 1), sum = p + q + r;
        const bool under_apex = (iso_minf(p * sum, iso_minf(q * sum, r * sum)) >= 0) & (sum != 0);
        const float apex =
            height_if(under_apex, (p * y0 + q * y1 + r * y2) / (sum != 0 ? sum : 1), 1, ceiling);
        const float edges = iso_maxf(height_along_edge(a0, w0, y0, a1, w1, y1, ceiling),
                                     iso_maxf(height_along_edge(a1, w1, y1, a2, w2, y2, ceiling),
                                              height_along_edge(a2, w2, y2, a0, w0, y0, ceiling)));
        highest = iso_maxf(highest, iso_maxf(apex, edges));
    }
    return highest;
}

ISO_VECTORIZED static float height_over_sector(const iso_triangle_tree *tree, const sector *frame,
                                               iso_box box, float highest)
{
    iso_region region = {.box = box, .plane_count = 4};
    set_plane(&region, 0, -1, frame->y, highest, frame->w, 0);
    set_plane(&region, 1, 1, frame->y, -frame->ceiling, frame->w, 0);
    set_plane(&region, 2, -1, frame->a, 0, frame->w, 0);
    set_plane(&region, 3, 1, frame->a, 1, frame->w, 1);
    iso_walk walk;
    iso_walk_start(&walk, &tree->boxes, &region);
    for (int32_t leaf; (leaf = iso_walk_next(&walk, &tree->boxes, &region)) >= 0;)
        if (iso_triangles_in_region(&tree->leaves[leaf], &region)) {
            highest = height_over_leaf(&tree->leaves[leaf], frame, highest);
            set_plane(&region, 0, -1, frame->y, highest, frame->w, 0);
        }
    return highest;
}

double iso_resting_height(const iso_scene *scene, const iso_star *star, iso_vec3 base, double floor,
                          double ceiling)
{
    const iso_vec3 axis = star->axis, lowering = iso_scale(axis, -scene->clearance);
    float highest = (float)floor;
    for (int i = 0; i < star->count; i++) {
        const iso_vec3 origin = iso_add(star->rim[i], lowering), apex = iso_add(base, lowering);
        const iso_vec3 along = iso_sub(star->rim[i + 1], star->rim[i]), towards = iso_sub(base, star->rim[i]);
        const iso_vec3 normal = iso_cross(along, towards);
        const double volume = iso_dot(normal, axis);
        if (volume <= 0 || volume * volume < 1e-3 * iso_dot(normal, normal))
            continue;
        const sector frame = {linear_of(iso_scale(iso_cross(towards, axis), 1 / volume), origin, 0),
                              linear_of(iso_scale(iso_cross(axis, along), 1 / volume), origin, 0),
                              linear_of(iso_scale(normal, 1 / volume), origin, 0), (float)ceiling};
        const iso_vec3 wedge[4] = {origin, iso_add(origin, along), iso_add_scaled(apex, axis, highest),
                                   iso_add_scaled(apex, axis, ceiling)};
        highest = height_over_sector(&scene->object->tree, &frame, iso_box_around(wedge, 4, 0), highest);
    }
    return highest;
}
