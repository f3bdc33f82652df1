/* Finding contours in a block, and which of their parts go on in which of the other blocks'. */
#ifndef ISOLITH_DISTRIBUTED_SEARCHES_H
#define ISOLITH_DISTRIBUTED_SEARCHES_H

#include "base/context.h"
#include "base/memory.h"
#include "contour/requests.h"
#include "distributed/cutter.h"

#include <string.h>

enum { ISO_NOT_ASKED = -1 };

/* A growing array of any items. */
typedef struct iso_list {
    void *items;
    int64_t count, capacity;
} iso_list;

static inline iso_status iso_append(iso_list *list, const void *item, size_t size, iso_context *context)
{
    if (list->count == list->capacity)
        ISO_TRY(iso_reserve(context, &list->items, &list->capacity, list->count + 1, size));
    memcpy((char *)list->items + (size_t)list->count++ * size, item, size);
    return ISO_OK;
}

/* The requests that follow each other at one level. */
typedef struct iso_search {
    double level;
    int32_t first_request, request_count;
    iso_seeds seeds; /* what to follow; the owner is an arc, a seed point's request, or ISO_NOT_ASKED */
    iso_seeds names; /* for seed points: the tree's seeds, which only tell the arcs */
    iso_sheet sheet;
    int32_t *part_of; /* per piece of the sheet; ISO_NOT_ASKED unless it is wanted */
    bool swept, up_to_date;
    iso_status status;
} iso_search;

/* A connected part of a contour within one block. */
typedef struct iso_part {
    int64_t first_edge; /* the least number */
    int32_t search, piece;
    int32_t arc, request;             /* ISO_NOT_ASKED where this part does not tell */
    int32_t point_count, facet_count; /* without the points that a lower rank has */
    int32_t open;
} iso_part;

/* Two parts of one contour. */
typedef struct iso_link {
    int32_t part, rank, other_part;
} iso_link;

typedef struct iso_batch {
    iso_team *team;
    const iso_contour_block *block;
    const iso_cutter *cutter; /* NULL on a rank without a block */
    iso_seed_mode mode;
    const iso_request *requests; /* for seed points, `edge` is a number of the whole */
    iso_search *searches;
    int32_t count;
    iso_list parts, links;
} iso_batch;

/* Gives the searches the seeds of the tree. The rank must have a block. */
iso_status iso_seed_from_guide(iso_batch *batch);

/* Follows the seeds, on from block to block, and lists the parts and their links. */
iso_status iso_follow_across_blocks(iso_batch *batch);

/* A part that is to be output. They come in the order of the contours. */
typedef struct iso_verdict {
    int64_t first_edge; /* of the whole contour */
    int32_t part, contour, arc;
} iso_verdict;

/* Rank 0 joins the parts, and appends a row without measures for each contour.
 * Each rank gets its verdicts, and frees them whatever the status. */
iso_status iso_number_contours(const iso_batch *batch, iso_list *rows, iso_list *verdicts);

#endif
