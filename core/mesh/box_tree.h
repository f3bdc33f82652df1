/* A tree of bounding boxes over a mesh's triangles. It is 16 wide, so that a node is tested in one go. */
#ifndef ISOLITH_MESH_BOX_TREE_H
#define ISOLITH_MESH_BOX_TREE_H

#include "base/memory.h"
#include "base/vec3.h"

#include <isolith/mesh.h>

enum { ISO_LANES = 16, ISO_TREE_DEPTH = 64, ISO_REGION_PLANES = 5 };

/* Bounds what single precision loses in a signed distance, for coordinates within ISO_REACH. */
#define ISO_ROUNDING 0x1p-9

/* `if (test) mask |= bit` in the form that vectorises. */
#define ISO_LANE_BIT(test, lane) (-(uint32_t)(test)&iso_lane_bits[lane])
static const uint32_t iso_lane_bits[ISO_LANES] = {1,   2,   4,    8,    16,   32,   64,    128,
                                                  256, 512, 1024, 2048, 4096, 8192, 16384, 32768};

typedef struct iso_box {
    float low[3], high[3];
} iso_box;

typedef struct iso_lane_boxes {
    float low[3][ISO_LANES], high[3][ISO_LANES];
} iso_lane_boxes;

typedef struct iso_box_node {
    iso_lane_boxes boxes;
    int32_t child[ISO_LANES]; /* a node, or the complement of a leaf */
} iso_box_node;

typedef struct iso_box_tree {
    iso_box_node *nodes;                  /* the root is first */
    int32_t *node_parents, *leaf_parents; /* ISO_LANES * node + lane; -1 above the root */
    int32_t *triangles;                   /* ISO_LANES per leaf, padded with -1 */
    int32_t node_count, leaf_count;
} iso_box_tree;

/* A convex region: the part of a box where normal . point <= limit for every plane. */
typedef struct iso_region {
    iso_box box;
    int plane_count;
    struct {
        float x, y, z, limit;
    } planes[ISO_REGION_PLANES];
} iso_region;

/* Start from `iso_walk_start`. */
typedef struct iso_walk {
    int depth;
    int32_t nodes[ISO_TREE_DEPTH];
    uint32_t lanes[ISO_TREE_DEPTH];
} iso_walk;

/* Puts at most `fill` triangles into a leaf. The arena owns the tree. */
iso_status iso_box_tree_build(const iso_mesh *mesh, int fill, iso_arena *arena, iso_box_tree *tree);

/* Widens a leaf and its ancestors to hold the box. */
void iso_box_tree_grow(iso_box_tree *tree, int32_t leaf, const iso_box *box);

/* An arena's block that starts on a cache line. */
void *iso_arena_aligned(iso_arena *arena, int64_t count, size_t size);

ISO_INLINE float iso_minf(float a, float b)
{
    return a < b ? a : b;
}

ISO_INLINE float iso_maxf(float a, float b)
{
    return a > b ? a : b;
}

/* Unlike fmin and fmax, these are single instructions. */
ISO_INLINE double iso_min(double a, double b)
{
    return a < b ? a : b;
}

ISO_INLINE double iso_max(double a, double b)
{
    return a > b ? a : b;
}

ISO_INLINE double iso_clamp(double value, double low, double high)
{
    return iso_min(iso_max(value, low), high);
}

/* Finite, so that a plane's test of it gives no NaN. */
ISO_INLINE iso_box iso_empty_box(void)
{
    return (iso_box){{1e30F, 1e30F, 1e30F}, {-1e30F, -1e30F, -1e30F}};
}

ISO_INLINE void iso_box_add(iso_box *box, iso_vec3 point)
{
    const float p[3] = {(float)point.x, (float)point.y, (float)point.z};
    for (int axis = 0; axis < 3; axis++) {
        box->low[axis] = iso_minf(box->low[axis], p[axis]);
        box->high[axis] = iso_maxf(box->high[axis], p[axis]);
    }
}

ISO_INLINE iso_box iso_box_around(const iso_vec3 *points, int count, double margin)
{
    iso_box box = iso_empty_box();
    for (int i = 0; i < count; i++)
        iso_box_add(&box, points[i]);
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] -= (float)margin;
        box.high[axis] += (float)margin;
    }
    return box;
}

