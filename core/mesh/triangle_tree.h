/* Searches among fixed triangles, whose coordinates lie within ISO_REACH. */
#ifndef ISOLITH_MESH_TRIANGLE_TREE_H
#define ISOLITH_MESH_TRIANGLE_TREE_H

#include "mesh/box_tree.h"

/* Spare lanes repeat the first triangle. */
typedef struct iso_triangle_leaf {
    float x[3][ISO_LANES], y[3][ISO_LANES], z[3][ISO_LANES];
} iso_triangle_leaf;

typedef struct iso_triangle_tree {
    iso_box_tree boxes;
    iso_triangle_leaf *leaves;
} iso_triangle_tree;

typedef struct iso_nearest {
    int32_t triangle; /* -1 if there is none within the bound */
    double distance;  /* in single precision; the bound if there is none */
} iso_nearest;

/* The arena owns the tree, which keeps its own copy of the coordinates. */
iso_status iso_triangle_tree_build(const iso_mesh *mesh, iso_arena *arena, iso_triangle_tree *tree);

iso_nearest iso_nearest_triangle(const iso_triangle_tree *tree, iso_vec3 point, double bound);

/* True only if all triangles of the tree are at least `clearance` from this one, whatever the rounding. */
bool iso_triangle_is_clear(const iso_triangle_tree *tree, const iso_vec3 triangle[3], double clearance);

/* How often a closed mesh winds around the point. Exact, under the terms of predicates.h.
 * Gives INT32_MIN for a point on the mesh. */
int32_t iso_winding_number(const iso_mesh *mesh, const iso_box_tree *tree, iso_vec3 point);

/* Vectors in single precision, for the loops over lanes. */
typedef struct iso_vec3f {
    float x, y, z;
} iso_vec3f;

ISO_INLINE iso_vec3f iso_to_float(iso_vec3 a)
{
    return (iso_vec3f){(float)a.x, (float)a.y, (float)a.z};
}

ISO_INLINE iso_vec3f iso_subf(iso_vec3f a, iso_vec3f b)
{
    return (iso_vec3f){a.x - b.x, a.y - b.y, a.z - b.z};
}

ISO_INLINE float iso_dotf(iso_vec3f a, iso_vec3f b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

#define ISO_LEAF_DOT(leaf, corner, lane, a)                                                                  \
    ((leaf)->x[corner][lane] * (a).x + (leaf)->y[corner][lane] * (a).y + (leaf)->z[corner][lane] * (a).z)

/* A bit for each triangle that no plane of the region keeps out. */
ISO_INLINE uint32_t iso_triangles_in_region(const iso_triangle_leaf *leaf, const iso_region *region)
{
    float outside[ISO_LANES] = {0};
    for (int i = 0; i < region->plane_count; i++) {
        const iso_vec3f normal = {region->planes[i].x, region->planes[i].y, region->planes[i].z};
        const float limit = region->planes[i].limit;
#pragma omp simd
        for (int lane = 0; lane < ISO_LANES; lane++) {
            const float least =
                iso_minf(ISO_LEAF_DOT(leaf, 0, lane, normal),
                         iso_minf(ISO_LEAF_DOT(leaf, 1, lane, normal), ISO_LEAF_DOT(leaf, 2, lane, normal)));
            outside[lane] = iso_maxf(outside[lane], least - limit);
        }
    }
    uint32_t lanes = 0;
#pragma omp simd reduction(| : lanes)
    for (int lane = 0; lane < ISO_LANES; lane++)
        lanes |= ISO_LANE_BIT(outside[lane] <= 0, lane);
    return lanes;
}

#endif
