/* The exchange with the mesher. Labels overlap in the world, so it gets them side by side. */
#include "base/context.h"
#include "mesh/distance.h"
#include "wrap/job.h"
#include "wrap/parts.h"

#include <string.h>

#define PITCH (2 * ISO_REACH)

enum { ATTEMPTS = 3, PIECES_PER_ROW = 22 };

typedef struct shell {
    double volume;
    iso_box box;
    int32_t point, first_triangle;
} shell;

static iso_vec3 place_of(int32_t piece)
{
    const int32_t row = piece / PIECES_PER_ROW, layer = row / PIECES_PER_ROW;
    return iso_scale((iso_vec3){piece % PIECES_PER_ROW, row % PIECES_PER_ROW, layer}, PITCH);
}

static double piece_at(iso_vec3 point)
{
    return rint(point.x / PITCH) +
           PIECES_PER_ROW * (rint(point.y / PITCH) + PIECES_PER_ROW * rint(point.z / PITCH));
}

static iso_status line_up_skins(const iso_job *job, iso_arena *arena, iso_mesh *all)
{
    *all = (iso_mesh){0};
    for (int32_t i = 0; i < job->count; i++) {
        all->point_count += job->pieces[i].skin.mesh.point_count;
        all->triangle_count += job->pieces[i].skin.mesh.triangle_count;
    }
    double *points = iso_arena_alloc(arena, all->point_count, 3 * sizeof *points);
    int32_t *corners = iso_arena_alloc(arena, all->triangle_count, 3 * sizeof *corners);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    all->points = points;
    all->triangles = corners;
    for (int32_t i = 0, first = 0; i < job->count; i++) {
        const iso_open_mesh *mesh = &job->pieces[i].skin.mesh;
        for (int64_t k = 0; k < 3 * (int64_t)mesh->triangle_count; k++)
            *corners++ = first + mesh->triangles[k];
        for (int32_t k = 0; k < mesh->point_count; k++)
            iso_store3(points, first++, iso_add(iso_load3(mesh->points, k), place_of(i)));
    }
    return ISO_OK;
}

/* Each shell's triangles are chained through `next`. */
static void measure_shells(const iso_mesh *mesh, const int32_t *ids, shell *shells, int32_t *next)
{
    for (int32_t i = 0; i < mesh->triangle_count; i++) {
        shell *own = &shells[ids[i]];
        const iso_vec3 origin = iso_load3(mesh->points, own->point);
        iso_vec3 t[3];
        iso_mesh_corners(mesh, i, t);
        own->volume +=
            iso_dot(iso_sub(t[0], origin), iso_cross(iso_sub(t[1], origin), iso_sub(t[2], origin)));
        for (int k = 0; k < 3; k++)
            iso_box_add(&own->box, t[k]);
        next[i] = own->first_triangle;
        own->first_triangle = i;
    }
}

static bool shell_holds(const iso_mesh *mesh, const shell *outer, const int32_t *next, iso_vec3 point)
{
    double angle = 0;
    for (int32_t i = outer->first_triangle; i >= 0; i = next[i]) {
        iso_vec3 corners[3];
        iso_mesh_corners(mesh, i, corners);
        angle += iso_solid_angle(point, corners);
    }
    return angle > 6; /* it is 0, or a whole sphere */
}

/* The smallest outer shell that holds the cavity. Some shell does, so the largest candidate needs no test. */
static int32_t shell_around(const iso_mesh *mesh, const shell *shells, int32_t count, const int32_t *next,
                            const shell *cavity)
{
    const iso_vec3 point = iso_load3(mesh->points, cavity->point);
    const iso_box box = iso_box_around(&point, 1, 0);
    int32_t best = -1;
    for (int32_t i = 0; i < count; i++)
        if (iso_boxes_overlap(&shells[i].box, &box) && (best < 0 || shells[i].volume > shells[best].volume))
            best = i;
    for (int32_t i = 0; i < count && best >= 0; i++)
        if (shells[i].volume > -cavity->volume && shells[i].volume < shells[best].volume &&
            iso_boxes_overlap(&shells[i].box, &box) && shell_holds(mesh, &shells[i], next, point))
            best = i;
    return best;
}

static iso_status find_shells(iso_arena *arena, iso_fill_request *request)
{
    const iso_mesh *mesh = &request->surface;
    int32_t *parts = iso_find_parts(mesh, arena);
    int32_t *ids = iso_arena_alloc(arena, 2 * (int64_t)mesh->triangle_count + mesh->point_count, sizeof *ids);
    shell *shells = iso_arena_alloc(arena, mesh->point_count / 4, sizeof *shells);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    int32_t *next = ids + mesh->triangle_count, *outer = next + mesh->triangle_count, count = 0;
    for (int32_t i = 0; i < mesh->point_count; i++) {
        if (parts[i] == i)
            shells[count] = (shell){0, iso_empty_box(), i, -1};
        parts[i] = parts[i] == i ? count++ : parts[parts[i]];
    }
    for (int64_t i = 0; i < mesh->triangle_count; i++)
        ids[i] = parts[mesh->triangles[3 * i]];
    measure_shells(mesh, ids, shells, next);
    for (int32_t i = 0; i < count; i++)
        outer[i] = shells[i].volume > 0 ? i : shell_around(mesh, shells, count, next, &shells[i]);
    request->shells = ids;
    request->outer_shells = outer;
    request->shell_count = count;
    return ISO_OK;
}