ISO_INLINE bool iso_boxes_overlap(const iso_box *a, const iso_box *b)
{
    return (a->low[0] <= b->high[0]) & (b->low[0] <= a->high[0]) & (a->low[1] <= b->high[1]) &
           (b->low[1] <= a->high[1]) & (a->low[2] <= b->high[2]) & (b->low[2] <= a->high[2]);
}

ISO_INLINE void iso_set_lane_box(iso_lane_boxes *boxes, int lane, const iso_box *box)
{
    for (int axis = 0; axis < 3; axis++) {
        boxes->low[axis][lane] = box->low[axis];
        boxes->high[axis][lane] = box->high[axis];
    }
}

ISO_INLINE void iso_mesh_corners(const iso_mesh *mesh, int64_t triangle, iso_vec3 corners[3])
{
    for (int i = 0; i < 3; i++)
        corners[i] = iso_load3(mesh->points, mesh->triangles[3 * triangle + i]);
}

/* Adds the plane with this unit normal that has all the points, and `margin` more, on its inner side. */
ISO_INLINE void iso_region_bound(iso_region *region, iso_vec3 normal, const iso_vec3 *points, int count,
                                 double margin)
{
    double limit = iso_dot(normal, points[0]);
    for (int i = 1; i < count; i++)
        limit = iso_max(limit, iso_dot(normal, points[i]));
    const int plane = region->plane_count++;
    region->planes[plane].x = (float)normal.x;
    region->planes[plane].y = (float)normal.y;
    region->planes[plane].z = (float)normal.z;
    region->planes[plane].limit = (float)(limit + margin + ISO_ROUNDING);
}

/* A bit for each box that may reach into the region. */
ISO_INLINE uint32_t iso_lanes_in_region(const iso_lane_boxes *boxes, const iso_region *region)
{
    float outside[ISO_LANES];
    const iso_box box = region->box;
#pragma omp simd
    for (int lane = 0; lane < ISO_LANES; lane++) {
        const float x = iso_maxf(boxes->low[0][lane] - box.high[0], box.low[0] - boxes->high[0][lane]);
        const float y = iso_maxf(boxes->low[1][lane] - box.high[1], box.low[1] - boxes->high[1][lane]);
        const float z = iso_maxf(boxes->low[2][lane] - box.high[2], box.low[2] - boxes->high[2][lane]);
        outside[lane] = iso_maxf(x, iso_maxf(y, z));
    }
    for (int plane = 0; plane < region->plane_count; plane++) {
        const float x = region->planes[plane].x, y = region->planes[plane].y, z = region->planes[plane].z;
        const float limit = region->planes[plane].limit;
#pragma omp simd
        for (int lane = 0; lane < ISO_LANES; lane++) {
            const float least = iso_minf(x * boxes->low[0][lane], x * boxes->high[0][lane]) +
                                iso_minf(y * boxes->low[1][lane], y * boxes->high[1][lane]) +
                                iso_minf(z * boxes->low[2][lane], z * boxes->high[2][lane]);
            outside[lane] = iso_maxf(outside[lane], least - limit);
        }
    }
    uint32_t lanes = 0;
#pragma omp simd reduction(| : lanes)
    for (int lane = 0; lane < ISO_LANES; lane++)
        lanes |= ISO_LANE_BIT(outside[lane] <= 0, lane);
    return lanes;
}

/* Removes the lowest bit and returns its place. */
ISO_INLINE int iso_take_lane(uint32_t *lanes)
{
    const int lane = __builtin_ctz(*lanes);
    *lanes &= *lanes - 1;
    return lane;
}

ISO_INLINE void iso_walk_start(iso_walk *walk, const iso_box_tree *tree, const iso_region *region)
{
    walk->depth = 0;
    walk->nodes[0] = 0;
    walk->lanes[0] = iso_lanes_in_region(&tree->nodes[0].boxes, region);
}

/* The next leaf that may reach into the region, or -1. The region may shrink between calls. */
ISO_INLINE int32_t iso_walk_next(iso_walk *walk, const iso_box_tree *tree, const iso_region *region)
{
    for (int depth = walk->depth; depth >= 0;) {
        if (!walk->lanes[depth]) {
            depth--;
            continue;
        }
        const int32_t child = tree->nodes[walk->nodes[depth]].child[iso_take_lane(&walk->lanes[depth])];
        if (child < 0) {
            walk->depth = depth;
            return ~child;
        }
        depth++;
        walk->nodes[depth] = child;
        walk->lanes[depth] = iso_lanes_in_region(&tree->nodes[child].boxes, region);
    }
    return -1;
}

#endif
