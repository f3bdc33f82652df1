#include "contour/gather.h"

#include "base/context.h"
#include "base/memory.h"
#include "base/simd.h"

enum { LEFT_OUT = -1, FACETS_PER_THREAD = 1 << 14, SPAN_LENGTH = 1 << 12 };

typedef struct transfer {
    const iso_sheet *sheet;
    iso_gathering *to;
    int parts;
    int32_t *next_point; /* of each piece, or LEFT_OUT */
    int32_t *next_facet; /* of each piece, for each part of the facets */
    int32_t *new_id;     /* of each point */
} transfer;

/* Adds rows up to the first piece that is chosen a second time, and returns how many. */
static int64_t add_rows(const transfer *job, double level, const iso_choice *choices, int64_t count)
{
    iso_contours *result = job->to->result;
    for (int32_t piece = 0; piece < job->sheet->piece_count; piece++)
        job->next_point[piece] = job->next_facet[piece] = LEFT_OUT;
    int64_t added = 0;
    for (; added < count && job->next_point[choices[added].piece] == LEFT_OUT; added++) {
        const iso_piece *piece = &job->sheet->pieces[choices[added].piece];
        result->contours[result->contour_count++] = (iso_contour){.isovalue = level,
                                                                  .arc = choices[added].arc,
                                                                  .first_point = result->point_count,
                                                                  .point_count = piece->point_count,
                                                                  .first_cell = result->cell_count,
                                                                  .cell_count = piece->facet_count,
                                                                  .closed = !piece->open};
        job->next_point[choices[added].piece] = result->point_count;
        job->next_facet[choices[added].piece] = result->cell_count;
        result->point_count += piece->point_count;
        result->cell_count += piece->facet_count;
    }
    return added;
}

static void move_points(const transfer *job)
{
    const iso_sheet *sheet = job->sheet;
    uint64_t *edges = job->to->edges;
    for (int32_t point = 0, count = sheet->point_count; point < count; point++) {
        int32_t *next = &job->next_point[sheet->piece_of[point]];
        job->new_id[point] = *next;
        if (*next != LEFT_OUT)
            edges[(*next)++] = sheet->edges[point];
    }
}

static int64_t first_facet_of(const transfer *job, int part)
{
    return (int64_t)job->sheet->facet_count * part / job->parts;
}

/* Leaves, in each later part's table, how many facets of each piece the part before it has. */
static void count_facets_before(const transfer *job, int part)
{
    const iso_sheet *sheet = job->sheet;
    int32_t *counts = job->next_facet + (int64_t)part * sheet->piece_count;
    for (int32_t piece = 0; piece < sheet->piece_count; piece++)
        counts[piece] = 0;
    const int64_t size = sheet->facet_size;
    for (int64_t facet = first_facet_of(job, part - 1), end = first_facet_of(job, part); facet < end; facet++)
        counts[sheet->piece_of[sheet->corners[size * facet]]]++;
}

ISO_INLINE void move_facets(const transfer *job, int part, int64_t size)
{
    const iso_sheet *sheet = job->sheet;
    int32_t *next = job->next_facet + (int64_t)part * sheet->piece_count;
    const int64_t mirror = job->to->mirrored ? size - 1 : 0, step = job->to->mirrored ? -1 : 1;
    for (int64_t facet = first_facet_of(job, part), end = first_facet_of(job, part + 1); facet < end;
         facet++) {
        const int32_t *from = sheet->corners + size * facet;
        if (job->new_id[from[0]] == LEFT_OUT)
            continue;
        int32_t *to = job->to->result->cells + size * next[sheet->piece_of[from[0]]]++;
        for (int corner = 0; corner < size; corner++)
            to[mirror + step * corner] = job->new_id[from[corner]];
    }
}

static void move_pieces(const transfer *job)
{
    const int64_t pieces = job->sheet->piece_count;
#pragma omp parallel num_threads(job->parts)
    {
#pragma omp for
        for (int part = 0; part < job->parts; part++) {
            if (part == 0)
                move_points(job);
            else
                count_facets_before(job, part);
        }
#pragma omp single
        for (int64_t i = pieces; i < job->parts * pieces; i++)
            job->next_facet[i] += job->next_facet[i - pieces];
#pragma omp for
        for (int part = 0; part < job->parts; part++) {
            if (job->sheet->facet_size == 3)
                move_facets(job, part, 3);
            else
                move_facets(job, part, job->sheet->facet_size);
        }
    }
}

