/* From what a scanner stores to a volume: rescaling its numbers, and stacking its slices. */
#ifndef ISOLITH_SCAN_H
#define ISOLITH_SCAN_H

#include <isolith/volume_file.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A value is slope * stored + intercept. */
typedef struct iso_rescaling {
    iso_type stored;
    int bits;  /* how many of an integer's bits count; 0 for all */
    int shift; /* unused bits below them */
    double slope, intercept;
} iso_rescaling;

/* The type for the values of all these rescalings: the stored one or another integer type where they are
 * whole numbers, or else a floating-point type that is finer than the stored one. */
iso_type iso_rescaled_type(const iso_rescaling *rescalings, int64_t count);

/* `type` comes from iso_rescaled_type(). `stored` need not be aligned. */
void iso_rescale(const iso_rescaling *rescaling, const void *stored, int64_t count, iso_type type,
                 void *values);

/* Pixel (i, j) lies at origin + i * step[0] + j * step[1], in millimetres. */
typedef struct iso_slice {
    double origin[3];
    double step[2][3];
    int64_t number; /* in the order of acquisition */
    int32_t series; /* slices of different series never share a stack */
    int32_t phase;  /* tells apart the slices that share a place: an echo, a time */
    int32_t id;     /* the caller's own */
    int32_t stack;  /* set by iso_slices_sort() */
    bool in_fan;    /* likewise */
} iso_slice;

/* Sorts the slices into stacks, numbered from 0. A stack's slices are parallel, lie at different places, and
 * follow each other along their normal. Only a fan, a series in which each slice is turned a little further,
 * is a stack in the order of its numbers; it lies on no grid and cannot be resampled. */
iso_status iso_slices_sort(iso_slice *slices, int32_t count, iso_context *context);

/* A view of one stack that iso_slices_sort() made. */
typedef struct iso_stack {
    const iso_slice *slices;
    int64_t size[3];  /* columns, rows, slices */
    double thickness; /* the spacing that a single slice gets */
} iso_stack;

/* The grid from the first slice to the last, sheared if the stack is tilted. Returns whether every slice
 * lies on it. */
bool iso_stack_grid(const iso_stack *stack, iso_grid *grid);

/* Adds a warning if the steps, or the slices' numbers, show that slices are missing. */
void iso_stack_find_gaps(const iso_stack *stack, iso_context *context);

/* Writes x, y, z for each pixel of the box. */
void iso_stack_points(const iso_stack *stack, const iso_volume_part *box, const iso_context *context,
                      double *points);

/* A grid with right angles that covers the stack, with the pixels of its first slice. It is the stack's own
 * grid where that has right angles and holds every slice. */
iso_status iso_stack_upright_grid(const iso_stack *stack, iso_context *context, iso_grid *grid);

/* The whole slices that resampling this box of the upright grid needs. */
iso_volume_part iso_stack_needed(const iso_stack *stack, const iso_grid *grid, const iso_volume_part *box);

/* Interpolates linearly. `pixels` holds the needed slices; beside the stack, samples get `outside`.
 * `values` has room for the box, in `type`, which is ISO_FLOAT32 or ISO_FLOAT64. */
iso_status iso_stack_resample(const iso_stack *stack, const iso_array *pixels, double outside,
                              const iso_grid *grid, const iso_volume_part *box, iso_type type,
                              iso_context *context, void *values);

#ifdef __cplusplus
}
#endif

#endif
