/* Writing tetrahedra and surfaces in Gmsh's formats. */
#ifndef ISOLITH_GMSH_FILE_H
#define ISOLITH_GMSH_FILE_H

#include <isolith/stream.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum iso_gmsh_format { ISO_GMSH_MSH_4_1, ISO_GMSH_MSH_2_2, ISO_GMSH_GEO } iso_gmsh_format;

/* A view: the caller owns the arrays. */
typedef struct iso_gmsh_mesh {
    const double *points;  /* x, y, z per point */
    const int32_t *cells;  /* `cell_size` point ids each */
    const int64_t *labels; /* one per cell; NULL gives all the label 1 */
    int32_t point_count;
    int32_t cell_count;
    int cell_size; /* 4 for tetrahedra, 3 for triangles */
} iso_gmsh_mesh;

/* Each label becomes a physical surface, and a physical volume where it has one. Tetrahedra are written with
 * positive volume and with their boundary triangles, wound outward. A .geo script holds only the surface. */
iso_status iso_gmsh_write(const iso_gmsh_mesh *mesh, iso_gmsh_format format, const iso_sink *sink,
                          iso_context *context);

#ifdef __cplusplus
}
#endif

#endif
