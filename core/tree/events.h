/* An event is an extremum, or a vertex where two basins meet. Where more meet, the vertex has several. */
#ifndef ISOLITH_TREE_EVENTS_H
#define ISOLITH_TREE_EVENTS_H

#include "base/simd.h"

#include <stdbool.h>
#include <stdint.h>

enum { ISO_UP, ISO_DOWN };
enum { ISO_NO_MEETING = -1, ISO_EXTREMUM = -2 };
enum { ISO_CHUNK_BITS = 14, ISO_CHUNK = 1 << ISO_CHUNK_BITS, ISO_RECENT_BASINS = 8 };

/* Numbers of extrema: the vertex's own, and one that meets it there, or one of the two marks. */
typedef struct iso_pair {
    int32_t own, other;
} iso_pair;

/* The events of ISO_CHUNK consecutive vertices. Unused room may follow them. */
typedef struct iso_chunk {
    int64_t first, count;
    int32_t candidates;
} iso_chunk;

typedef struct iso_events {
    int32_t chunk_count;
    iso_chunk *chunks;
    int32_t *vertices;
    iso_pair *pairs[2];
} iso_events;

/* Collects the basins around one vertex in one direction. */
typedef struct iso_meeting {
    iso_pair *pairs; /* NULL only counts */
    int32_t own, count;
    bool extremum;
    int32_t recent[ISO_RECENT_BASINS];
} iso_meeting;

ISO_INLINE void iso_meeting_start(iso_meeting *meeting, iso_pair *pairs, int32_t basin)
{
    meeting->pairs = pairs;
    meeting->own = ~basin;
    meeting->count = 0;
    meeting->extremum = true;
}

/* A basin that gets through twice does no harm. */
ISO_INLINE void iso_meeting_add(iso_meeting *meeting, int32_t basin)
{
    meeting->extremum = false;
    if (~basin == meeting->own)
        return;
    for (int32_t i = 0; i < meeting->count && i < ISO_RECENT_BASINS; i++)
        if (meeting->recent[i] == basin)
            return;
    if (meeting->pairs)
        meeting->pairs[meeting->count] = (iso_pair){meeting->own, ~basin};
    meeting->recent[meeting->count++ % ISO_RECENT_BASINS] = basin;
}

/* Completes the vertex's events in both directions, and returns their number. */
ISO_INLINE int32_t iso_meetings_finish(const iso_meeting meetings[2], int32_t vertex, int32_t *vertices)
{
    int32_t count = meetings[ISO_UP].extremum || meetings[ISO_DOWN].extremum;
    for (int side = 0; side < 2; side++)
        count = meetings[side].count > count ? meetings[side].count : count;
    for (int32_t i = 0; i < count && vertices; i++) {
        vertices[i] = vertex;
        for (int side = 0; side < 2; side++)
            if (i >= meetings[side].count)
                meetings[side].pairs[i] =
                    (iso_pair){meetings[side].own, meetings[side].extremum ? ISO_EXTREMUM : ISO_NO_MEETING};
    }
    return count;
}

#endif
