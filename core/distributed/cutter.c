#include "distributed/cutter.h"

#include "base/context.h"
#include "contour/simplex.h"

/* A number is a place in the padded grid, times CODES, plus a code. On a lattice the code is the axis.
 * Otherwise it holds the first end's site, the step to the second end's sample, and that end's site. */
enum { AXIS_CODES = 4, STEPS = 27, SITE_CODES = ISO_MAX_SITES * STEPS * ISO_MAX_SITES };

iso_box iso_along_complex(const iso_cutter *cutter, const iso_box *box)
{
    iso_box turned;
    for (int axis = 0; axis < 3; axis++) {
        turned.first[axis] = box->first[cutter->space.complex.axis[axis]];
        turned.end[axis] = box->end[cutter->space.complex.axis[axis]];
    }
    return turned;
}

iso_status iso_cutter_init(iso_cutter *cutter, const iso_contour_block *block, iso_interpolant interpolant,
                           iso_boundary boundary, iso_context *context)
{
    iso_field field = iso_image_field(&block->grid, &block->values);
    for (int axis = 0; axis < 3; axis++)
        field.grid.size[axis] = iso_box_size(&block->box, axis);
    ISO_TRY(iso_space_init(&cutter->space, &field, interpolant, boundary, context));
    cutter->whole = iso_along_complex(cutter, &block->partition->whole);
    cutter->box = iso_along_complex(cutter, &block->box);
    cutter->block = iso_along_complex(cutter, &block->partition->block);
    int32_t first[3], end[3];
    for (int axis = 0; axis < 3; axis++) {
        first[axis] = (int32_t)(cutter->block.first[axis] - cutter->box.first[axis]);
        end[axis] = (int32_t)(cutter->block.end[axis] - 1 - cutter->box.first[axis]);
        cutter->space.index_offset[axis] = (double)cutter->box.first[axis];
    }
    iso_space_restrict(&cutter->space, first, end);
    return ISO_OK;
}

static iso_box padded(const iso_cutter *cutter)
{
    return (iso_box){{0}, {cutter->whole.end[0] + 2, cutter->whole.end[1] + 2, cutter->whole.end[2] + 2}};
}

static int64_t codes(const iso_cutter *cutter)
{
    return cutter->space.on_lattice ? AXIS_CODES : SITE_CODES;
}

static int64_t clamped(int64_t index, int64_t end)
{
    return index < 0 ? 0 : index < end ? index : end - 1;
}

static void describe_lattice_edge(const iso_cutter *cutter, uint64_t key, iso_whole_edge *edge)
{
    const iso_lattice *lattice = &cutter->space.lattice;
    const iso_box all = padded(cutter);
    const int along = iso_lattice_edge(lattice, key, edge->corner);
    for (int axis = 0; axis < 3; axis++) {
        const int64_t size = cutter->whole.end[axis];
        const int64_t start = (edge->corner[axis] += cutter->box.first[axis]) - lattice->padding[axis];
        edge->ends[0][axis] = clamped(start, size);
        edge->ends[1][axis] = clamped(start + (axis == along), size);
        edge->on_boundary |= axis != along && size > 1 && (start == 0 || start == size - 1);
    }
    edge->number =
        iso_box_index(&all, edge->corner[0], edge->corner[1], edge->corner[2]) * AXIS_CODES + along;
}

