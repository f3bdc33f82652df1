#include "mesh/triangle_tree.h"

#include "base/context.h"
#include "mesh/distance.h"
#include "mesh/predicates.h"

#include <float.h>

/* The loops over lanes keep to scalars: GCC 12 does not vectorise them over local structs. */
#define DOT(a, b) (a##x * b##x + a##y * b##y + a##z * b##z)
#define DIFFERENCE(name, a, b) const float name##x = a##x - b##x, name##y = a##y - b##y, name##z = a##z - b##z
#define CROSS(name, a, b)                                                                                    \
    const float name##x = a##y * b##z - a##z * b##y, name##y = a##z * b##x - a##x * b##z,                    \
                name##z = a##x * b##y - a##y * b##x
#define CORNER(name, corner, origin)                                                                         \
    const float name##x = leaf->x[corner][lane] - (origin).x, name##y = leaf->y[corner][lane] - (origin).y,  \
                name##z = leaf->z[corner][lane] - (origin).z

iso_status iso_triangle_tree_build(const iso_mesh *mesh, iso_arena *arena, iso_triangle_tree *tree)
{
    ISO_TRY(iso_box_tree_build(mesh, ISO_LANES, arena, &tree->boxes));
    tree->leaves = iso_arena_aligned(arena, tree->boxes.leaf_count, sizeof *tree->leaves);
    if (!tree->leaves)
        return ISO_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(iso_threads(arena->context)) if (tree->boxes.leaf_count > 1024)
    for (int64_t leaf = 0; leaf < tree->boxes.leaf_count; leaf++)
        for (int lane = 0; lane < ISO_LANES; lane++) {
            const int32_t *triangles = &tree->boxes.triangles[ISO_LANES * leaf];
            iso_vec3 corners[3];
            iso_mesh_corners(mesh, triangles[triangles[lane] < 0 ? 0 : lane], corners);
            for (int i = 0; i < 3; i++) {
                tree->leaves[leaf].x[i][lane] = (float)corners[i].x;
                tree->leaves[leaf].y[i][lane] = (float)corners[i].y;
                tree->leaves[leaf].z[i][lane] = (float)corners[i].z;
            }
        }
    return ISO_OK;
}

/* From the origin to the segment that starts at a and runs along e. */
ISO_INLINE float squared_to_segment(float ax, float ay, float az, float ex, float ey, float ez)
{
    const float share = iso_minf(iso_maxf(-DOT(a, e) / (DOT(e, e) + FLT_MIN), 0), 1);
    const float px = ax + share * ex, py = ay + share * ey, pz = az + share * ez;
    return DOT(p, p);
}

ISO_INLINE float squared_to_triangles(const iso_triangle_leaf *leaf, iso_vec3f point, float *squares)
{
    float least = FLT_MAX;
#pragma omp simd reduction(min : least)
    for (int lane = 0; lane < ISO_LANES; lane++) {
        CORNER(a, 0, point);
        CORNER(b, 1, point);
        CORNER(c, 2, point);
        DIFFERENCE(ab, b, a);
        DIFFERENCE(bc, c, b);
        DIFFERENCE(ca, a, c);
        CROSS(n, ab, bc);
        CROSS(p, ab, n);
        CROSS(q, bc, n);
        CROSS(r, ca, n);
        const float inside = iso_minf(DOT(p, a), iso_minf(DOT(q, b), DOT(r, c)));
        const float to_plane = DOT(n, a) * DOT(n, a) / (DOT(n, n) + FLT_MIN);
        const float to_rim = iso_minf(squared_to_segment(ax, ay, az, abx, aby, abz),
                                      iso_minf(squared_to_segment(bx, by, bz, bcx, bcy, bcz),
                                               squared_to_segment(cx, cy, cz, cax, cay, caz)));
        /* A sliver's normal is mostly rounding, and its rim is as near as its face. */
        const bool has_face = DOT(n, n) > 1e-8F * DOT(ab, ab) * DOT(bc, bc);
        squares[lane] = ((inside > 0) & has_face) ? to_plane : to_rim;
        least = iso_minf(least, squares[lane]);
    }
    return least;
}

