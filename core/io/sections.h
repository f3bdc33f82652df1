/* A text of sections, each a marker such as "Max Nodes:" followed by numbers. Line breaks do not count. */
#ifndef ISOLITH_IO_SECTIONS_H
#define ISOLITH_IO_SECTIONS_H

#include <isolith/array.h>

#include "base/memory.h"
#include "io/text.h"

enum { ISO_MOST_SECTIONS = 64 };

typedef struct iso_sections {
    const char *text;
    int count;
    iso_span markers[ISO_MOST_SECTIONS], bodies[ISO_MOST_SECTIONS];
} iso_sections;

iso_status iso_sections_split(const char *text, iso_context *context, iso_sections *sections);

/* NULL if there is none. Letter case and spaces do not count. */
const iso_span *iso_section_body(const iso_sections *sections, const char *marker);

/* Reads a section that must be there, as ISO_INT32, ISO_INT64 or ISO_FLOAT64, into the arena. `*count` says
 * how many numbers it must have; where it is -1, it learns how many there are. */
iso_status iso_section_read(const iso_sections *sections, const char *marker, iso_type type, int64_t *count,
                            iso_arena *arena, void **numbers);

#endif
