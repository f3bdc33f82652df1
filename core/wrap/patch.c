#include "wrap/patch.h"

#include "base/context.h"

#include <string.h>

/* The other lanes of a leaf wait for the faces that splits make. */
enum { LEAF_FILL = 13 };

static iso_box store_face(iso_patch *patch, int32_t face)
{
    iso_vec3 corners[3], normal;
    iso_face_corners(patch, face, corners);
    patch->faces[face].quality = (float)iso_measure_triangle(corners[0], corners[1], corners[2], &normal);
    iso_face_leaf *leaf = &patch->leaves[face / ISO_LANES];
    const int lane = face % ISO_LANES;
    const iso_box box = iso_box_around(corners, 3, 0);
    iso_set_lane_box(&leaf->boxes, lane, &box);
    leaf->normals[0][lane] = (float)normal.x;
    leaf->normals[1][lane] = (float)normal.y;
    leaf->normals[2][lane] = (float)normal.z;
    return box;
}

void iso_update_face(iso_patch *patch, int32_t face)
{
    const iso_box box = store_face(patch, face);
    iso_box_tree_grow(&patch->tree, face / ISO_LANES, &box);
}

/* An edge waits in the hash table until its twin comes. */
static void pair_edge(iso_patch *patch, int32_t edge, int32_t *slots, uint32_t slot_mask)
{
    const int32_t from = iso_origin(patch, edge), to = iso_origin(patch, iso_next_edge(edge));
    const uint64_t key = (uint64_t)(from < to ? from : to) << 24 ^ (uint64_t)(from < to ? to : from);
    uint32_t slot = (uint32_t)(key * UINT64_C(0x9e3779b97f4a7c15) >> 32) & slot_mask;
    for (; slots[slot] >= 0; slot = (slot + 1) & slot_mask) {
        const int32_t other = slots[slot];
        if (iso_origin(patch, other) == to && iso_origin(patch, iso_next_edge(other)) == from) {
            patch->faces[edge >> 2].twins[edge & 3] = other;
            patch->faces[other >> 2].twins[other & 3] = edge;
            return;
        }
    }
    slots[slot] = edge;
}

static void clear_leaf(iso_face_leaf *leaf)
{
    const iso_box empty = iso_empty_box();
    for (int lane = 0; lane < ISO_LANES; lane++)
        iso_set_lane_box(&leaf->boxes, lane, &empty);
    memset(leaf->normals, 0, sizeof leaf->normals);
}

iso_status iso_load_patch(const iso_mesh *mesh, int32_t own_count, iso_patch *patch)
{
    ISO_TRY(iso_box_tree_build(mesh, LEAF_FILL, &patch->arena, &patch->tree));
    const int32_t leaf_count = patch->tree.leaf_count;
    int64_t slot_count = 16;
    while (slot_count < 5 * (int64_t)mesh->triangle_count)
        slot_count *= 2;
    const int64_t leaf_bytes = sizeof(iso_face_leaf) + ISO_LANES * sizeof(iso_face);
    patch->leaves = iso_arena_aligned(&patch->arena, leaf_count * leaf_bytes + slot_count * 4, 1);
    if (!patch->leaves)
        return ISO_OUT_OF_MEMORY;
    patch->face_count = ISO_LANES * leaf_count;
    patch->faces = (iso_face *)(patch->leaves + leaf_count);
    int32_t *slots = memset(patch->faces + patch->face_count, -1, (size_t)slot_count * sizeof *slots);
    for (int32_t face = 0; face < patch->face_count; face++) {
        if (face % ISO_LANES == 0)
            clear_leaf(&patch->leaves[face / ISO_LANES]);
        const int64_t triangle = patch->tree.triangles[face];
        patch->faces[face] = (iso_face){.twins = {-1, -1, -1}, .state = ISO_FACE_FREE};
        if (triangle < 0)
            continue;
        memcpy(patch->faces[face].vertices, &mesh->triangles[3 * triangle], 3 * sizeof(int32_t));
        patch->faces[face].state = triangle < own_count ? ISO_FACE_OWN : ISO_FACE_FOREIGN;
        store_face(patch, face);
        for (int32_t edge = 4 * face; edge < 4 * face + 3; edge++) {
            pair_edge(patch, edge, slots, (uint32_t)slot_count - 1);
            if (triangle < own_count)
                patch->vertices[iso_origin(patch, edge)].edge = edge;
        }
    }
    return ISO_OK;
}
