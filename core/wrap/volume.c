#include "wrap/volume.h"

#include "base/context.h"

#include <string.h>

double iso_cell_quality(const iso_vec3 base[3], iso_vec3 apex)
{
    const iso_vec3 ab = iso_sub(base[1], base[0]), ac = iso_sub(base[2], base[0]),
                   ad = iso_sub(apex, base[0]);
    const iso_vec3 bc = iso_sub(ac, ab), bd = iso_sub(ad, ab), cd = iso_sub(ad, ac);
    const iso_vec3 nd = iso_cross(ab, ac), nc = iso_cross(ad, ab), nb = iso_cross(ac, ad),
                   na = iso_cross(bd, bc);
    const double a = iso_dot(na, na), b = iso_dot(nb, nb), c = iso_dot(nc, nc), d = iso_dot(nd, nd);
    /* An edge's sine is the volume times its length, over the areas of its two faces. */
    const double least = iso_min(iso_min(iso_min(iso_dot(ab, ab) * a * b, iso_dot(ac, ac) * a * c),
                                         iso_min(iso_dot(ad, ad) * a * d, iso_dot(bc, bc) * b * c)),
                                 iso_min(iso_dot(bd, bd) * b * d, iso_dot(cd, cd) * c * d));
    const double volume = iso_dot(nd, ad), quality = volume * fabs(volume) * least / (a * b * c * d + 1e-200);
    return fabs(quality) > 1e-12 ? quality : 1e-12 * iso_orientation(base[0], base[1], base[2], apex);
}

iso_status iso_add_node(iso_volume *volume, iso_vec3 point, float size)
{
    ISO_TRY(iso_reserve(volume->context, &volume->nodes, &volume->node_capacity, volume->node_count + 64,
                        sizeof *volume->nodes));
    volume->nodes[volume->node_count++] = (iso_node){point, size, -1};
    return ISO_OK;
}

iso_status iso_add_cell(iso_volume *volume, const int32_t nodes[4], int32_t *cell)
{
    if (volume->first_free) {
        *cell = volume->first_free - 1;
        volume->first_free = volume->cells[*cell].nodes[1];
    } else {
        ISO_TRY(iso_reserve(volume->context, &volume->cells, &volume->cell_capacity, volume->cell_count + 64,
                            sizeof *volume->cells));
        *cell = volume->cell_count++;
    }
    iso_cell *added = &volume->cells[*cell];
    *added = (iso_cell){.nodes = {nodes[0], nodes[1], nodes[2], nodes[3]}, .neighbours = {-1, -1, -1, -1}};
    iso_vec3 base[3];
    iso_wall_corners(volume, 4 * *cell + 3, base);
    added->quality = (float)iso_cell_quality(base, volume->nodes[nodes[3]].point);
    for (int k = 0; k < 4; k++)
        volume->nodes[nodes[k]].cell = *cell;
    return ISO_OK;
}

void iso_free_volume(iso_volume *volume)
{
    free(volume->nodes);
    free(volume->cells);
    free(volume->cavity);
    free(volume->scratch);
    *volume = (iso_volume){.context = volume->context};
}

iso_status iso_extend_cavity(iso_volume *volume, int32_t cell)
{
    if (volume->cavity_count == volume->cavity_capacity)
        ISO_TRY(iso_reserve(volume->context, &volume->cavity, &volume->cavity_capacity,
                            volume->cavity_count + 256, sizeof *volume->cavity));
    volume->cavity[volume->cavity_count++] = cell;
    volume->cells[cell].mark = volume->mark;
    return ISO_OK;
}

iso_status iso_gather_cells(iso_volume *volume, int32_t node)
{
    iso_clear_cavity(volume);
    ISO_TRY(iso_extend_cavity(volume, volume->nodes[node].cell));
    for (int32_t i = 0; i < volume->cavity_count; i++)
        for (int k = 0; k < 4; k++) {
            const iso_cell *cell = &volume->cells[volume->cavity[i]];
            if (cell->nodes[k] != node && cell->neighbours[k] >= 0 &&
                iso_is_wall(volume, 4 * volume->cavity[i] + k))
                ISO_TRY(iso_extend_cavity(volume, cell->neighbours[k] >> 2));
        }
    return ISO_OK;
}

/* A face, as seen from one side, in a hash table where it waits for the other side. */
typedef struct side {
    int32_t nodes[3]; /* the least first; -1 in an empty slot */
    int32_t face;     /* 4 * cell + k; -1 for what lies beyond the surface */
    int32_t meetings;
} side;

typedef struct side_table {
    side *slots;
    uint64_t mask;
    int64_t waiting; /* sides without a partner */
    bool is_broken;  /* a face has two cells on one side */
} side_table;

static side side_of(int32_t a, int32_t b, int32_t c, int32_t face)
{
    return a < b && a < c ? (side){{a, b, c}, face, 0}
           : b < c        ? (side){{b, c, a}, face, 0}
                          : (side){{c, a, b}, face, 0};
}

static side side_of_face(const iso_volume *volume, int32_t face)
{
    const int32_t *nodes = volume->cells[face >> 2].nodes;
    const int *corners = iso_face_corners_of[face & 3];
    return side_of(nodes[corners[0]], nodes[corners[1]], nodes[corners[2]], face);
}

static void glue(iso_volume *volume, int32_t face, int32_t other)
{
    if (face >= 0)
        volume->cells[face >> 2].neighbours[face & 3] = other;
    if (other >= 0)
        volume->cells[other >> 2].neighbours[other & 3] = face;
}

