/* cmocka with the headers that it needs, and seeded random numbers. */
#ifndef ISOLITH_TESTS_TESTING_H
#define ISOLITH_TESTS_TESTING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <isolith/base.h>

#include <math.h>
#include <stdlib.h>

/* Ends the test unless the condition holds. Unlike cmocka's assertions, static analysis understands it. */
#define require(condition)                                                                                   \
    do {                                                                                                     \
        if (!(condition)) {                                                                                  \
            fail_msg("%s", #condition);                                                                      \
            abort();                                                                                         \
        }                                                                                                    \
    } while (0)

#define assert_ok(call, context)                                                                             \
    do {                                                                                                     \
        if ((call) != ISO_OK) {                                                                              \
            fail_msg("%s: %s", #call, (context)->message);                                                   \
            abort();                                                                                         \
        }                                                                                                    \
    } while (0)

/* In doubles, and never true of NaN. */
#define assert_near(value, expected, tolerance)                                                              \
    do {                                                                                                     \
        const double near_value = (value), near_expected = (expected);                                       \
        if (!(fabs(near_value - near_expected) <= (tolerance)))                                              \
            fail_msg("%s is %.17g, not %.17g", #value, near_value, near_expected);                           \
    } while (0)

/* SplitMix64 (Steele, Lea and Flood 2014). */
static inline uint64_t random_bits(uint64_t *state)
{
    uint64_t bits = *state += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

static inline int random_below(uint64_t *state, int limit)
{
    return (int)(random_bits(state) % (uint64_t)limit);
}

/* From 0 up to, but not including, 1. */
static inline double random_unit(uint64_t *state)
{
    return (double)(random_bits(state) >> 11) * 0x1p-53;
}

#endif
