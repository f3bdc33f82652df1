/* How one interpolant fills the cells of a grid. Five tetrahedra alternate between two parities. */
#ifndef ISOLITH_FIELD_PATTERN_H
#define ISOLITH_FIELD_PATTERN_H

#include <isolith/field.h>

enum { ISO_MAX_SITES = 5, ISO_MAX_CELL_SIMPLICES = 24, ISO_MAX_STAR = 64, ISO_MAX_NEIGHBORS = 26 };

/* A vertex, relative to a sample. */
typedef struct iso_site {
    int8_t offset[3];
    int8_t site;
} iso_site;

/* Body-centred simplices reach into the next cell, and others take their place on the boundary. */
typedef enum iso_presence { ISO_ALWAYS, ISO_UNLESS_LAST, ISO_IF_FIRST, ISO_IF_LAST } iso_presence;

typedef struct iso_pattern_simplex {
    iso_site corners[4];
    int8_t presence; /* an iso_presence: about the cell's place along `axis` */
    int8_t axis;
} iso_pattern_simplex;

/* What surrounds one kind of vertex. */
typedef struct iso_pattern_star {
    int simplex_count, neighbor_count;
    struct {
        int8_t parity, simplex, corner;
    } simplices[ISO_MAX_STAR];
    iso_site neighbors[ISO_MAX_NEIGHBORS]; /* away from the boundary; for cubes, the 6 come before the 12 */
} iso_pattern_star;

typedef struct iso_pattern {
    int sites, parities, simplex_count;
    iso_pattern_simplex simplices[2][ISO_MAX_CELL_SIMPLICES]; /* by the parity of the cell's i + j + k */
    iso_pattern_star stars[ISO_MAX_SITES];                    /* by site plus the sample's parity */
} iso_pattern;

void iso_pattern_init(iso_pattern *pattern, iso_interpolant interpolant, int dimension);

/* Whether a site lies half a cell from its sample along the axis. */
static inline bool iso_site_is_shifted(int site, int axis, int dimension)
{
    return site != 0 && axis < dimension && site != 2 + axis;
}

static inline int iso_doubled_coordinate(iso_site vertex, int axis, int dimension)
{
    return 2 * vertex.offset[axis] + iso_site_is_shifted(vertex.site, axis, dimension);
}

#endif
