/* Splitting cells into simplices. Every face is fanned from its least point id, and every solid is coned from
 * its own, so two cells split a shared face alike without knowing of each other. */
#include "field/simplices.h"

#include "base/context.h"
#include "base/memory.h"
#include "base/types.h"
#include "base/vec3.h"

#include <inttypes.h>
#include <string.h>

enum { CELLS_PER_CHUNK = 1 << 14, UNKNOWN = -1 };

/* A run of point ids: entries of the input, perhaps picked through a table. */
typedef struct ring {
    const iso_array *entries;
    int64_t first, count;
    const uint8_t *picks;
} ring;

/* Counts simplices by dimension, and writes them where there is room. */
typedef struct sink {
    int64_t next[4];
    int32_t *corners;
    const iso_array *points;
} sink;

typedef struct shape {
    int8_t dimension;
    int8_t point_count; /* 0 for any */
    uint8_t faces[46];  /* each face's size and corners, then 0 */
} shape;

static const shape shapes[] = {
    [ISO_CELL_LINE] = {1, 2, {0}},
    [ISO_CELL_POLY_LINE] = {1, 0, {0}},
    [ISO_CELL_TRIANGLE] = {2, 3, {0}},
    [ISO_CELL_TRIANGLE_STRIP] = {2, 0, {0}},
    [ISO_CELL_POLYGON] = {2, 0, {0}},
    [ISO_CELL_PIXEL] = {2, 4, {4, 0, 1, 3, 2}},
    [ISO_CELL_QUAD] = {2, 4, {0}},
    [ISO_CELL_TETRAHEDRON] = {3, 4, {0}},
    [ISO_CELL_VOXEL] = {3, 8, {4, 0, 1, 3, 2, 4, 4, 5, 7, 6, 4, 0, 1, 5, 4,
                               4, 2, 3, 7, 6, 4, 0, 2, 6, 4, 4, 1, 3, 7, 5}},
    [ISO_CELL_HEXAHEDRON] = {3, 8, {4, 0, 1, 2, 3, 4, 4, 5, 6, 7, 4, 0, 1, 5, 4,
                                    4, 1, 2, 6, 5, 4, 2, 3, 7, 6, 4, 3, 0, 4, 7}},
    [ISO_CELL_WEDGE] = {3, 6, {3, 0, 1, 2, 3, 3, 4, 5, 4, 0, 1, 4, 3, 4, 1, 2, 5, 4, 4, 2, 0, 3, 5}},
    [ISO_CELL_PYRAMID] = {3, 5, {4, 0, 1, 2, 3, 3, 0, 1, 4, 3, 1, 2, 4, 3, 2, 3, 4, 3, 3, 0, 4}},
    [ISO_CELL_PENTAGONAL_PRISM] = {3, 10, {5, 0, 1, 2, 3, 4, 5, 5, 6, 7, 8, 9, 4, 0, 1, 6, 5, 4, 1,
                                           2, 7, 6, 4, 2, 3, 8, 7, 4, 3, 4, 9, 8, 4, 4, 0, 5, 9}},
    [ISO_CELL_HEXAGONAL_PRISM] = {3, 12, {6, 0, 1,  2, 3, 4, 5, 6,  6,  7, 8, 9, 10, 11, 4,
                                          0, 1, 7,  6, 4, 1, 2, 8,  7,  4, 2, 3, 9,  8,  4,
                                          3, 4, 10, 9, 4, 4, 5, 11, 10, 4, 5, 0, 6,  11}},
};

static int dimension_of(int type)
{
    return type == ISO_CELL_POLYHEDRON        ? 3
           : type <= ISO_CELL_HEXAGONAL_PRISM ? shapes[type].dimension
                                              : UNKNOWN;
}

static int64_t integer_at(const iso_array *array, int64_t index)
{
    return array->type == ISO_INT32 ? ((const int32_t *)array->data)[index]
                                    : ((const int64_t *)array->data)[index];
}

