/* The contours of an image that is spread over ranks. Each rank cuts the cells of its block. */
#ifndef ISOLITH_DISTRIBUTED_CONTOURS_H
#define ISOLITH_DISTRIBUTED_CONTOURS_H

#include "distributed/tree.h"

#include <isolith/contour.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Enough for every interpolant's cells and gradients, and even, so that five tetrahedra keep their parity. */
enum { ISO_CONTOUR_GHOSTS = 2 };

typedef struct iso_contour_block {
    const iso_partition *partition; /* cut at multiples of iso_block_step */
    iso_grid grid;                  /* of the whole */
    iso_box box;                    /* the block with its ghost layers */
    iso_array values;               /* of that box */
    iso_summary summary;

    /* NULL without a tree. With one, `inner` has the values of the block alone. */
    const iso_block_guide *guide;
    iso_array inner;

    /* On rank 0: the level if there are no isovalues, or for the mode Points the value at each point. */
    const double *default_levels;
} iso_contour_block;

typedef struct iso_block_contours {
    iso_contours *parts;  /* a row for each connected part in the block; NULL without a block */
    int32_t *contour_ids; /* per part */

    /* The same on all ranks for a point that they share, and in the order of a one-process run.
     * NULL if they would not fit. */
    int64_t *point_ids, *cell_ids;

    /* On rank 0: the contours of the whole. */
    iso_contour *rows;
    int32_t row_count;
} iso_block_contours;

/* The options' stride is not read, and the whole must have two or three dimensions.
 * Free the result whatever the status. */
iso_status iso_block_contours_extract(iso_team *team, const iso_contour_block *block,
                                      const iso_contour_options *options, iso_block_contours *result);
void iso_block_contours_free(iso_block_contours *result);

/* On rank 0, the field's value at each seed point. `values` are those of `held`. Refuses a point outside. */
iso_status iso_block_values_at_seeds(iso_team *team, const iso_grid *whole, const iso_box *held,
                                     const iso_array *values, const iso_contour_options *options,
                                     double *found);

#ifdef __cplusplus
}
#endif

#endif
