/* A grid as marching cubes sees it: a closed boundary is a layer of nodes around the samples, and lies
 * below every level. */
#ifndef ISOLITH_CONTOUR_LATTICE_H
#define ISOLITH_CONTOUR_LATTICE_H

#include "base/simd.h"
#include "contour/cases.h"
#include "contour/sheet.h"

#include <isolith/array.h>

typedef struct iso_lattice {
    iso_array values;
    int dimension;
    int64_t samples[3], stride[3];
    int64_t padding[3], nodes[3]; /* node n is sample n - padding */
    int64_t first[3], count[3];   /* the nodes whose cells are contoured */
    int shift[3];                 /* of each node index in a key */
    iso_cases cases;
} iso_lattice;

/* Axes from `dimension` on have one sample. */
void iso_make_lattice(const int64_t size[3], int dimension, iso_array values, bool closed,
                      iso_lattice *lattice);

/* An edge's key orders by z, y and x of the node where it starts, then by its axis. */
ISO_INLINE uint64_t iso_lattice_key(const iso_lattice *lattice, const int64_t node[3], int axis)
{
    return (uint64_t)node[2] << lattice->shift[2] | (uint64_t)node[1] << lattice->shift[1] |
           (uint64_t)node[0] << 2 | (uint64_t)axis;
}

/* Returns the axis. */
ISO_INLINE int iso_lattice_edge(const iso_lattice *lattice, uint64_t key, int64_t node[3])
{
    node[0] = (int64_t)((key & ((UINT64_C(1) << lattice->shift[1]) - 1)) >> 2);
    node[1] = (int64_t)((key & ((UINT64_C(1) << lattice->shift[2]) - 1)) >> lattice->shift[1]);
    node[2] = (int64_t)(key >> lattice->shift[2]);
    return (int)(key & 3);
}

/* The sample at a node, or -1 for the padding. */
ISO_INLINE int64_t iso_lattice_sample(const iso_lattice *lattice, const int64_t node[3])
{
    int64_t sample = 0;
    bool inside = true;
    for (int axis = 0; axis < 3; axis++) {
        const int64_t index = node[axis] - lattice->padding[axis];
        inside &= (uint64_t)index < (uint64_t)lattice->samples[axis];
        sample += index * lattice->stride[axis];
    }
    return inside ? sample : -1;
}

/* The sample nearest to a node. */
int64_t iso_lattice_nearest_sample(const iso_lattice *lattice, const int64_t node[3]);

/* Visits the facets that have a corner on a crossed edge. */
void iso_lattice_facets_at(const iso_lattice *lattice, double level, uint64_t edge, iso_facet_visitor visit,
                           void *user);

/* The whole level set. The caller frees the sheet, whatever this returns. */
iso_status iso_sweep_lattice(const iso_lattice *lattice, double level, iso_context *context,
                             iso_sheet *sheet);

#endif
