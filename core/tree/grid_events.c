/* Basins and events of a grid, from masks of each sample's surroundings. */
#include "tree/build.h"
#include "tree/stencil.h"

enum { BLOCK = 2048, STRETCH = 256, PARTS_PER_THREAD = 4 };

/* Turns cases into their entries. Lists and counts the samples whose paths end at once. */
static int32_t look_up(const iso_stencil *stencil, int side, int32_t count, uint32_t *cases, uint16_t *ends)
{
    const uint32_t *entries = stencil->entries[side];
    size_t end_count = 0;
    for (int32_t i = 0; i < count; i++) {
        const uint32_t entry = __atomic_load_n(&entries[cases[i]], __ATOMIC_RELAXED);
        cases[i] = __builtin_expect(entry != 0, 1) ? entry : iso_stencil_work_out(stencil, side, cases[i]);
    }
    for (int32_t i = 0; i < count; i++) {
        ends[end_count] = (uint16_t)i;
        end_count += (cases[i] & ISO_ENTRY_PIECES) == 0;
    }
    return (int32_t)end_count;
}

/* A step back to a sample from `known` up to `first` takes over that sample's path. */
ISO_VECTORIZED static void take_steps(const int32_t *offsets, const uint32_t *entries, int32_t first,
                                      int32_t count, int32_t known, const int32_t *basins,
                                      int32_t *restrict paths)
{
    for (int32_t i = 0; i < count; i++)
        paths[i] = first + i + offsets[entries[i] >> ISO_ENTRY_STEP_SHIFT & 31];
    for (int32_t i = 0; i < count && known < first; i++) {
        const int32_t back = -(int32_t)((uint32_t)(paths[i] - known) < (uint32_t)(first - known));
        const int32_t taken = basins[known + ((paths[i] - known) & back)];
        paths[i] ^= (paths[i] ^ taken) & back;
    }
}

/* Without a step, a path ends at a new extremum or at the outside, whose number is 0. */
static void start_paths(const iso_stencil *stencil, const uint32_t *entries, int32_t first, int32_t count,
                        int32_t known, const uint16_t *ends, int32_t end_count, int32_t next_extremum,
                        int32_t *basins)
{
    for (int32_t done = 0, end = 0; done < count; done += STRETCH) {
        take_steps(stencil->offsets, entries + done, first + done,
                   count - done < STRETCH ? count - done : STRETCH, known, basins, basins + first + done);
        for (; end < end_count && ends[end] < done + STRETCH; end++)
            basins[first + ends[end]] =
                entries[ends[end]] >> ISO_ENTRY_EXTREMUM_SHIFT & 1 ? ~(next_extremum + end) : ~0;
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
            uint16_t ends[BLOCK];
            const int32_t end_count = look_up(stencil, side, count, entries[side], ends);
            start_paths(stencil, entries[side], first, count, known, ends, end_count,
                        __atomic_fetch_add(&builder->extremum_counts[side], end_count, __ATOMIC_RELAXED),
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

static int32_t write_any_events(const iso_builder *builder, const iso_stencil *stencil, int32_t vertex,
                                const uint32_t cases[2], int64_t place)
{
    iso_meeting meetings[2];
    for (int side = 0; side < 2; side++) {
        const int32_t *basins = builder->basins[side] + vertex;
        uint32_t pieces = iso_stencil_entry(stencil, side, cases[side]) & ISO_ENTRY_PIECES;
        iso_meeting_start(&meetings[side], builder->events.pairs[side] + place, *basins);
        meetings[side].extremum = !pieces;
        while (pieces &= pieces - 1)
            iso_meeting_add(&meetings[side], basins[stencil->offsets[__builtin_ctz(pieces)]]);
    }
    if (cases[ISO_DOWN] & stencil->outside_bit)
        iso_meeting_add(&meetings[ISO_DOWN], ~0);
    return iso_meetings_finish(meetings, vertex, builder->events.vertices + place);
}

/* The same without a branch, for at most two pieces each way. */
ISO_INLINE int32_t write_one_event(const iso_builder *builder, const iso_stencil *stencil, int32_t vertex,
                                   const uint32_t entries[2], int64_t place)
{
    bool wanted = false;
    for (int side = 0; side < 2; side++) {
        const uint32_t pieces = entries[side] & ISO_ENTRY_PIECES,
                       second = (pieces & (pieces - 1)) | 1U << ISO_STENCIL_SIZE;
        const int32_t *basins = builder->basins[side] + vertex;
        const int32_t own = ~*basins, met = ~basins[stencil->offsets[__builtin_ctz(second)]];
        const int32_t other = (met | -(int32_t)(met == own)) - (pieces == 0);
        builder->events.pairs[side][place] = (iso_pair){own, other};
        wanted |= other != ISO_NO_MEETING;
    }
    builder->events.vertices[place] = vertex;
    return wanted;
}

typedef struct candidate {
    int32_t vertex;
    uint32_t cases[2], entries[2];
} candidate;

static void read_candidates(const iso_builder *builder, const iso_stencil *stencil, int32_t start,
                            int32_t first, int32_t count, candidate *read)
{
    int32_t at[3] = {0};
    for (int32_t i = 0, row_start = 0, row_end = 0; i < count; i++) {
        const uint32_t listed = builder->tree->labels[start + first + i];
        const int32_t vertex = read[i].vertex = start + (int32_t)(listed & (ISO_CHUNK - 1));
        if (vertex >= row_end) {
            iso_complex_indices(&builder->complex, vertex, at);
            row_start = vertex - at[0];
            row_end = row_start + builder->complex.size[0];
        }
        at[0] = vertex - row_start;
        iso_stencil_cases_at(stencil, at, listed >> ISO_CHUNK_BITS, read[i].cases);
        for (int side = 0; side < 2; side++)
            read[i].entries[side] = iso_stencil_entry(stencil, side, read[i].cases[side]);
    }
}

static void write_events(iso_builder *builder, const iso_stencil *stencil, int32_t index)
{
    iso_chunk *chunk = &builder->events.chunks[index];
    int64_t place = chunk->first;
    for (int32_t first = 0; first < chunk->candidates; first += STRETCH) {
        candidate read[STRETCH];
        const int32_t count = chunk->candidates - first < STRETCH ? chunk->candidates - first : STRETCH;
        read_candidates(builder, stencil, index * ISO_CHUNK, first, count, read);
        for (const candidate *next = read; next < read + count; next++) {
            const bool several =
                (next->entries[ISO_UP] | next->entries[ISO_DOWN]) >> ISO_ENTRY_EVENTS_SHIFT > 1;
            place += several || next->cases[ISO_DOWN] & stencil->outside_bit
                         ? write_any_events(builder, stencil, next->vertex, next->cases, place)
                         : write_one_event(builder, stencil, next->vertex, next->entries, place);
        }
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
