/* Coarse surfaces that enclose an object, and tetrahedra that fill them.
 * A surface is closed, manifold, wound outward and free of self-intersections, and holds the whole object.
 * Tetrahedra have positive volume and fill exactly that surface. Otherwise the call fails. */
#ifndef ISOLITH_WRAP_H
#define ISOLITH_WRAP_H

#include <isolith/array.h>
#include <isolith/grid.h>
#include <isolith/mesh.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { ISO_WRAP_MOST_TRIANGLES = 2000000, ISO_WRAP_MOST_LABELS = 10000 };

typedef enum iso_wrap_object {
    ISO_WRAP_AUTOMATIC, /* the non-zero voxels of a mask or label image; Otsu's threshold on a grey one */
    ISO_WRAP_RANGE,
    ISO_WRAP_EACH_LABEL
} iso_wrap_object;

typedef enum iso_wrap_topology { ISO_WRAP_ADAPTIVE, ISO_WRAP_SPHERE } iso_wrap_topology;

/* The space that a mesher is to fill: what the closed shells of `surface` enclose. */
typedef struct iso_fill_request {
    iso_mesh surface;
    const int32_t *shells;       /* per triangle: its shell, from 0 */
    const int32_t *outer_shells; /* per shell: itself, or for a cavity the shell around it */
    int32_t shell_count;
    int attempt; /* 0 at first; higher after a result that was wrong, to ask for another method */
} iso_fill_request;

/* Four point ids per tetrahedron. The surface's points must come back unchanged, in any order, and its
 * triangles unsplit. Inner points are not needed: the core adds its own.
 * The mesher owns the arrays, and keeps them until its next call or the end of the wrap. */
typedef struct iso_fill_result {
    const double *points;
    const int32_t *tetrahedra;
    int32_t point_count, tetrahedron_count;
} iso_fill_result;

/* Runs on the caller's thread. On failure it leaves its reason in the context's message.
 * ISO_FAILED leads to another attempt; any other failure ends the wrap. */
typedef iso_status (*iso_mesher)(void *user, const iso_fill_request *request, iso_context *context,
                                 iso_fill_result *result);

typedef struct iso_wrap_options {
    iso_wrap_object object; /* images only */
    double range[2];        /* for ISO_WRAP_RANGE, both ends included */
    bool largest_part_only;
    bool fill_cavities;
    int32_t target_triangles; /* of all labels together */
    double offset;            /* the least clearance from the object */
    double smoothing;         /* gaps narrower than this are closed over */
    iso_wrap_topology topology;
    iso_mesher mesher; /* NULL stops at the surface */
    void *mesher_user;
} iso_wrap_options;

/* Labels follow each other in every array and share no points. Each array is a block for free(). */
typedef struct iso_wrap {
    double *surface_points;
    double *distances; /* per surface point, to its object */
    int32_t *triangles;
    int64_t *triangle_labels;
    int32_t surface_point_count, triangle_count;

    double *points;
    int32_t *tetrahedra; /* the first three points run counter-clockwise, seen from the fourth */
    int64_t *tetrahedron_labels;
    double *smallest_dihedrals; /* per tetrahedron, in degrees */
    int32_t point_count, tetrahedron_count;
} iso_wrap;

iso_wrap_options iso_wrap_default_options(void);

/* The object is the solid inside the marching-cubes surface of the chosen voxels. Its label is 1, unless each
 * label is wrapped. Release the result with iso_wrap_free. */
iso_status iso_wrap_image(const iso_grid *grid, const iso_array *values, const iso_wrap_options *options,
                          iso_context *context, iso_wrap **wrap);

/* Wraps each of `count` surfaces by itself: its triangles and whatever they enclose. They may be open, or
 * soups. Without `labels`, they are labelled from 1. Release the result with iso_wrap_free. */
iso_status iso_wrap_surfaces(const iso_mesh *surfaces, const int64_t *labels, int32_t count,
                             const iso_wrap_options *options, iso_context *context, iso_wrap **wrap);

void iso_wrap_free(iso_wrap *wrap);

#ifdef __cplusplus
}
#endif

#endif
