#include "contour/lattice.h"

static int bits_for(int64_t count)
{
    return count > 1 ? 64 - __builtin_clzll((uint64_t)count - 1) : 0;
}

void iso_make_lattice(const int64_t size[3], iso_array values, bool closed, bool solid, iso_lattice *lattice)
{
    *lattice = (iso_lattice){.values = values};
    for (int axis = 0; axis < 3; axis++)
        if (solid || size[axis] > 1)
            lattice->grid_axis[lattice->dimension++] = axis;
    for (int axis = 0, next = lattice->dimension; axis < 3; axis++)
        if (!solid && size[axis] <= 1)
            lattice->grid_axis[next++] = axis;
    for (int axis = 0; axis < 3; axis++) {
        lattice->samples[axis] = size[lattice->grid_axis[axis]];
        lattice->padding[axis] = closed && axis < lattice->dimension;
        lattice->nodes[axis] = lattice->samples[axis] + 2 * lattice->padding[axis];
        lattice->stride[axis] = axis ? lattice->stride[axis - 1] * lattice->samples[axis - 1] : 1;
        lattice->shift[axis] = axis ? lattice->shift[axis - 1] + bits_for(lattice->nodes[axis - 1]) : 2;
    }
    iso_make_cases(lattice->dimension, &lattice->cases);
}
