/* Draws a contour, join or split tree in the plane, with value along y. */
#ifndef ISOLITH_LAYOUT_H
#define ISOLITH_LAYOUT_H

#include <isolith/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A forest, borrowed for the call. A value may be infinite; NaN counts as below all others. */
typedef struct iso_layout_tree {
    int32_t node_count, arc_count;
    const double *values;    /* per node */
    const int32_t *ends;     /* per arc: its low node, then its high node */
    const int32_t *branches; /* per arc, 0 for the largest branch; may be NULL */
    const double *volumes;   /* per arc; only ribbons need them */
} iso_layout_tree;

typedef enum iso_layout_style { ISO_LAYOUT_LINES, ISO_LAYOUT_RIBBONS } iso_layout_style;

typedef struct iso_layout_options {
    iso_layout_style style;
    double width_exponent; /* a ribbon's width grows as its volume to this power */
} iso_layout_options;

/* An arc runs upright at `arc_x`, and from each end sideways to that end's node.
 * Every x lies between 0 and 1, ribbons included, and widths are in the same unit. */
typedef struct iso_layout {
    double *node_x, *node_y; /* y is the value; one that is not finite lies just outside the others */
    double *arc_x, *arc_width;
    double width_scale; /* width = width_scale * pow(volume, width_exponent); 0 for lines */
} iso_layout;

/* Lines; for ribbons, the cube root of the volume. */
iso_layout_options iso_layout_default_options(void);

/* No arcs cross in a join or split tree. Release the result with iso_layout_free. */
iso_status iso_layout_build(const iso_layout_tree *tree, const iso_layout_options *options,
                            iso_context *context, iso_layout *layout);

void iso_layout_free(iso_layout *layout);

#ifdef __cplusplus
}
#endif

#endif
