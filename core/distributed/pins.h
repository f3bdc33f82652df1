/* The vertices at which a box's tree meets those of other boxes, or a closed boundary. */
#ifndef ISOLITH_DISTRIBUTED_PINS_H
#define ISOLITH_DISTRIBUTED_PINS_H

#include "distributed/partition.h"
#include "distributed/trim.h"

/* Every part of a face above a value holds one of the face's maxima, and every part below it a minimum.
 * So these are enough. The caller frees the items, whatever the status. */
iso_status iso_pins_of_block(const iso_partition *partition, const iso_array *values, const iso_tree *tree,
                             iso_context *context, iso_pins *pins);

iso_status iso_pins_of_merged(const iso_box *whole, const iso_box *box, const iso_merged_tree *merged,
                              iso_context *context, iso_pins *pins);

#endif
