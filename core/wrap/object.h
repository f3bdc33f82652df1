/* What is to be wrapped, in the coordinates that the exact predicates need. */
#ifndef ISOLITH_WRAP_OBJECT_H
#define ISOLITH_WRAP_OBJECT_H

#include "mesh/triangle_tree.h"
#include "wrap/cubes.h"

#include <isolith/wrap.h>

/* local = (world - centre) * scale. The scale is a power of two, and a local coordinate that is a multiple of
 * `quantum` returns to the world without rounding. So what is proved here holds there. */
typedef struct iso_frame {
    iso_vec3 centre;
    double scale, quantum;
} iso_frame;

typedef struct iso_object {
    iso_arena arena; /* owns all of the below */
    iso_frame frame;
    iso_open_mesh mesh;
    iso_triangle_tree tree;
    iso_vec3 half_size; /* of a box about the origin that holds the mesh */
    double area;
    double offset, smoothing;

    bool *sheets;       /* per triangle: its part has no inside. NULL if there are none. */
    iso_open_mesh caps; /* close the holes of the other parts */

    /* A point of each connected part. A surface that touches no part holds those whose witness it holds. */
    double *witnesses;
    int32_t witness_count;
} iso_object;

/* Both need the object's arena to be set, and leave their memory in it even when they fail.
 * Neither the mask nor the surface may be empty. */
iso_status iso_object_of_mask(const iso_mask *mask, const iso_grid *grid, const iso_cube_table *table,
                              const iso_wrap_options *options, iso_object *object);
iso_status iso_object_of_surface(const iso_mesh *surface, const iso_wrap_options *options,
                                 iso_object *object);

static inline iso_vec3 iso_snap(const iso_frame *frame, iso_vec3 point)
{
    const double shift = 0x1.8p52 * frame->quantum; /* adding it rounds to the quantum */
    return (iso_vec3){point.x + shift - shift, point.y + shift - shift, point.z + shift - shift};
}

static inline iso_vec3 iso_to_world(const iso_frame *frame, iso_vec3 point)
{
    return iso_add_scaled(frame->centre, point, 1 / frame->scale);
}

#endif
