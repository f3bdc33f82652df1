/* Poor cells are attacked with ever stronger means (after Klingner and Shewchuk 2007): joining their
 * surroundings to a nearby node, moving inner nodes, adding a node, and last moving the surface. */
#include "base/context.h"
#include "wrap/smooth.h"

/* Squared sines of 35, 26 and 19 degrees. */
#define FINE 0.329
#define GOOD 0.192
#define TOLERABLE 0.106

enum { LARGEST_CAVITY = 24, MOST_PASSES = 12 };

typedef struct wall {
    int32_t face;
    double quality; /* of the cell that joins it to the apex */
} wall;

/* A cavity that grows through its worst wall. Its first `best_count` cells were the best choice. */
typedef struct growth {
    iso_vec3 apex;
    int32_t node; /* at the apex, or -1 */
    wall walls[4 * LARGEST_CAVITY];
    int wall_count, best_count;
    double best_quality;
} growth;

static iso_status absorb(iso_volume *volume, growth *cavity, int32_t cell)
{
    ISO_TRY(iso_extend_cavity(volume, cell));
    for (int i = 0; i < cavity->wall_count;)
        if (iso_is_wall(volume, cavity->walls[i].face))
            i++;
        else
            cavity->walls[i] = cavity->walls[--cavity->wall_count];
    const int32_t *nodes = volume->cells[cell].nodes;
    for (int k = 0; k < 4; k++) {
        const bool has_apex = nodes[(k + 1) % 4] == cavity->node || nodes[(k + 2) % 4] == cavity->node ||
                              nodes[(k + 3) % 4] == cavity->node;
        if (has_apex || !iso_is_wall(volume, 4 * cell + k))
            continue;
        iso_vec3 corners[3];
        iso_wall_corners(volume, 4 * cell + k, corners);
        cavity->walls[cavity->wall_count++] = (wall){4 * cell + k, iso_cell_quality(corners, cavity->apex)};
    }
    return ISO_OK;
}

/* Leaves the best cavity in the volume. */
static iso_status grow(iso_volume *volume, int32_t cell, int largest, growth *cavity)
{
    iso_clear_cavity(volume);
    cavity->wall_count = cavity->best_count = 0;
    cavity->best_quality = -INFINITY;
    while (cell >= 0 && volume->cavity_count < largest) {
        ISO_TRY(absorb(volume, cavity, cell));
        const wall *worst = cavity->walls;
        for (int i = 1; i < cavity->wall_count; i++)
            worst = cavity->walls[i].quality < worst->quality ? &cavity->walls[i] : worst;
        if (cavity->wall_count > 0 && worst->quality > cavity->best_quality) {
            cavity->best_quality = worst->quality;
            cavity->best_count = volume->cavity_count;
        }
        const int32_t beyond = volume->cells[worst->face >> 2].neighbours[worst->face & 3];
        cell = beyond < 0 || cavity->wall_count == 0 || cavity->best_quality > FINE ? -1 : beyond >> 2;
    }
    while (volume->cavity_count > cavity->best_count)
        volume->cells[volume->cavity[--volume->cavity_count]].mark = 0;
    return ISO_OK;
}

static bool is_better(double quality, const iso_cell *cell)
{
    return quality > 1.02 * cell->quality + 1e-9;
}

/* Covers the flips of faces, the removal of edges, and the removal of inner nodes. */
static iso_status reconnect(iso_volume *volume, int32_t cell, bool *changed)
{
    const iso_cell poor = volume->cells[cell];
    growth cavity;
    int32_t best_node = -1;
    double best_quality = 0;
    for (int i = 0; i < 8 && best_quality < GOOD; i++) {
        const int32_t beyond = i < 4 ? 4 * cell + i : poor.neighbours[i - 4];
        if (beyond < 0)
            continue;
        cavity.node = volume->cells[beyond >> 2].nodes[beyond & 3];
        cavity.apex = volume->nodes[cavity.node].point;
        ISO_TRY(grow(volume, cell, LARGEST_CAVITY / 2, &cavity));
        best_node = cavity.best_quality > best_quality ? cavity.node : best_node;
        best_quality = iso_max(best_quality, cavity.best_quality);
    }
    *changed = is_better(best_quality, &poor);
    if (!*changed)
        return ISO_OK;
    cavity.node = best_node;
    cavity.apex = volume->nodes[best_node].point;
    ISO_TRY(grow(volume, cell, LARGEST_CAVITY / 2, &cavity));
    return iso_fill_cavity(volume, best_node);
}

/* Beside the cell's centre, off one of its faces. */
static iso_vec3 insertion_point(const iso_volume *volume, int32_t cell, int k)
{
    iso_vec3 t[3];
    iso_wall_corners(volume, 4 * cell + k, t);
    const iso_vec3 normal = iso_cross(iso_sub(t[1], t[0]), iso_sub(t[2], t[0]));
    const iso_vec3 sum =
        iso_add(iso_add(t[0], t[1]), iso_add(t[2], volume->nodes[volume->cells[cell].nodes[k]].point));
    return iso_add_scaled(iso_scale(sum, 0.25), normal, 0.35 / sqrt(iso_length(normal)));
}

