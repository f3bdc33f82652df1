#include "field/complex.h"

#include "base/types.h"

#include <string.h>

static int32_t vertex_at(const iso_complex *complex, const int32_t at[3], iso_site site)
{
    const int32_t row = at[1] + site.offset[1] + complex->size[1] * (at[2] + site.offset[2]);
    return (at[0] + site.offset[0] + complex->size[0] * row) * complex->sites + site.site;
}

void iso_complex_embed(iso_complex *complex, const iso_complex *outer, const int32_t start[3])
{
    complex->outer = outer;
    memcpy(complex->start, start, sizeof complex->start);
}

static int32_t in_outer(const iso_complex *complex, int32_t vertex)
{
    int32_t at[3];
    iso_complex_indices(complex, vertex, at);
    for (int axis = 0; axis < 3; axis++)
        at[axis] += complex->start[axis];
    return vertex_at(complex->outer, at, (iso_site){.site = (int8_t)(vertex % complex->sites)});
}

int iso_complex_samples(const iso_complex *complex, int32_t vertex, int32_t samples[8])
{
    samples[0] = complex->sites == 1 ? vertex : vertex / complex->sites;
    const int site = vertex - samples[0] * complex->sites;
    if (site == 0)
        return 1;
    int32_t at[3], stride = 1;
    iso_complex_indices(complex, vertex, at);
    int count = 1;
    for (int axis = 0; axis < 3; stride *= complex->size[axis++]) {
        if (!iso_site_is_shifted(site, axis, complex->dimension))
            continue;
        if (at[axis] == complex->size[axis] - 1)
            return 0;
        for (int i = 0; i < count; i++)
            samples[count + i] = samples[i] + stride;
        count *= 2;
    }
    return count;
}

/* Lies between the two even where their sum overflows, and is exact for equal ones. */
static double middle(double a, double b)
{
    return isinf(a + b) ? 0.5 * a + 0.5 * b : 0.5 * (a + b);
}

double iso_complex_value(const iso_complex *complex, int32_t vertex)
{
    if (complex->sites == 1)
        return iso_array_value(&complex->field.values, vertex);
    if (complex->outer) {
        vertex = in_outer(complex, vertex);
        complex = complex->outer;
    }
    int32_t samples[8];
    double values[8] = {0};
    int count = iso_complex_samples(complex, vertex, samples);
    for (int i = 0; i < count; i++)
        values[i] = iso_array_value(&complex->field.values, samples[i]);
    for (count /= 2; count > 0; count /= 2)
        for (int i = 0; i < count; i++)
            values[i] = middle(values[i], values[count + i]);
    return values[0];
}

static iso_vec3 listed_point(const iso_array *points, int64_t index)
{
    return (iso_vec3){iso_array_value(points, 3 * index), iso_array_value(points, 3 * index + 1),
                      iso_array_value(points, 3 * index + 2)};
}

static iso_vec3 sample_position(const iso_field *field, int32_t sample)
{
    if (field->kind == ISO_GRAPH)
        return (iso_vec3){0, 0, 0};
    if (field->kind == ISO_MESH || field->kind == ISO_CURVILINEAR)
        return listed_point(field->kind == ISO_MESH ? &field->simplices->points : &field->points, sample);
    const int32_t nx = (int32_t)field->grid.size[0], ny = (int32_t)field->grid.size[1];
    const int32_t i = sample % nx, j = sample / nx % ny, k = sample / nx / ny;
    if (field->kind == ISO_RECTILINEAR)
        return (iso_vec3){iso_array_value(&field->axes[0], i), iso_array_value(&field->axes[1], j),
                          iso_array_value(&field->axes[2], k)};
    double position[3];
    iso_grid_position(&field->grid, i, j, k, position);
    return iso_load3(position, 0);
}

iso_vec3 iso_complex_position(const iso_complex *complex, int32_t vertex)
{
    int32_t samples[8];
    const int count = iso_complex_samples(complex, vertex, samples);
    iso_vec3 sum = sample_position(&complex->field, samples[0]);
    for (int i = 1; i < count; i++)
        sum = iso_add(sum, sample_position(&complex->field, samples[i]));
    return count > 1 ? iso_scale(sum, 1.0 / count) : sum;
}

bool iso_complex_on_grid_boundary(const iso_complex *complex, int32_t vertex)
{
    int32_t at[3];
    iso_complex_indices(complex, vertex, at);
    const int site = vertex % complex->sites;
    bool on_boundary = complex->dimension < 2;
    for (int axis = 0; axis < 3 && axis < complex->dimension; axis++) {
        const bool last = at[axis] == complex->size[axis] - 1;
        if (!iso_site_is_shifted(site, axis, complex->dimension))
            on_boundary |= at[axis] == 0 || last;
        else if (last)
            return false;
    }
    return on_boundary;
}

int64_t iso_complex_simplex_limit(const iso_complex *complex)
{
    if (complex->field.kind == ISO_MESH)
        return complex->field.simplices->count;
    return (int64_t)complex->sample_count * complex->pattern.simplex_count;
}

static int parity_at(const iso_complex *complex, const int32_t at[3])
{
    return (at[0] ^ at[1] ^ at[2]) & (complex->pattern.parities - 1);
}

