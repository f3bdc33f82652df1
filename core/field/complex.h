/* A field with its interpolant: vertices, their neighbours, and the simplices between them.
 *
 * Vertices are the samples, and the centres that two interpolants add. Each sample of a grid has `sites`
 * vertices, numbered sample * sites + site. Site 0 is the sample. Site 1 is the centre of the cell whose
 * lowest corner it is, and sites 2, 3 and 4 are the centres of that cell's low faces across each axis.
 * Numbers of centres that lie beyond the grid are unused. Vertices are ordered by (value, number).
 *
 * Marching Cubes has no simplices in 3D. In 2D it joins (1, 0) and (0, 1) in every square, on either side
 * of the contour, as ParaView's Contour does on images. */
#ifndef ISOLITH_FIELD_COMPLEX_H
#define ISOLITH_FIELD_COMPLEX_H

#include "base/vec3.h"
#include "field/pattern.h"
#include "field/simplices.h"

typedef struct iso_complex {
    iso_field field;
    iso_interpolant interpolant;
    int dimension; /* of the cells; 0 for a graph */
    int32_t sample_count, vertex_count;
    int sites;

    /* Grids only. Axes of one sample are moved to the end, which changes no sample's id. */
    int32_t size[3];
    int axis[3]; /* the field's axis for each of those */
    iso_pattern pattern;

    /* See iso_complex_embed. */
    const struct iso_complex *outer;
    int32_t start[3];
} iso_complex;

/* Checks the field, in constant time unless it is a graph. There is nothing to free. */
iso_status iso_complex_init(iso_complex *complex, const iso_field *field, iso_interpolant interpolant,
                            iso_context *context);

/* Body-centred tetrahedra reach from each cell to the centre of the next. This makes a 3D grid the part of
 * `outer` that begins at the sample `start`, with the tetrahedra that its cells have there. So it gains the
 * centres beyond its high cuts, whose numbers were unused, and is dented at its low cuts. */
void iso_complex_embed(iso_complex *complex, const iso_complex *outer, const int32_t start[3]);

/* Whether the outer grid goes on beyond the low or the high face. */
static inline bool iso_complex_is_cut(const iso_complex *complex, int axis, bool high)
{
    return complex->outer && (high ? complex->start[axis] + complex->size[axis] < complex->outer->size[axis]
                                   : complex->start[axis] > 0);
}

static inline bool iso_complex_is_grid(const iso_complex *complex)
{
    return complex->field.kind != ISO_MESH && complex->field.kind != ISO_GRAPH;
}

/* Whether the cells are cubes without simplices. */
static inline bool iso_complex_has_cubes(const iso_complex *complex)
{
    return iso_complex_is_grid(complex) && complex->dimension == 3 &&
           complex->interpolant == ISO_MARCHING_CUBES;
}

/* The indices, along the axes of `complex->size`, of the sample that a grid's vertex belongs to. */
static inline void iso_complex_indices(const iso_complex *complex, int32_t vertex, int32_t at[3])
{
    const int32_t sample = complex->sites == 1 ? vertex : vertex / complex->sites;
    const int32_t row = sample / complex->size[0];
    at[0] = sample - row * complex->size[0];
    at[1] = row % complex->size[1];
    at[2] = row / complex->size[1];
}

/* The samples whose mean a vertex is: itself, 4 or 8. Returns their number, which is 0 if it is unused. */
int iso_complex_samples(const iso_complex *complex, int32_t vertex, int32_t samples[8]);

/* A vertex is inside a contour when its value is at or above the isovalue. NaN comes back as it is. */
double iso_complex_value(const iso_complex *complex, int32_t vertex);

iso_vec3 iso_complex_position(const iso_complex *complex, int32_t vertex);

/* Whether a grid's vertex lies on its boundary. All of a single row does. */
bool iso_complex_on_grid_boundary(const iso_complex *complex, int32_t vertex);

/* Simplices have dimension + 1 corners, and ids below this limit. On a grid, an id divided by
 * pattern.simplex_count is the cell's lowest sample, and some ids are unused. */
int64_t iso_complex_simplex_limit(const iso_complex *complex);

/* Returns false for an unused id. On a grid, the corners turn positively in the axes of `complex->size`. */
bool iso_complex_simplex(const iso_complex *complex, int64_t simplex, int32_t corners[4]);

/* Return false to end the visit. */
typedef bool (*iso_simplex_visitor)(void *user, int64_t simplex, const int32_t corners[4]);

/* Visits the simplices of the complex's dimension that have this vertex. */
void iso_complex_visit_star(const iso_complex *complex, int32_t vertex, iso_simplex_visitor visit,
                            void *user);

/* Visits the neighbours through which the set above a value (or below it) is connected. The two differ
 * only for cubes: 6 and 18. A mesh's neighbours may come several times. */
void iso_complex_visit_neighbors(const iso_complex *complex, int32_t vertex, bool above,
                                 iso_vertex_visitor visit, void *user);

#endif