static int32_t point_at(ring points, int64_t index)
{
    return (int32_t)integer_at(points.entries, points.first + (points.picks ? points.picks[index] : index));
}

static int64_t place_of_least(ring points)
{
    int64_t least = 0;
    for (int64_t i = 1; i < points.count; i++)
        if (point_at(points, i) < point_at(points, least))
            least = i;
    return least;
}

static bool is_inverted(const iso_array *points, const int32_t corners[4])
{
    iso_vec3 at[4];
    for (int i = 0; i < 4; i++) {
        const int64_t first = 3 * (int64_t)corners[i];
        at[i] = (iso_vec3){iso_array_value(points, first), iso_array_value(points, first + 1),
                           iso_array_value(points, first + 2)};
    }
    return iso_dot(iso_cross(iso_sub(at[1], at[0]), iso_sub(at[2], at[0])), iso_sub(at[3], at[0])) < 0;
}

/* Corners that are not needed are -1. A collapsed cell repeats points, and those simplices are left out. */
static void emit(sink *out, int32_t a, int32_t b, int32_t c, int32_t d)
{
    if (a == b || a == c || a == d || b == c || b == d || (c == d && c >= 0))
        return;
    const int64_t place = out->next[d >= 0 ? 3 : c >= 0 ? 2 : 1]++;
    if (!out->corners)
        return;
    int32_t *corners = memcpy(out->corners + 4 * place, (int32_t[4]){a, b, c, d}, 4 * sizeof *corners);
    if (d >= 0 && is_inverted(out->points, corners)) {
        corners[0] = b;
        corners[1] = a;
    }
}

/* An apex that lies on the face is the fan's hub, so that nothing comes of it. */
static void emit_fan(sink *out, ring face, int32_t apex)
{
    const int64_t hub = place_of_least(face);
    for (int64_t i = 1; i + 1 < face.count; i++)
        emit(out, point_at(face, hub), point_at(face, (hub + i) % face.count),
             point_at(face, (hub + i + 1) % face.count), apex);
}

static ring next_face(ring cell, ring face)
{
    const int64_t header = face.first + face.count;
    return (ring){cell.entries, header + 1, integer_at(cell.entries, header), NULL};
}

static void emit_polyhedron(sink *out, ring cell)
{
    const int64_t faces = integer_at(cell.entries, cell.first);
    int32_t apex = INT32_MAX;
    for (int pass = 0; pass < 2; pass++) {
        ring face = {cell.entries, cell.first, 1, NULL};
        for (int64_t i = 0; i < faces; i++) {
            face = next_face(cell, face);
            const int32_t least = point_at(face, place_of_least(face));
            apex = least < apex ? least : apex;
            if (pass == 1)
                emit_fan(out, face, apex);
        }
    }
}

static void emit_cell(sink *out, int type, ring cell)
{
    if (type == ISO_CELL_TETRAHEDRON) {
        emit(out, point_at(cell, 0), point_at(cell, 1), point_at(cell, 2), point_at(cell, 3));
    } else if (type == ISO_CELL_POLYHEDRON) {
        emit_polyhedron(out, cell);
    } else if (type == ISO_CELL_TRIANGLE_STRIP) {
        for (int64_t i = 0; i + 2 < cell.count; i++)
            emit(out, point_at(cell, i + i % 2), point_at(cell, i + 1 - i % 2), point_at(cell, i + 2), -1);
    } else if (shapes[type].faces[0]) {
        const int32_t apex = shapes[type].dimension == 3 ? point_at(cell, place_of_least(cell)) : -1;
        for (const uint8_t *face = shapes[type].faces; *face; face += 1 + *face)
            emit_fan(out, (ring){cell.entries, cell.first, *face, face + 1}, apex);
    } else if (shapes[type].dimension == 2) {
        emit_fan(out, cell, -1);
    } else if (shapes[type].dimension == 1) {
        for (int64_t i = 0; i + 1 < cell.count; i++)
            emit(out, point_at(cell, i), point_at(cell, i + 1), -1, -1);
    }
}

