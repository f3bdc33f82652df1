/* Rank 0 joins the blocks' parts into contours, and numbers these as one process would. */
#include "base/sets.h"
#include "distributed/searches.h"

enum { NONE = -1 };

typedef struct contour {
    iso_part sum; /* `piece` is its first part, and `request` what tells it from others of its search */
    int64_t point_count, facet_count;
} contour;

typedef struct census {
    const iso_batch *batch;
    iso_arena arena;
    int64_t *part_starts, *link_starts, *verdict_starts; /* in bytes, by rank */
    iso_part *parts;
    iso_link *links;
    int32_t part_count, contour_count;
    int32_t *next_part; /* of the same contour */
    int *rank_of;
    contour *contours;
    iso_list *verdicts; /* per rank */
    iso_verdict *joined;
} census;

static int32_t first_part(const census *work, int rank)
{
    return (int32_t)(work->part_starts[rank] / (int64_t)sizeof(iso_part));
}

static void add_part(contour *whole, const iso_part *part)
{
    iso_part *sum = &whole->sum;
    sum->first_edge = part->first_edge < sum->first_edge ? part->first_edge : sum->first_edge;
    sum->arc = part->arc > sum->arc ? part->arc : sum->arc;
    sum->request = (uint32_t)part->request < (uint32_t)sum->request ? part->request : sum->request;
    sum->open |= part->open;
    whole->point_count += part->point_count;
    whole->facet_count += part->facet_count;
}

static void join_parts(census *work, int32_t *sets)
{
    iso_sets_reset(sets, work->part_count);
    const iso_link *link = work->links;
    for (int rank = 0; rank < work->batch->team->size; rank++) {
        for (int32_t part = first_part(work, rank); part < first_part(work, rank + 1); part++)
            work->rank_of[part] = rank;
        for (; link < work->links + work->link_starts[rank + 1] / (int64_t)sizeof *link; link++)
            iso_sets_join(sets, first_part(work, rank) + link->part,
                          first_part(work, link->rank) + link->other_part);
    }
    for (int32_t part = 0; part < work->part_count; part++) {
        const int32_t root = iso_sets_find(sets, part);
        work->next_part[part] = root == part ? NONE : work->next_part[root];
        if (root != part)
            work->next_part[root] = part;
    }
    for (int32_t root = 0; root < work->part_count; root++) {
        if (sets[root] != root)
            continue;
        contour *whole = &work->contours[work->contour_count++];
        *whole = (contour){.sum = work->parts[root]};
        whole->sum.piece = root;
        for (int32_t part = root; part != NONE; part = work->next_part[part])
            add_part(whole, &work->parts[part]);
        if (work->batch->mode == ISO_SEED_ARCS || work->batch->mode == ISO_SEED_LEAVES)
            whole->sum.request = whole->sum.arc;
    }
}

static int in_order(const void *first, const void *second)
{
    const iso_part *a = first, *b = second;
    if (a->search != b->search || a->request != b->request)
        return a->search != b->search ? a->search - b->search : a->request - b->request;
    return (a->first_edge > b->first_edge) - (a->first_edge < b->first_edge);
}

static iso_status announce(const census *work, const contour *whole, iso_list *rows)
{
    iso_context *context = work->arena.context;
    if (whole->facet_count > INT32_MAX || whole->point_count > INT32_MAX || rows->count == INT32_MAX)
        return iso_fail(
            context, ISO_TOO_LARGE,
            "There are more than 2^31 - 1 contours, or triangles in one. Raise Stride, or smooth the input.");
    for (int32_t part = whole->sum.piece; part != NONE; part = work->next_part[part]) {
        const int rank = work->rank_of[part];
        const iso_verdict verdict = {whole->sum.first_edge, part - first_part(work, rank),
                                     (int32_t)rows->count, whole->sum.arc};
        ISO_TRY(iso_append(&work->verdicts[rank], &verdict, sizeof verdict, context));
    }
    const iso_contour row = {.isovalue = work->batch->searches[whole->sum.search].level,
                             .arc = whole->sum.arc,
                             .point_count = (int32_t)whole->point_count,
                             .cell_count = (int32_t)whole->facet_count,
                             .closed = !whole->sum.open};
    return iso_append(rows, &row, sizeof row, context);
}

static iso_status announce_arc(const census *work, int32_t search, int32_t arc, iso_list *rows)
{
    const iso_part before = {.first_edge = -1, .search = search, .request = arc};
    int32_t first = 0;
    for (int32_t end = work->contour_count; first < end;) {
        const int32_t middle = first + (end - first) / 2;
        if (in_order(&work->contours[middle], &before) < 0)
            first = middle + 1;
        else
            end = middle;
    }
    for (const contour *whole = work->contours + first;
         whole < work->contours + work->contour_count && whole->sum.search == search &&
         whole->sum.request == arc;
         whole++)
        ISO_TRY(announce(work, whole, rows));
    return ISO_OK;
}