static void describe_simplex_edge(const iso_cutter *cutter, uint64_t key, iso_whole_edge *edge)
{
    const iso_complex *complex = &cutter->space.complex;
    const iso_box all = padded(cutter);
    int32_t ends[2], at[2][3];
    iso_edge_ends(&cutter->space, key, ends);
    iso_complex_indices(complex, ends[0], at[0]);
    iso_complex_indices(complex, ends[1], at[1]);
    const int sites[2] = {ends[0] % complex->sites, ends[1] % complex->sites};
    int64_t code = sites[0];
    for (int axis = 2; axis >= 0; axis--) {
        const int64_t size = cutter->whole.end[axis];
        const int64_t from = edge->ends[0][axis] = cutter->box.first[axis] + at[0][axis];
        const int64_t to = edge->ends[1][axis] = cutter->box.first[axis] + at[1][axis];
        code = code * 3 + (to - from + 1);
        edge->corner[axis] = clamped(from < to ? from : to, size > 1 ? size - 1 : 1);
        edge->on_boundary |= from == to && size > 1 && (from == 0 || from == size - 1) &&
                             !iso_site_is_shifted(sites[0], axis, complex->dimension) &&
                             !iso_site_is_shifted(sites[1], axis, complex->dimension);
    }
    edge->number = iso_box_index(&all, edge->ends[0][0], edge->ends[0][1], edge->ends[0][2]) * SITE_CODES +
                   code * ISO_MAX_SITES + sites[1];
}

iso_whole_edge iso_edge_in_whole(const iso_cutter *cutter, uint64_t key)
{
    iso_whole_edge edge;
    edge.on_boundary = false;
    if (cutter->space.on_lattice)
        describe_lattice_edge(cutter, key, &edge);
    else
        describe_simplex_edge(cutter, key, &edge);
    return edge;
}

static void note_facet(void *found, const iso_facet *facet)
{
    (void)facet;
    *(bool *)found = true;
}

static bool has_lattice_edge(const iso_cutter *cutter, int64_t node[3], int along, double level,
                             uint64_t *key)
{
    const iso_lattice *lattice = &cutter->space.lattice;
    for (int axis = 0; axis < 3; axis++) {
        node[axis] -= cutter->box.first[axis];
        if (node[axis] < 0 || node[axis] + (axis == along) >= lattice->nodes[axis])
            return false;
    }
    bool found = false;
    *key = iso_lattice_key(lattice, node, along);
    iso_lattice_facets_at(lattice, level, *key, note_facet, &found);
    return found;
}

static bool has_simplex_edge(const iso_cutter *cutter, const int64_t from[3], int code, double level,
                             uint64_t *key)
{
    const int sites = cutter->space.complex.sites, step = code / ISO_MAX_SITES % STEPS;
    const int64_t to[3] = {from[0] + step % 3 - 1, from[1] + step / 3 % 3 - 1, from[2] + step / 9 - 1};
    if (!iso_box_has(&cutter->block, from) || !iso_box_has(&cutter->block, to))
        return false;
    bool found = false;
    *key = iso_simplex_edge_key((int32_t)iso_box_index(&cutter->box, from[0], from[1], from[2]) * sites +
                                    code / ISO_MAX_SITES / STEPS,
                                (int32_t)iso_box_index(&cutter->box, to[0], to[1], to[2]) * sites +
                                    code % ISO_MAX_SITES);
    iso_simplex_facets_at(&cutter->space, level, *key, note_facet, &found);
    return found;
}

bool iso_edge_in_block(const iso_cutter *cutter, int64_t number, double level, uint64_t *key)
{
    const iso_box all = padded(cutter);
    const int code = (int)(number % codes(cutter));
    int64_t place[3];
    iso_box_sample(&all, number / codes(cutter), place);
    return cutter->space.on_lattice ? has_lattice_edge(cutter, place, code, level, key)
                                    : has_simplex_edge(cutter, place, code, level, key);
}

double iso_edge_limit(const iso_cutter *cutter)
{
    const iso_box all = padded(cutter);
    return (double)iso_box_count(&all) * (double)codes(cutter);
}

iso_vec3 iso_near_edge(const iso_cutter *cutter, int64_t number)
{
    const iso_complex *complex = &cutter->space.complex;
    const iso_box all = padded(cutter);
    int64_t place[3];
    double index[3], position[3];
    iso_box_sample(&all, number / codes(cutter), place);
    for (int axis = 0; axis < 3; axis++)
        index[complex->axis[axis]] = (double)clamped(place[axis], cutter->whole.end[axis]);
    iso_grid_position(&complex->field.grid, index[0], index[1], index[2], position);
    return iso_load3(position, 0);
}
