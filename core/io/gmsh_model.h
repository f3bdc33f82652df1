/* A mesh sorted into Gmsh's physical groups, with its boundary. */
#ifndef ISOLITH_IO_GMSH_MODEL_H
#define ISOLITH_IO_GMSH_MODEL_H

#include <isolith/gmsh_file.h>

#include "base/memory.h"
#include "io/printer.h"

typedef struct iso_gmsh_elements {
    int size; /* points per element */
    int32_t count;
    int32_t *points;
    int32_t *start; /* group g has the elements start[g] up to start[g + 1] */
} iso_gmsh_elements;

typedef struct iso_gmsh_model {
    const double *points;
    int32_t point_count;
    int32_t node_count;
    int32_t *node; /* per point its number from 1, or 0 if no element uses it */
    int32_t group_count;
    int64_t *labels; /* per group, rising */
    bool labels_are_tags;
    iso_gmsh_elements triangles, tetrahedra;
} iso_gmsh_model;

/* The model's arrays live in the arena. */
iso_status iso_gmsh_model_build(const iso_gmsh_mesh *mesh, iso_arena *arena, iso_gmsh_model *model);

/* For each triangle, the first one that has the same three points. Lives in the arena; NULL on failure. */
int32_t *iso_gmsh_first_twins(const int32_t *triangles, int32_t count, iso_arena *arena);

static inline int32_t iso_gmsh_tag(const iso_gmsh_model *model, int32_t group)
{
    return model->labels_are_tags ? (int32_t)model->labels[group] : group + 1;
}

#define ISO_GMSH_VOLUME_NAME "\"Label_%" PRId64 "\""
#define ISO_GMSH_SURFACE_NAME "\"Label_%" PRId64 "_boundary\""

iso_status iso_gmsh_print_geo(const iso_gmsh_model *model, iso_arena *arena, iso_printer *printer);

#endif
