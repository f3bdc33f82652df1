#include "contour/lattice.h"

#include "base/types.h"

static int bits_for(int64_t count)
{
    return count > 1 ? 64 - __builtin_clzll((uint64_t)count - 1) : 0;
}

void iso_make_lattice(const int64_t size[3], int dimension, iso_array values, bool closed,
                      iso_lattice *lattice)
{
    *lattice = (iso_lattice){.values = values, .dimension = dimension};
    for (int axis = 0; axis < 3; axis++) {
        lattice->samples[axis] = size[axis];
        lattice->padding[axis] = closed && axis < dimension;
        lattice->nodes[axis] = lattice->count[axis] = size[axis] + 2 * lattice->padding[axis];
        lattice->stride[axis] = axis ? lattice->stride[axis - 1] * size[axis - 1] : 1;
        lattice->shift[axis] = axis ? lattice->shift[axis - 1] + bits_for(lattice->nodes[axis - 1]) : 2;
    }
    iso_make_cases(dimension, &lattice->cases);
}

int64_t iso_lattice_nearest_sample(const iso_lattice *lattice, const int64_t node[3])
{
    int64_t sample = 0;
    for (int axis = 0; axis < 3; axis++) {
        const int64_t index = node[axis] - lattice->padding[axis], last = lattice->samples[axis] - 1;
        sample += (index < 0 ? 0 : index > last ? last : index) * lattice->stride[axis];
    }
    return sample;
}

static bool has_cell(const iso_lattice *lattice, const int64_t cell[3])
{
    for (int axis = 0; axis < 3; axis++)
        if (axis < lattice->dimension &&
            (uint64_t)(cell[axis] - lattice->first[axis]) >= (uint64_t)lattice->count[axis] - 1)
            return false;
    return true;
}

static const iso_case *case_of(const iso_lattice *lattice, double level, const int64_t cell[3])
{
    int solid = 0;
    const int64_t first = iso_lattice_sample(lattice, cell), *stride = lattice->stride;
    if (first >= 0 &&
        iso_lattice_sample(lattice, (const int64_t[]){cell[0] + 1, cell[1] + 1, cell[2] + 1}) >= 0) {
        for (int c = 0; c < 8; c++) {
            const int64_t sample = first + (c & 1) + (c >> 1 & 1) * stride[1] + (c >> 2) * stride[2];
            solid |= (iso_array_value(&lattice->values, sample) >= level) << c;
        }
        return &lattice->cases.of[solid];
    }
    for (int c = 0; c < 1 << lattice->dimension; c++) {
        const int64_t node[3] = {cell[0] + (c & 1), cell[1] + (c >> 1 & 1), cell[2] + (c >> 2)};
        const int64_t sample = iso_lattice_sample(lattice, node);
        solid |= (sample >= 0 && iso_array_value(&lattice->values, sample) >= level) << c;
    }
    return &lattice->cases.of[solid];
}

static void visit_cell(const iso_lattice *lattice, double level, const int64_t cell[3], int wanted_edge,
                       iso_facet_visitor visit, void *user)
{
    const iso_case *entry = case_of(lattice, level, cell);
    const uint64_t start = iso_lattice_key(lattice, cell, 0);
    const int size = lattice->dimension;
    for (int slot = 0; slot < size * entry->facet_count; slot++) {
        if (entry->edges[slot] != wanted_edge)
            continue;
        const int index = size == 3 ? slot / 3 : slot / size;
        iso_facet facet = {.rank = 2 * start + (uint64_t)index};
        for (int i = 0; i < size; i++) {
            const int edge = entry->edges[size * index + i], c = edge / 3;
            facet.edges[i] =
                start + iso_lattice_key(lattice, (const int64_t[]){c & 1, c >> 1 & 1, c >> 2}, edge % 3);
        }
        visit(user, &facet);
    }
}

void iso_lattice_facets_at(const iso_lattice *lattice, double level, uint64_t edge, iso_facet_visitor visit,
                           void *user)
{
    int64_t node[3];
    const int axis = iso_lattice_edge(lattice, edge, node);
    for (int c = 0; c < 1 << lattice->dimension; c++) {
        const int64_t cell[3] = {node[0] - (c & 1), node[1] - (c >> 1 & 1), node[2] - (c >> 2)};
        if (!(c >> axis & 1) && has_cell(lattice, cell))
            visit_cell(lattice, level, cell, 3 * c + axis, visit, user);
    }
}
