/* Direction fields and lines that follow a mesh's curvature.
 * Of an iso_curvature, these calls read the principal curvatures and directions only. */
#ifndef ISOLITH_CURVATURE_LINES_H
#define ISOLITH_CURVATURE_LINES_H

#include <isolith/curvature.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Where both hold, the principal directions are reliable, and the field keeps them. */
typedef struct iso_cross_field_options {
    double anisotropy;      /* the curvatures differ by more than this share of the larger one */
    double least_curvature; /* the larger one exceeds this; 0 takes 1 / the mesh's diagonal */
} iso_cross_field_options;

iso_cross_field_options iso_cross_field_default_options(void);

/* The caller's arrays: two unit tangents at right angles, and a flag, per point. NaN where the curvature is.
 */
typedef struct iso_cross_field {
    float *first, *second;
    uint8_t *reliable;
} iso_cross_field;

/* The smoothest four-way field through the reliable directions (Hertzmann and Zorin 2000). */
iso_status iso_smooth_cross_field(const iso_mesh *mesh, const iso_curvature *curvature,
                                  const iso_cross_field_options *options, iso_context *context,
                                  const iso_cross_field *field);

/* Polylines on a mesh. Line i has the points from starts[i] up to starts[i + 1]. */
typedef struct iso_lines {
    int64_t line_count, point_count;
    int64_t *starts;
    double *points;
    float *normals;
    float *curvatures; /* per point: the normal curvature along a hatch, or across a ridge or valley */
} iso_lines;

/* To keep an array, set its pointer to NULL first, and free() it later. */
void iso_lines_free(iso_lines *lines);

typedef struct iso_hatching_options {
    double spacing; /* 0 takes a hundredth of the root of the mesh's area */
    bool four_way;  /* the directions are a cross field: a line follows whichever arm continues it */
    bool crossed;   /* lines run along both arms, and cross */
} iso_hatching_options;

iso_hatching_options iso_hatching_default_options(void);

/* Evenly spaced lines (Jobard and Lefer 1997) along a tangent per point, whose sign does not matter. */
iso_status iso_hatch(const iso_mesh *mesh, const iso_curvature *curvature, const float *directions,
                     const iso_hatching_options *options, iso_context *context, iso_lines *lines);

/* Where the larger curvature peaks along its own direction (Ohtake, Belyaev and Seidel 2004): convex ridges,
 * or concave valleys. A line is kept if that curvature, integrated along it, reaches `least_strength`. */
iso_status iso_find_ridges(const iso_mesh *mesh, const iso_curvature *curvature, bool valleys,
                           double least_strength, iso_context *context, iso_lines *lines);

#ifdef __cplusplus
}
#endif

#endif
