#include "contour/find.h"

#include "base/context.h"
#include "base/memory.h"
#include "contour/seeds.h"

enum { SEARCHES_PER_BATCH = 64, FEW_POINTS = 1 << 11, PROBES = 256, NO_OWNER = -1 };

/* The contours through some seeds at one level. */
typedef struct search {
    double level;
    const iso_request *requests;
    int32_t request_count;
    iso_seeds seeds;
    iso_sheet sheet;
    bool found;
    iso_status status;
} search;

static void free_search(search *job)
{
    iso_free_seeds(&job->seeds);
    iso_free_sheet(&job->sheet);
}

/* Following this many points costs a part of what a sweep does, which reads every sample and then builds
 * the whole level set. A few probes tell how much of a grid that fills. */
static int64_t point_limit(const iso_space *space, double level)
{
    const iso_complex *complex = &space->complex;
    const int64_t samples = complex->sample_count;
    if (!iso_complex_is_grid(complex))
        return samples / 16;
    int64_t crossed = 0;
    for (int64_t probe = 1; probe <= PROBES; probe++) {
        const int32_t vertex = (int32_t)(probe * INT64_C(2654435761) % (samples - 1)) * complex->sites;
        crossed += iso_is_solid(space, vertex, level) != iso_is_solid(space, vertex + complex->sites, level);
    }
    return samples / 1024 + samples * crossed / PROBES / 12;
}

/* A small contour is finished before anything far from it is probed. */
static iso_status follow(const iso_finder *finder, search *job)
{
    const iso_seeds *seeds = &job->seeds;
    ISO_TRY(iso_follow(finder->space, job->level, seeds->edges, seeds->count, FEW_POINTS, finder->context,
                       &job->sheet, &job->found));
    const int64_t limit = job->found ? 0 : point_limit(finder->space, job->level);
    if (limit <= FEW_POINTS)
        return ISO_OK;
    return iso_follow(finder->space, job->level, seeds->edges, seeds->count, limit, finder->context,
                      &job->sheet, &job->found);
}

/* Beyond the finite values there are only the boundary's cap and the walls of NaN or infinities. */
static bool is_in_range(const iso_finder *finder, const search *job)
{
    const iso_complex *complex = &finder->space->complex;
    for (int32_t point = 0; point < job->sheet.point_count; point++) {
        int32_t ends[2];
        iso_edge_ends(finder->space, job->sheet.edges[point], ends);
        if (ends[0] != ends[1] && isfinite(iso_complex_value(complex, ends[0])) &&
            isfinite(iso_complex_value(complex, ends[1])))
            return true;
    }
    double range[2];
    return job->sheet.point_count > 0 && iso_array_range(&complex->field.values, finder->context, range) &&
           range[0] <= job->level && job->level <= range[1];
}

static int32_t *new_owners(const iso_sheet *sheet, iso_arena *arena)
{
    int32_t *owners = iso_arena_alloc(arena, sheet->piece_count, sizeof *owners);
    for (int32_t piece = 0; piece < sheet->piece_count && owners; piece++)
        owners[piece] = NO_OWNER;
    return owners;
}

static void mark_owners(const iso_sheet *sheet, const iso_seeds *seeds, int32_t *owners)
{
    for (int64_t i = 0; i < seeds->count; i++) {
        const int32_t piece = iso_piece_at(sheet, seeds->edges[i]);
        if (piece >= 0)
            owners[piece] = seeds->owners[i];
    }
}

static iso_status search_level(iso_finder *finder, search *job, iso_arena *arena)
{
    const bool pruned = finder->tree && finder->tree->pruned;
    if (finder->tree) {
        ISO_TRY(iso_add_level_seeds(finder->space, finder->tree, job->level, finder->context, &job->seeds));
        ISO_TRY(follow(finder, job));
    }
    if (!job->found)
        ISO_TRY(iso_sweep(finder->space, job->level, finder->context, &job->sheet));
    if (!is_in_range(finder, job))
        return ISO_OK;
    int32_t *arcs = new_owners(&job->sheet, arena), count = 0;
    iso_choice *choices = iso_arena_alloc(arena, job->sheet.piece_count, sizeof *choices);
    if (!arcs || !choices)
        return ISO_OUT_OF_MEMORY;
    mark_owners(&job->sheet, &job->seeds, arcs);
    for (int32_t piece = 0; piece < job->sheet.piece_count; piece++)
        if (!pruned || arcs[piece] != NO_OWNER)
            choices[count++] = (iso_choice){piece, arcs[piece]};
    return iso_gather(&finder->gathering, &job->sheet, job->level, choices, count, finder->context);
}

iso_status iso_find_level(iso_finder *finder, double level)
{
    search job = {.level = level};
    iso_arena arena = {.context = finder->context};
    const iso_status status = search_level(finder, &job, &arena);
    iso_arena_free(&arena);
    free_search(&job);
    return status;
}

static iso_status follow_requests(const iso_finder *finder, search *job)
{
    for (int32_t i = 0; i < job->request_count; i++) {
        const iso_request *request = &job->requests[i];
        ISO_TRY(request->arc < 0 ? iso_add_seed(&job->seeds, request->edge, i, finder->context)
                                 : iso_add_arc_seeds(finder->space, finder->tree, request->arc, job->level, i,
                                                     finder->context, &job->seeds));
    }
    return follow(finder, job);
}

