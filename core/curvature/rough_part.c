/* Limits the scale space to the part of a surface that lies near its rough vertices. */
#include "curvature/scale_choice.h"

#include "mesh/repair.h"

/* About four deviations of the widest level. */
enum { MARGIN_RINGS = 64 };

typedef struct part {
    int32_t *vertices, count;
    int32_t *place; /* per vertex of the whole: 1 + its place in `vertices`, or 0 */
} part;

static void include(part *near, int32_t vertex)
{
    if (!near->place[vertex]) {
        near->vertices[near->count++] = vertex;
        near->place[vertex] = near->count;
    }
}

/* Returns false, and gives up, once the part is too large to save any time. */
static bool grow(const iso_surface *surface, const float *noise, part *near)
{
    const int32_t most = surface->mesh.point_count / 2;
    for (int32_t vertex = 0; vertex < surface->mesh.point_count && near->count <= most; vertex++)
        if (noise[vertex] > 0)
            include(near, vertex);
    for (int32_t ring = 0, head = 0; ring < MARGIN_RINGS; ring++)
        for (const int32_t end = near->count; head < end && near->count <= most; head++)
            for (int32_t spoke = surface->first[near->vertices[head]];
                 spoke < surface->first[near->vertices[head] + 1]; spoke++)
                include(near, surface->to[spoke]);
    return near->count <= most;
}

static int32_t copy_triangles(const iso_surface *surface, const part *near, int32_t *triangles)
{
    int64_t count = 0;
    for (int64_t corner = 0; corner < 3 * (int64_t)surface->mesh.triangle_count; corner += 3) {
        const int32_t *corners = surface->mesh.triangles + corner;
        if (near->place[corners[0]] && near->place[corners[1]] && near->place[corners[2]])
            for (int i = 0; i < 3; i++)
                triangles[count++] = near->place[corners[i]] - 1;
    }
    return (int32_t)(count / 3);
}

static iso_status smooth_part(const iso_jet_field *whole, const float *noise, const part *near,
                              iso_surface *piece)
{
    iso_arena *arena = &piece->arena;
    double *points = iso_arena_alloc(arena, near->count, 3 * sizeof *points);
    int32_t *triangles = iso_arena_alloc(arena, whole->surface->mesh.triangle_count, 3 * sizeof *triangles);
    iso_jet *jets = iso_arena_alloc(arena, near->count, sizeof *jets);
    float *own_noise = iso_arena_alloc(arena, near->count, sizeof *own_noise);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    for (int32_t i = 0; i < near->count; i++) {
        iso_store3(points, i, iso_position(whole->surface, near->vertices[i]));
        jets[i] = whole->jets[near->vertices[i]];
        own_noise[i] = noise[near->vertices[i]];
    }
    piece->mesh = (iso_mesh){points, triangles, near->count, copy_triangles(whole->surface, near, triangles)};
    ISO_TRY(iso_link_fans(piece));
    ISO_TRY(iso_filter_jets(&(iso_jet_field){.surface = piece, .context = whole->context, .jets = jets},
                            own_noise));
    for (int32_t i = 0; i < near->count; i++)
        whole->jets[near->vertices[i]] = jets[i];
    return ISO_OK;
}

static iso_status smooth(const iso_jet_field *field, iso_surface *piece)
{
    const int32_t count = field->surface->mesh.point_count;
    float *noise = iso_arena_alloc(&piece->arena, count, sizeof *noise);
    part near = {.vertices = iso_arena_alloc(&piece->arena, count, sizeof(int32_t))};
    near.place = iso_arena_zeroed(&piece->arena, count, sizeof(int32_t));
    if (piece->arena.failed)
        return ISO_OUT_OF_MEMORY;
    iso_find_noise(field, noise);
    if (!grow(field->surface, noise, &near))
        return iso_filter_jets(field, noise);
    return near.count ? smooth_part(field, noise, &near, piece) : ISO_OK;
}

iso_status iso_smooth_rough_jets(const iso_jet_field *field)
{
    iso_surface piece = {.arena = {.context = field->context}};
    const iso_status status = smooth(field, &piece);
    iso_surface_free(&piece);
    return status;
}