static bool grid_simplex(const iso_complex *complex, const int32_t cell[3],
                         const iso_pattern_simplex *simplex, int32_t corners[4])
{
    for (int axis = 0; axis < 3 && axis < complex->dimension; axis++)
        if (cell[axis] < 0 || cell[axis] >= complex->size[axis] - 1)
            return false;
    const int8_t along = simplex->axis;
    const bool first = cell[along] == 0 && !iso_complex_is_cut(complex, along, false);
    const bool last = cell[along] == complex->size[along] - 2 && !iso_complex_is_cut(complex, along, true);
    if ((simplex->presence == ISO_UNLESS_LAST && last) || (simplex->presence == ISO_IF_FIRST && !first) ||
        (simplex->presence == ISO_IF_LAST && !last))
        return false;
    for (int i = 0; i < 4; i++)
        corners[i] = i <= complex->dimension ? vertex_at(complex, cell, simplex->corners[i]) : -1;
    return true;
}

bool iso_complex_simplex(const iso_complex *complex, int64_t simplex, int32_t corners[4])
{
    if (complex->field.kind == ISO_MESH) {
        memcpy(corners, complex->field.simplices->corners + 4 * simplex, 4 * sizeof *corners);
        return true;
    }
    const iso_pattern *pattern = &complex->pattern;
    int32_t cell[3];
    iso_complex_indices(complex, (int32_t)(simplex / pattern->simplex_count) * complex->sites, cell);
    return grid_simplex(complex, cell,
                        &pattern->simplices[parity_at(complex, cell)][simplex % pattern->simplex_count],
                        corners);
}

static const iso_pattern_star *star_of(const iso_complex *complex, int32_t vertex, int32_t at[3])
{
    iso_complex_indices(complex, vertex, at);
    return &complex->pattern.stars[vertex % complex->sites + parity_at(complex, at)];
}

static void visit_grid_star(const iso_complex *complex, int32_t vertex, iso_simplex_visitor visit, void *user)
{
    const iso_pattern *pattern = &complex->pattern;
    int32_t at[3], cell[3], corners[4];
    const iso_pattern_star *star = star_of(complex, vertex, at);
    for (int i = 0; i < star->simplex_count; i++) {
        const iso_pattern_simplex *simplex =
            &pattern->simplices[star->simplices[i].parity][star->simplices[i].simplex];
        for (int axis = 0; axis < 3; axis++)
            cell[axis] = at[axis] - simplex->corners[star->simplices[i].corner].offset[axis];
        if (!grid_simplex(complex, cell, simplex, corners))
            continue;
        const int64_t sample = cell[0] + (int64_t)complex->size[0] * (cell[1] + complex->size[1] * cell[2]);
        if (!visit(user, sample * pattern->simplex_count + star->simplices[i].simplex, corners))
            return;
    }
}

static void visit_mesh_star(const iso_simplices *mesh, int32_t point, iso_simplex_visitor visit, void *user)
{
    for (int64_t i = mesh->star_offsets[point]; i < mesh->star_offsets[point + 1]; i++)
        if (mesh->stars[i] >= mesh->count ||
            !visit(user, mesh->stars[i], mesh->corners + 4 * (int64_t)mesh->stars[i]))
            return;
}

void iso_complex_visit_star(const iso_complex *complex, int32_t vertex, iso_simplex_visitor visit, void *user)
{
    if (complex->field.kind == ISO_MESH)
        visit_mesh_star(complex->field.simplices, vertex, visit, user);
    else if (complex->field.kind != ISO_GRAPH)
        visit_grid_star(complex, vertex, visit, user);
}

typedef struct corner_visit {
    int32_t centre;
    iso_vertex_visitor visit;
    void *user;
} corner_visit;

static bool visit_other_corners(void *user, int64_t simplex, const int32_t corners[4])
{
    (void)simplex;
    const corner_visit *around = user;
    for (int i = 0; i < 4; i++)
        if (corners[i] >= 0 && corners[i] != around->centre && !around->visit(around->user, corners[i]))
            return false;
    return true;
}

static bool stays_inside(const iso_complex *complex, const int32_t at[3], const int8_t offset[3], int margin)
{
    for (int axis = 0; axis < 3 && axis < complex->dimension; axis++)
        if (at[axis] + offset[axis] < margin || at[axis] + offset[axis] >= complex->size[axis] - 2 * margin)
            return false;
    return true;
}

static void visit_grid_neighbors(const iso_complex *complex, corner_visit around, bool above)
{
    int32_t at[3];
    const iso_pattern_star *star = star_of(complex, around.centre, at);
    const bool interior = stays_inside(complex, at, (const int8_t[3]){0, 0, 0}, 1);
    if (!interior && complex->sites > 1) {
        /* Three dents leave the first sample without a tetrahedron, so it hangs on the first centre. */
        if (complex->outer && around.centre < 2 && !around.visit(around.user, 1 - around.centre))
            return;
        visit_grid_star(complex, around.centre, visit_other_corners, &around);
        return;
    }
    const int count = above && iso_complex_has_cubes(complex) ? 6 : star->neighbor_count;
    for (int i = 0; i < count; i++)
        if ((interior || stays_inside(complex, at, star->neighbors[i].offset, 0)) &&
            !around.visit(around.user, vertex_at(complex, at, star->neighbors[i])))
            return;
}

void iso_complex_visit_neighbors(const iso_complex *complex, int32_t vertex, bool above,
                                 iso_vertex_visitor visit, void *user)
{
    const iso_field *field = &complex->field;

    if (field->kind == ISO_MESH)
        iso_simplices_visit_neighbors(field->simplices, vertex, visit, user);
    else if (field->kind != ISO_GRAPH)
        visit_grid_neighbors(complex, (corner_visit){vertex, visit, user}, above);
    else
        for (int64_t i = field->neighbor_offsets[vertex]; i < field->neighbor_offsets[vertex + 1]; i++)
            if (field->neighbors[i] != vertex && !visit(user, field->neighbors[i]))
                return;
}
