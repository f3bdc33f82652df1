/* Basins and events of a grid, from masks of each sample's surroundings. */
#include "tree/build.h"
#include "tree/stencil.h"

enum { BLOCK = 2048, PARTS_PER_THREAD = 4 };

/* Turns cases into their entries, and returns the number of extrema. */
static int32_t look_up(const iso_stencil *stencil, int side, int32_t count, uint32_t *cases)
{
    uint32_t extrema = 0;
    for (int32_t i = 0; i < count; i++) {
        cases[i] = iso_stencil_entry(stencil, side, cases[i]);
        extrema += cases[i] >> ISO_ENTRY_EXTREMUM_SHIFT & 1;
    }
    return (int32_t)extrema;
}

/* A step back to a sample from `known` on takes over that sample's path.
 * Without a step, the path ends at a new extremum or at the outside, whose number is 0. */
static void start_paths(const iso_stencil *stencil, const uint32_t *entries, int32_t first, int32_t count,
                        int32_t known, int32_t next_extremum, int32_t *basins)
{
    for (int32_t i = 0; i < count; i++) {
        const int32_t vertex = first + i, offset = stencil->offsets[entries[i] >> ISO_ENTRY_STEP_SHIFT & 31];
        const int32_t extremum = (int32_t)(entries[i] >> ISO_ENTRY_EXTREMUM_SHIFT & 1),
                      next = vertex + offset;
        const int32_t ends = -(int32_t)(offset == 0);
        basins[vertex] = (~(next_extremum & -extremum) & ends) | (next & ~ends);
        next_extremum += extremum;
        const int32_t back = -(int32_t)((uint32_t)(next - known) < (uint32_t)(vertex - known));
        basins[vertex] = basins[vertex + (offset & back)];
    }
}

/* Until the vertices are placed, a chunk's labels list its candidates: each one's mask and place. */
static void note_candidates(const uint32_t *above, uint32_t entries[2][BLOCK], uint32_t place, int32_t count,
                            iso_chunk *chunk, uint32_t *candidates)
{
    int32_t listed = chunk->candidates;
    int64_t room = 0;
    for (int32_t i = 0; i < count; i++) {
        const uint32_t larger =
            entries[ISO_UP][i] > entries[ISO_DOWN][i] ? entries[ISO_UP][i] : entries[ISO_DOWN][i];
        const uint32_t events = larger >> ISO_ENTRY_EVENTS_SHIFT;
        candidates[listed] = above[i] << ISO_CHUNK_BITS | (place + (uint32_t)i);
        listed += events != 0;
        room += events;
    }
    chunk->candidates = listed;
    chunk->count += room;
}

static void classify_chunk(iso_builder *builder, const iso_stencil *stencil, int32_t index, int32_t known)
{
    const int32_t start = index * ISO_CHUNK, rest = builder->complex.vertex_count - start;
    for (int32_t place = 0; place < ISO_CHUNK && place < rest; place += BLOCK) {
        uint32_t above[BLOCK], entries[2][BLOCK];
        const int32_t first = start + place, count = rest - place < BLOCK ? rest - place : BLOCK;
        iso_stencil_compare(stencil, first, count, above);
        iso_stencil_cases(stencil, first, count, above, entries[ISO_UP], entries[ISO_DOWN]);
        for (int side = 0; side < 2; side++) {
            const int32_t extrema = look_up(stencil, side, count, entries[side]);
            start_paths(stencil, entries[side], first, count, known,
                        __atomic_fetch_add(&builder->extremum_counts[side], extrema, __ATOMIC_RELAXED),
                        builder->basins[side]);
        }
        note_candidates(above, entries, (uint32_t)place, count, &builder->events.chunks[index],
                        builder->tree->labels + start);
    }
}

static iso_status classify(iso_builder *builder, const iso_stencil *stencil)
{
    const int64_t chunks = builder->events.chunk_count;
    const int64_t parts = (int64_t)PARTS_PER_THREAD * iso_threads(builder->context);
#pragma omp parallel for schedule(dynamic) num_threads(iso_threads(builder->context))
    for (int64_t part = 0; part < parts; part++) {
        const int32_t first = (int32_t)(chunks * part / parts);
        for (int32_t i = first; i < chunks * (part + 1) / parts; i++)
            if (iso_progress(builder->context, 0.5 * i / (double)chunks) == ISO_OK)
                classify_chunk(builder, stencil, i, first * ISO_CHUNK);
    }
    return iso_progress(builder->context, 0.5);
}

static void write_events(iso_builder *builder, const iso_stencil *stencil, int32_t index)
{
    const iso_events *events = &builder->events;
    iso_chunk *chunk = &events->chunks[index];
    const int32_t start = index * ISO_CHUNK;
    int64_t place = chunk->first;
    for (int32_t i = 0; i < chunk->candidates; i++) {
        const uint32_t candidate = builder->tree->labels[start + i];
        const int32_t vertex = start + (int32_t)(candidate & (ISO_CHUNK - 1));
        int32_t at[3];
        uint32_t cases[2];
        iso_meeting meetings[2];
        iso_complex_indices(&builder->complex, vertex, at);
        iso_stencil_cases_at(stencil, at, candidate >> ISO_CHUNK_BITS, cases);
        for (int side = 0; side < 2; side++) {
            const int32_t *basins = builder->basins[side] + vertex;
            uint32_t pieces = iso_stencil_entry(stencil, side, cases[side]) & ISO_ENTRY_PIECES;
            iso_meeting_start(&meetings[side], events->pairs[side] + place, *basins);
            meetings[side].extremum = !pieces;
            while (pieces &= pieces - 1)
                iso_meeting_add(&meetings[side], basins[stencil->offsets[__builtin_ctz(pieces)]]);
        }
        if (cases[ISO_DOWN] & stencil->outside_bit)
            iso_meeting_add(&meetings[ISO_DOWN], ~0);
        place += iso_meetings_finish(meetings, vertex, events->vertices + place);
    }
    chunk->count = place - chunk->first;
}

iso_status iso_find_grid_events(iso_builder *builder)
{
    iso_stencil stencil;
    ISO_TRY(iso_stencil_init(&stencil, &builder->complex, builder->outside.count > 0, &builder->arena));
    ISO_TRY(classify(builder, &stencil));
    ISO_TRY(iso_resolve_basins(builder));
    ISO_TRY(iso_reserve_events(builder));
    const int32_t chunks = builder->events.chunk_count;
#pragma omp parallel for schedule(dynamic, 4) num_threads(iso_threads(builder->context))
    for (int32_t i = 0; i < chunks; i++)
        if (iso_progress(builder->context, 0.6 + 0.4 * i / chunks) == ISO_OK)
            write_events(builder, &stencil, i);
    for (int side = 0; side < 2; side++)
        iso_arena_release(&builder->arena, stencil.entries[side]);
    return iso_progress(builder->context, 1);
}
