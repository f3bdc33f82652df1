/* The header of a stored tree: see docs/tree-format.md. */
#ifndef ISOLITH_TREE_STORED_H
#define ISOLITH_TREE_STORED_H

#include "field/complex.h"
#include "tree/full.h"

enum {
    ISO_HEADER_VERSION,
    ISO_HEADER_TYPE,
    ISO_HEADER_INTERPOLANT,
    ISO_HEADER_BOUNDARY,
    ISO_HEADER_PRUNED,
    ISO_HEADER_SAMPLES,
    ISO_HEADER_FINGERPRINT,
    ISO_HEADER_LOW,
    ISO_HEADER_HIGH,
    ISO_HEADER_CHECKSUM
};

/* Of the values and of how they are connected. Moving the points leaves the tree as it is, and so this too.
 */
uint64_t iso_field_fingerprint(const iso_complex *complex, const iso_survey *values,
                               const iso_context *context);

/* The last step: the checksum covers the result's other stored arrays. */
void iso_write_header(const iso_tree *tree, bool pruned, const iso_context *context,
                      iso_simplified_tree *result);

/* A node's public id puts the centres after the samples. */
static inline int32_t iso_vertex_of_id(const iso_complex *complex, int64_t id)
{
    return (int32_t)(complex->sites == 1
                         ? id
                         : id % complex->sample_count * complex->sites + id / complex->sample_count);
}

#endif
