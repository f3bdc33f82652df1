#include "wrap/star.h"

static bool add_rim_edge(const iso_patch *patch, int32_t edge, iso_star *star)
{
    if (star->count == ISO_LONGEST_RIM)
        return false;
    star->link[star->count] = iso_origin(patch, edge);
    star->outer[star->count++] = iso_twin(patch, edge);
    return true;
}

/* Turns counter-clockwise about a vertex, from the face of one spoke up to that of another. */
static bool add_fan(const iso_patch *patch, int32_t spoke, int32_t end, iso_star *star)
{
    do {
        if (!add_rim_edge(patch, iso_next_edge(spoke), star))
            return false;
        star->faces[star->old_count++] = spoke >> 2;
        spoke = iso_twin(patch, iso_previous_edge(spoke));
    } while (spoke != end);
    return true;
}

static bool close_rim(const iso_patch *patch, iso_star *star)
{
    star->link[star->count] = star->link[0];
    for (int i = 0; i <= star->count; i++)
        star->rim[i] = iso_load3(patch->points, star->link[i]);
    iso_vec3 area = {0, 0, 0};
    for (int i = 1; i < star->count - 1; i++)
        area = iso_add(
            area, iso_cross(iso_sub(star->rim[i], star->rim[0]), iso_sub(star->rim[i + 1], star->rim[0])));
    star->axis = iso_unit(area);
    return star->count >= 3;
}

/* The link condition (Dey et al. 1999), as it looks from the rim. */
static bool rim_is_simple(const iso_star *star)
{
    for (int i = 1; i < star->count; i++)
        for (int j = 0; j < i; j++)
            if (star->link[i] == star->link[j])
                return false;
    return true;
}

static bool begin(const iso_patch *patch, int32_t centre, iso_star *star)
{
    star->centre = centre;
    star->count = star->old_count = 0;
    return !patch->vertices[centre].locked;
}

bool iso_star_of_move(const iso_patch *patch, int32_t vertex, iso_star *star)
{
    const int32_t spoke = patch->vertices[vertex].edge;
    return begin(patch, vertex, star) && add_fan(patch, spoke, spoke, star) && close_rim(patch, star);
}

bool iso_star_of_collapse(const iso_patch *patch, int32_t edge, iso_star *star)
{
    const int32_t twin = iso_twin(patch, edge);
    if (!begin(patch, iso_origin(patch, edge), star) || patch->vertices[iso_origin(patch, twin)].locked ||
        !add_fan(patch, iso_twin(patch, iso_previous_edge(edge)), iso_next_edge(twin), star) ||
        !add_fan(patch, iso_twin(patch, iso_previous_edge(twin)), iso_next_edge(edge), star))
        return false;
    star->faces[star->old_count++] = edge >> 2;
    star->faces[star->old_count++] = twin >> 2;
    return rim_is_simple(star) && close_rim(patch, star);
}

static bool take_free_faces(const iso_patch *patch, iso_star *star)
{
    int count = star->old_count;
    const int32_t leaves[2] = {star->faces[0] / ISO_LANES, star->faces[1] / ISO_LANES};
    for (int i = 0; i < (leaves[0] == leaves[1] ? 1 : 2); i++)
        for (int32_t face = ISO_LANES * (leaves[i] + 1);
             face-- > ISO_LANES * leaves[i] && count < star->count;)
            if (patch->faces[face].state == ISO_FACE_FREE)
                star->faces[count++] = face;
    return count == star->count;
}

bool iso_star_of_split(const iso_patch *patch, int32_t edge, iso_star *star)
{
    const int32_t sides[2] = {edge, iso_twin(patch, edge)};
    if (patch->next_vertex == patch->vertex_end || patch->faces[sides[1] >> 2].state != ISO_FACE_OWN)
        return false;
    star->centre = patch->next_vertex;
    star->count = star->old_count = 0;
    for (int i = 0; i < 2; i++) {
        add_rim_edge(patch, iso_next_edge(sides[i]), star);
        add_rim_edge(patch, iso_previous_edge(sides[i]), star);
        star->faces[star->old_count++] = sides[i] >> 2;
    }
    return take_free_faces(patch, star) && close_rim(patch, star);
}

bool iso_star_of_flip(const iso_patch *patch, int32_t edge, iso_star *star)
{
    const int32_t twin = iso_twin(patch, edge), spoke = iso_previous_edge(edge);
    if (!begin(patch, iso_origin(patch, spoke), star) || patch->faces[twin >> 2].state != ISO_FACE_OWN)
        return false;
    add_rim_edge(patch, iso_next_edge(twin), star);
    add_rim_edge(patch, iso_previous_edge(twin), star);
    star->faces[star->old_count++] = twin >> 2;
    star->faces[star->old_count++] = edge >> 2;
    return add_fan(patch, iso_twin(patch, iso_next_edge(edge)), spoke, star) && rim_is_simple(star) &&
           close_rim(patch, star);
}

/* A wedge of 60 degrees between two faces counts as much as a corner of 30. */
static double fold_quality(iso_vec3 normal, iso_vec3 other)
{
    return 1 + iso_dot(normal, other);
}

double iso_star_quality(const iso_patch *patch, const iso_star *star, iso_vec3 apex)
{
    iso_vec3 normals[ISO_LONGEST_RIM];
    double quality = 1;
    for (int i = 0; i < star->count; i++)
        quality = iso_min(quality, iso_measure_triangle(star->rim[i], star->rim[i + 1], apex, &normals[i]));
    for (int i = 0, last = star->count - 1; i < star->count; last = i++)
        quality =
            iso_min(quality, iso_min(fold_quality(normals[i], normals[last]),
                                     fold_quality(normals[i], iso_face_normal(patch, star->outer[i] >> 2))));
    return quality;
}

double iso_face_quality(const iso_patch *patch, int32_t face)
{
    const iso_vec3 normal = iso_face_normal(patch, face);
    double quality = patch->faces[face].quality;
    for (int k = 0; k < 3; k++)
        quality =
            iso_min(quality, fold_quality(normal, iso_face_normal(patch, patch->faces[face].twins[k] >> 2)));
    return quality;
}

double iso_disc_quality(const iso_patch *patch, const iso_star *star)
{
    double quality = 1;
    for (int i = 0; i < star->old_count; i++)
        quality = iso_min(quality, iso_face_quality(patch, star->faces[i]));
    return quality;
}

void iso_commit_star(iso_patch *patch, const iso_star *star, iso_vec3 apex)
{
    const iso_box empty = iso_empty_box();
    iso_store3(patch->points, star->centre, apex);
    patch->next_vertex += star->count > star->old_count;
    for (int i = 0, last = star->count - 1; i < star->count; last = i++) {
        const int32_t face = star->faces[i], next = star->faces[i + 1 < star->count ? i + 1 : 0];
        patch->faces[face] = (iso_face){.vertices = {star->link[i], star->link[i + 1], star->centre},
                                        .twins = {star->outer[i], 4 * next + 2, 4 * star->faces[last] + 1},
                                        .state = ISO_FACE_OWN};
        patch->faces[star->outer[i] >> 2].twins[star->outer[i] & 3] = 4 * face;
        patch->vertices[star->link[i]].edge = 4 * face;
        iso_update_face(patch, face);
    }
    patch->vertices[star->centre].edge = 4 * star->faces[0] + 2;
    for (int i = star->count; i < star->old_count; i++) {
        const int32_t face = star->faces[i];
        patch->faces[face].state = ISO_FACE_FREE;
        iso_set_lane_box(&patch->leaves[face / ISO_LANES].boxes, face % ISO_LANES, &empty);
    }
}
