/* Marching tetrahedra, triangles and segments. A closed boundary is a cone from the outside to each
 * boundary face, so its caps lie on the boundary itself. */
#ifndef ISOLITH_CONTOUR_SIMPLEX_H
#define ISOLITH_CONTOUR_SIMPLEX_H

#include "contour/space.h"

static inline uint64_t iso_simplex_edge_key(int32_t below, int32_t above)
{
    const int32_t other = below == ISO_OUTSIDE ? above : below;
    return other < above ? (uint64_t)other << 32 | (uint64_t)above : (uint64_t)above << 32 | (uint64_t)other;
}

/* Whether the face opposite a corner has no other simplex beyond it. */
bool iso_is_boundary_face(const iso_complex *complex, const int32_t corners[4], int opposite);

/* Visits the facets in a simplex and in the cones on it, by rising rank. */
void iso_cut_simplex(const iso_space *space, double level, int64_t simplex, const int32_t corners[4],
                     iso_facet_visitor visit, void *user);

/* Visits the facets that have a corner on a crossed edge. */
void iso_simplex_facets_at(const iso_space *space, double level, uint64_t edge, iso_facet_visitor visit,
                           void *user);

/* The whole level set. The caller frees the sheet, whatever this returns. */
iso_status iso_sweep_simplices(const iso_space *space, double level, iso_context *context, iso_sheet *sheet);

#endif
