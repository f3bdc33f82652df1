/* A threaded loop with progress, abort, and working memory for each thread. */
#ifndef ISOLITH_CURVATURE_CHUNKS_H
#define ISOLITH_CURVATURE_CHUNKS_H

#include <isolith/base.h>

typedef struct iso_chunks {
    int64_t count, chunk_size;
    const void *job;
    /* Handles the items from `start` up to `end`. The workspace is zero at a thread's first call. */
    iso_status (*run)(const void *job, void *workspace, int64_t start, int64_t end);
    size_t workspace_size;
    void (*release)(void *workspace); /* may be NULL */
} iso_chunks;

/* Stops at the first failure, and returns it. */
iso_status iso_run_chunks(const iso_chunks *chunks, iso_context *context);

#endif
