/* Contours at one level as pure connectivity: which edges they cross, and which crossings form facets. */
#ifndef ISOLITH_CONTOUR_SHEET_H
#define ISOLITH_CONTOUR_SHEET_H

#include <isolith/base.h>

/* A triangle, segment or point that is not yet joined to its neighbours. */
typedef struct iso_facet {
    uint64_t rank;     /* its place in the order of a sweep */
    uint64_t edges[3]; /* the keys of the edges that its corners lie on */
} iso_facet;

typedef void (*iso_facet_visitor)(void *user, const iso_facet *facet);

typedef struct iso_facets {
    iso_facet *items;
    int64_t count, capacity;
} iso_facets;

/* A connected part: one contour. */
typedef struct iso_piece {
    int32_t point_count, facet_count;
    bool open;
} iso_piece;

typedef struct iso_sheet {
    int facet_size;
    int32_t point_count, facet_count, piece_count;
    uint64_t *edges;  /* a key for each point, ascending */
    int32_t *corners; /* the points of each facet */

    /* From iso_label_sheet. Pieces are numbered by their first points. */
    int32_t *piece_of; /* each point */
    iso_piece *pieces;
} iso_sheet;

/* Refuses a surface whose ids would not fit 32 bits. */
iso_status iso_check_surface_size(int64_t point_count, int64_t facet_count, iso_context *context);

/* Whatever these return, the caller frees the sheet. */
iso_status iso_weld_facets(const iso_facets *facets, int facet_size, iso_context *context, iso_sheet *sheet);
iso_status iso_join_sheets(const iso_sheet *parts, int count, iso_context *context, iso_sheet *sheet);
iso_status iso_label_sheet(iso_sheet *sheet, iso_context *context);

/* The piece that crosses an edge, or -1. */
int32_t iso_piece_at(const iso_sheet *sheet, uint64_t edge);

void iso_free_sheet(iso_sheet *sheet);

#endif