static iso_status make_room(iso_gathering *to, const iso_sheet *sheet, const iso_choice *choices,
                            int64_t count, iso_context *context)
{
    iso_contours *result = to->result;
    int64_t points = result->point_count, facets = result->cell_count;
    for (int64_t i = 0; i < count; i++) {
        points += sheet->pieces[choices[i].piece].point_count;
        facets += sheet->pieces[choices[i].piece].facet_count;
    }
    ISO_TRY(iso_check_surface_size(points, facets, context));
    ISO_TRY(iso_reserve(context, &to->edges, &to->edge_capacity, points, sizeof *to->edges));
    ISO_TRY(iso_reserve(context, &result->cells, &to->corner_capacity, facets * sheet->facet_size,
                        sizeof *result->cells));
    return iso_reserve(context, &result->contours, &to->contour_capacity, result->contour_count + count,
                       sizeof *result->contours);
}

iso_status iso_gather(iso_gathering *gathering, const iso_sheet *sheet, double level,
                      const iso_choice *choices, int64_t count, iso_context *context)
{
    if (count == 0)
        return ISO_OK;
    ISO_TRY(make_room(gathering, sheet, choices, count, context));
    /* A part's table of pieces must not outweigh its facets. */
    const int useful_parts = 1 + sheet->facet_count / (FACETS_PER_THREAD + sheet->piece_count);
    transfer job = {.sheet = sheet,
                    .to = gathering,
                    .parts = useful_parts < iso_threads(context) ? useful_parts : iso_threads(context)};
    iso_arena arena = {.context = context};
    job.next_point = iso_arena_alloc(&arena, sheet->piece_count, sizeof *job.next_point);
    job.next_facet = iso_arena_alloc(&arena, (int64_t)job.parts * sheet->piece_count, sizeof *job.next_facet);
    job.new_id = iso_arena_alloc(&arena, sheet->point_count, sizeof *job.new_id);
    const iso_status status = arena.failed ? ISO_OUT_OF_MEMORY : ISO_OK;
    for (int64_t done = 0; status == ISO_OK && done < count;) {
        done += add_rows(&job, level, choices + done, count - done);
        move_pieces(&job);
    }
    iso_arena_free(&arena);
    return status;
}

static iso_span whole_contour(const iso_contours *result, int32_t contour, bool of_points)
{
    const iso_contour *row = &result->contours[contour];
    return of_points ? (iso_span){contour, row->first_point, row->point_count}
                     : (iso_span){contour, row->first_cell, row->cell_count};
}

int64_t iso_count_spans(const iso_contours *result, bool of_points)
{
    int64_t count = 0;
    for (int32_t contour = 0; contour < result->contour_count; contour++)
        count += (whole_contour(result, contour, of_points).count + SPAN_LENGTH - 1) / SPAN_LENGTH;
    return count;
}

iso_status iso_for_spans(const iso_contours *result, bool of_points, iso_span_task task, const void *job,
                         iso_context *context)
{
    iso_span *spans = iso_alloc(context, iso_count_spans(result, of_points), sizeof *spans);
    if (!spans)
        return ISO_OUT_OF_MEMORY;
    int64_t count = 0;
    for (int32_t contour = 0; contour < result->contour_count; contour++)
        for (iso_span rest = whole_contour(result, contour, of_points); rest.count > 0;
             rest.first += SPAN_LENGTH, rest.count -= SPAN_LENGTH)
            spans[count++] =
                (iso_span){contour, rest.first, rest.count < SPAN_LENGTH ? rest.count : SPAN_LENGTH};
    /* Small spans go to the threads in batches of about one full span's work. */
    const int64_t items = of_points ? result->point_count : result->cell_count;
    const int64_t batch = 1 + count * SPAN_LENGTH / (items + 1) / 2;
#pragma omp parallel for schedule(dynamic) num_threads(iso_threads(context)) if (items > SPAN_LENGTH)
    for (int64_t first = 0; first < count; first += batch)
        if (iso_progress(context, (double)spans[first].first / (double)items) == ISO_OK)
            for (int64_t i = first; i < first + batch && i < count; i++)
                task(job, i, spans[i]);
    free(spans);
    return iso_progress(context, 1);
}
