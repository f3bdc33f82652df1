#include "support/allocation.h"

#include "support/testing.h"

#include <stdatomic.h>

static atomic_long requests, live_blocks;
static long failing_request; /* counted from 1; 0 fails none */

/* The linker's --wrap option fixes the names of these symbols. */
void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *block, size_t size) __asm__("__real_realloc");
void *real_aligned_alloc(size_t alignment, size_t size) __asm__("__real_aligned_alloc");
void real_free(void *block) __asm__("__real_free");
void *wrap_malloc(size_t size) __asm__("__wrap_malloc");
void *wrap_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *wrap_realloc(void *block, size_t size) __asm__("__wrap_realloc");
void *wrap_aligned_alloc(size_t alignment, size_t size) __asm__("__wrap_aligned_alloc");
void wrap_free(void *block) __asm__("__wrap_free");

static bool must_fail(void)
{
    return ++requests == failing_request;
}

static void *counted(void *block)
{
    live_blocks += block != NULL;
    return block;
}

void *wrap_malloc(size_t size)
{
    return must_fail() ? NULL : counted(real_malloc(size));
}

void *wrap_calloc(size_t count, size_t size)
{
    return must_fail() ? NULL : counted(real_calloc(count, size));
}

void *wrap_aligned_alloc(size_t alignment, size_t size)
{
    return must_fail() ? NULL : counted(real_aligned_alloc(alignment, size));
}

void *wrap_realloc(void *block, size_t size)
{
    if (!block)
        return wrap_malloc(size);
    return must_fail() ? NULL : real_realloc(block, size);
}

void wrap_free(void *block)
{
    live_blocks -= block != NULL;
    real_free(block);
}

void assert_survives_each_failed_allocation(core_job job, void *data)
{
    for (long turn = 1;; turn++) {
        iso_context context = iso_default_context();
        context.threads = 2;
        const long blocks_before = live_blocks;
        requests = 0;
        failing_request = turn;
        const iso_status status = job(&context, data);
        failing_request = 0;
        if (live_blocks != blocks_before)
            fail_msg("%ld blocks leak when allocation %ld fails", live_blocks - blocks_before, turn);
        if (requests < turn) {
            assert_ok(status, &context);
            assert_true(turn > 1);
            return;
        }
        if (status != ISO_OUT_OF_MEMORY || !context.message[0])
            fail_msg("allocation %ld failed, but the status is %d: '%s'", turn, status, context.message);
    }
}

static bool count_down(void *user, double fraction)
{
    assert_true(fraction >= 0 && fraction <= 1 + 1e-9);
    long *reports_left = user;
    return --*reports_left > 0;
}

void assert_stops_when_aborted(core_job job, void *data)
{
    for (long turn = 1;; turn += 1 + turn / 4) {
        long reports_left = turn;
        iso_context context = iso_default_context();
        /* With more threads, the caller's might get no share of a small job. */
        context.threads = 1;
        context.progress = count_down;
        context.user = &reports_left;
        const long blocks_before = live_blocks;
        const iso_status status = job(&context, data);
        if (live_blocks != blocks_before)
            fail_msg("%ld blocks leak on an abort at report %ld", live_blocks - blocks_before, turn);
        if (reports_left > 0) {
            assert_ok(status, &context);
            assert_true(turn > 1);
            return;
        }
        if (status != ISO_ABORTED)
            fail_msg("aborted at report %ld, but the status is %d", turn, status);
    }
}
