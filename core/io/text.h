/* Reading text as people and their editors save it. Nothing here depends on the locale. */
#ifndef ISOLITH_IO_TEXT_H
#define ISOLITH_IO_TEXT_H

#include <isolith/base.h>

/* Gives UTF-8 with \n for every kind of line end, from UTF-8, UTF-16, UTF-32 or Windows-1252.
 * The caller frees it. NULL if memory runs out. */
char *iso_decode_text(const void *bytes, size_t size, iso_context *context);

typedef struct iso_span {
    const char *begin, *end;
} iso_span;

iso_span iso_span_of(const char *text);

static inline bool iso_span_is_empty(iso_span span)
{
    return span.begin == span.end;
}

/* For "%.*s" in a message: the span's start, if it is long. */
#define ISO_SHOWN(span) (int)((span).end - (span).begin < 60 ? (span).end - (span).begin : 60), (span).begin

/* Without the white space and the quotation marks around it. */
iso_span iso_trimmed(iso_span span);

/* Removes and returns what comes before the first `separator`, or all. The separator is dropped. */
iso_span iso_take_until(iso_span *rest, char separator);

/* Removes and returns the next run of characters that are neither white space nor `separators`. */
iso_span iso_take_word(iso_span *rest, const char *separators);

/* Whether the span is one of the space-separated `words`, which are in lower case. Letter case, spaces,
 * hyphens and underscores in the span do not count. */
bool iso_is_one_of(iso_span span, const char *words);

bool iso_parse_integer(iso_span span, int64_t *value);

/* Takes a decimal point or a decimal comma, and "inf" and "nan". */
bool iso_parse_real(iso_span span, double *value);

#endif
