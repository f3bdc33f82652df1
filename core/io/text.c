#include "io/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_space(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static int lowered(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

iso_span iso_span_of(const char *text)
{
    return (iso_span){text, text + strlen(text)};
}

iso_span iso_trimmed(iso_span span)
{
    while (span.begin < span.end && (is_space(span.begin[0]) || span.begin[0] == '"'))
        span.begin++;
    while (span.begin < span.end && (is_space(span.end[-1]) || span.end[-1] == '"'))
        span.end--;
    return span;
}

iso_span iso_take_until(iso_span *rest, char separator)
{
    const char *found = memchr(rest->begin, separator, (size_t)(rest->end - rest->begin));
    const iso_span taken = {rest->begin, found ? found : rest->end};
    rest->begin = found ? found + 1 : rest->end;
    return taken;
}

static bool separates(char c, const char *separators)
{
    return is_space(c) || (*separators && strchr(separators, c));
}

iso_span iso_take_word(iso_span *rest, const char *separators)
{
    while (rest->begin < rest->end && separates(*rest->begin, separators))
        rest->begin++;
    const char *begin = rest->begin;
    while (rest->begin < rest->end && !separates(*rest->begin, separators))
        rest->begin++;
    return (iso_span){begin, rest->begin};
}

static bool spells(iso_span span, iso_span word)
{
    for (const char *c = span.begin; c < span.end; c++)
        if (!separates(*c, "-_") && (iso_span_is_empty(word) || lowered(*c) != *word.begin++))
            return false;
    return iso_span_is_empty(word);
}

bool iso_is_one_of(iso_span span, const char *words)
{
    for (iso_span rest = iso_span_of(words); !iso_span_is_empty(rest);)
        if (spells(span, iso_take_until(&rest, ' ')))
            return true;
    return false;
}

static bool take_minus(iso_span *span)
{
    if (iso_span_is_empty(*span) || (*span->begin != '-' && *span->begin != '+'))
        return false;
    return *span->begin++ == '-';
}

bool iso_parse_integer(iso_span span, int64_t *value)
{
    const int sign = take_minus(&span) ? -1 : 1;
    *value = 0;
    for (const char *c = span.begin; c < span.end; c++)
        if (!is_digit(*c) || __builtin_mul_overflow(*value, 10, value) ||
            __builtin_add_overflow(*value, sign * (*c - '0'), value))
            return false;
    return !iso_span_is_empty(span);
}

bool iso_parse_real(iso_span span, double *value)
{
    const double sign = take_minus(&span) ? -1 : 1;
    if (!iso_span_is_empty(span) && !is_digit(*span.begin) && iso_is_one_of(span, "inf nan")) {
        *value = iso_is_one_of(span, "inf") ? sign * INFINITY : NAN;
        return true;
    }
    /* strtod gets the digits and an exponent but no point, whose spelling depends on the locale. */
    char digits[400];
    int count = 0, point = -1;
    for (; span.begin < span.end && lowered(*span.begin) != 'e'; span.begin++)
        if (is_digit(*span.begin) && count < (int)sizeof digits - 16)
            digits[count++] = *span.begin;
        else if ((*span.begin == '.' || *span.begin == ',') && point < 0)
            point = count;
        else
            return false;
    int64_t exponent = 0;
    if (!iso_span_is_empty(span) && !iso_parse_integer((iso_span){span.begin + 1, span.end}, &exponent))
        return false;
    if (count == 0 || exponent < -9999 || exponent > 9999)
        return false;
    snprintf(digits + count, 16, "e%d", (int)exponent - (point < 0 ? 0 : count - point));
    *value = sign * strtod(digits, NULL);
    return true;
}
