#include "curvature/chunks.h"

#include "base/context.h"
#include "base/memory.h"

static iso_status run_own_chunks(const iso_chunks *chunks, iso_context *context, void *workspace,
                                 int64_t *taken)
{
    for (;;) {
        const int64_t start = __atomic_fetch_add(taken, chunks->chunk_size, __ATOMIC_RELAXED);
        if (start >= chunks->count)
            return ISO_OK;
        const int64_t end = start + chunks->chunk_size;
        ISO_TRY(iso_progress(context, (double)start / (double)chunks->count));
        ISO_TRY(chunks->run(chunks->job, workspace, start, end < chunks->count ? end : chunks->count));
    }
}

iso_status iso_run_chunks(const iso_chunks *chunks, iso_context *context)
{
    int64_t taken = 0;
    iso_status result = ISO_OK;
#pragma omp parallel num_threads(iso_threads(context)) if (chunks->count > chunks->chunk_size)
    {
        void *workspace = iso_alloc_zeroed(context, 1, chunks->workspace_size);
        const iso_status status =
            workspace ? run_own_chunks(chunks, context, workspace, &taken) : ISO_OUT_OF_MEMORY;
        if (status != ISO_OK) {
            __atomic_store_n(&taken, chunks->count, __ATOMIC_RELAXED);
            __atomic_store_n(&result, status, __ATOMIC_RELAXED);
        }
        if (workspace && chunks->release)
            chunks->release(workspace);
        free(workspace);
    }
    return result == ISO_OK ? iso_progress(context, 1) : result;
}