static bool is_well_formed(const iso_fill_result *result)
{
    for (int64_t i = 0; i < 4 * (int64_t)result->tetrahedron_count; i++)
        if (result->tetrahedra[i] < 0 || result->tetrahedra[i] >= result->point_count)
            return false;
    return result->tetrahedron_count > 0 && result->point_count > 0;
}

static iso_status start_volume(iso_piece *piece)
{
    iso_free_volume(&piece->volume);
    for (int32_t i = 0; i < piece->skin.mesh.point_count; i++)
        ISO_TRY(iso_add_node(&piece->volume, iso_load3(piece->skin.mesh.points, i), 0));
    piece->volume.surface_node_count = piece->volume.node_count;
    return ISO_OK;
}

/* `merged` has the surface's points first. Leaves `*valid` false if a point or cell belongs nowhere. */
static iso_status deal_cells(const iso_job *job, const iso_open_mesh *merged, int32_t surface_points,
                             int32_t (*homes)[2], bool *valid)
{
    for (int32_t i = 0, first = 0; i < merged->point_count; i++) {
        const iso_vec3 point = iso_load3(merged->points, i);
        const double index = piece_at(point);
        if (!(index >= 0 && index < job->count &&
              iso_length(iso_sub(point, place_of((int32_t)index))) < PITCH))
            return ISO_OK;
        iso_piece *piece = &job->pieces[homes[i][0] = (int32_t)index];
        first = i > 0 && homes[i - 1][0] == homes[i][0] ? first : i;
        homes[i][1] = i < surface_points ? i - first : piece->volume.node_count;
        if (i >= surface_points)
            ISO_TRY(iso_add_node(&piece->volume,
                                 iso_snap(&piece->object.frame, iso_sub(point, place_of(homes[i][0]))), 0));
    }
    for (int64_t i = 0; i < merged->triangle_count; i++) {
        const int32_t *ids = &merged->triangles[4 * i], piece = homes[ids[0]][0];
        if (homes[ids[1]][0] != piece || homes[ids[2]][0] != piece || homes[ids[3]][0] != piece)
            return ISO_OK;
        int32_t cell;
        ISO_TRY(iso_add_cell(
            &job->pieces[piece].volume,
            (int32_t[4]){homes[ids[0]][1], homes[ids[1]][1], homes[ids[2]][1], homes[ids[3]][1]}, &cell));
    }
    *valid = true;
    return ISO_OK;
}

static iso_status take_result(const iso_job *job, const iso_mesh *surface, const iso_fill_result *result,
                              iso_arena *arena, bool *valid)
{
    const int64_t most_points = (int64_t)surface->point_count + result->point_count;
    iso_open_mesh merged = {iso_arena_alloc(arena, most_points, 3 * sizeof(double)),
                            iso_arena_alloc(arena, result->tetrahedron_count, 4 * sizeof(int32_t)),
                            surface->point_count, result->tetrahedron_count};
    int32_t(*homes)[2] = iso_arena_alloc(arena, most_points, sizeof *homes);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    memcpy(merged.points, surface->points, 3 * (size_t)surface->point_count * sizeof(double));
    const iso_mesh cells = {result->points, result->tetrahedra, result->point_count,
                            result->tetrahedron_count};
    ISO_TRY(iso_merge_points(&cells, 4, arena, &merged));
    for (int32_t i = 0; i < job->count; i++)
        ISO_TRY(start_volume(&job->pieces[i]));
    ISO_TRY(deal_cells(job, &merged, surface->point_count, homes, valid));
    for (int32_t i = 0; i < job->count && *valid; i++) {
        const iso_mesh skin = iso_view_of(&job->pieces[i].skin.mesh);
        ISO_TRY(iso_connect_volume(&skin, &job->pieces[i].volume, valid));
    }
    return ISO_OK;
}

static iso_status attempt_fill(const iso_job *job, const iso_fill_request *request, iso_arena *arena)
{
    iso_fill_result result = {0};
    ISO_TRY(job->options->mesher(job->options->mesher_user, request, job->context, &result));
    bool valid = false;
    if (is_well_formed(&result))
        ISO_TRY(take_result(job, &request->surface, &result, arena, &valid));
    if (!valid)
        return iso_fail(job->context, ISO_FAILED,
                        "The mesher's tetrahedra do not fill the surface exactly. "
                        "Try another TargetTriangles, or turn Tetrahedralize off.");
    return ISO_OK;
}

iso_status iso_fill_pieces(const iso_job *job)
{
    iso_arena arena = {.context = job->context};
    iso_fill_request request = {0};
    iso_status status = line_up_skins(job, &arena, &request.surface);
    if (status == ISO_OK)
        status = find_shells(&arena, &request);
    for (int32_t i = 0; i < job->count; i++)
        job->pieces[i].volume.context = job->context;
    if (status == ISO_OK)
        do
            status = attempt_fill(job, &request, &arena);
        while (status == ISO_FAILED && ++request.attempt < ATTEMPTS);
    for (int32_t i = 0; i < job->count; i++)
        job->pieces[i].volume.context = &job->pieces[i].context;
    iso_arena_free(&arena);
    return status;
}
