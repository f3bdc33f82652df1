#include "contour/space.h"

#include "base/context.h"
#include "contour/simplex.h"

/* A vote among cells all over the grid, since some of a curvilinear one may be flat. */
static bool is_mirrored(const iso_complex *complex)
{
    if (!iso_complex_is_grid(complex) || complex->dimension < 3)
        return false;
    if (complex->field.kind == ISO_IMAGE)
        return iso_grid_determinant(&complex->field.grid) < 0;
    const int32_t *size = complex->size, stride[3] = {1, size[0], size[0] * size[1]};
    int votes = 0;
    for (int probe = 0; probe < 64; probe++) {
        int32_t sample = 0;
        for (int axis = 0; axis < 3; axis++)
            sample +=
                (int32_t)((int64_t)(size[axis] - 1) * (2 * (probe >> 2 * axis & 3) + 1) / 8) * stride[axis];
        iso_vec3 edge[3];
        for (int axis = 0; axis < 3; axis++)
            edge[axis] = iso_sub(iso_complex_position(complex, (sample + stride[axis]) * complex->sites),
                                 iso_complex_position(complex, sample * complex->sites));
        const double volume = iso_dot(edge[0], iso_cross(edge[1], edge[2]));
        votes += (volume > 0) - (volume < 0);
    }
    return votes < 0;
}

iso_status iso_space_init(iso_space *space, const iso_field *field, iso_interpolant interpolant,
                          iso_boundary boundary, iso_context *context)
{
    if (field->kind == ISO_GRAPH)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "A graph has no cells to contour. Give a grid or a mesh.");
    if (boundary != ISO_OPEN && boundary != ISO_CLOSED)
        return iso_fail(context, ISO_INVALID_INPUT, "The boundary is unknown. Choose Open or Closed.");
    *space = (iso_space){.closed = boundary == ISO_CLOSED};
    const iso_complex *complex = &space->complex;
    ISO_TRY(iso_complex_init(&space->complex, field, interpolant, context));
    space->facet_size = complex->dimension;
    if (!iso_complex_is_grid(complex) || complex->dimension == 0)
        return ISO_OK;
    space->mirrored = is_mirrored(complex);
    int64_t size[3];
    for (int axis = 0; axis < 3; axis++) {
        size[axis] = complex->size[axis];
        space->end_cell[axis] = axis < complex->dimension ? complex->size[axis] - 1 : 1;
    }
    /* All of a single row touches the outside, so a closed contour runs around a stretch of it. */
    if (complex->dimension == 1 && space->closed)
        space->facet_size = 2;
    space->on_lattice = interpolant == ISO_MARCHING_CUBES || complex->dimension == 1;
    if (space->on_lattice)
        iso_make_lattice(size, space->facet_size, field->values, space->closed, &space->lattice);
    return ISO_OK;
}

void iso_space_restrict(iso_space *space, const int32_t first_cell[3], const int32_t end_cell[3])
{
    iso_lattice *lattice = &space->lattice;
    for (int axis = 0; axis < space->complex.dimension; axis++) {
        space->first_cell[axis] = first_cell[axis];
        space->end_cell[axis] = end_cell[axis];
        const int64_t padding = lattice->padding[axis];
        const bool at_end = end_cell[axis] == space->complex.size[axis] - 1;
        lattice->first[axis] = first_cell[axis] == 0 ? 0 : first_cell[axis] + padding;
        lattice->count[axis] =
            (at_end ? lattice->nodes[axis] : end_cell[axis] + padding + 1) - lattice->first[axis];
    }
}

static void node_of(const iso_space *space, int32_t sample, int64_t node[3])
{
    int32_t at[3];
    iso_complex_indices(&space->complex, sample, at);
    for (int axis = 0; axis < 3; axis++)
        node[axis] = at[axis] + space->lattice.padding[axis];
}

static uint64_t key_to_padding(const iso_lattice *lattice, int64_t node[3])
{
    int axis = 0;
    while (axis < (lattice->dimension == 3 ? 2 : 1) && node[axis] != 1 &&
           node[axis] != lattice->samples[axis])
        axis++;
    node[axis] -= node[axis] == 1;
    return iso_lattice_key(lattice, node, axis);
}

uint64_t iso_key_of_crossing(const iso_space *space, iso_crossing crossing, double level)
{
    if (!space->on_lattice)
        return iso_simplex_edge_key(crossing.below, crossing.above);
    int64_t above[3], below[3], start[3];
    node_of(space, crossing.above, above);
    if (crossing.below == ISO_OUTSIDE)
        return key_to_padding(&space->lattice, above);
    node_of(space, crossing.below, below);
    for (int axis = 0; axis < 3; axis++)
        start[axis] = below[axis] < above[axis] ? below[axis] : above[axis];
    /* This also takes a square's diagonal to the crossed edge at the square's first corner. */
    const int32_t corner = (int32_t)iso_lattice_nearest_sample(&space->lattice, start);
    const int64_t *end = iso_is_solid(space, corner, level) ? below : above;
    return iso_lattice_key(&space->lattice, start, end[0] != start[0] ? 0 : end[1] != start[1] ? 1 : 2);
}

void iso_edge_ends(const iso_space *space, uint64_t edge, int32_t ends[2])
{
    if (!space->on_lattice) {
        ends[0] = (int32_t)(edge >> 32);
        ends[1] = (int32_t)(edge & UINT32_MAX);
        return;
    }
    int64_t node[3];
    const int axis = iso_lattice_edge(&space->lattice, edge, node);
    ends[0] = (int32_t)iso_lattice_nearest_sample(&space->lattice, node);
    node[axis]++;
    ends[1] = (int32_t)iso_lattice_nearest_sample(&space->lattice, node);
}

iso_vec3 iso_vertex_position(const iso_space *space, int32_t vertex)
{
    const iso_complex *complex = &space->complex;
    if (complex->field.kind != ISO_IMAGE)
        return iso_complex_position(complex, vertex);
    int32_t at[3];
    iso_complex_indices(complex, vertex, at);
    double index[3], position[3];
    for (int axis = 0; axis < 3; axis++)
        index[complex->axis[axis]] =
            space->index_offset[axis] + at[axis] +
            0.5 * iso_site_is_shifted(vertex % complex->sites, axis, complex->dimension);
    iso_grid_position(&complex->field.grid, index[0], index[1], index[2], position);
    return iso_load3(position, 0);
}

iso_status iso_sweep(const iso_space *space, double level, iso_context *context, iso_sheet *sheet)
{
    ISO_TRY(space->on_lattice ? iso_sweep_lattice(&space->lattice, level, context, sheet)
                              : iso_sweep_simplices(space, level, context, sheet));
    return iso_label_sheet(sheet, context);
}
