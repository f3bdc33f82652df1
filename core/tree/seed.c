/* A monotone path in the field is one in the tree, so from a seed it must cross the arc's every contour
 * (Carr and Snoeyink 2003). */
#include "tree/seed.h"

#include "field/order.h"

#include <stdlib.h>

typedef struct climber {
    const iso_complex *complex;
    bool upwards;
    int32_t best;
    uint64_t best_key;
} climber;

static uint64_t key_of(const iso_complex *complex, int32_t vertex)
{
    return complex->sites == 1 ? iso_key_at(&complex->field.values, vertex)
                               : iso_key_of_real(iso_complex_value(complex, vertex));
}

static bool is_inside(const iso_complex *complex, int64_t vertex, double isovalue)
{
    return vertex != ISO_OUTSIDE && iso_complex_value(complex, (int32_t)vertex) >= isovalue;
}

static bool try_neighbor(void *user, int32_t neighbor)
{
    climber *climb = user;
    const uint64_t key = key_of(climb->complex, neighbor);
    if (key == climb->best_key ? (neighbor > climb->best) == climb->upwards
                               : (key > climb->best_key) == climb->upwards) {
        climb->best = neighbor;
        climb->best_key = key;
    }
    return true;
}

/* Returns the vertex itself at an extremum. */
static int32_t steepest_step(const iso_complex *complex, int32_t vertex, bool upwards)
{
    climber climb = {complex, upwards, vertex, key_of(complex, vertex)};
    iso_complex_visit_neighbors(complex, vertex, upwards, try_neighbor, &climb);
    return climb.best;
}

/* The seed that starts nearest before the isovalue, or -1. */
static int64_t choose_seed(const iso_stored_tree *stored, const iso_complex *complex, int32_t arc,
                           double isovalue)
{
    int64_t low = stored->seed_offsets[arc], high = stored->seed_offsets[arc + 1];
    while (low < high) {
        const int64_t middle = (low + high) / 2;
        if (is_inside(complex, stored->seeds[2 * middle], isovalue))
            high = middle;
        else
            low = middle + 1;
    }
    const int64_t seed = stored->type == ISO_SPLIT_TREE ? low : low - 1;
    return seed >= stored->seed_offsets[arc] && seed < stored->seed_offsets[arc + 1] ? seed : -1;
}

/* Where the crossing is a square's diagonal, one of the square's sides crosses the same contour. */
static bool straighten(const iso_complex *complex, double isovalue, iso_crossing *crossing)
{
    int32_t below[3], above[3], stride = 1, corner = crossing->above;
    iso_complex_indices(complex, crossing->below, below);
    iso_complex_indices(complex, crossing->above, above);
    int steps = 0;
    for (int axis = 0; axis < 3; stride *= complex->size[axis++]) {
        if (steps == 0)
            corner += (below[axis] - above[axis]) * stride;
        steps += abs(below[axis] - above[axis]) > 1 ? 3 : abs(below[axis] - above[axis]);
    }
    if (steps == 2)
        *(is_inside(complex, corner, isovalue) ? &crossing->above : &crossing->below) = corner;
    return steps <= 2;
}

bool iso_stored_tree_crossing(const iso_stored_tree *stored, const iso_complex *complex, int32_t arc,
                              double isovalue, iso_crossing *crossing)
{
    if (arc < 0 || arc >= stored->arc_count ||
        !(stored->node_values[stored->arc_nodes[2 * (int64_t)arc]] < isovalue) ||
        !(isovalue <= stored->node_values[stored->arc_nodes[2 * (int64_t)arc + 1]]))
        return false;
    const int64_t seed = choose_seed(stored, complex, arc, isovalue);
    if (seed < 0)
        return false;
    const bool upwards = stored->type != ISO_SPLIT_TREE;
    int32_t from = (int32_t)stored->seeds[2 * seed], to = (int32_t)stored->seeds[2 * seed + 1];
    while (is_inside(complex, to, isovalue) != upwards) {
        if (to == ISO_OUTSIDE)
            return false;
        from = to;
        to = steepest_step(complex, from, upwards);
        if (to == from && (upwards || stored->boundary == ISO_OPEN))
            return false;
        to = to == from ? ISO_OUTSIDE : to;
    }
    *crossing = upwards ? (iso_crossing){from, to} : (iso_crossing){to, from};
    if (crossing->below == ISO_OUTSIDE || !iso_complex_is_grid(complex) ||
        complex->interpolant != ISO_MARCHING_CUBES)
        return true;
    return straighten(complex, isovalue, crossing);
}
