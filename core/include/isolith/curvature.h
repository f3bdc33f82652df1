/* Principal curvatures and directions of triangle meshes, and of the isosurfaces of a volume.
 * A sphere of radius r, wound outward or bright inside, has the curvature +1/r. */
#ifndef ISOLITH_CURVATURE_H
#define ISOLITH_CURVATURE_H

#include <isolith/array.h>
#include <isolith/grid.h>
#include <isolith/mesh.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum iso_curvature_method {
    ISO_CURVATURE_AUTOMATIC,
    ISO_CURVATURE_NORMAL_FIT, /* this and the next two use one ring, whatever the neighbourhood */
    ISO_CURVATURE_TAUBIN,
    ISO_CURVATURE_MEYER,
    ISO_CURVATURE_QUADRATIC,
    ISO_CURVATURE_CUBIC,
    ISO_CURVATURE_PARAMETRIC,
    ISO_CURVATURE_BEZIER
} iso_curvature_method;

typedef enum iso_volume_method {
    ISO_VOLUME_GAUSSIAN,
    ISO_VOLUME_SPLINE,
    ISO_VOLUME_CURVE_FIT
} iso_volume_method;

typedef enum iso_neighborhood {
    ISO_NEIGHBORHOOD_RINGS,
    ISO_NEIGHBORHOOD_GEODESIC,
    ISO_NEIGHBORHOOD_EUCLIDEAN
} iso_neighborhood;

typedef enum iso_parametrization {
    ISO_PARAMETRIZATION_PROJECTION,
    ISO_PARAMETRIZATION_GEODESIC_POLAR,
    ISO_PARAMETRIZATION_HARMONIC
} iso_parametrization;

typedef enum iso_shape_class {
    ISO_SHAPE_PLANAR,
    ISO_SHAPE_SPHERICAL,
    ISO_SHAPE_CYLINDRICAL,
    ISO_SHAPE_ELLIPTIC,
    ISO_SHAPE_HYPERBOLIC,
    ISO_SHAPE_UNDEFINED /* the curvature is NaN */
} iso_shape_class;

typedef enum iso_point_status {
    ISO_POINT_REGULAR,
    ISO_POINT_BOUNDARY,     /* estimated from one side only, or NaN where the method cannot */
    ISO_POINT_NON_MANIFOLD, /* NaN, like all that follow */
    ISO_POINT_DEGENERATE,   /* no area, no gradient, or a sample that is not finite */
    ISO_POINT_UNUSED,       /* in no triangle */
    ISO_POINT_OUTSIDE       /* of the volume */
} iso_point_status;

typedef struct iso_curvature_options {
    iso_curvature_method method;
    iso_volume_method volume_method;
    iso_neighborhood neighborhood;
    iso_parametrization parametrization;
    int rings;
    double radius;           /* of the neighbourhood, in world units; 0 picks one from the data */
    double shape_tolerance;  /* a curvature or a difference below this share of the larger one counts as 0 */
    double planar_curvature; /* curvatures below this are planar; 0 takes 0.25 / the data's diagonal */
} iso_curvature_options;

iso_curvature_options iso_curvature_default_options(void);

/* An item per point. The directions are triples, and their cross product is the outward normal. */
typedef struct iso_curvature {
    int64_t count;
    float *maximum, *minimum, *mean, *gaussian;
    float *maximum_direction, *minimum_direction;
    float *shape_index, *curvedness;
    float *radius;        /* the reach of the automatic method; NULL for the others */
    uint8_t *shape_class; /* iso_shape_class */
    uint8_t *status;      /* iso_point_status */
} iso_curvature;

/* Frees the arrays. To keep one, set its pointer to NULL first, and free() it later.
 * A call that fails leaves nothing to free. */
void iso_curvature_free(iso_curvature *curvature);

/* The curvedness that nine points in ten stay below: a bound for a colour scale that ignores outliers. */
double iso_typical_curvature(const iso_curvature *curvature);

/* The mesh may be a soup, open, non-manifold, or have some faces wound the wrong way. */
iso_status iso_mesh_curvature(const iso_mesh *mesh, const iso_curvature_options *options,
                              iso_context *context, iso_curvature *result);

/* Of the isosurface through each sample. */
iso_status iso_volume_curvature(const iso_grid *grid, const iso_array *values,
                                const iso_curvature_options *options, iso_context *context,
                                iso_curvature *result);

/* Of the isosurface through each of `count` positions. */
iso_status iso_probe_curvature(const iso_grid *grid, const iso_array *values, const double *positions,
                               int64_t count, const iso_curvature_options *options, iso_context *context,
                               iso_curvature *result);

/* Replaces the zeros in the options by what the volume methods would pick, so that blocks of one volume can
 * be given the same. `two_valued` says whether the whole volume is a mask. `reach` gets the number of
 * samples, along each axis, on which a sample's result depends. */
iso_status iso_volume_curvature_resolve(const iso_grid *grid, bool two_valued, iso_curvature_options *options,
                                        iso_context *context, int64_t reach[3]);

/* Whether every number is the least or the greatest of `range`. */
bool iso_is_two_valued(const iso_array *values, const double range[2]);

/* The gradient, along the surface, of a value per point: three numbers per point, into the caller's array. */
iso_status iso_mesh_gradient(const iso_mesh *mesh, const float *values, iso_context *context,
                             float *gradient);

/* The same along the isosurfaces of a volume, whose curvature gives the tangent planes. */
iso_status iso_volume_gradient(const iso_grid *grid, const iso_curvature *curvature, const float *values,
                               iso_context *context, float *gradient);

enum { ISO_PATCH_SIDE = 17 };

/* What a mesh method sees at one point, and the surface that it fits there. No points where the
 * curvature is NaN. */
typedef struct iso_curvature_patch {
    int32_t point_count, triangle_count;
    int32_t *points;                                   /* ids in the mesh, the chosen point first */
    double *parameters;                                /* two for each of them */
    int32_t *triangles;                                /* three places in `points` each */
    double surface[ISO_PATCH_SIDE][ISO_PATCH_SIDE][3]; /* by distance from the point, then by angle */
} iso_curvature_patch;

/* `curvature` is what iso_mesh_curvature gave for the same mesh and options. */
iso_status iso_inspect_curvature(const iso_mesh *mesh, const iso_curvature_options *options,
                                 const iso_curvature *curvature, int32_t point, iso_context *context,
                                 iso_curvature_patch *patch);
void iso_curvature_patch_free(iso_curvature_patch *patch);

#ifdef __cplusplus
}
#endif

#endif
