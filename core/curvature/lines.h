/* What cross fields, hatching and ridges share: a surface with its curvature, and a growing set of lines. */
#ifndef ISOLITH_CURVATURE_PRIVATE_LINES_H
#define ISOLITH_CURVATURE_PRIVATE_LINES_H

#include <isolith/curvature_lines.h>

#include "base/context.h"
#include "curvature/shape.h"
#include "mesh/surface.h"

typedef struct iso_curved_surface {
    iso_surface surface;
    const iso_curvature *curvature;
} iso_curved_surface;

/* Takes the first tenth of the progress, and leaves the rest as the current stage. Free the surface in any
 * case. */
iso_status iso_build_curved_surface(const iso_mesh *mesh, const iso_curvature *curvature,
                                    iso_context *context, iso_curved_surface *on);

ISO_INLINE iso_frame iso_vertex_frame(const iso_curved_surface *on, int32_t vertex)
{
    return iso_frame_at(on->curvature, iso_point_of(&on->surface, vertex));
}

bool iso_has_curvature(const iso_curved_surface *on, int32_t vertex);

/* The third vertex of the triangle (from, to, ...), or -1. */
int32_t iso_vertex_left_of(const iso_surface *surface, int32_t from, int32_t to);

typedef struct iso_line_point {
    iso_vec3 position, normal;
    double curvature;
} iso_line_point;

/* Start from `{.context = context}`. */
typedef struct iso_line_builder {
    iso_context *context;
    iso_lines lines;
    int64_t capacities[4];
    iso_line_point *open; /* the line being drawn */
    int64_t open_count, open_capacity;
} iso_line_builder;

iso_status iso_extend_line(iso_line_builder *builder, iso_line_point point);

/* So that the line can go on from its other end. */
void iso_reverse_line(iso_line_builder *builder);

iso_status iso_end_line(iso_line_builder *builder, bool keep);

/* Hands the lines over if the status is ISO_OK, and frees everything else. Returns the final status. */
iso_status iso_finish_lines(iso_line_builder *builder, iso_status status, iso_lines *lines);

#endif
