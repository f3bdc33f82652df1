/* Cuts the skin into patches by planes. Their number follows from the skin's size, not from the threads. */
#include "base/context.h"
#include "wrap/patch.h"

#include <string.h>

enum { PATCH_TRIANGLES = 3000, MOST_LEVELS = 8, SAMPLES = 127 };

typedef struct share {
    iso_patch patch;
    int32_t *triangles; /* its own, then the foreign ones */
    int32_t own_count, count, filled_own, filled_foreign;
} share;

typedef struct partition {
    iso_arena arena;
    iso_skin *skin;
    int round;
    share *shares;
    int32_t share_count;
    int32_t *owners; /* per vertex */
    int32_t *crossing;
    int32_t crossing_count, vertex_end;
} partition;

static int compare_floats(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

/* From 0 to 1, and far from its last few values. */
static double wander(int turn, double stride)
{
    return fmod(turn * stride, 1);
}

static float choose_cut(const partition *cut, const int32_t *ids, int32_t count, int levels, int *axis)
{
    const double *points = cut->skin->mesh.points;
    iso_box box = iso_empty_box();
    for (int64_t i = 0; i < SAMPLES; i++)
        iso_box_add(&box, iso_load3(points, ids[i * count / SAMPLES]));
    double widest = -1;
    for (int k = 0; k < 3; k++) {
        const double width = (box.high[k] - box.low[k]) * ((cut->round + levels) % 3 == k ? 1.6 : 1);
        *axis = width > widest ? k : *axis;
        widest = iso_max(widest, width);
    }
    float places[SAMPLES];
    for (int64_t i = 0; i < SAMPLES; i++)
        places[i] = (float)points[3 * (int64_t)ids[i * count / SAMPLES] + *axis];
    qsort(places, SAMPLES, sizeof *places, compare_floats);
    return places[(int)(SAMPLES * (0.4 + 0.2 * wander(cut->round + levels, 0.618034)))];
}

static void divide(partition *cut, int32_t *ids, int32_t count, iso_box box, int levels)
{
    if (levels == 0 || count == 0) {
        for (int32_t i = 0; i < count; i++)
            cut->owners[ids[i]] = cut->share_count;
        cut->shares[cut->share_count++].patch.box = box;
        return;
    }
    int axis = 0;
    const float place = choose_cut(cut, ids, count, levels, &axis);
    int32_t below = 0;
    for (int32_t i = 0; i < count; i++) {
        const int32_t id = ids[i];
        if (cut->skin->mesh.points[3 * (int64_t)id + axis] < place) {
            ids[i] = ids[below];
            ids[below++] = id;
        }
    }
    iso_box lower = box, upper = box;
    lower.high[axis] = upper.low[axis] = place;
    divide(cut, ids, below, lower, levels - 1);
    divide(cut, ids + below, count - below, upper, levels - 1);
}

static void give(share *to, const int32_t *ids, bool is_own)
{
    if (to->triangles) {
        const int64_t place = is_own ? to->filled_own++ : to->own_count + to->filled_foreign++;
        memcpy(&to->triangles[3 * place], ids, 3 * sizeof *ids);
    } else {
        to->own_count += is_own;
        to->count++;
    }
}

/* Counts while the shares have no arrays, and fills them afterwards. */
static void deal_triangles(partition *cut)
{
    const iso_mesh mesh = iso_view_of(&cut->skin->mesh);
    cut->crossing_count = 0;
    for (int32_t triangle = 0; triangle < mesh.triangle_count; triangle++) {
        const int32_t *ids = &mesh.triangles[3 * (int64_t)triangle], owner = cut->owners[ids[0]];
        if (owner == cut->owners[ids[1]] && owner == cut->owners[ids[2]]) {
            give(&cut->shares[owner], ids, true);
            continue;
        }
        cut->crossing[cut->crossing_count++] = triangle;
        iso_box box = iso_empty_box();
        for (int i = 0; i < 3; i++) {
            cut->skin->vertices[ids[i]].locked = true;
            iso_box_add(&box, iso_load3(mesh.points, ids[i]));
        }
        for (int32_t i = 0; i < cut->share_count; i++)
            if (iso_boxes_overlap(&box, &cut->shares[i].patch.box))
                give(&cut->shares[i], ids, false);
    }
}

static iso_status make_room(partition *cut, const iso_scene *scene)
{
    iso_skin *skin = cut->skin;
    int64_t total = 0;
    cut->vertex_end = skin->mesh.point_count;
    for (share *part = cut->shares; part < cut->shares + cut->share_count; part++) {
        part->patch.next_vertex = cut->vertex_end;
        part->patch.vertex_end = cut->vertex_end += 2 + part->own_count / 3;
        total += part->count;
    }
    int32_t *triangles = iso_arena_alloc(&cut->arena, total, 3 * sizeof *triangles);
    double *points = iso_arena_alloc(&cut->arena, cut->vertex_end, 3 * sizeof *points + sizeof(iso_vertex));
    if (cut->arena.failed)
        return ISO_OUT_OF_MEMORY;
    iso_vertex *vertices = (iso_vertex *)(points + 3 * (int64_t)cut->vertex_end);
    for (share *part = cut->shares; part < cut->shares + cut->share_count; part++) {
        part->triangles = triangles;
        triangles += 3 * (int64_t)part->count;
        part->patch.arena.context = cut->arena.context;
        part->patch.scene = scene;
        part->patch.points = points;
        part->patch.vertices = vertices;
    }
    memcpy(points, skin->mesh.points, 3 * (size_t)skin->mesh.point_count * sizeof *points);
    memcpy(vertices, skin->vertices, (size_t)skin->mesh.point_count * sizeof *vertices);
    return ISO_OK;
}

static iso_status cut_skin(partition *cut, const iso_scene *scene)
{
    const iso_open_mesh *mesh = &cut->skin->mesh;
    int levels = 0;
    while (levels < MOST_LEVELS && mesh->triangle_count >> levels > PATCH_TRIANGLES)
        levels++;
    cut->shares = iso_arena_zeroed(&cut->arena, 1 << levels, sizeof *cut->shares);
    cut->owners = iso_arena_alloc(&cut->arena, 2 * (int64_t)mesh->point_count + mesh->triangle_count,
                                  sizeof *cut->owners);
    if (cut->arena.failed)
        return ISO_OUT_OF_MEMORY;
    int32_t *ids = cut->owners + mesh->point_count;
    cut->crossing = ids + mesh->point_count;
    for (int32_t i = 0; i < mesh->point_count; i++) {
        ids[i] = i;
        iso_vertex *vertex = &cut->skin->vertices[i];
        vertex->locked = vertex->merged = vertex->moved = false;
    }
    divide(cut, ids, mesh->point_count, iso_whole_reach(), levels);
    deal_triangles(cut);
    ISO_TRY(make_room(cut, scene));
    deal_triangles(cut);
    return ISO_OK;
}

/* Leaves the patch's faces in the share's list. */
static iso_status work_on_share(share *part, iso_patch_work work, const void *settings)
{
    iso_patch *patch = &part->patch;
    ISO_TRY(iso_progress(patch->arena.context, 0));
    const iso_mesh mesh = {patch->points, part->triangles, patch->next_vertex, part->count};
    ISO_TRY(iso_load_patch(&mesh, part->own_count, patch));
    work(patch, settings);
    /* Splits may have outgrown the list, and the leaves are no longer needed. */
    part->triangles = (int32_t *)patch->leaves;
    part->own_count = 0;
    for (int32_t face = 0; face < patch->face_count; face++)
        if (patch->faces[face].state == ISO_FACE_OWN)
            memcpy(&part->triangles[3 * (int64_t)part->own_count++], patch->faces[face].vertices,
                   3 * sizeof(int32_t));
    return ISO_OK;
}

/* Vertices are numbered as they are met, which drops the unused ones and keeps neighbours close. */
static void append_triangle(const iso_patch *from, const int32_t *ids, int32_t *new_ids, iso_skin *to)
{
    int32_t *corners = &to->mesh.triangles[3 * (int64_t)to->mesh.triangle_count++];
    for (int i = 0; i < 3; i++) {
        if (!new_ids[ids[i]]) {
            iso_store3(to->mesh.points, to->mesh.point_count, iso_load3(from->points, ids[i]));
            to->vertices[to->mesh.point_count] = from->vertices[ids[i]];
            new_ids[ids[i]] = ++to->mesh.point_count;
        }
        corners[i] = new_ids[ids[i]] - 1;
    }
}

static iso_status join_shares(partition *cut, iso_skin *joined)
{
    int64_t count = cut->crossing_count;
    for (int32_t i = 0; i < cut->share_count; i++)
        count += cut->shares[i].own_count;
    iso_context *context = cut->arena.context;
    int32_t *new_ids = iso_arena_zeroed(&cut->arena, cut->vertex_end, sizeof *new_ids);
    joined->mesh.points = iso_alloc(context, cut->vertex_end, 3 * sizeof(double));
    joined->mesh.triangles = iso_alloc(context, count, 3 * sizeof(int32_t));
    joined->vertices = iso_alloc(context, cut->vertex_end, sizeof(iso_vertex));
    if (!new_ids || !joined->mesh.points || !joined->mesh.triangles || !joined->vertices)
        return ISO_OUT_OF_MEMORY;
    for (const share *part = cut->shares; part < cut->shares + cut->share_count; part++)
        for (int64_t i = 0; i < part->own_count; i++)
            append_triangle(&part->patch, &part->triangles[3 * i], new_ids, joined);
    for (int32_t i = 0; i < cut->crossing_count; i++)
        append_triangle(&cut->shares->patch, &cut->skin->mesh.triangles[3 * (int64_t)cut->crossing[i]],
                        new_ids, joined);
    const iso_skin old = *cut->skin;
    *cut->skin = *joined;
    *joined = old;
    return ISO_OK;
}

iso_status iso_work_on_patches(const iso_scene *scene, int round, iso_patch_work work, const void *settings,
                               iso_context *context, iso_skin *skin)
{
    partition cut = {.arena = {.context = context}, .skin = skin, .round = round};
    iso_skin spare = {0};
    int status = cut_skin(&cut, scene);
    if (status == ISO_OK) {
#pragma omp parallel for schedule(dynamic) num_threads(iso_threads(context))                                 \
    reduction(max                                                                                            \
              : status) if (cut.share_count > 1)
        for (int32_t i = 0; i < cut.share_count; i++)
            if (status <= ISO_OK)
                status = work_on_share(&cut.shares[i], work, settings);
    }
    if (status == ISO_OK)
        status = join_shares(&cut, &spare);
    for (int32_t i = 0; i < cut.share_count; i++)
        iso_arena_free(&cut.shares[i].patch.arena);
    iso_free_skin(&spare);
    iso_arena_free(&cut.arena);
    return (iso_status)status;
}
