#include "curvature/diffusion.h"

#include "base/context.h"

enum { BLOCK = 4096 };

/* One vertex's channels fill a cache line, if they start at one. */
static iso_channels *allocate_channels(iso_arena *arena, int64_t count)
{
    char *block = iso_arena_alloc(arena, count + 1, sizeof(iso_channels));
    return block ? (iso_channels *)(block + (-(uintptr_t)block) % sizeof(iso_channels)) : NULL;
}

iso_status iso_diffusion_allocate(iso_diffusion *diffusion, const iso_surface *surface, iso_arena *arena)
{
    const int32_t count = surface->mesh.point_count;
    *diffusion = (iso_diffusion){.surface = surface, .context = arena->context};
    diffusion->weights = iso_arena_alloc(arena, surface->first[count], sizeof(float));
    diffusion->values = allocate_channels(arena, count);
    diffusion->spare = allocate_channels(arena, count);
    return arena->failed ? ISO_OUT_OF_MEMORY : ISO_OK;
}

/* Overwrites the spare values, which are those of the step before, with the next ones. */
ISO_VECTORIZED static void step_block(const iso_diffusion *diffusion, int32_t start, int32_t end,
                                      double momentum)
{
    typedef double vector __attribute__((vector_size(sizeof(iso_channels)), may_alias));
    const int32_t *first = diffusion->surface->first, *to = diffusion->surface->to;
    const float *weights = diffusion->weights;
    const vector *values = (const vector *)diffusion->values;
    vector *next = (vector *)diffusion->spare;
    for (int32_t vertex = start; vertex < end; vertex++) {
        const vector own = values[vertex];
        vector sum = own;
        for (int32_t spoke = first[vertex], last = first[vertex + 1]; spoke < last; spoke++)
            sum += (double)weights[spoke] * (values[to[spoke]] - own);
        if (momentum != 0)
            sum += momentum * (sum - next[vertex]);
        next[vertex] = sum;
    }
}

static void step(iso_diffusion *diffusion, double momentum)
{
    const int64_t count = diffusion->surface->mesh.point_count;
#pragma omp parallel for schedule(dynamic) num_threads(iso_threads(diffusion->context)) if (count > BLOCK)
    for (int64_t start = 0; start < count; start += BLOCK)
        step_block(diffusion, (int32_t)start, (int32_t)(start + BLOCK < count ? start + BLOCK : count),
                   momentum);
    iso_channels *newest = diffusion->spare;
    diffusion->spare = diffusion->values;
    diffusion->values = newest;
}

void iso_diffuse(iso_diffusion *diffusion, int steps)
{
    for (int i = 0; i < steps; i++)
        step(diffusion, 0);
}

void iso_diffuse_fast(iso_diffusion *diffusion, int steps)
{
    /* The cycle starts as if the step before had left the values as they are. */
    const int64_t count = diffusion->surface->mesh.point_count;
#pragma omp parallel for num_threads(iso_threads(diffusion->context)) if (count > BLOCK)
    for (int64_t vertex = 0; vertex < count; vertex++)
        for (int channel = 0; channel < ISO_CHANNELS; channel++)
            diffusion->spare[vertex][channel] = diffusion->values[vertex][channel];
    for (int i = 0; i < steps; i++)
        step(diffusion, (4.0 * i + 2) / (2 * i + 3) - 1);
}
