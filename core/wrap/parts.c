#include "wrap/parts.h"

#include "base/context.h"
#include "base/sets.h"
#include "base/sort.h"
#include "mesh/triangle_tree.h"

/* A hemisphere's cap has half its area, and it stays a bowl. */
#define LARGEST_CAP_SHARE 0.35

static uint64_t scramble(uint64_t bits)
{
    bits = (bits ^ bits >> 32) * UINT64_C(0x9e3779b97f4a7c15) + 1;
    bits = (bits ^ bits >> 29) * UINT64_C(0xbf58476d1ce4e5b9);
    return bits ^ bits >> 32;
}

static int32_t find_or_add(iso_vec3 point, int32_t *slots, uint64_t slot_mask, iso_open_mesh *welded)
{
    uint64_t slot = scramble(iso_key_of_double(point.x) ^
                             scramble(iso_key_of_double(point.y) ^ scramble(iso_key_of_double(point.z))));
    for (; slots[slot & slot_mask]; slot++) {
        const iso_vec3 other = iso_load3(welded->points, slots[slot & slot_mask] - 1);
        if (other.x == point.x && other.y == point.y && other.z == point.z)
            return slots[slot & slot_mask];
    }
    iso_store3(welded->points, welded->point_count++, point);
    return slots[slot & slot_mask] = welded->point_count;
}

iso_status iso_merge_points(const iso_mesh *mesh, int corners_each, iso_arena *arena, iso_open_mesh *merged)
{
    int64_t slot_count = 16;
    while (slot_count < 2 * ((int64_t)mesh->point_count + merged->point_count))
        slot_count *= 2;
    /* Both tables hold a new id plus one. */
    int32_t *slots = iso_arena_zeroed(arena, slot_count + mesh->point_count, sizeof *slots);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    const int32_t known = merged->point_count;
    merged->point_count = 0;
    for (int32_t i = 0; i < known; i++)
        find_or_add(iso_load3(merged->points, i), slots, (uint64_t)slot_count - 1, merged);
    int32_t *new_ids = slots + slot_count;
    for (int64_t i = 0; i < corners_each * (int64_t)mesh->triangle_count; i++) {
        const int32_t id = mesh->triangles[i];
        if (!new_ids[id])
            new_ids[id] = find_or_add(iso_load3(mesh->points, id), slots, (uint64_t)slot_count - 1, merged);
        merged->triangles[i] = new_ids[id] - 1;
    }
    iso_arena_release(arena, slots);
    return ISO_OK;
}

iso_status iso_weld(const iso_mesh *mesh, iso_arena *arena, iso_open_mesh *welded)
{
    *welded = (iso_open_mesh){iso_arena_alloc(arena, mesh->point_count, 3 * sizeof(double)),
                              iso_arena_alloc(arena, mesh->triangle_count, 3 * sizeof(int32_t)), 0,
                              mesh->triangle_count};
    return iso_merge_points(mesh, 3, arena, welded);
}

int32_t *iso_find_parts(const iso_mesh *mesh, iso_arena *arena)
{
    int32_t *parts = iso_arena_alloc(arena, mesh->point_count, sizeof *parts);
    if (!parts)
        return NULL;
    iso_sets_reset(parts, mesh->point_count);
    for (int64_t i = 0; i < mesh->triangle_count; i++) {
        const int32_t *ids = &mesh->triangles[3 * i];
        iso_sets_join(parts, iso_sets_join(parts, ids[0], ids[1]), ids[2]);
    }
    for (int32_t i = 0; i < mesh->point_count; i++)
        parts[i] = parts[parts[i]];
    return parts;
}

double iso_triangle_area(const iso_mesh *mesh, int64_t triangle)
{
    iso_vec3 t[3];
    iso_mesh_corners(mesh, triangle, t);
    return iso_length(iso_cross(iso_sub(t[1], t[0]), iso_sub(t[2], t[0]))) / 2;
}

static double *areas_of_parts(const iso_mesh *mesh, const int32_t *parts, iso_arena *arena)
{
    double *areas = iso_arena_zeroed(arena, mesh->point_count, sizeof *areas);
    for (int64_t i = 0; areas && i < mesh->triangle_count; i++)
        areas[parts[mesh->triangles[3 * i]]] += iso_triangle_area(mesh, i);
    return areas;
}

