/* The part of the skin inside a box, made ready for changes.
 * No change leaves its box, so patches are worked on side by side, with the same result in any order. */
#ifndef ISOLITH_WRAP_PATCH_H
#define ISOLITH_WRAP_PATCH_H

#include "mesh/predicates.h"
#include "wrap/skin.h"

typedef enum iso_face_state { ISO_FACE_FREE, ISO_FACE_OWN, ISO_FACE_FOREIGN } iso_face_state;

/* Edge 4 * face + k runs from vertex k to the next one. */
typedef struct iso_face {
    int32_t vertices[3];
    int32_t twins[3]; /* -1 beyond the patch */
    float quality;    /* the sine of the smallest angle */
    iso_face_state state;
} iso_face;

/* Face ISO_LANES * leaf + lane is in that lane of that leaf. */
typedef struct iso_face_leaf {
    iso_lane_boxes boxes;
    float normals[3][ISO_LANES];
} iso_face_leaf;

typedef struct iso_patch {
    iso_arena arena;
    const iso_scene *scene;
    iso_box box; /* the low sides belong to it, the high ones do not */
    double *points;
    iso_vertex *vertices;
    int32_t next_vertex, vertex_end; /* the ids that new vertices may take */
    iso_face *faces;
    iso_face_leaf *leaves;
    int32_t face_count; /* with the free ones */
    iso_box_tree tree;
} iso_patch;

typedef void (*iso_patch_work)(iso_patch *patch, const void *settings);

/* Cuts the skin into patches, at other places for each `round`, has each worked on, and joins them. */
iso_status iso_work_on_patches(const iso_scene *scene, int round, iso_patch_work work, const void *settings,
                               iso_context *context, iso_skin *skin);

/* The first `own_count` triangles may be changed; the others only reach into the box.
 * All members above `faces` must be set. */
iso_status iso_load_patch(const iso_mesh *mesh, int32_t own_count, iso_patch *patch);

/* Stores a face's box, normal and quality after its vertices were set or moved. */
void iso_update_face(iso_patch *patch, int32_t face);

ISO_INLINE iso_box iso_whole_reach(void)
{
    return iso_box_around(&(iso_vec3){0, 0, 0}, 1, ISO_REACH - 1);
}

ISO_INLINE int32_t iso_next_edge(int32_t edge)
{
    return (edge & 3) == 2 ? edge - 2 : edge + 1;
}

ISO_INLINE int32_t iso_previous_edge(int32_t edge)
{
    return (edge & 3) == 0 ? edge + 2 : edge - 1;
}

ISO_INLINE int32_t iso_twin(const iso_patch *patch, int32_t edge)
{
    return patch->faces[edge >> 2].twins[edge & 3];
}

ISO_INLINE int32_t iso_origin(const iso_patch *patch, int32_t edge)
{
    return patch->faces[edge >> 2].vertices[edge & 3];
}

ISO_INLINE iso_vec3 iso_face_normal(const iso_patch *patch, int32_t face)
{
    const iso_face_leaf *leaf = &patch->leaves[face / ISO_LANES];
    const int lane = face % ISO_LANES;
    return (iso_vec3){leaf->normals[0][lane], leaf->normals[1][lane], leaf->normals[2][lane]};
}

ISO_INLINE void iso_face_corners(const iso_patch *patch, int32_t face, iso_vec3 corners[3])
{
    for (int i = 0; i < 3; i++)
        corners[i] = iso_load3(patch->points, patch->faces[face].vertices[i]);
}

/* Gives the sine of the smallest angle, and the unit normal. */
ISO_INLINE double iso_measure_triangle(iso_vec3 a, iso_vec3 b, iso_vec3 c, iso_vec3 *normal)
{
    const iso_vec3 ab = iso_sub(b, a), bc = iso_sub(c, b), ca = iso_sub(a, c), area = iso_cross(ab, bc);
    const double x = iso_dot(ab, ab), y = iso_dot(bc, bc), z = iso_dot(ca, ca), square = iso_dot(area, area);
    *normal = iso_scale(area, 1 / sqrt(square + 1e-200));
    return sqrt(square / (iso_max(x * y, iso_max(y * z, z * x)) + 1e-200));
}

#endif
