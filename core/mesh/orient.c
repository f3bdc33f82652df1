/* Winding the faces of each part alike. */
#include "mesh/repair.h"

#include "base/context.h"
#include "base/sort.h"

/* An edge is named by the corner that it leaves. */
static int32_t end_of(const iso_mesh *mesh, int32_t edge)
{
    return mesh->triangles[edge % 3 == 2 ? edge - 2 : edge + 1];
}

static bool is_suspect(const iso_surface *surface, int32_t edge)
{
    return surface->kind[surface->mesh.triangles[edge]] == ISO_VERTEX_NON_MANIFOLD &&
           surface->kind[end_of(&surface->mesh, edge)] == ISO_VERTEX_NON_MANIFOLD;
}

typedef struct pairing {
    int32_t *twin; /* per edge: the other one, where just two faces meet; else -1 */
    bool any_clash;
} pairing;

/* Pairs up all edges, or only looks for a clash among those between non-manifold vertices. */
static iso_status pair_edges(const iso_surface *surface, iso_arena *arena, pairing *pairs)
{
    const iso_mesh *mesh = &surface->mesh;
    const int32_t edge_count = 3 * mesh->triangle_count;
    uint64_t *keys = iso_arena_alloc(arena, edge_count, sizeof *keys);
    int32_t *edges = iso_arena_alloc(arena, edge_count, sizeof *edges), count = 0;
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    for (int32_t edge = 0; edge < edge_count; edge++)
        if (pairs->twin || is_suspect(surface, edge)) {
            const uint64_t a = (uint64_t)mesh->triangles[edge], b = (uint64_t)end_of(mesh, edge);
            keys[count] = a < b ? a << 32 | b : b << 32 | a;
            edges[count++] = edge;
        }
    ISO_TRY(iso_sort_by_key(keys, edges, count, arena->context));
    for (int32_t start = 0, end = 0; start < count; start = end) {
        while (end < count && keys[end] == keys[start])
            end++;
        const bool paired = end - start == 2;
        pairs->any_clash |= paired && mesh->triangles[edges[start]] == mesh->triangles[edges[start + 1]];
        for (int32_t i = start; pairs->twin && i < end; i++)
            pairs->twin[edges[i]] = paired ? edges[2 * start + 1 - i] : -1;
    }
    iso_arena_release(arena, keys);
    iso_arena_release(arena, edges);
    return ISO_OK;
}

/* Sets `sense` to 1 (keep) or -1 (turn) throughout the seed's part. */
static void orient_part(const iso_mesh *mesh, const int32_t *twin, int32_t seed, int32_t *queue,
                        int8_t *sense)
{
    int32_t count = 1;
    double vote = 0;
    queue[0] = seed;
    sense[seed] = 1;
    for (int32_t head = 0; head < count; head++) {
        const int32_t triangle = queue[head];
        vote += sense[triangle] * iso_triangle_area(mesh, triangle);
        for (int32_t edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
            if (twin[edge] < 0 || sense[twin[edge] / 3])
                continue;
            const bool clash = mesh->triangles[edge] == mesh->triangles[twin[edge]];
            sense[twin[edge] / 3] = (int8_t)(clash ? -sense[triangle] : sense[triangle]);
            queue[count++] = twin[edge] / 3;
        }
    }
    for (int32_t i = 0; vote < 0 && i < count; i++)
        sense[queue[i]] = (int8_t)-sense[queue[i]];
}

static iso_status orient(iso_surface *surface, iso_arena *scratch, bool *changed)
{
    const iso_mesh mesh = surface->mesh;
    pairing pairs = {0};
    ISO_TRY(pair_edges(surface, scratch, &pairs));
    if (!pairs.any_clash)
        return ISO_OK;
    pairs.twin = iso_arena_alloc(scratch, mesh.triangle_count, 3 * sizeof *pairs.twin);
    ISO_TRY(pair_edges(surface, scratch, &pairs));
    int32_t *queue = iso_arena_alloc(scratch, mesh.triangle_count, sizeof *queue);
    int8_t *sense = iso_arena_zeroed(scratch, mesh.triangle_count, 1);
    int32_t *turned = iso_arena_alloc(&surface->arena, mesh.triangle_count, 3 * sizeof *turned);
    if (scratch->failed || !turned)
        return ISO_OUT_OF_MEMORY;

    for (int32_t triangle = 0; triangle < mesh.triangle_count; triangle++) {
        if (!sense[triangle])
            orient_part(&mesh, pairs.twin, triangle, queue, sense);
        for (int corner = 0; corner < 3; corner++)
            turned[3 * triangle + corner] =
                mesh.triangles[3 * triangle + (sense[triangle] > 0 ? corner : 2 - corner)];
    }
    if (surface->vertex_of)
        iso_arena_release(&surface->arena, (void *)mesh.triangles);
    surface->mesh.triangles = turned;
    *changed = true;
    return ISO_OK;
}

iso_status iso_orient_faces(iso_surface *surface, bool *changed)
{
    iso_arena scratch = {.context = surface->arena.context};
    const iso_status status = orient(surface, &scratch, changed);
    iso_arena_free(&scratch);
    return status;
}