static bool names_points(ring points, int64_t point_count)
{
    for (int64_t i = 0; i < points.count; i++)
        if ((uint64_t)integer_at(points.entries, points.first + i) >= (uint64_t)point_count)
            return false;
    return true;
}

static bool polyhedron_is_whole(ring cell, int64_t point_count)
{
    const int64_t end = cell.first + cell.count;
    ring face = {cell.entries, cell.first, 1, NULL};
    for (int64_t left = cell.count ? integer_at(cell.entries, cell.first) : 0; left > 0; left--) {
        if (face.first + face.count >= end)
            return false;
        face = next_face(cell, face);
        if (face.count < 1 || face.count > end - face.first || !names_points(face, point_count))
            return false;
    }
    return cell.count > 0;
}

static ring cell_at(const iso_cells *cells, int64_t index)
{
    const int64_t first = integer_at(&cells->offsets, index), end = integer_at(&cells->offsets, index + 1);
    const bool inside = first >= 0 && first <= end && end <= cells->entries.count;
    return (ring){&cells->entries, first, inside ? end - first : -1, NULL};
}

static bool cell_is_usable(const iso_cells *cells, int64_t index)
{
    const int type = cells->types[index];
    const ring cell = cell_at(cells, index);
    if (cell.count < 0 || dimension_of(type) == UNKNOWN)
        return false;
    if (type == ISO_CELL_POLYHEDRON)
        return polyhedron_is_whole(cell, cells->points.count / 3);
    return (!shapes[type].point_count || shapes[type].point_count == cell.count) &&
           names_points(cell, cells->points.count / 3);
}

static iso_status refuse_cell(const iso_cells *cells, int64_t index, iso_context *context)
{
    if (dimension_of(cells->types[index]) == UNKNOWN)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "Cell %" PRId64 " has type %d, which is not a linear cell. Apply Tessellate or "
                        "Tetrahedralize first.",
                        index, cells->types[index]);
    return iso_fail(context, ISO_INVALID_INPUT,
                    "Cell %" PRId64 " has the wrong number of points, or names a point that does not exist. "
                    "Repair the mesh.",
                    index);
}

/* The first pass, without corners to write, also checks the cells. */
static iso_status split_chunks(const iso_cells *cells, sink *sinks, int64_t chunks, iso_context *context)
{
    const int64_t count = cells->offsets.count - 1;
    int64_t unusable = count;
#pragma omp parallel for schedule(dynamic) num_threads(iso_threads(context)) reduction(min : unusable)
    for (int64_t chunk = 0; chunk < chunks; chunk++) {
        sink out = sinks[chunk];
        if (iso_progress(context, (out.corners ? 0.3 : 0) + 0.3 * (double)chunk / (double)chunks) != ISO_OK)
            continue;
        for (int64_t i = chunk * CELLS_PER_CHUNK; i < count && i < (chunk + 1) * CELLS_PER_CHUNK; i++)
            if (out.corners || cell_is_usable(cells, i))
                emit_cell(&out, cells->types[i], cell_at(cells, i));
            else if (i < unusable)
                unusable = i;
        sinks[chunk] = out;
    }
    ISO_TRY(iso_progress(context, chunks && sinks[0].corners ? 0.6 : 0.3));
    return unusable < count ? refuse_cell(cells, unusable, context) : ISO_OK;
}