/* Copies the triangles of the chosen parts. `to` may be the mesh's own array. */
static int32_t copy_parts(const iso_mesh *mesh, const int32_t *parts, const bool *chosen, int32_t *to)
{
    int64_t count = 0;
    for (int64_t i = 0; i < mesh->triangle_count; i++)
        if (chosen[parts[mesh->triangles[3 * i]]])
            memmove(to + 3 * count++, mesh->triangles + 3 * i, 3 * sizeof *to);
    return (int32_t)count;
}

static iso_status choose_inner_parts(const iso_mesh *mesh, const int32_t *parts, bool *chosen,
                                     iso_arena *arena)
{
    iso_mesh outer = *mesh;
    int32_t *triangles = iso_arena_alloc(arena, mesh->triangle_count, 3 * sizeof *triangles);
    if (!triangles)
        return ISO_OUT_OF_MEMORY;
    outer.triangles = triangles;
    outer.triangle_count = copy_parts(mesh, parts, chosen, triangles);
    iso_box_tree tree;
    ISO_TRY(iso_box_tree_build(&outer, ISO_LANES, arena, &tree));
    for (int32_t i = 0; i < mesh->point_count; i++)
        if (parts[i] == i && !chosen[i])
            chosen[i] = iso_winding_number(&outer, &tree, iso_load3(mesh->points, i)) != 0;
    return ISO_OK;
}

iso_status iso_keep_largest_part(iso_open_mesh *mesh, bool with_inner_parts, iso_arena *arena)
{
    const iso_mesh view = iso_view_of(mesh);
    const int32_t *parts = iso_find_parts(&view, arena);
    const double *areas = parts ? areas_of_parts(&view, parts, arena) : NULL;
    bool *chosen = iso_arena_zeroed(arena, mesh->point_count, sizeof *chosen);
    if (!areas || !chosen)
        return ISO_OUT_OF_MEMORY;
    int32_t largest = 0;
    for (int32_t i = 0; i < mesh->point_count; i++)
        largest = areas[i] > areas[largest] ? i : largest;
    chosen[largest] = true;
    if (with_inner_parts)
        ISO_TRY(choose_inner_parts(&view, parts, chosen, arena));
    mesh->triangle_count = copy_parts(&view, parts, chosen, mesh->triangles);
    return ISO_OK;
}

typedef struct rim {
    int32_t (*edges)[2];
    int64_t count;
} rim;

static int32_t following(const iso_mesh *mesh, int64_t corner)
{
    return mesh->triangles[corner % 3 == 2 ? corner - 2 : corner + 1];
}

/* Where every edge has a reverse, each point's balance cancels. That spares sorting all edges. */
static int64_t list_unbalanced_edges(const iso_mesh *mesh, const uint64_t *balances, uint64_t *keys,
                                     int32_t *signs)
{
    int64_t count = 0;
    for (int64_t i = 0; i < 3 * (int64_t)mesh->triangle_count; i++) {
        const uint64_t from = (uint64_t)mesh->triangles[i], to = (uint64_t)following(mesh, i);
        if (!balances[from] || !balances[to] || from == to)
            continue;
        if (keys) {
            keys[count] = from < to ? from << 32 | to : to << 32 | from;
            signs[count] = from < to ? 1 : -1;
        }
        count++;
    }
    return count;
}

static iso_status find_rim(const iso_mesh *mesh, iso_arena *arena, rim *open)
{
    uint64_t *balances = iso_arena_zeroed(arena, mesh->point_count, sizeof *balances);
    if (!balances)
        return ISO_OUT_OF_MEMORY;
    for (int64_t i = 0; i < 3 * (int64_t)mesh->triangle_count; i++) {
        balances[mesh->triangles[i]] += scramble((uint64_t)following(mesh, i));
        balances[following(mesh, i)] -= scramble((uint64_t)mesh->triangles[i]);
    }
    const int64_t count = list_unbalanced_edges(mesh, balances, NULL, NULL);
    uint64_t *keys = iso_arena_alloc(arena, count, sizeof *keys);
    int32_t *signs = iso_arena_alloc(arena, count, sizeof *signs);
    *open = (rim){iso_arena_alloc(arena, count, sizeof *open->edges), 0};
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    list_unbalanced_edges(mesh, balances, keys, signs);
    ISO_TRY(iso_sort_by_key(keys, signs, count, arena->context));
    for (int64_t i = 0, surplus = 0; i < count; i++) {
        surplus += signs[i];
        for (; surplus && (i + 1 == count || keys[i + 1] != keys[i]); surplus += surplus > 0 ? -1 : 1) {
            open->edges[open->count][surplus < 0] = (int32_t)(keys[i] >> 32);
            open->edges[open->count++][surplus > 0] = (int32_t)(keys[i] & UINT32_MAX);
        }
    }
    return ISO_OK;
}