static iso_status announce_all(const census *work, iso_list *rows)
{
    const iso_batch *batch = work->batch;
    if (batch->mode == ISO_SEED_LEVEL || batch->mode == ISO_SEED_POINTS) {
        for (int32_t i = 0; i < work->contour_count; i++)
            ISO_TRY(announce(work, &work->contours[i], rows));
        return ISO_OK;
    }
    for (int32_t search = 0; search < batch->count; search++)
        for (int32_t i = 0; i < batch->searches[search].request_count; i++)
            ISO_TRY(announce_arc(work, search, batch->requests[batch->searches[search].first_request + i].arc,
                                 rows));
    return ISO_OK;
}

static iso_status decide(census *work, iso_list *rows)
{
    const int size = work->batch->team->size;
    if (work->part_starts[size] / (int64_t)sizeof(iso_part) > INT32_MAX)
        return iso_fail(work->arena.context, ISO_TOO_LARGE,
                        "There are more than 2^31 - 1 contours. Raise Stride, or smooth the input.");
    work->part_count = first_part(work, size);
    int32_t *sets = iso_arena_alloc(&work->arena, work->part_count, sizeof *sets);
    work->next_part = iso_arena_alloc(&work->arena, work->part_count, sizeof *work->next_part);
    work->rank_of = iso_arena_alloc(&work->arena, work->part_count, sizeof *work->rank_of);
    work->contours = iso_arena_alloc(&work->arena, work->part_count, sizeof *work->contours);
    if (work->arena.failed)
        return ISO_OUT_OF_MEMORY;
    join_parts(work, sets);
    qsort(work->contours, (size_t)work->contour_count, sizeof *work->contours, in_order);
    ISO_TRY(announce_all(work, rows));
    for (int rank = 0; rank < size; rank++)
        work->verdict_starts[rank + 1] =
            work->verdict_starts[rank] + work->verdicts[rank].count * (int64_t)sizeof(iso_verdict);
    work->joined = iso_arena_alloc(&work->arena, work->verdict_starts[size], 1);
    for (int rank = 0; rank < size && work->joined; rank++)
        if (work->verdicts[rank].count > 0)
            memcpy((char *)work->joined + work->verdict_starts[rank], work->verdicts[rank].items,
                   (size_t)work->verdicts[rank].count * sizeof(iso_verdict));
    return work->joined ? ISO_OK : ISO_OUT_OF_MEMORY;
}

static iso_status take_census(census *work, iso_list *rows, iso_list *mine)
{
    const iso_batch *batch = work->batch;
    iso_team *team = batch->team;
    int64_t *starts = iso_arena_zeroed(&work->arena, 3 * ((int64_t)team->size + 1), sizeof *starts);
    work->verdicts = iso_arena_zeroed(&work->arena, team->size, sizeof *work->verdicts);
    if (work->arena.failed)
        return ISO_OUT_OF_MEMORY;
    work->part_starts = starts;
    work->link_starts = work->part_starts + team->size + 1;
    work->verdict_starts = work->link_starts + team->size + 1;
    void *joined;
    ISO_TRY(iso_team_collect(team, batch->parts.items, batch->parts.count * (int64_t)sizeof(iso_part),
                             &joined, work->part_starts));
    work->parts = joined;
    ISO_TRY(iso_team_collect(team, batch->links.items, batch->links.count * (int64_t)sizeof(iso_link),
                             &joined, work->link_starts));
    work->links = joined;
    if (team->rank == 0)
        ISO_TRY(decide(work, rows));
    ISO_TRY(iso_team_broadcast(team, work->verdict_starts, ((size_t)team->size + 1) * sizeof *starts));
    const int64_t count = (work->verdict_starts[team->rank + 1] - work->verdict_starts[team->rank]) /
                          (int64_t)sizeof(iso_verdict);
    *mine = (iso_list){iso_alloc(team->context, count, sizeof(iso_verdict)), count, count};
    return mine->items ? iso_team_deal(team, work->joined, work->verdict_starts, mine->items)
                       : ISO_OUT_OF_MEMORY;
}

iso_status iso_number_contours(const iso_batch *batch, iso_list *rows, iso_list *verdicts)
{
    census work = {.batch = batch, .arena = {.context = batch->team->context}};
    const iso_status status = take_census(&work, rows, verdicts);
    for (int rank = 0; work.verdicts && rank < batch->team->size; rank++)
        free(work.verdicts[rank].items);
    free(work.parts);
    free(work.links);
    iso_arena_free(&work.arena);
    return status;
}