/* Turns each chunk's counts into its places, with the highest dimension first. */
static iso_status make_room(iso_simplices *mesh, sink *sinks, int64_t chunks, iso_context *context)
{
    int64_t total = 0, highest = 0;
    for (int dimension = 3; dimension > 0; dimension--) {
        for (int64_t chunk = 0; chunk < chunks; chunk++) {
            const int64_t count = sinks[chunk].next[dimension];
            sinks[chunk].next[dimension] = total;
            total += count;
        }
        if (highest == 0 && total > 0) {
            highest = total;
            mesh->dimension = dimension;
        }
    }
    if (total == 0 && mesh->point_count > 0)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "The input is a point cloud: no cells connect its points. Apply Delaunay 3D or "
                        "Delaunay 2D first, or interpolate it onto a grid with Point Volume Interpolator.");
    if (total > INT32_MAX)
        return iso_fail(context, ISO_TOO_LARGE,
                        "The mesh splits into %" PRId64 " simplices, and one process takes at most %d. Use a "
                        "part of it, or resample it to an image.",
                        total, INT32_MAX);
    mesh->count = (int32_t)highest;
    mesh->total_count = (int32_t)total;
    mesh->corners = iso_alloc(context, 4 * total, sizeof *mesh->corners);
    for (int64_t chunk = 0; chunk < chunks; chunk++) {
        sinks[chunk].corners = mesh->corners;
        sinks[chunk].points = &mesh->points;
    }
    return mesh->corners ? ISO_OK : ISO_OUT_OF_MEMORY;
}

static iso_status split_cells(const iso_cells *cells, iso_simplices *mesh, iso_context *context)
{
    const int64_t chunks = cells->offsets.count > 1 ? (cells->offsets.count - 2) / CELLS_PER_CHUNK + 1 : 0;
    sink *sinks = iso_alloc_zeroed(context, chunks, sizeof *sinks);
    iso_status status = sinks ? split_chunks(cells, sinks, chunks, context) : ISO_OUT_OF_MEMORY;
    if (status == ISO_OK)
        status = make_room(mesh, sinks, chunks, context);
    if (status == ISO_OK)
        status = split_chunks(cells, sinks, chunks, context);
    free(sinks);
    return status;
}

static bool holds_ids(const iso_array *array)
{
    return array->count == 0 ||
           (array->count > 0 && array->data && (array->type == ISO_INT32 || array->type == ISO_INT64));
}

static iso_status check_cells(const iso_cells *cells, iso_context *context)
{
    const iso_array *points = &cells->points;
    if (points->count / 3 > INT32_MAX)
        return iso_fail(context, ISO_TOO_LARGE,
                        "The mesh has %" PRId64
                        " points, and one process takes at most %d. Use a part of it.",
                        points->count / 3, INT32_MAX);
    if (points->count < 0 || points->count % 3 || !iso_type_size(points->type) ||
        (points->count && !points->data) || !holds_ids(&cells->offsets) || !holds_ids(&cells->entries) ||
        (cells->offsets.count > 1 && !cells->types))
        return iso_fail(
            context, ISO_INVALID_INPUT,
            "The mesh is incomplete. Give three numbers per point, a type per cell, and offsets and "
            "point ids as int32 or int64.");
    return ISO_OK;
}

iso_status iso_simplices_build(const iso_cells *cells, iso_context *context, iso_simplices **simplices)
{
    *simplices = NULL;
    ISO_TRY(check_cells(cells, context));
    iso_simplices *mesh = iso_alloc_zeroed(context, 1, sizeof *mesh);
    if (!mesh)
        return ISO_OUT_OF_MEMORY;
    mesh->points = cells->points;
    mesh->point_count = (int32_t)(cells->points.count / 3);
    iso_status status = split_cells(cells, mesh, context);
    if (status == ISO_OK)
        status = iso_simplices_link(mesh, context);
    if (status == ISO_OK)
        *simplices = mesh;
    else
        iso_simplices_free(mesh);
    return status;
}

void iso_simplices_free(iso_simplices *simplices)
{
    if (!simplices)
        return;
    free(simplices->corners);
    free(simplices->star_offsets);
    free(simplices->stars);
    free(simplices);
}
