#include "support/scenes.h"

#include "support/testing.h"

#include <string.h>

static void start(scene *made, const int size[3], iso_tree_options options, int sites, int extra)
{
    memset(made, 0, sizeof *made);
    made->options = options;
    made->sites = sites;
    made->sample_count = size[0] * size[1] * size[2] + extra;
    made->count = made->sample_count * sites + 1;
    require(made->count <= SCENE_VERTICES);
    made->field.values = (iso_array){made->samples, ISO_FLOAT64, made->sample_count};
    made->values[made->count - 1] = -1;
}

static void draw_samples(scene *made, int levels, uint64_t *random)
{
    for (int i = 0; i < made->sample_count; i++)
        made->samples[i] = levels ? random_below(random, levels) : random_unit(random);
}

static void join(scene *made, int a, int b, bool above)
{
    made->joined_below[a][b] = made->joined_below[b][a] = true;
    made->joined_above[a][b] = made->joined_above[b][a] |= above;
    made->used[a] = made->used[b] = true;
}

/* Places are in half steps, on the axes that have more than one sample. */
typedef struct lattice {
    int size[3], dimension;
    iso_interpolant interpolant;
} lattice;

static bool on_a_face(const lattice *grid, const int a[3], const int b[3])
{
    bool found = false;
    for (int axis = 0; axis < grid->dimension; axis++)
        found |= a[axis] == b[axis] && (a[axis] == 0 || a[axis] == 2 * grid->size[axis] - 2);
    return found;
}

/* 0: no edge. 1: only below a contour. 2: on both sides. */
static int edge_between(const lattice *grid, const int a[3], const int b[3])
{
    int squared = 0, sum = 0, halves = 0, other_halves = 0;
    for (int axis = 0; axis < 3; axis++) {
        if (abs(a[axis] - b[axis]) > 2)
            return 0;
        squared += (a[axis] - b[axis]) * (a[axis] - b[axis]);
        sum += a[axis] - b[axis];
        halves += a[axis] & 1;
        other_halves += b[axis] & 1;
    }
    const bool samples = !halves && !other_halves;
    if (samples && squared == 4)
        return 2;
    switch (grid->interpolant) {
    case ISO_MARCHING_CUBES:
        return squared != 8 ? 0 : grid->dimension == 3 ? 1 : 2 * (sum == 0);
    case ISO_SIX_TETRAHEDRA:
        return 2 * (2 * abs(sum) == squared);
    case ISO_FIVE_TETRAHEDRA:
        return 2 * (squared == 8 && (a[0] + a[1] + a[2]) % 4 == 0);
    case ISO_BODY_CENTERED:
        if (samples)
            return 2 * (grid->dimension == 3 && squared == 8 && sum != 0 && on_a_face(grid, a, b));
        return 2 * (squared == grid->dimension || (grid->dimension == 3 && squared == 4));
    default:
        return 2 * (halves != other_halves && squared == abs(halves - other_halves));
    }
}

/* Returns whether the vertex exists. */
static bool place_vertex(scene *made, const lattice *grid, int vertex, int place[3])
{
    const int sample = vertex / made->sites, site = vertex % made->sites;
    const int at[3] = {sample % grid->size[0], sample / grid->size[0] % grid->size[1],
                       sample / grid->size[0] / grid->size[1]};
    made->weights[vertex] = site == 0 && grid->dimension > 0;
    for (int axis = 0; axis < 3; axis++) {
        place[axis] = 2 * at[axis] + (site && axis < grid->dimension && site - 2 != axis);
        if (place[axis] > 2 * grid->size[axis] - 2)
            return false;
        if (axis < grid->dimension && (at[axis] == 0 || at[axis] == grid->size[axis] - 1))
            made->weights[vertex] /= 2;
    }
    for (int corner = 0; corner < 8; corner++) {
        const int x = (place[0] + (corner & 1)) / 2, y = (place[1] + (corner >> 1 & 1)) / 2;
        made->values[vertex] +=
            made->samples[x + grid->size[0] * (y + grid->size[1] * ((place[2] + (corner >> 2)) / 2))];
    }
    made->values[vertex] = site ? made->values[vertex] / 8 : made->samples[sample];
    return made->used[vertex] = true;
}

void make_grid_scene(scene *made, const int size[3], iso_tree_options options, int levels, uint64_t *random)
{
    lattice grid = {{1, 1, 1}, 0, options.interpolant};
    for (int axis = 0; axis < 3; axis++)
        if (size[axis] > 1)
            grid.size[grid.dimension++] = size[axis];
    const bool centres = options.interpolant >= ISO_BODY_CENTERED && grid.dimension > 1;
    start(made, size, options,
          !centres                                                          ? 1
          : grid.dimension == 3 && options.interpolant == ISO_FACE_CENTERED ? 5
                                                                            : 2,
          0);
    draw_samples(made, levels, random);
    made->field.grid = iso_unit_grid(size[0], size[1], size[2]);
    int places[SCENE_VERTICES][3];
    for (int vertex = 0; vertex < made->count - 1; vertex++) {
        if (!place_vertex(made, &grid, vertex, places[vertex]))
            continue;
        for (int other = 0; other < vertex; other++) {
            const int edge = made->used[other] ? edge_between(&grid, places[vertex], places[other]) : 0;
            if (edge)
                join(made, vertex, other, edge == 2);
        }
        if (options.boundary == ISO_CLOSED &&
            (grid.dimension < 2 || on_a_face(&grid, places[vertex], places[vertex])))
            join(made, vertex, made->count - 1, true);
    }
}