/* Seed points know nothing of the tree, so the arcs' own seeds say which arc a contour is on. */
static iso_status name_arcs(const iso_finder *finder, const search *job, int32_t *arcs)
{
    iso_seeds seeds = {0};
    const iso_status status =
        iso_add_level_seeds(finder->space, finder->tree, job->level, finder->context, &seeds);
    mark_owners(&job->sheet, &seeds, arcs);
    iso_free_seeds(&seeds);
    return status;
}

static int compare_pieces(const void *a, const void *b)
{
    return ((const iso_choice *)a)->piece - ((const iso_choice *)b)->piece;
}

/* An arc's region in a join or split tree may have several contours. They come in the sheet's order. */
static int64_t choose_for_arcs(const search *job, int32_t *taker, iso_choice *choices)
{
    const iso_seeds *seeds = &job->seeds;
    int64_t count = 0;
    for (int64_t i = 0, first = 0; i < seeds->count; i++) {
        const int32_t piece = iso_piece_at(&job->sheet, seeds->edges[i]), owner = seeds->owners[i];
        if (piece >= 0 && taker[piece] != owner) {
            taker[piece] = owner;
            choices[count++] = (iso_choice){piece, job->requests[owner].arc};
        }
        if (i + 1 == seeds->count || seeds->owners[i + 1] != owner) {
            qsort(choices + first, (size_t)(count - first), sizeof *choices, compare_pieces);
            first = count;
        }
    }
    return count;
}

static int64_t choose_for_points(const search *job, const int32_t *arcs, int32_t *taker, iso_choice *choices)
{
    int64_t count = 0;
    for (int64_t i = 0; i < job->seeds.count; i++) {
        const int32_t piece = iso_piece_at(&job->sheet, job->seeds.edges[i]);
        if (piece >= 0 && taker[piece] == NO_OWNER) {
            taker[piece] = job->seeds.owners[i];
            choices[count++] = (iso_choice){piece, arcs[piece]};
        }
    }
    return count;
}

static iso_status gather_requests(iso_finder *finder, search *job, iso_arena *arena)
{
    if (!job->found)
        ISO_TRY(iso_sweep(finder->space, job->level, finder->context, &job->sheet));
    const bool from_points = job->requests[0].arc < 0;
    if (from_points && !is_in_range(finder, job))
        return ISO_OK;
    int32_t *taker = new_owners(&job->sheet, arena), *arcs = new_owners(&job->sheet, arena);
    iso_choice *choices = iso_arena_alloc(arena, job->seeds.count, sizeof *choices);
    if (!taker || !arcs || !choices)
        return ISO_OUT_OF_MEMORY;
    if (from_points && finder->tree)
        ISO_TRY(name_arcs(finder, job, arcs));
    const int64_t count =
        from_points ? choose_for_points(job, arcs, taker, choices) : choose_for_arcs(job, taker, choices);
    if (!from_points && count < job->request_count)
        iso_warn(finder->context,
                 "An arc runs through cells of a lower dimension than the rest of the mesh, and has "
                 "no contour there. Extract those cells to contour them by themselves.");
    return iso_gather(&finder->gathering, &job->sheet, job->level, choices, count, finder->context);
}

/* Requests that follow each other at one level share a search. */
static int start_batch(const iso_requests *requests, int64_t *next, search batch[SEARCHES_PER_BATCH])
{
    int count = 0;
    for (; *next < requests->count; ++*next) {
        const iso_request *request = &requests->items[*next];
        if (count == 0 || batch[count - 1].level != request->level) {
            if (count == SEARCHES_PER_BATCH)
                break;
            batch[count++] = (search){.level = request->level, .requests = request};
        }
        batch[count - 1].request_count++;
    }
    return count;
}

static iso_status run_batch(iso_finder *finder, search *batch, int count)
{
    iso_context *context = finder->context;
    const iso_stage whole = iso_current_stage(context);
#pragma omp parallel for schedule(dynamic) num_threads(iso_threads(context)) if (count > 1)
    for (int i = 0; i < count; i++)
        batch[i].status = follow_requests(finder, &batch[i]);
    iso_status status = ISO_OK;
    for (int i = 0; i < count; i++) {
        iso_arena arena = {.context = context};
        iso_enter_stage(context, whole, (double)i / count, (i + 1.0) / count);
        if (status == ISO_OK)
            status = batch[i].status == ISO_OK ? gather_requests(finder, &batch[i], &arena) : batch[i].status;
        iso_arena_free(&arena);
        free_search(&batch[i]);
    }
    return status == ISO_OK ? iso_progress(context, 1) : status;
}

iso_status iso_find_requests(iso_finder *finder, const iso_requests *requests)
{
    const iso_stage whole = iso_current_stage(finder->context);
    for (int64_t next = 0; next < requests->count;) {
        search batch[SEARCHES_PER_BATCH];
        const double total = (double)requests->count, done = (double)next / total;
        const int count = start_batch(requests, &next, batch);
        iso_enter_stage(finder->context, whole, done, (double)next / total);
        ISO_TRY(run_batch(finder, batch, count));
    }
    return ISO_OK;
}
