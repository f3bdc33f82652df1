#include "io/gmsh_model.h"

#include "base/context.h"
#include "base/sort.h"
#include "base/vec3.h"

/* Keeps the count of all faces, and of their edges, within 32 bits. */
enum { MOST_CELLS = INT32_MAX / 12 };

/* Wound outward on a tetrahedron of positive volume. */
static const int face_corners[4][3] = {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {0, 3, 2}};

static iso_status check_mesh(const iso_gmsh_mesh *mesh, iso_context *context)
{
    if (mesh->cell_size != 3 && mesh->cell_size != 4)
        return iso_fail(context, ISO_INVALID_INPUT, "Cells must have 3 or 4 points, not %d.",
                        mesh->cell_size);
    if (mesh->cell_count <= 0)
        return iso_fail(context, ISO_INVALID_INPUT, "The mesh is empty. Save tetrahedra or triangles.");
    if (mesh->cell_count > MOST_CELLS)
        return iso_fail(context, ISO_TOO_LARGE,
                        "The mesh has %d cells, and the limit is %d. Save it in parts.", mesh->cell_count,
                        MOST_CELLS);
    for (int64_t i = 0; i < (int64_t)mesh->cell_count * mesh->cell_size; i++) {
        const int32_t point = mesh->cells[i];
        if (point < 0 || point >= mesh->point_count || !iso_is_finite(iso_load3(mesh->points, point)))
            return iso_fail(context, ISO_INVALID_INPUT,
                            "Cell %" PRId64
                            " uses point %d, which is missing or not finite. Repair the mesh.",
                            i / mesh->cell_size, point);
    }
    return ISO_OK;
}

static iso_status group_cells(const iso_gmsh_mesh *mesh, iso_arena *arena, iso_gmsh_model *model,
                              iso_gmsh_elements *elements)
{
    const int32_t count = mesh->cell_count;
    const int64_t size = mesh->cell_size;
    uint64_t *keys = iso_arena_alloc(arena, count, sizeof *keys);
    int32_t *order = iso_arena_alloc(arena, count, sizeof *order);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    for (int32_t cell = 0; cell < count; cell++) {
        keys[cell] = (uint64_t)(mesh->labels ? mesh->labels[cell] : 1) ^ UINT64_C(1) << 63;
        order[cell] = cell;
    }
    ISO_TRY(iso_sort_by_key(keys, order, count, arena->context));
    for (int32_t i = 0; i < count; i++)
        model->group_count += i == 0 || keys[i] != keys[i - 1];

    model->labels = iso_arena_zeroed(arena, model->group_count, sizeof *model->labels);
    model->triangles.start = iso_arena_zeroed(arena, model->group_count + 1, sizeof(int32_t));
    model->tetrahedra.start = iso_arena_zeroed(arena, model->group_count + 1, sizeof(int32_t));
    elements->points = iso_arena_alloc(arena, count * size, sizeof(int32_t));
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    elements->count = count;
    for (int32_t i = 0, group = 0; i < count; i++) {
        group += i > 0 && keys[i] != keys[i - 1];
        model->labels[group] = mesh->labels ? mesh->labels[order[i]] : 1;
        elements->start[group + 1] = i + 1;
        memcpy(elements->points + i * size, mesh->cells + order[i] * size, (size_t)size * sizeof(int32_t));
    }
    model->labels_are_tags = model->labels[0] > 0 && model->labels[model->group_count - 1] <= INT32_MAX;
    iso_arena_release(arena, keys);
    iso_arena_release(arena, order);
    return ISO_OK;
}

static void orient_tetrahedra(iso_gmsh_model *model, iso_context *context)
{
    int32_t flat = 0;
    for (int64_t i = 0; i < model->tetrahedra.count; i++) {
        int32_t *corner = model->tetrahedra.points + 4 * i;
        iso_vec3 edge[3];
        for (int k = 0; k < 3; k++)
            edge[k] = iso_sub(iso_load3(model->points, corner[k + 1]), iso_load3(model->points, corner[0]));
        const double volume = iso_dot(iso_cross(edge[0], edge[1]), edge[2]);
        flat += volume == 0;
        if (volume < 0) {
            const int32_t last = corner[3];
            corner[3] = corner[2];
            corner[2] = last;
        }
    }
    if (flat)
        iso_warn(context, "%d tetrahedra have no volume. A solver may refuse them.", flat);
}

typedef struct face_key {
    uint64_t ends, middle;
} face_key;