static void meet(iso_volume *volume, side_table *table, side own)
{
    const int32_t *ids = own.nodes;
    const uint64_t key =
        (uint64_t)ids[0] * 0x10000019 + (uint64_t)ids[1] * (uint64_t)ids[2] + (uint64_t)(ids[1] ^ ids[2]);
    for (uint64_t slot = key * UINT64_C(0x9e3779b97f4a7c15) >> 32;; slot++) {
        side *other = &table->slots[slot & table->mask];
        if (other->nodes[0] < 0) {
            *other = own;
            table->waiting++;
            return;
        }
        const bool is_same = other->nodes[1] == ids[1] && other->nodes[2] == ids[2];
        if (other->nodes[0] == ids[0] &&
            (is_same || (other->nodes[1] == ids[2] && other->nodes[2] == ids[1]))) {
            table->is_broken |= is_same || other->meetings++ > 0;
            table->waiting--;
            glue(volume, own.face, other->face);
            return;
        }
    }
}

/* The scratch block then holds `extra` sides, and the table after them. */
static iso_status start_table(iso_volume *volume, int64_t most_faces, int64_t extra, side_table *table)
{
    int64_t count = 16;
    while (count < most_faces + most_faces / 4 + 1)
        count *= 2;
    ISO_TRY(iso_reserve(volume->context, &volume->scratch, &volume->scratch_capacity, extra + count,
                        sizeof(side)));
    *table = (side_table){(side *)volume->scratch + extra, (uint64_t)count - 1, 0, false};
    memset(table->slots, -1, (size_t)count * sizeof(side));
    return ISO_OK;
}

/* Lists the walls, each with the face beyond it, and frees the cavity's cells. */
static int32_t empty_cavity(iso_volume *volume, side *walls)
{
    int32_t count = 0;
    for (int32_t i = 0; i < volume->cavity_count; i++)
        for (int32_t face = 4 * volume->cavity[i]; face < 4 * volume->cavity[i] + 4; face++)
            if (iso_is_wall(volume, face)) {
                walls[count] = side_of_face(volume, face);
                walls[count++].face = volume->cells[face >> 2].neighbours[face & 3];
            }
    for (int32_t i = 0; i < volume->cavity_count; i++) {
        iso_cell *cell = &volume->cells[volume->cavity[i]];
        for (int k = 0; k < 4; k++)
            volume->nodes[cell->nodes[k]].cell = -1;
        cell->nodes[0] = -1;
        cell->nodes[1] = volume->first_free;
        volume->first_free = volume->cavity[i] + 1;
    }
    return count;
}

iso_status iso_fill_cavity(iso_volume *volume, int32_t node)
{
    const int64_t most_walls = 2 * (int64_t)volume->cavity_count + 2; /* its cells are joined by faces */
    side_table table;
    ISO_TRY(start_table(volume, 2 * most_walls, most_walls, &table));
    side *walls = volume->scratch;
    const int32_t count = empty_cavity(volume, walls);
    for (const side *wall = walls; wall < walls + count; wall++) {
        const int32_t *ids = wall->nodes;
        if (ids[0] == node || ids[1] == node || ids[2] == node) {
            meet(volume, &table, side_of(ids[0], ids[2], ids[1], wall->face));
            continue;
        }
        int32_t cell;
        ISO_TRY(iso_add_cell(volume, (int32_t[4]){ids[0], ids[1], ids[2], node}, &cell));
        glue(volume, 4 * cell + 3, wall->face);
        for (int k = 0; k < 3; k++)
            meet(volume, &table, side_of_face(volume, 4 * cell + k));
    }
    return ISO_OK;
}

static void drop_unused(iso_volume *volume)
{
    int32_t nodes = 0, cells = 0;
    for (int32_t i = 0; i < volume->node_count; i++) /* for now, `cell` holds the new id */
        volume->nodes[i].cell = i < volume->surface_node_count || volume->nodes[i].cell >= 0 ? nodes++ : -1;
    for (int32_t i = 0; i < volume->cell_count; i++)
        if (volume->cells[i].nodes[0] >= 0) {
            volume->cells[cells] = volume->cells[i];
            for (int k = 0; k < 4; k++)
                volume->cells[cells].nodes[k] = volume->nodes[volume->cells[cells].nodes[k]].cell;
            cells++;
        }
    for (int32_t i = 0; i < volume->node_count; i++)
        if (volume->nodes[i].cell >= 0)
            volume->nodes[volume->nodes[i].cell] = volume->nodes[i];
    volume->node_count = nodes;
    volume->cell_count = cells;
    volume->first_free = 0;
}

iso_status iso_connect_volume(const iso_mesh *surface, iso_volume *volume, bool *valid)
{
    drop_unused(volume);
    const int64_t sides = 4 * (int64_t)volume->cell_count + surface->triangle_count;
    side_table table;
    ISO_TRY(start_table(volume, sides / 2, 0, &table));
    for (int64_t i = 0; i < surface->triangle_count && table.waiting <= sides / 2; i++) {
        const int32_t *ids = &surface->triangles[3 * i];
        meet(volume, &table, side_of(ids[0], ids[1], ids[2], -1));
    }
    /* More waiting sides than there are sides to come would overfill the table. */
    int64_t left = 4 * (int64_t)volume->cell_count;
    for (int32_t face = 0; left > 0 && table.waiting <= left && !table.is_broken; face++, left--) {
        iso_node *node = &volume->nodes[volume->cells[face >> 2].nodes[face & 3]];
        node->cell = face >> 2;
        meet(volume, &table, side_of_face(volume, face));
        iso_vec3 base[3];
        iso_wall_corners(volume, face, base);
        table.is_broken |= (face & 3) == 3 && iso_orientation(base[0], base[1], base[2], node->point) <= 0;
    }
    *valid = table.waiting == 0 && left == 0 && !table.is_broken;
    return ISO_OK;
}