/* A triangle from each rim edge to the centre of its hole. */
static iso_status make_fans(const iso_mesh *mesh, const rim *open, iso_arena *scratch, iso_open_mesh *fans)
{
    int32_t *holes = iso_arena_alloc(scratch, mesh->point_count, sizeof *holes);
    double(*sums)[4] = iso_arena_zeroed(scratch, mesh->point_count, sizeof *sums);
    if (scratch->failed)
        return ISO_OUT_OF_MEMORY;
    iso_sets_reset(holes, mesh->point_count);
    for (int64_t i = 0; i < open->count; i++)
        iso_sets_join(holes, open->edges[i][0], open->edges[i][1]);
    for (int64_t i = 0; i < open->count; i++) {
        double *sum = sums[iso_sets_find(holes, open->edges[i][0])];
        iso_store3(sum, 0, iso_add(iso_load3(sum, 0), iso_load3(mesh->points, open->edges[i][0])));
        sum[3]++;
    }
    for (int64_t i = 0; i < open->count; i++) {
        const double *sum = sums[iso_sets_find(holes, open->edges[i][0])];
        iso_store3(fans->points, 3 * i, iso_load3(mesh->points, open->edges[i][1]));
        iso_store3(fans->points, 3 * i + 1, iso_load3(mesh->points, open->edges[i][0]));
        iso_store3(fans->points, 3 * i + 2, iso_scale(iso_load3(sum, 0), 1 / sum[3]));
    }
    iso_sets_reset(fans->triangles, 3 * open->count);
    return ISO_OK;
}

static iso_status cap_solids(const iso_mesh *mesh, const int32_t *parts, iso_arena *scratch, iso_arena *arena,
                             iso_open_mesh *caps, bool **sheets)
{
    rim open;
    ISO_TRY(find_rim(mesh, scratch, &open));
    if (open.count == 0)
        return ISO_OK;
    double *spare_areas = areas_of_parts(mesh, parts, scratch);
    *caps = (iso_open_mesh){iso_arena_alloc(arena, open.count, 9 * sizeof(double)),
                            iso_arena_alloc(arena, open.count, 3 * sizeof(int32_t)),
                            (int32_t)(3 * open.count), 0};
    *sheets = iso_arena_alloc(arena, mesh->triangle_count, sizeof **sheets);
    if (!spare_areas || arena->failed)
        return ISO_OUT_OF_MEMORY;
    ISO_TRY(make_fans(mesh, &open, scratch, caps));
    const iso_mesh fans = iso_view_of(caps);
    for (int64_t i = 0; i < open.count; i++)
        spare_areas[parts[open.edges[i][0]]] -= iso_triangle_area(&fans, i) / LARGEST_CAP_SHARE;
    for (int64_t i = 0; i < open.count; i++)
        if (spare_areas[parts[open.edges[i][0]]] >= 0)
            memmove(caps->triangles + 3 * (int64_t)caps->triangle_count++, caps->triangles + 3 * i,
                    3 * sizeof(int32_t));
    for (int64_t i = 0; i < mesh->triangle_count; i++)
        (*sheets)[i] = spare_areas[parts[mesh->triangles[3 * i]]] < 0;
    return ISO_OK;
}

iso_status iso_cap_holes(const iso_mesh *mesh, const int32_t *parts, iso_arena *arena, iso_open_mesh *caps,
                         bool **sheets)
{
    iso_arena scratch = {.context = arena->context};
    const iso_status status = cap_solids(mesh, parts, &scratch, arena, caps, sheets);
    iso_arena_free(&scratch);
    return status;
}