static void add_simplex(scene *made, const int32_t *corners, int count)
{
    require(made->cell_count < SCENE_CELLS);
    made->types[made->cell_count] = count == 4 ? ISO_CELL_TETRAHEDRON : ISO_CELL_TRIANGLE;
    for (int i = 0; i < count; i++) {
        made->entries[count * made->cell_count + i] = corners[i];
        made->weights[corners[i]] += count == 4 ? 1.0 / 24 : 1.0 / 6;
        for (int j = 0; j < i; j++)
            join(made, corners[i], corners[j], true);
    }
    made->cell_count++;
    made->offsets[made->cell_count] = count * made->cell_count;
}

/* One simplex for each order in which the axes lead across the cell. */
static void fill_cell(scene *made, const int32_t *ids, const int strides[3], int dimension, double holes,
                      uint64_t *random)
{
    for (int first = 0; first < dimension; first++)
        for (int turn = 1; turn < dimension; turn++) {
            const int second = strides[first] + strides[(first + turn) % dimension];
            const int32_t corners[4] = {ids[0], ids[strides[first]], ids[second],
                                        dimension == 3 ? ids[strides[0] + strides[1] + strides[2]] : -1};
            if (made->cell_count == 0 || random_unit(random) >= holes)
                add_simplex(made, corners, dimension + 1);
        }
}

iso_cells scene_cells(const scene *made)
{
    return (iso_cells){{made->points, ISO_FLOAT64, 3 * (int64_t)made->sample_count},
                       {made->offsets, ISO_INT32, made->cell_count + 1},
                       {made->entries, ISO_INT32, made->offsets[made->cell_count]},
                       made->types};
}

void make_mesh_scene(scene *made, const int size[3], iso_tree_options options, int levels, double holes,
                     uint64_t *random)
{
    start(made, size, options, 1, 1);
    draw_samples(made, levels, random);
    memcpy(made->values, made->samples, (size_t)made->sample_count * sizeof *made->values);
    int32_t ids[SCENE_VERTICES] = {0};
    for (int i = 1; i < made->sample_count; i++) {
        const int other = random_below(random, i + 1);
        ids[i] = ids[other];
        ids[other] = i;
    }
    const int strides[3] = {1, size[0], size[0] * size[1]}, dimension = size[2] > 1 ? 3 : 2;
    for (int i = 0; i < made->sample_count - 1; i++) {
        bool first = false, last = false;
        for (int axis = 0; axis < dimension; axis++) {
            const int index = i / strides[axis] % size[axis];
            made->points[3 * ids[i] + axis] = index;
            first |= index == 0;
            last |= index == size[axis] - 1;
        }
        if (!last)
            fill_cell(made, ids + i, strides, dimension, holes, random);
        if (options.boundary == ISO_CLOSED && (first || last))
            join(made, ids[i], made->count - 1, true);
    }
    const iso_cells cells = scene_cells(made);
    iso_context context = iso_default_context();
    assert_ok(iso_simplices_build(&cells, &context, &made->simplices), &context);
    made->field.kind = ISO_MESH;
    made->field.simplices = made->simplices;
}

void free_scene_mesh(scene *made)
{
    iso_simplices_free(made->simplices);
    made->simplices = NULL;
}

bool scene_is_below(const scene *made, int a, int b)
{
    return made->values[a] != made->values[b] ? made->values[a] < made->values[b] : a < b;
}

int scene_vertex_of_node(const scene *made, int64_t id)
{
    return id < 0 ? made->count - 1 : (int)(id % made->sample_count * made->sites + id / made->sample_count);
}

static int root_of(const int *sets, int member)
{
    while (sets[member] != member)
        member = sets[member];
    return member;
}

/* Simplices that share a crossed edge lie on one contour. */
int scene_contours_above(const scene *made, int vertex)
{
    static int sets[SCENE_CELLS], owners[SCENE_VERTICES][SCENE_VERTICES];
    int contours = 0;
    for (int a = 0; a < made->count; a++)
        memset(owners[a], 0xff, (size_t)made->count * sizeof(int));
    for (int cell = 0; cell < made->cell_count; cell++) {
        sets[cell] = cell;
        bool crossed = false;
        for (int i = made->offsets[cell]; i < made->offsets[cell + 1]; i++)
            for (int j = made->offsets[cell]; j < made->offsets[cell + 1]; j++) {
                const int low = made->entries[i], high = made->entries[j];
                if (scene_is_below(made, vertex, low) || !scene_is_below(made, vertex, high))
                    continue;
                crossed = true;
                if (owners[low][high] >= 0 && root_of(sets, owners[low][high]) != cell) {
                    sets[root_of(sets, owners[low][high])] = cell;
                    contours--;
                }
                owners[low][high] = cell;
            }
        contours += crossed;
    }
    return contours;
}
