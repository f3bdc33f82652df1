/* A scalar field: one value per sample of a grid, a mesh or a plain graph. */
#ifndef ISOLITH_FIELD_H
#define ISOLITH_FIELD_H

#include <isolith/array.h>
#include <isolith/grid.h>

#ifdef __cplusplus
extern "C" {
#endif

/* How a grid's cells are filled in. Meshes and graphs ignore it. */
typedef enum iso_interpolant {
    ISO_MARCHING_CUBES,
    ISO_SIX_TETRAHEDRA,
    ISO_FIVE_TETRAHEDRA,
    ISO_BODY_CENTERED,
    ISO_FACE_CENTERED
} iso_interpolant;

/* A closed boundary surrounds the data with a value below all others. */
typedef enum iso_boundary { ISO_OPEN, ISO_CLOSED } iso_boundary;

/* The linear cells, with VTK's numbers and order of points. */
typedef enum iso_cell_type {
    ISO_CELL_EMPTY = 0,
    ISO_CELL_VERTEX = 1,
    ISO_CELL_POLY_VERTEX = 2,
    ISO_CELL_LINE = 3,
    ISO_CELL_POLY_LINE = 4,
    ISO_CELL_TRIANGLE = 5,
    ISO_CELL_TRIANGLE_STRIP = 6,
    ISO_CELL_POLYGON = 7,
    ISO_CELL_PIXEL = 8,
    ISO_CELL_QUAD = 9,
    ISO_CELL_TETRAHEDRON = 10,
    ISO_CELL_VOXEL = 11,
    ISO_CELL_HEXAHEDRON = 12,
    ISO_CELL_WEDGE = 13,
    ISO_CELL_PYRAMID = 14,
    ISO_CELL_PENTAGONAL_PRISM = 15,
    ISO_CELL_HEXAGONAL_PRISM = 16,
    ISO_CELL_POLYHEDRON = 42 /* its entries: the number of faces, then each face's size and points */
} iso_cell_type;

typedef struct iso_cells {
    iso_array points;     /* x, y, z per point */
    iso_array offsets;    /* int32 or int64: where each cell's entries start, and the end of the last */
    iso_array entries;    /* int32 or int64 point ids */
    const uint8_t *types; /* an iso_cell_type per cell */
} iso_cells;

/* Cells split into tetrahedra, triangles and segments, so that neighbours agree on the faces they share. */
typedef struct iso_simplices iso_simplices;

/* The result reads `cells->points` in place and needs nothing else of `cells`. Any field on the same mesh
 * may share it. */
iso_status iso_simplices_build(const iso_cells *cells, iso_context *context, iso_simplices **simplices);
void iso_simplices_free(iso_simplices *simplices);

typedef enum iso_field_kind {
    ISO_IMAGE,       /* uses `grid` */
    ISO_RECTILINEAR, /* uses `grid.size` and `axes` */
    ISO_CURVILINEAR, /* uses `grid.size` and `points` */
    ISO_MESH,        /* uses `simplices` */
    ISO_GRAPH        /* uses `neighbor_offsets` and `neighbors` */
} iso_field_kind;

/* A view: the caller owns everything in it. Samples are ordered by value, then by id; NaN is lowest. */
typedef struct iso_field {
    iso_field_kind kind;
    iso_array values;
    iso_grid grid;
    iso_array axes[3]; /* the coordinates along x, y and z */
    iso_array points;  /* x, y, z per sample */
    const iso_simplices *simplices;

    /* The edges of a simply connected simplicial complex of any dimension, each listed from both ends.
     * Sample v has the neighbours from neighbor_offsets[v] up to neighbor_offsets[v + 1]. */
    const int64_t *neighbor_offsets;
    const int32_t *neighbors;
} iso_field;

iso_field iso_image_field(const iso_grid *grid, const iso_array *values);

#ifdef __cplusplus
}
#endif

#endif