static face_key key_of(const int32_t *triangles, int64_t triangle)
{
    const int32_t *corner = triangles + 3 * triangle;
    const uint64_t a = (uint64_t)corner[0], b = (uint64_t)corner[1], c = (uint64_t)corner[2];
    const uint64_t low = a < b ? (a < c ? a : c) : (b < c ? b : c);
    const uint64_t high = a > b ? (a > c ? a : c) : (b > c ? b : c);
    return (face_key){low << 32 | high, a + b + c - low - high};
}

int32_t *iso_gmsh_first_twins(const int32_t *triangles, int32_t count, iso_arena *arena)
{
    uint64_t *keys = iso_arena_alloc(arena, count, sizeof *keys);
    int32_t *order = iso_arena_alloc(arena, count, sizeof *order);
    if (arena->failed)
        return NULL;
    for (int32_t i = 0; i < count; i++) {
        keys[i] = key_of(triangles, i).middle;
        order[i] = i;
    }
    if (iso_sort_by_key(keys, order, count, arena->context) != ISO_OK)
        return NULL;
    for (int32_t i = 0; i < count; i++)
        keys[i] = key_of(triangles, order[i]).ends;
    if (iso_sort_by_key(keys, order, count, arena->context) != ISO_OK)
        return NULL;
    int32_t *first = iso_arena_zeroed(arena, count, sizeof *first);
    for (int32_t i = 0; first && i < count; i++) {
        const bool same = i > 0 && keys[i] == keys[i - 1] &&
                          key_of(triangles, order[i]).middle == key_of(triangles, order[i - 1]).middle;
        first[order[i]] = same ? first[order[i - 1]] : order[i];
    }
    iso_arena_release(arena, keys);
    iso_arena_release(arena, order);
    return first;
}

/* A group's boundary is made of the faces that only one of its tetrahedra has. */
static iso_status find_boundary(iso_gmsh_model *model, iso_arena *arena)
{
    const iso_gmsh_elements *tetrahedra = &model->tetrahedra;
    const int32_t face_count = 4 * tetrahedra->count;
    int32_t *faces = iso_arena_alloc(arena, face_count, 3 * sizeof *faces);
    if (!faces)
        return ISO_OUT_OF_MEMORY;
    for (int64_t face = 0; face < face_count; face++)
        for (int k = 0; k < 3; k++)
            faces[3 * face + k] = tetrahedra->points[face / 4 * 4 + face_corners[face % 4][k]];
    int32_t *first = iso_gmsh_first_twins(faces, face_count, arena);
    uint8_t *uses = iso_arena_zeroed(arena, face_count, sizeof *uses);
    if (!first || !uses)
        return ISO_OUT_OF_MEMORY;

    int64_t kept = 0;
    for (int32_t group = 0; group < model->group_count; group++) {
        const int32_t begin = 4 * tetrahedra->start[group], end = 4 * tetrahedra->start[group + 1];
        for (int32_t face = begin; face < end; face++)
            uses[first[face]] += uses[first[face]] < 2;
        for (int64_t face = begin; face < end; face++) {
            if (uses[first[face]] == 1)
                memmove(faces + 3 * kept++, faces + 3 * face, 3 * sizeof *faces);
            uses[first[face]] = 0;
        }
        model->triangles.start[group + 1] = (int32_t)kept;
    }
    model->triangles.points = faces;
    model->triangles.count = (int32_t)kept;
    iso_arena_release(arena, first);
    iso_arena_release(arena, uses);
    return ISO_OK;
}

static iso_status number_nodes(const iso_gmsh_mesh *mesh, iso_arena *arena, iso_gmsh_model *model)
{
    model->node = iso_arena_zeroed(arena, mesh->point_count, sizeof *model->node);
    if (!model->node)
        return ISO_OUT_OF_MEMORY;
    for (int64_t i = 0; i < (int64_t)mesh->cell_count * mesh->cell_size; i++)
        model->node[mesh->cells[i]] = 1;
    for (int32_t point = 0; point < mesh->point_count; point++)
        if (model->node[point])
            model->node[point] = ++model->node_count;
    return ISO_OK;
}

iso_status iso_gmsh_model_build(const iso_gmsh_mesh *mesh, iso_arena *arena, iso_gmsh_model *model)
{
    *model = (iso_gmsh_model){
        .points = mesh->points, .point_count = mesh->point_count, .triangles.size = 3, .tetrahedra.size = 4};
    ISO_TRY(check_mesh(mesh, arena->context));
    ISO_TRY(number_nodes(mesh, arena, model));
    if (mesh->cell_size == 3)
        return group_cells(mesh, arena, model, &model->triangles);
    ISO_TRY(group_cells(mesh, arena, model, &model->tetrahedra));
    orient_tetrahedra(model, arena->context);
    return find_boundary(model, arena);
}
