#include "support/contour_checks.h"

#include "base/sets.h"
#include "support/testing.h"

#include <string.h>

static void *zeroed(int64_t count, size_t size)
{
    void *block = calloc((size_t)count + 1, size);
    require(block);
    return block;
}

static void split_cells(scene *data)
{
    const int64_t *size = data->field.grid.size, count = data->field.values.count;
    int32_t steps[3], dimension = 0, cell_count = 0;
    for (int64_t axis = 0, step = 1; axis < 3; step *= size[axis++])
        if (size[axis] > 1)
            steps[dimension++] = (int32_t)step;
    int32_t *offsets = zeroed(count, sizeof *offsets), *entries = zeroed(8 * count, sizeof *entries);
    uint8_t *types = zeroed(count, 1);
    for (int32_t sample = 0; sample < count; sample++) {
        const int64_t at[3] = {sample % size[0], sample / size[0] % size[1], sample / size[0] / size[1]};
        if ((at[0] + 1 < size[0]) + (at[1] + 1 < size[1]) + (at[2] + 1 < size[2]) < dimension)
            continue;
        int32_t *corners = entries + offsets[cell_count];
        corners[0] = sample;
        for (int axis = 0; axis < dimension; axis++)
            for (int c = 0; c < 1 << axis; c++)
                corners[(1 << axis) + c] = corners[c] + steps[axis];
        types[cell_count++] = dimension == 3 ? ISO_CELL_VOXEL : ISO_CELL_PIXEL;
        offsets[cell_count] = cell_count << dimension;
    }
    const iso_cells cells = {data->field.points,
                             {offsets, ISO_INT32, cell_count + 1},
                             {entries, ISO_INT32, offsets[cell_count]},
                             types};
    iso_context context = iso_default_context();
    assert_ok(iso_simplices_build(&cells, &context, &data->simplices), &context);
    data->field.simplices = data->simplices;
    free(offsets);
    free(entries);
    free(types);
}

scene make_scene(iso_field_kind kind, iso_grid grid)
{
    const int64_t count = iso_grid_count(&grid), *size = grid.size;
    scene data = {.values = zeroed(count, sizeof(double)), .points = zeroed(3 * count, sizeof(double))};
    data.field = (iso_field){.kind = kind,
                             .values = {data.values, ISO_FLOAT64, count},
                             .grid = grid,
                             .points = {data.points, ISO_FLOAT64, 3 * count}};
    for (int64_t i = 0; i < count; i++) {
        const int64_t row = i / size[0], layer = row / size[1];
        iso_grid_position(&grid, (double)(i % size[0]), (double)(row % size[1]), (double)layer,
                          data.points + 3 * i);
    }
    for (int axis = 0; axis < 3; axis++) {
        data.axes[axis] = zeroed(size[axis], sizeof(double));
        for (int64_t i = 0; i < size[axis]; i++)
            data.axes[axis][i] = grid.origin[axis] + (double)i * grid.step[axis][axis];
        data.field.axes[axis] = (iso_array){data.axes[axis], ISO_FLOAT64, size[axis]};
    }
    if (kind == ISO_MESH)
        split_cells(&data);
    return data;
}

void free_scene(scene *data)
{
    free(data->values);
    free(data->points);
    for (int axis = 0; axis < 3; axis++)
        free(data->axes[axis]);
    iso_simplices_free(data->simplices);
}

scene make_random_scene(uint64_t *seed, iso_field_kind kind, int levels)
{
    iso_grid grid = iso_unit_grid(1, 1, 1);
    const int flat_axis = random_below(seed, 9);
    for (int axis = 0; axis < 3; axis++) {
        grid.size[axis] = axis == flat_axis ? 1 : 2 + random_below(seed, flat_axis < 3 ? 9 : 5);
        grid.step[axis][axis] = (0.5 + random_unit(seed)) * (random_below(seed, 4) ? 1 : -1);
        grid.origin[axis] = 10 * random_unit(seed);
    }
    scene data = make_scene(kind, grid);
    for (int64_t i = 0; i < data.field.values.count; i++)
        data.values[i] = random_below(seed, levels);
    return data;
}

void paint_scene(scene *data, double (*value_at)(iso_vec3))
{
    for (int64_t i = 0; i < data->field.values.count; i++)
        data->values[i] = value_at(iso_load3(data->points, i));
}

iso_contour_options options_at(const double *level, iso_interpolant interpolant, iso_boundary boundary)
{
    iso_contour_options options = iso_contour_default_options();
    options.isovalues = level;
    options.isovalue_count = level != NULL;
    options.interpolant = interpolant;
    options.boundary = boundary;
    return options;
}

iso_contours *extract_contours(const scene *data, const iso_stored_tree *tree, iso_contour_options options)
{
    iso_context context = iso_default_context();
    iso_contours *contours;
    assert_ok(iso_contours_extract(&data->field, tree, &options, &context, &contours), &context);
    return contours;
}

/* A corner of a cell: the point, the one after it, and for a triangle the one before it. */
typedef struct corner {
    int32_t point, next, previous;
} corner;

static int compare_corners(const void *left, const void *right)
{
    const corner *a = left, *b = right;
    return a->point != b->point ? a->point - b->point : a->next - b->next;
}

