/* Telling a text's encoding, and comparing file names across encodings. */
#include "io/text.h"

#include "base/memory.h"

#include <isolith/volume_file.h>

#include <string.h>

enum { END = -1, INVALID = 0xFFFD, BYTE_ORDER_MARK = 0xFEFF };

typedef struct decoder {
    const unsigned char *at, *end;
    int unit; /* bytes */
    bool big_endian, windows_1252;
    int32_t accent; /* the second half of a letter that next_folded() took apart */
} decoder;

static int32_t next_unit(decoder *text)
{
    if (text->end - text->at < text->unit)
        return END;
    uint32_t value = 0;
    for (int i = 0; i < text->unit; i++)
        value |= (uint32_t)*text->at++ << 8 * (text->big_endian ? text->unit - 1 - i : i);
    return value <= 0x10FFFF ? (int32_t)value : INVALID;
}

static int32_t finish_utf8(decoder *text, int32_t lead)
{
    if (lead < 0xC2 || lead > 0xF4)
        return INVALID;
    const int more = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
    int32_t character = lead & 0x3F >> more;
    for (int i = 0; i < more; i++) {
        if (text->at == text->end || (*text->at & 0xC0) != 0x80)
            return INVALID;
        character = character << 6 | (*text->at++ & 0x3F);
    }
    return character;
}

static int32_t next_character(decoder *text)
{
    /* Where Windows-1252 differs from Latin-1. */
    static const uint16_t from_0x80[32] = {0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
                                           0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0x008D, 0x017D, 0x008F,
                                           0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                           0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};
    const int32_t unit = next_unit(text);
    if (unit < 0x80)
        return unit;
    if (text->windows_1252)
        return unit < 0xA0 ? from_0x80[unit - 0x80] : unit;
    if (text->unit == 1)
        return finish_utf8(text, unit);
    if (text->unit == 2 && unit >> 10 == 0xD800 >> 10)
        return 0x10000 + ((unit & 0x3FF) << 10 | (next_unit(text) & 0x3FF));
    return unit;
}

static decoder decoder_for(const void *bytes, size_t size)
{
    const unsigned char *b = bytes;
    decoder text = {.at = b, .end = b + size, .unit = 1};
    if (size >= 4 && (!memcmp(b, "\xFF\xFE\0\0", 4) || !memcmp(b, "\0\0\xFE\xFF", 4)))
        text.unit = 4;
    else if (size >= 2 && (!memcmp(b, "\xFF\xFE", 2) || !memcmp(b, "\xFE\xFF", 2) || !b[0] != !b[1]))
        text.unit = 2;
    text.big_endian = text.unit > 1 && (b[0] == 0 || b[0] == 0xFE);
    if (size >= 3 && !memcmp(b, "\xEF\xBB\xBF", 3))
        text.at += 3;
    for (decoder trial = text; text.unit == 1 && trial.at < trial.end && !text.windows_1252;)
        text.windows_1252 = next_character(&trial) == INVALID;
    return text;
}

/* Word processors and web pages put look-alikes in the place of plain characters. */
static int32_t plain(int32_t character)
{
    switch (character) {
    case 0:
    case 0x1A: /* the end-of-file mark of DOS */
    case 0xA0:
    case 0x2009:
    case 0x202F:
        return ' ';
    case 0x201C:
    case 0x201D:
        return '"';
    case 0xD7:
        return 'x';
    case 0x2212:
        return '-';
    default:
        return character;
    }
}

static size_t put_utf8(int32_t character, char *out)
{
    const int more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    if (out) {
        out[0] = (char)(more ? 0xFF80 >> more | character >> 6 * more : character);
        for (int i = 1; i <= more; i++)
            out[i] = (char)(0x80 | (character >> 6 * (more - i) & 0x3F));
    }
    return (size_t)more + 1;
}

/* Returns the length. Without `out` it only measures. */
static size_t transcode(decoder text, char *out)
{
    size_t length = 0;
    for (int32_t c, previous = 0; (c = next_character(&text)) != END; previous = c)
        if (c != BYTE_ORDER_MARK && !(c == '\n' && previous == '\r'))
            length += put_utf8(c == '\r' ? '\n' : plain(c), out ? out + length : NULL);
    return length;
}

char *iso_decode_text(const void *bytes, size_t size, iso_context *context)
{
    const decoder text = decoder_for(bytes, size);
    char *decoded = iso_alloc_zeroed(context, (int64_t)transcode(text, NULL) + 1, 1);
    if (decoded)
        transcode(text, decoded);
    return decoded;
}

/* For the Latin, Greek and Cyrillic alphabets. */
static int32_t lower_case(int32_t c)
{
    if ((c >= 'A' && c <= 'Z') || (c >= 0xC0 && c <= 0xDE) || (c >= 0x391 && c <= 0x3AB) ||
        (c >= 0x410 && c <= 0x42F))
        return c + 0x20;
    if (c >= 0x400 && c <= 0x40F)
        return c + 0x50;
    if ((c >= 0x100 && c <= 0x137) || (c >= 0x14A && c <= 0x177))
        return c | 1;
    if ((c >= 0x139 && c <= 0x148) || (c >= 0x179 && c <= 0x17E))
        return c + c % 2;
    return c == 0x178 ? 0xFF : c;
}

/* In lower case, and with Latin-1's accents apart from their letters, as macOS stores names. */
static int32_t next_folded(decoder *text)
{
    static const char letters[] = "aaaaaa-ceeeeiiii-nooooo--uuuuy-y";
    static const uint8_t accents[32] = {0, 1, 2, 3, 8, 10, 0, 39, 0, 1, 2, 8, 0, 1, 2, 8,
                                        0, 3, 0, 1, 2, 3,  8, 0,  0, 0, 1, 2, 8, 1, 0, 8};
    const int32_t accent = text->accent;
    text->accent = 0;
    if (accent)
        return accent;
    const int32_t c = lower_case(plain(next_character(text)));
    if (c < 0xE0 || c > 0xFF || letters[c - 0xE0] == '-')
        return c;
    text->accent = 0x300 + accents[c - 0xE0];
    return letters[c - 0xE0];
}

bool iso_same_file_name(const char *a, const char *b)
{
    decoder first = decoder_for(a, strlen(a)), second = decoder_for(b, strlen(b));
    for (int32_t c; (c = next_folded(&first)) == next_folded(&second);)
        if (c == END)
            return true;
    return false;
}