ISO_INLINE uint32_t squared_to_boxes(const iso_lane_boxes *boxes, iso_vec3f p, float bound, float *squares)
{
    uint32_t lanes = 0;
#pragma omp simd reduction(| : lanes)
    for (int lane = 0; lane < ISO_LANES; lane++) {
        const float dx = iso_maxf(iso_maxf(boxes->low[0][lane] - p.x, p.x - boxes->high[0][lane]), 0);
        const float dy = iso_maxf(iso_maxf(boxes->low[1][lane] - p.y, p.y - boxes->high[1][lane]), 0);
        const float dz = iso_maxf(iso_maxf(boxes->low[2][lane] - p.z, p.z - boxes->high[2][lane]), 0);
        squares[lane] = DOT(d, d);
        lanes |= ISO_LANE_BIT(squares[lane] < bound, lane);
    }
    return lanes;
}

typedef struct pending {
    int32_t child;
    float square;
} pending;

/* Leaves the nearest child on top of the stack. */
ISO_INLINE int push_children(const iso_box_node *node, iso_vec3f point, float bound, pending *stack,
                             int count)
{
    float squares[ISO_LANES];
    const int first = count;
    int nearest = count;
    for (uint32_t lanes = squared_to_boxes(&node->boxes, point, bound, squares); lanes; count++) {
        const int lane = iso_take_lane(&lanes);
        stack[count] = (pending){node->child[lane], squares[lane]};
        nearest = squares[lane] < stack[nearest].square ? count : nearest;
    }
    if (count > first) {
        const pending top = stack[nearest];
        stack[nearest] = stack[count - 1];
        stack[count - 1] = top;
    }
    return count;
}

ISO_VECTORIZED static iso_nearest find_nearest(const iso_triangle_tree *tree, iso_vec3f point, double bound)
{
    pending stack[ISO_LANES * ISO_TREE_DEPTH];
    float best = (float)(bound * bound), squares[ISO_LANES];
    int32_t triangle = -1;
    stack[0] = (pending){0, 0};
    for (int count = 1; count > 0;) {
        const pending next = stack[--count];
        if (next.square >= best)
            continue;
        if (next.child >= 0) {
            count = push_children(&tree->boxes.nodes[next.child], point, best, stack, count);
            continue;
        }
        const float least = squared_to_triangles(&tree->leaves[~next.child], point, squares);
        if (least < best) {
            int lane = 0;
            while (squares[lane] != least)
                lane++;
            best = least;
            triangle = tree->boxes.triangles[(int64_t)ISO_LANES * ~next.child + lane];
        }
    }
    return (iso_nearest){triangle, triangle < 0 ? bound : sqrtf(best)};
}

iso_nearest iso_nearest_triangle(const iso_triangle_tree *tree, iso_vec3 point, double bound)
{
    return find_nearest(tree, iso_to_float(point), bound);
}

/* Whether the axis n parts the triangle (0, u, v) from (a, b, c) by more than the clearance. */
#define PARTED_ALONG(n) parted(DOT(n, u), DOT(n, v), DOT(n, a), DOT(n, b), DOT(n, c), DOT(n, n) * square)

ISO_INLINE bool parted(float u, float v, float a, float b, float c, float least_square)
{
    const float gap = iso_maxf(iso_minf(a, iso_minf(b, c)) - iso_maxf(0, iso_maxf(u, v)),
                               iso_minf(0, iso_minf(u, v)) - iso_maxf(a, iso_maxf(b, c)));
    return (gap > 0) & (gap * gap > least_square + 1e-30F);
}

/* Drops the lanes that the cross product of `edge` with one of their edges parts from the triangle. */
ISO_INLINE uint32_t lanes_not_parted(const iso_triangle_leaf *leaf, const iso_vec3f triangle[3],
                                     iso_vec3f edge, float square)
{
    const iso_vec3f origin = triangle[0], u = iso_subf(triangle[1], origin),
                    v = iso_subf(triangle[2], origin);
    const float ux = u.x, uy = u.y, uz = u.z, vx = v.x, vy = v.y, vz = v.z;
    const float ex = edge.x, ey = edge.y, ez = edge.z;
    uint32_t lanes = 0;
#pragma omp simd reduction(| : lanes)
    for (int lane = 0; lane < ISO_LANES; lane++) {
        CORNER(a, 0, origin);
        CORNER(b, 1, origin);
        CORNER(c, 2, origin);
        DIFFERENCE(ab, b, a);
        DIFFERENCE(bc, c, b);
        DIFFERENCE(ca, a, c);
        CROSS(n, ab, bc);
        CROSS(p, e, ab);
        CROSS(q, e, bc);
        CROSS(r, e, ca);
        lanes |= ISO_LANE_BIT(!(PARTED_ALONG(n) | PARTED_ALONG(p) | PARTED_ALONG(q) | PARTED_ALONG(r)), lane);
    }
    return lanes;
}

