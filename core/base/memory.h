/* Checked allocation. A failure gives NULL and leaves its message in the context. */
#ifndef ISOLITH_BASE_MEMORY_H
#define ISOLITH_BASE_MEMORY_H

#include <isolith/base.h>

#include <stdlib.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Release with free(), so that a result can be handed to the host without a copy.
 * A count of 0 still gives a block. Large blocks ask for huge pages. Safe in threads. */
void *iso_alloc(iso_context *context, int64_t count, size_t size);
void *iso_alloc_zeroed(iso_context *context, int64_t count, size_t size);

/* Zeroed, in small pages: for a large array of which few places are ever touched. */
void *iso_alloc_sparse(iso_context *context, int64_t count, size_t size);

/* Grows `*block` by doubling until it holds `count` items. `block` is the address of any data pointer.
 * On failure the old block stays valid. */
iso_status iso_reserve(iso_context *context, void *block, int64_t *capacity, int64_t count, size_t size);

/* Owns blocks until one call frees them all: allocate several, test `failed` once.
 * An arena serves one thread. Start from `iso_arena arena = {.context = context}`. */
typedef struct iso_arena {
    iso_context *context;
    bool failed; /* stays set, and later requests give NULL */
    void **blocks;
    int64_t count, capacity;
} iso_arena;

void *iso_arena_alloc(iso_arena *arena, int64_t count, size_t size);
void *iso_arena_zeroed(iso_arena *arena, int64_t count, size_t size);

/* Frees one block early, to keep the peak low. */
void iso_arena_release(iso_arena *arena, void *block);

/* Passes a block's ownership to the caller, and returns it. */
void *iso_arena_keep(iso_arena *arena, void *block);

void iso_arena_free(iso_arena *arena);

#ifdef __cplusplus
}
#endif

#endif
