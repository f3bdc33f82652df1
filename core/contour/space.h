/* A field with its interpolant and boundary, ready to be cut at any level. Marching Cubes is cut cell by cell
 * on a lattice, and everything else simplex by simplex. Either way an edge has a 64-bit key, and the order
 * of two keys does not depend on how much of a grid surrounds their edges. */
#ifndef ISOLITH_CONTOUR_SPACE_H
#define ISOLITH_CONTOUR_SPACE_H

#include "contour/lattice.h"
#include "tree/seed.h"

typedef struct iso_space {
    iso_complex complex;
    bool closed;
    bool mirrored; /* a grid of left-handed cells */
    int facet_size;
    bool on_lattice;
    iso_lattice lattice;

    /* Grids only, along the axes of the complex: the cells that are contoured. */
    int32_t first_cell[3], end_cell[3];

    /* For a block of a larger image that keeps the whole's origin: the indices of its first sample. */
    double index_offset[3];
} iso_space;

/* In constant time. There is nothing to free. */
iso_status iso_space_init(iso_space *space, const iso_field *field, iso_interpolant interpolant,
                          iso_boundary boundary, iso_context *context);

/* Leaves out a grid's other cells; at least one must remain. Keys do not change, gradients still see all
 * samples, and a closed boundary is capped only where the box reaches it. */
void iso_space_restrict(iso_space *space, const int32_t first_cell[3], const int32_t end_cell[3]);

static inline bool iso_is_solid(const iso_space *space, int32_t vertex, double level)
{
    return vertex != ISO_OUTSIDE && iso_complex_value(&space->complex, vertex) >= level;
}

/* The key of the crossed edge, or of one beside it on the same contour if cells have no such edge. */
uint64_t iso_key_of_crossing(const iso_space *space, iso_crossing crossing, double level);

/* The vertices of an edge, the lower number first. An edge to the outside has its one vertex twice. */
void iso_edge_ends(const iso_space *space, uint64_t edge, int32_t ends[2]);

iso_vec3 iso_vertex_position(const iso_space *space, int32_t vertex);

/* Both give a labelled sheet, which the caller frees whatever they return. */
iso_status iso_sweep(const iso_space *space, double level, iso_context *context, iso_sheet *sheet);

/* The contours through these crossed edges, exactly as a sweep would give them. If they have more than
 * `point_limit` points, it stops early and `*finished` is false. */
iso_status iso_follow(const iso_space *space, double level, const uint64_t *seeds, int64_t seed_count,
                      int64_t point_limit, iso_context *context, iso_sheet *sheet, bool *finished);

#endif
