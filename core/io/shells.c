#include "io/shells.h"

#include "base/context.h"
#include "base/sets.h"
#include "base/sort.h"
#include "base/vec3.h"

iso_status iso_sides_by_edge(const iso_mesh *mesh, iso_arena *arena, uint64_t **edges, int32_t **sides)
{
    const int32_t count = 3 * mesh->triangle_count;
    *edges = iso_arena_alloc(arena, count, sizeof **edges);
    *sides = iso_arena_alloc(arena, count, sizeof **sides);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    for (int32_t side = 0; side < count; side++) {
        const uint64_t a = (uint64_t)mesh->triangles[side];
        const uint64_t b = (uint64_t)mesh->triangles[side - side % 3 + (side + 1) % 3];
        (*edges)[side] = a < b ? a << 32 | b : b << 32 | a;
        (*sides)[side] = side;
    }
    return iso_sort_by_key(*edges, *sides, count, arena->context);
}

/* Gives each triangle the least one of its shell, and marks those on the rim of an open shell. */
static iso_status connect(const iso_mesh *mesh, iso_arena *arena, uint64_t *roots, bool *on_rim)
{
    uint64_t *edges;
    int32_t *sides;
    ISO_TRY(iso_sides_by_edge(mesh, arena, &edges, &sides));
    int32_t *parent = iso_arena_alloc(arena, mesh->triangle_count, sizeof *parent);
    if (!parent)
        return ISO_OUT_OF_MEMORY;
    iso_sets_reset(parent, mesh->triangle_count);
    const int32_t count = 3 * mesh->triangle_count;
    for (int32_t begin = 0, end; begin < count; begin = end) {
        for (end = begin + 1; end < count && edges[end] == edges[begin]; end++)
            iso_sets_join(parent, sides[begin] / 3, sides[end] / 3);
        if ((end - begin) % 2)
            on_rim[sides[begin] / 3] = true;
    }
    for (int32_t triangle = 0; triangle < mesh->triangle_count; triangle++)
        roots[triangle] = (uint64_t)iso_sets_find(parent, triangle);
    return ISO_OK;
}

static const double *corner_of(const iso_mesh *mesh, int64_t triangle, int corner)
{
    return mesh->points + 3 * (int64_t)mesh->triangles[3 * triangle + corner];
}

/* Whether the ray from `point` along +x meets the triangle. Both triangles of an edge decide about it with
 * the same arithmetic, so a ray through an edge or a corner counts the right number of times. */
static bool ray_meets(const iso_mesh *mesh, int32_t triangle, const double point[3])
{
    int crossings = 0;
    double x[2] = {0}, y[2] = {0};
    for (int k = 0; k < 3; k++) {
        const double *a = corner_of(mesh, triangle, k), *b = corner_of(mesh, triangle, (k + 1) % 3);
        if ((a[2] > point[2]) == (b[2] > point[2]))
            continue;
        const double *low = a[2] < b[2] ? a : b, *high = a[2] < b[2] ? b : a;
        const double share = (point[2] - low[2]) / (high[2] - low[2]);
        x[crossings] = low[0] + share * (high[0] - low[0]);
        y[crossings++] = low[1] + share * (high[1] - low[1]);
    }
    return crossings && (y[0] > point[1]) != (y[1] > point[1]) &&
           x[0] + (point[1] - y[0]) / (y[1] - y[0]) * (x[1] - x[0]) > point[0];
}

static bool surrounds(const iso_mesh *mesh, const iso_shells *shells, const iso_shell *outer,
                      const iso_shell *inner)
{
    if (outer == inner || !outer->closed || !inner->closed)
        return false;
    double point[3] = {0};
    for (int axis = 0; axis < 3; axis++) {
        if (inner->low[axis] < outer->low[axis] || inner->high[axis] > outer->high[axis])
            return false;
        for (int k = 0; k < 3; k++)
            point[axis] += corner_of(mesh, shells->triangles[inner->begin], k)[axis] / 3;
    }
    bool inside = false;
    for (int32_t i = outer->begin; i < outer->end; i++)
        inside ^= ray_meets(mesh, shells->triangles[i], point);
    return inside;
}

static double box_size(const iso_shell *shell)
{
    return iso_length(iso_sub(iso_load3(shell->high, 0), iso_load3(shell->low, 0)));
}

static iso_status nest(const iso_mesh *mesh, iso_shells *shells, iso_context *context)
{
    for (int32_t i = 0; i < shells->count; i++) {
        iso_shell *inner = &shells->shell[i], *tightest = NULL;
        for (iso_shell *outer = shells->shell; outer < shells->shell + shells->count; outer++)
            if (surrounds(mesh, shells, outer, inner)) {
                inner->depth++;
                if (!tightest || box_size(outer) < box_size(tightest))
                    tightest = outer;
            }
        if (tightest && inner->depth % 2) {
            inner->next_cavity = tightest->first_cavity;
            tightest->first_cavity = i;
        }
        ISO_TRY(iso_progress(context, 0));
    }
    return ISO_OK;
}

static iso_shell describe(const iso_mesh *mesh, const int32_t *triangles, const bool *on_rim, int32_t begin,
                          int32_t end)
{
    iso_shell shell = {.begin = begin, .end = end, .closed = true, .first_cavity = -1, .next_cavity = -1};
    for (int axis = 0; axis < 3; axis++)
        shell.low[axis] = shell.high[axis] = corner_of(mesh, triangles[begin], 0)[axis];
    for (int32_t i = begin; i < end; i++) {
        shell.closed &= !on_rim[triangles[i]];
        for (int k = 0; k < 9; k++) {
            const double value = corner_of(mesh, triangles[i], k / 3)[k % 3];
            shell.low[k % 3] = fmin(shell.low[k % 3], value);
            shell.high[k % 3] = fmax(shell.high[k % 3], value);
        }
    }
    return shell;
}

iso_status iso_shells_find(const iso_mesh *mesh, iso_arena *arena, iso_shells *shells)
{
    const int32_t count = mesh->triangle_count;
    *shells = (iso_shells){.triangles = iso_arena_alloc(arena, count, sizeof(int32_t))};
    uint64_t *roots = iso_arena_alloc(arena, count, sizeof *roots);
    bool *on_rim = iso_arena_zeroed(arena, count, sizeof *on_rim);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    ISO_TRY(connect(mesh, arena, roots, on_rim));
    int32_t shell_count = 0;
    for (int32_t triangle = 0; triangle < count; triangle++) {
        shells->triangles[triangle] = triangle;
        shell_count += roots[triangle] == (uint64_t)triangle;
    }
    ISO_TRY(iso_sort_by_key(roots, shells->triangles, count, arena->context));
    shells->shell = iso_arena_alloc(arena, shell_count, sizeof *shells->shell);
    if (!shells->shell)
        return ISO_OUT_OF_MEMORY;
    for (int32_t begin = 0, end = 0; begin < count; begin = end) {
        while (end < count && roots[end] == roots[begin])
            end++;
        shells->shell[shells->count++] = describe(mesh, shells->triangles, on_rim, begin, end);
    }
    return nest(mesh, shells, arena->context);
}