static int find_next(const corner *fan, int count, int32_t next)
{
    for (int i = 0; i < count; i++)
        if (fan[i].next == next)
            return i;
    return -1;
}

/* The triangles at a point must form one fan. Returns whether it is closed. */
static bool check_fan(const corner *fan, int count)
{
    int start = 0, ends = 0;
    for (int i = 0; i < count; i++) {
        require(i == 0 || fan[i].next != fan[i - 1].next);
        bool has_predecessor = false;
        for (int j = 0; j < count; j++)
            has_predecessor |= fan[j].previous == fan[i].next;
        start = has_predecessor ? start : i;
        ends += !has_predecessor;
    }
    int walked = 0, at = start;
    do {
        at = find_next(fan, count, fan[at].previous);
        walked++;
    } while (at >= 0 && at != start && walked <= count);
    require(walked == count && ends <= 1);
    return ends == 0;
}

static bool check_triangles(const int32_t *cells, int32_t count)
{
    corner *corners = zeroed(3 * (int64_t)count, sizeof *corners);
    for (int i = 0; i < 3 * count; i++)
        corners[i] = (corner){cells[i], cells[i - i % 3 + (i + 1) % 3], cells[i - i % 3 + (i + 2) % 3]};
    qsort(corners, 3 * (size_t)count, sizeof *corners, compare_corners);
    bool closed = true;
    for (int first = 0, end = 0; first < 3 * count; first = end) {
        while (end < 3 * count && corners[end].point == corners[first].point)
            end++;
        closed &= check_fan(corners + first, end - first);
    }
    free(corners);
    return closed;
}

static bool check_segments(const int32_t *cells, const iso_contour *row)
{
    uint8_t *uses = zeroed(2 * (int64_t)row->point_count, 1);
    for (int i = 0; i < 2 * row->cell_count; i++)
        require(uses[2 * (cells[i] - row->first_point) + i % 2]++ == 0);
    free(uses);
    return row->cell_count == row->point_count;
}

static void check_connected(const int32_t *cells, int size, const iso_contour *row)
{
    int32_t *parent = zeroed(row->point_count, sizeof *parent);
    iso_sets_reset(parent, row->point_count);
    for (int i = 0; i < size * row->cell_count; i++) {
        require(cells[i] >= row->first_point && cells[i] < row->first_point + row->point_count);
        iso_sets_join(parent, cells[i] - row->first_point, cells[i - i % size] - row->first_point);
    }
    for (int32_t point = 0; point < row->point_count; point++)
        require(iso_sets_find(parent, point) == 0);
    free(parent);
}

void assert_well_formed(const iso_contours *contours)
{
    int32_t points = 0, cell_count = 0;
    for (int32_t i = 0; i < contours->contour_count; i++) {
        const iso_contour *row = &contours->contours[i];
        require(row->first_point == points && row->first_cell == cell_count && row->cell_count > 0);
        const int32_t *cells = contours->cells + (int64_t)contours->cell_size * cell_count;
        check_connected(cells, contours->cell_size, row);
        if (contours->cell_size > 1)
            require(row->closed == (contours->cell_size == 3 ? check_triangles(cells, row->cell_count)
                                                             : check_segments(cells, row)));
        require(row->closed ? row->genus >= 0 && row->enclosed_volume >= 0
                            : row->genus == -1 && isnan(row->enclosed_volume));
        if (row->closed && contours->cell_size == 3)
            require(row->point_count - 3 * row->cell_count / 2 + row->cell_count == 2 - 2 * row->genus);
        points += row->point_count;
        cell_count += row->cell_count;
    }
    require(points == contours->point_count && cell_count == contours->cell_count);
    for (int64_t i = 0; i < points; i++) {
        require(iso_is_finite(iso_load3(contours->points, i)));
        const float *normal = contours->normals + 3 * i;
        assert_near(iso_length((iso_vec3){normal[0], normal[1], normal[2]}), 1, 1e-6);
    }
}

static bool same_triples(const void *a, size_t in_a, const void *b, size_t in_b, size_t count, size_t size)
{
    return memcmp((const char *)a + 3 * size * in_a, (const char *)b + 3 * size * in_b, 3 * size * count) ==
           0;
}

bool is_same_contour(const iso_contours *a, int32_t in_a, const iso_contours *b, int32_t in_b)
{
    const iso_contour *p = &a->contours[in_a], *q = &b->contours[in_b];
    if (p->point_count != q->point_count || p->cell_count != q->cell_count || p->area != q->area ||
        p->isovalue != q->isovalue || p->genus != q->genus ||
        (p->closed && p->enclosed_volume != q->enclosed_volume))
        return false;
    for (int i = 0; i < a->cell_size * p->cell_count; i++)
        if (a->cells[a->cell_size * p->first_cell + i] - p->first_point !=
            b->cells[a->cell_size * q->first_cell + i] - q->first_point)
            return false;
    return same_triples(a->points, p->first_point, b->points, q->first_point, p->point_count,
                        sizeof(double)) &&
           same_triples(a->normals, p->first_point, b->normals, q->first_point, p->point_count,
                        sizeof(float));
}

void assert_same_contours(const iso_contours *a, const iso_contours *b)
{
    require(a->contour_count == b->contour_count);
    for (int32_t i = 0; i < a->contour_count; i++)
        require(is_same_contour(a, i, b, i));
}
