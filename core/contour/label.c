/* The connected pieces of a sheet. Each thread joins the points of its own stretch of facets; the few facets
 * that reach into another stretch are joined afterwards. */
#include "base/context.h"
#include "base/memory.h"
#include "base/simd.h"
#include "contour/sheet.h"

enum { FACETS_PER_THREAD = 1 << 14 };

typedef struct point_tally {
    /* Each neighbour in a closed fan comes up twice, so this exclusive-or is 0 unless the fan is open. */
    int32_t rim;
    int32_t facets; /* that start here */
} point_tally;

typedef struct labelling {
    const iso_sheet *sheet;
    int32_t *parent; /* never greater than the point itself */
    point_tally *tallies;
    uint64_t *postponed; /* a bit for each facet */
    int32_t *first_point;
    int64_t words;
    int parts;
} labelling;

/* Rem's union with splicing (Patwary, Blair and Manne 2010): it stops where the two paths meet. */
ISO_INLINE void join(int32_t *parent, int32_t a, int32_t b)
{
    int32_t above_a = parent[a], above_b = parent[b];
    while (above_a != above_b) {
        const int32_t later = above_a > above_b ? a : b, next = above_a > above_b ? above_a : above_b;
        b = above_a > above_b ? b : a;
        above_b = above_a > above_b ? above_b : above_a;
        parent[later] = above_b;
        if (next == later)
            return;
        a = next;
        above_a = parent[a];
    }
}

ISO_INLINE void join_facet(const labelling *job, const int32_t *corners, int size)
{
    const int32_t all = size == 3 ? corners[0] ^ corners[1] ^ corners[2] : 0;
    job->tallies[corners[0]].facets++;
    for (int i = 0; i < size; i++)
        job->tallies[corners[i]].rim ^= size == 3 ? all ^ corners[i] : 1;
    for (int i = 1; i < size; i++)
        join(job->parent, corners[0], corners[i]);
}

static int64_t first_facet_of(const labelling *job, int part)
{
    return part == job->parts ? job->sheet->facet_count : job->words * part / job->parts * 64;
}

ISO_INLINE void join_part(const labelling *job, int part, int size)
{
    const int32_t first = job->first_point[part], end = job->first_point[part + 1];
    for (int32_t point = first; point < end; point++) {
        job->parent[point] = point;
        job->tallies[point] = (point_tally){0};
    }
    for (int64_t facet = first_facet_of(job, part), last = first_facet_of(job, part + 1); facet < last;
         facet++) {
        const int32_t *corners = job->sheet->corners + size * facet;
        bool own = true;
        for (int i = 0; i < size; i++)
            own &= (uint32_t)(corners[i] - first) < (uint32_t)(end - first);
        if (own)
            join_facet(job, corners, size);
        else
            job->postponed[facet / 64] |= UINT64_C(1) << facet % 64;
    }
}

static void join_facets(const labelling *job)
{
    const iso_sheet *sheet = job->sheet;
    const int size = sheet->facet_size;
    for (int part = 1; part < job->parts; part++) {
        const int32_t point = sheet->corners[size * first_facet_of(job, part)];
        job->first_point[part] = point > job->first_point[part - 1] ? point : job->first_point[part - 1];
    }
    job->first_point[job->parts] = sheet->point_count;
#pragma omp parallel for num_threads(job->parts)
    for (int part = 0; part < job->parts; part++) {
        if (size == 3)
            join_part(job, part, 3);
        else
            join_part(job, part, size);
    }
    for (int64_t word = 0; word < job->words; word++)
        for (uint64_t left = job->postponed[word]; left; left &= left - 1)
            join_facet(job, sheet->corners + size * (64 * word + __builtin_ctzll(left)), size);
}

/* Overwrites the parents with piece numbers. */
static iso_status number_pieces(const labelling *job, iso_sheet *sheet, iso_context *context)
{
    int32_t *piece_of = job->parent, count = 0;
    for (int32_t point = 0; point < sheet->point_count; point++)
        count += piece_of[point] == point;
    iso_piece *pieces = sheet->pieces = iso_alloc_zeroed(context, count, sizeof *pieces);
    if (!pieces)
        return ISO_OUT_OF_MEMORY;
    sheet->piece_count = count;
    for (int32_t point = 0, next = 0; point < sheet->point_count; point++) {
        const int32_t piece = piece_of[point] == point ? next++ : piece_of[piece_of[point]];
        piece_of[point] = piece;
        pieces[piece].point_count++;
        pieces[piece].facet_count += job->tallies[point].facets;
        if (job->tallies[point].rim)
            pieces[piece].open = true;
    }
    return ISO_OK;
}

iso_status iso_label_sheet(iso_sheet *sheet, iso_context *context)
{
    const int useful_parts = 1 + sheet->facet_count / FACETS_PER_THREAD;
    labelling job = {.sheet = sheet,
                     .words = ((int64_t)sheet->facet_count + 63) / 64,
                     .parts = useful_parts < iso_threads(context) ? useful_parts : iso_threads(context)};
    iso_arena arena = {.context = context};
    job.parent = iso_arena_alloc(&arena, sheet->point_count, sizeof *job.parent);
    job.tallies = iso_arena_alloc(&arena, sheet->point_count, sizeof *job.tallies);
    job.postponed = iso_arena_zeroed(&arena, job.words, sizeof *job.postponed);
    job.first_point = iso_arena_zeroed(&arena, job.parts + 1, sizeof *job.first_point);
    iso_status status = ISO_OUT_OF_MEMORY;
    if (!arena.failed) {
        join_facets(&job);
        sheet->piece_of = iso_arena_keep(&arena, job.parent);
        status = number_pieces(&job, sheet, context);
    }
    iso_arena_free(&arena);
    return status;
}
