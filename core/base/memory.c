#include "base/memory.h"

#include "base/context.h"

#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

#define HUGE_PAGE ((size_t)2 << 20)
#define ALWAYS_MAPPED (16 * HUGE_PAGE) /* the most that glibc raises its threshold to */

static bool fits(int64_t count, size_t size)
{
    return count >= 0 && (size == 0 || (uint64_t)count <= PTRDIFF_MAX / size);
}

static size_t block_bytes(int64_t count, size_t size)
{
    const size_t bytes = (size_t)count * size;
    return bytes ? bytes : 1;
}

static void *checked(iso_context *context, void *block, int64_t count, size_t size)
{
    if (!block)
        iso_set_message(context,
                        "Out of memory: %.1f MiB more could not be had. Free some memory, or crop or "
                        "subsample the input.",
                        (double)count * (double)size / (1 << 20));
    return block;
}

/* First touches of 4 KiB pages would cost more than most passes over a volume. */
static void advise_huge_pages(void *block, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    /* From the page's start: advice on a part would split the mapping, and realloc would copy. */
    const size_t lead = (uintptr_t)block % 4096;
    madvise((char *)block - lead, bytes + lead, MADV_HUGEPAGE);
#else
    (void)block;
    (void)bytes;
#endif
}

static void *in_huge_pages(void *block, int64_t count, size_t size)
{
    if (block && block_bytes(count, size) >= 2 * HUGE_PAGE)
        advise_huge_pages(block, block_bytes(count, size));
    return block;
}

/* AddressSanitizer needs the true size to see an overrun. */
#if defined(MADV_HUGEPAGE) && !defined(__SANITIZE_ADDRESS__)
/* Only whole, aligned huge pages can be had, so the block starts on one, and takes the last if it uses much
 * of it. Aligned blocks would fragment glibc's heap. It maps large ones apart, and they stay so when they
 * shrink. */
static void *aligned_block(size_t bytes)
{
    if (bytes < HUGE_PAGE / 2)
        return malloc(bytes);
    const size_t whole = (bytes + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    void *block = aligned_alloc(HUGE_PAGE, whole < ALWAYS_MAPPED ? ALWAYS_MAPPED : whole);
    void *shrunk = block && whole < ALWAYS_MAPPED ? realloc(block, whole) : block;
    if (!shrunk)
        free(block);
    else
        advise_huge_pages(shrunk, (bytes + HUGE_PAGE * 3 / 4) / HUGE_PAGE * HUGE_PAGE);
    return shrunk;
}
#else
static void *aligned_block(size_t bytes)
{
    return malloc(bytes);
}
#endif

void *iso_alloc(iso_context *context, int64_t count, size_t size)
{
    return checked(context, fits(count, size) ? aligned_block(block_bytes(count, size)) : NULL, count, size);
}

void *iso_alloc_sparse(iso_context *context, int64_t count, size_t size)
{
    return checked(context, fits(count, size) ? calloc(block_bytes(count, size), 1) : NULL, count, size);
}

void *iso_alloc_zeroed(iso_context *context, int64_t count, size_t size)
{
    /* Clearing a large block here would touch it on one thread, and all of it. */
    if (!fits(count, size) || block_bytes(count, size) >= ALWAYS_MAPPED)
        return in_huge_pages(iso_alloc_sparse(context, count, size), count, size);
    void *block = iso_alloc(context, count, size);
    return block ? memset(block, 0, block_bytes(count, size)) : NULL;
}

iso_status iso_reserve(iso_context *context, void *block, int64_t *capacity, int64_t count, size_t size)
{
    if (count <= *capacity)
        return ISO_OK;
    const int64_t doubled = *capacity < 8 ? 16 : *capacity < INT64_MAX / 2 ? 2 * *capacity : count;
    const int64_t wanted = count > doubled ? count : doubled;
    void *old;
    memcpy(&old, block, sizeof old);
    void *grown = fits(wanted, size) ? realloc(old, block_bytes(wanted, size)) : NULL;
    if (!checked(context, grown, wanted, size))
        return ISO_OUT_OF_MEMORY;
    in_huge_pages(grown, wanted, size);
    memcpy(block, &grown, sizeof grown);
    *capacity = wanted;
    return ISO_OK;
}

static void *arena_add(iso_arena *arena, void *(*allocate)(iso_context *, int64_t, size_t), int64_t count,
                       size_t size)
{
    void *block = NULL;
    if (!arena->failed && iso_reserve(arena->context, &arena->blocks, &arena->capacity, arena->count + 1,
                                      sizeof *arena->blocks) == ISO_OK)
        block = allocate(arena->context, count, size);
    if (block)
        arena->blocks[arena->count++] = block;
    else
        arena->failed = true;
    return block;
}

void *iso_arena_alloc(iso_arena *arena, int64_t count, size_t size)
{
    return arena_add(arena, iso_alloc, count, size);
}

void *iso_arena_zeroed(iso_arena *arena, int64_t count, size_t size)
{
    return arena_add(arena, iso_alloc_zeroed, count, size);
}

void *iso_arena_keep(iso_arena *arena, void *block)
{
    for (int64_t i = arena->count - 1; i >= 0; i--)
        if (arena->blocks[i] == block) {
            arena->blocks[i] = arena->blocks[--arena->count];
            break;
        }
    return block;
}

void iso_arena_release(iso_arena *arena, void *block)
{
    free(iso_arena_keep(arena, block));
}

void iso_arena_free(iso_arena *arena)
{
    for (int64_t i = 0; i < arena->count; i++)
        free(arena->blocks[i]);
    free(arena->blocks);
    *arena = (iso_arena){.context = arena->context};
}