/* Cheap separating axes first; the true distance decides what they leave open. */
ISO_INLINE bool leaf_is_clear(const iso_triangle_leaf *leaf, uint32_t lanes, const iso_vec3 triangle[3],
                              double clearance)
{
    const iso_vec3f corners[3] = {iso_to_float(triangle[0]), iso_to_float(triangle[1]),
                                  iso_to_float(triangle[2])};
    const float square = (float)((clearance + ISO_ROUNDING) * (clearance + ISO_ROUNDING));
    for (int i = 0; i < 3 && lanes; i++)
        lanes &= lanes_not_parted(leaf, corners, iso_subf(corners[(i + 1) % 3], corners[i]), square);
    while (lanes) {
        const int lane = iso_take_lane(&lanes);
        iso_vec3 other[3];
        for (int i = 0; i < 3; i++)
            other[i] = (iso_vec3){leaf->x[i][lane], leaf->y[i][lane], leaf->z[i][lane]};
        if (iso_triangle_gap(triangle, other) < clearance)
            return false;
    }
    return true;
}

ISO_VECTORIZED static bool is_clear(const iso_triangle_tree *tree, const iso_vec3 t[3], double clearance)
{
    const iso_vec3 normal = iso_unit(iso_cross(iso_sub(t[1], t[0]), iso_sub(t[2], t[0])));
    iso_region region = {.box = iso_box_around(t, 3, clearance + ISO_ROUNDING)};
    iso_region_bound(&region, normal, t, 3, clearance);
    iso_region_bound(&region, iso_scale(normal, -1), t, 3, clearance);
    for (int i = 0; i < 3; i++)
        iso_region_bound(&region, iso_unit(iso_cross(iso_sub(t[(i + 1) % 3], t[i]), normal)), t, 3,
                         clearance);
    iso_walk walk;
    iso_walk_start(&walk, &tree->boxes, &region);
    for (int32_t leaf; (leaf = iso_walk_next(&walk, &tree->boxes, &region)) >= 0;) {
        const uint32_t lanes = iso_triangles_in_region(&tree->leaves[leaf], &region);
        if (lanes && !leaf_is_clear(&tree->leaves[leaf], lanes, t, clearance))
            return false;
    }
    return true;
}

bool iso_triangle_is_clear(const iso_triangle_tree *tree, const iso_vec3 triangle[3], double clearance)
{
    /* Rounding the tree's coordinates moved them by less than a quantum. */
    return is_clear(tree, triangle, clearance + ISO_QUANTUM);
}

static int32_t count_crossings(const iso_mesh *mesh, const iso_box_tree *tree, const iso_vec3 ends[2],
                               bool *grazes)
{
    const iso_region region = {.box = iso_box_around(ends, 2, ISO_ROUNDING)};
    int32_t crossings = 0;
    iso_walk walk;
    iso_walk_start(&walk, tree, &region);
    for (int64_t leaf; (leaf = iso_walk_next(&walk, tree, &region)) >= 0;)
        for (int lane = 0; lane < ISO_LANES && tree->triangles[ISO_LANES * leaf + lane] >= 0; lane++) {
            iso_vec3 corners[3];
            iso_mesh_corners(mesh, tree->triangles[ISO_LANES * leaf + lane], corners);
            const iso_box box = iso_box_around(corners, 3, 0);
            if (iso_boxes_overlap(&box, &region.box))
                crossings += iso_segment_crossing(ends[0], ends[1], corners, grazes);
        }
    return crossings;
}

int32_t iso_winding_number(const iso_mesh *mesh, const iso_box_tree *tree, iso_vec3 point)
{
    for (int attempt = 1; attempt <= 16; attempt++) {
        const iso_vec3 ends[2] = {
            point,
            {ISO_REACH, point.y + 37 * attempt * ISO_QUANTUM, point.z + attempt * attempt * ISO_QUANTUM}};
        bool grazes = false;
        const int32_t crossings = count_crossings(mesh, tree, ends, &grazes);
        if (!grazes)
            return crossings;
    }
    return INT32_MIN;
}
