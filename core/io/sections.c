#include "io/sections.h"

#include "base/context.h"

#include <inttypes.h>
#include <string.h>

/* Spreadsheets leave these between the numbers. */
static const char separators[] = ";\"";

static bool belongs_to_marker(char c)
{
    return c == ' ' || c == '\t' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

static int line_of(const iso_sections *sections, const char *place)
{
    int line = 1;
    for (const char *c = sections->text; c < place && line < INT32_MAX; c++)
        line += *c == '\n';
    return line;
}

static const iso_span *body_of(const iso_sections *sections, iso_span marker)
{
    char word[64];
    size_t length = 0;
    for (const char *c = marker.begin; c < marker.end && length + 1 < sizeof word; c++)
        if (*c > ' ')
            word[length++] = (char)(*c | 0x20);
    word[length] = '\0';
    for (int i = 0; i < sections->count; i++)
        if (iso_is_one_of(sections->markers[i], word))
            return &sections->bodies[i];
    return NULL;
}

const iso_span *iso_section_body(const iso_sections *sections, const char *marker)
{
    return body_of(sections, iso_span_of(marker));
}

iso_status iso_sections_split(const char *text, iso_context *context, iso_sections *sections)
{
    *sections = (iso_sections){.text = text};
    iso_span heading = iso_span_of(text), *previous = &heading;
    for (const char *colon; (colon = strchr(previous->begin, ':'));) {
        iso_span marker = {colon, colon};
        while (marker.begin > previous->begin && belongs_to_marker(marker.begin[-1]))
            marker.begin--;
        if (sections->count == ISO_MOST_SECTIONS || body_of(sections, marker))
            return iso_fail(context, ISO_INVALID_INPUT,
                            "The section '%.*s' in line %d is one too many. Keep one tree in a file.",
                            ISO_SHOWN(iso_trimmed(marker)), line_of(sections, colon));
        sections->markers[sections->count] = marker;
        sections->bodies[sections->count] = (iso_span){colon + 1, previous->end};
        previous->end = marker.begin;
        previous = &sections->bodies[sections->count++];
    }
    return ISO_OK;
}

static bool parse_number(iso_span word, iso_type type, int64_t index, void *numbers)
{
    if (type == ISO_FLOAT64)
        return iso_parse_real(word, (double *)numbers + index);
    int64_t value;
    if (!iso_parse_integer(word, &value) || (type == ISO_INT32 && (value < INT32_MIN || value > INT32_MAX)))
        return false;
    if (type == ISO_INT32)
        ((int32_t *)numbers)[index] = (int32_t)value;
    else
        ((int64_t *)numbers)[index] = value;
    return true;
}

iso_status iso_section_read(const iso_sections *sections, const char *marker, iso_type type, int64_t *count,
                            iso_arena *arena, void **numbers)
{
    const iso_span *body = iso_section_body(sections, marker);
    if (!body)
        return iso_fail(arena->context, ISO_INVALID_INPUT,
                        "The section '%s:' is missing. The file may be cut short; copy it again.", marker);
    int64_t found = 0;
    for (iso_span rest = *body; !iso_span_is_empty(iso_take_word(&rest, separators));)
        found++;
    if (*count >= 0 && found != *count)
        return iso_fail(arena->context, ISO_INVALID_INPUT,
                        "Expected %" PRId64 " numbers after '%s:' in line %d, but found %" PRId64
                        ". The file is cut short or inconsistent; save it again.",
                        *count, marker, line_of(sections, body->begin), found);
    *count = found;
    *numbers = iso_arena_zeroed(arena, found, iso_type_size(type));
    if (!*numbers)
        return ISO_OUT_OF_MEMORY;
    iso_span rest = *body;
    for (int64_t i = 0; i < found; i++) {
        const iso_span word = iso_take_word(&rest, separators);
        if (!parse_number(word, type, i, *numbers))
            return iso_fail(arena->context, ISO_INVALID_INPUT,
                            "Line %d has '%.*s' for a %snumber. Correct it.", line_of(sections, word.begin),
                            ISO_SHOWN(word), type == ISO_FLOAT64 ? "" : "whole ");
        if (i % 65536 == 0)
            ISO_TRY(iso_progress(arena->context,
                                 (double)(word.begin - sections->text) /
                                     (double)(sections->bodies[sections->count - 1].end - sections->text)));
    }
    return ISO_OK;
}