static iso_status insert_node(iso_volume *volume, const iso_frame *frame, int32_t cell, bool *changed)
{
    growth cavity;
    iso_walls walls;
    walls.frame = frame;
    walls.star = NULL;
    cavity.node = -1;
    *changed = false;
    for (int k = 0; k < 4 && !*changed; k++) {
        cavity.apex = iso_snap(frame, insertion_point(volume, cell, k));
        if (!(iso_length(cavity.apex) < ISO_REACH))
            continue;
        ISO_TRY(grow(volume, cell, LARGEST_CAVITY, &cavity));
        walls.count = 0;
        for (int32_t i = 0; i < 4 * volume->cavity_count; i++)
            if (iso_is_wall(volume, 4 * volume->cavity[i / 4] + i % 4))
                iso_wall_corners(volume, 4 * volume->cavity[i / 4] + i % 4, walls.corners[walls.count++]);
        *changed =
            cavity.best_quality > 0 && is_better(iso_climb(&walls, FINE, &cavity.apex), &volume->cells[cell]);
    }
    if (!*changed)
        return ISO_OK;
    ISO_TRY(iso_add_node(volume, cavity.apex, 0));
    return iso_fill_cavity(volume, volume->node_count - 1);
}

static iso_status smooth_corners(iso_volume *volume, iso_patch *skin, int32_t cell, bool on_surface,
                                 bool *changed)
{
    for (int k = 0; k < 4 && volume->cells[cell].quality < (on_surface ? TOLERABLE : GOOD); k++) {
        const int32_t node = volume->cells[cell].nodes[k];
        bool moved = false;
        if ((node < volume->surface_node_count) == on_surface)
            ISO_TRY(iso_smooth_node(volume, skin, node, on_surface ? 1.1 * TOLERABLE : FINE, &moved));
        *changed |= moved;
    }
    return ISO_OK;
}

static iso_status improve_cell(iso_volume *volume, iso_patch *skin, int32_t cell, int effort, bool *changed)
{
    ISO_TRY(reconnect(volume, cell, changed));
    if (*changed)
        return ISO_OK;
    ISO_TRY(smooth_corners(volume, skin, cell, false, changed));
    if (effort >= 2 && volume->cells[cell].quality < 1.3 * TOLERABLE) {
        bool inserted = false;
        ISO_TRY(insert_node(volume, &skin->scene->object->frame, cell, &inserted));
        if (inserted) {
            *changed = true;
            return ISO_OK;
        }
    }
    if (effort >= 3)
        ISO_TRY(smooth_corners(volume, skin, cell, true, changed));
    if (!*changed)
        volume->cells[cell].tried = effort;
    return ISO_OK;
}

static iso_status run_pass(iso_volume *volume, iso_patch *skin, int pass, bool *any_changed)
{
    const int effort = pass < 2 ? 1 : pass < 4 ? 2 : 3 + (pass - 4) / 2;
    const double bar = pass < 4 ? GOOD : TOLERABLE;
    for (int32_t cell = 0, count = volume->cell_count; cell < count; cell++) {
        if (cell % 4096 == 0)
            ISO_TRY(iso_progress(volume->context, 0.4 + 0.6 * pass / MOST_PASSES));
        const iso_cell *own = &volume->cells[cell];
        bool changed = false;
        if (own->nodes[0] >= 0 && own->quality < bar && own->tried < effort)
            ISO_TRY(improve_cell(volume, skin, cell, effort, &changed));
        *any_changed |= changed;
    }
    return ISO_OK;
}

static iso_status run_passes(iso_volume *volume, iso_patch *skin)
{
    bool changed = true;
    for (int32_t cell = 0; cell < volume->cell_count; cell++)
        volume->cells[cell].tried = 0;
    for (int32_t node = volume->surface_node_count; node < volume->node_count; node++) {
        if (node % 1024 == 0)
            ISO_TRY(iso_progress(volume->context, 0.3));
        if (volume->nodes[node].cell >= 0)
            ISO_TRY(iso_smooth_node(volume, skin, node, 0, &changed));
    }
    for (int pass = 0; pass < MOST_PASSES && (changed || pass <= 4); pass++) {
        changed = false;
        ISO_TRY(run_pass(volume, skin, pass, &changed));
    }
    return ISO_OK;
}

iso_status iso_remove_slivers(const iso_scene *scene, iso_skin *skin, iso_volume *volume)
{
    iso_patch whole = {.arena = {.context = volume->context},
                       .scene = scene,
                       .box = iso_whole_reach(),
                       .points = skin->mesh.points,
                       .vertices = skin->vertices};
    const iso_mesh mesh = iso_view_of(&skin->mesh);
    for (int32_t i = 0; i < mesh.point_count; i++)
        skin->vertices[i].locked = false;
    iso_status status = iso_load_patch(&mesh, mesh.triangle_count, &whole);
    if (status == ISO_OK)
        status = run_passes(volume, &whole);
    iso_arena_free(&whole.arena);
    return status;
}
