/* A block as a space to cut, and numbers for its edges that hold on all ranks. */
#ifndef ISOLITH_DISTRIBUTED_CUTTER_H
#define ISOLITH_DISTRIBUTED_CUTTER_H

#include "contour/seeds.h"
#include "distributed/contours.h"

/* Its boxes are along the axes of the complex, which has flat axes last. */
typedef struct iso_cutter {
    iso_space space; /* restricted to the block's cells */
    iso_box whole, box, block;
} iso_cutter;

/* The block must not be empty. */
iso_status iso_cutter_init(iso_cutter *cutter, const iso_contour_block *block, iso_interpolant interpolant,
                           iso_boundary boundary, iso_context *context);

iso_box iso_along_complex(const iso_cutter *cutter, const iso_box *box);

/* An edge of the whole. Numbers order as the keys of a one-process run do. */
typedef struct iso_whole_edge {
    int64_t number;
    int64_t ends[2][3]; /* the samples that its vertices belong to */
    int64_t corner[3];  /* the least of these over a facet's edges orders the facets */
    bool on_boundary;
} iso_whole_edge;

iso_whole_edge iso_edge_in_whole(const iso_cutter *cutter, uint64_t key);

/* False unless facets of this block meet at the edge. */
bool iso_edge_in_block(const iso_cutter *cutter, int64_t number, double level, uint64_t *key);

/* Numbers stay below it. */
double iso_edge_limit(const iso_cutter *cutter);

/* A place near the edge. */
iso_vec3 iso_near_edge(const iso_cutter *cutter, int64_t number);

#endif
