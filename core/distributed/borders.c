/* Neighbours tell each other where their contours cross the faces that they share. A crossing that is news
 * becomes a seed. Behind a tree nearly all parts have seeds of their own, so one or two rounds do. */
#include "distributed/searches.h"

enum { LEAST_POINT_LIMIT = 1 << 11, SAMPLES_PER_POINT = 256 };

typedef struct crossing {
    int64_t edge;
    int32_t search, part;
} crossing;

/* A crossing that a lower rank has too. */
typedef struct match {
    iso_link link;
    int64_t edge;
} match;

typedef struct follower {
    iso_batch *batch;
    iso_arena arena;
    int count; /* of neighbours */
    int *ranks;
    iso_box *boxes;
    iso_list *crossings; /* for each */
    iso_parcel *parcels;
    iso_list matches;
} follower;

static iso_status find_neighbors(follower *work)
{
    const iso_team *team = work->batch->team;
    const iso_partition *partition = work->batch->block->partition;
    work->ranks = iso_arena_alloc(&work->arena, team->size, sizeof *work->ranks);
    work->boxes = iso_arena_alloc(&work->arena, team->size, sizeof *work->boxes);
    work->crossings = iso_arena_zeroed(&work->arena, team->size, sizeof *work->crossings);
    work->parcels = iso_arena_alloc(&work->arena, team->size, sizeof *work->parcels);
    if (work->arena.failed)
        return ISO_OUT_OF_MEMORY;
    for (int rank = 0; rank < team->size; rank++)
        if (rank != team->rank && iso_box_meets(&partition->block, &partition->blocks[rank])) {
            work->boxes[work->count] = iso_along_complex(work->batch->cutter, &partition->blocks[rank]);
            work->ranks[work->count++] = rank;
        }
    return ISO_OK;
}

static bool wants_everything(const iso_batch *batch)
{
    return batch->mode == ISO_SEED_LEVEL && !batch->block->guide;
}

/* Many searches at once never sweep, since they could not all keep a whole level set. */
static iso_status cut(const iso_batch *batch, iso_search *search)
{
    iso_context *context = batch->team->context;
    const iso_space *space = &batch->cutter->space;
    if (search->up_to_date || search->swept)
        return ISO_OK;
    const int64_t limit =
        batch->count > 1 ? INT64_MAX : LEAST_POINT_LIMIT + space->complex.sample_count / SAMPLES_PER_POINT;
    bool finished = false;
    iso_free_sheet(&search->sheet);
    if (!wants_everything(batch))
        ISO_TRY(iso_follow(space, search->level, search->seeds.edges, search->seeds.count, limit, context,
                           &search->sheet, &finished));
    search->swept = !finished;
    return finished ? ISO_OK : iso_sweep(space, search->level, context, &search->sheet);
}

static iso_part *part_at(const iso_batch *batch, const iso_search *search, uint64_t key)
{
    const int32_t piece = iso_piece_at(&search->sheet, key);
    return piece < 0 || search->part_of[piece] == ISO_NOT_ASKED
               ? NULL
               : (iso_part *)batch->parts.items + search->part_of[piece];
}

static void name_parts(const iso_batch *batch, const iso_search *search)
{
    const bool from_points = batch->mode == ISO_SEED_POINTS;
    const iso_seeds *arcs = from_points ? &search->names : &search->seeds;
    for (int64_t i = 0; i < arcs->count; i++) {
        iso_part *part = part_at(batch, search, arcs->edges[i]);
        if (part && arcs->owners[i] != ISO_NOT_ASKED)
            part->arc = arcs->owners[i];
    }
    for (int64_t i = search->seeds.count - 1; from_points && i >= 0; i--) {
        iso_part *part = part_at(batch, search, search->seeds.edges[i]);
        if (part && search->seeds.owners[i] != ISO_NOT_ASKED)
            part->request = search->seeds.owners[i];
    }
}

static iso_status list_parts(iso_batch *batch, int32_t index)
{
    iso_search *search = &batch->searches[index];
    const iso_sheet *sheet = &search->sheet;
    free(search->part_of);
    search->part_of = iso_alloc_zeroed(batch->team->context, sheet->piece_count, sizeof *search->part_of);
    if (!search->part_of)
        return ISO_OUT_OF_MEMORY;
    for (int64_t i = 0; i < search->seeds.count; i++) {
        const int32_t piece = iso_piece_at(sheet, search->seeds.edges[i]);
        if (piece >= 0)
            search->part_of[piece] = true;
    }
    for (int32_t piece = 0; piece < sheet->piece_count; piece++) {
        const bool wanted = search->part_of[piece] || wants_everything(batch);
        const iso_part part = {INT64_MAX,
                               index,
                               piece,
                               ISO_NOT_ASKED,
                               ISO_NOT_ASKED,
                               sheet->pieces[piece].point_count,
                               sheet->pieces[piece].facet_count,
                               false};
        search->part_of[piece] = wanted ? (int32_t)batch->parts.count : ISO_NOT_ASKED;
        if (wanted)
            ISO_TRY(iso_append(&batch->parts, &part, sizeof part, batch->team->context));
    }
    name_parts(batch, search);
    search->up_to_date = true;
    return ISO_OK;
}

static bool is_deep_inside(const iso_cutter *cutter, const iso_whole_edge *edge)
{
    bool inside = true;
    for (int axis = 0; axis < cutter->space.complex.dimension; axis++)
        inside &= (edge->ends[0][axis] > cutter->block.first[axis]) &
                  (edge->ends[0][axis] < cutter->block.end[axis] - 1);
    return inside;
}

static iso_status list_crossings(follower *work, int32_t index)
{
    const iso_batch *batch = work->batch;
    const iso_search *search = &batch->searches[index];
    for (int32_t point = 0; point < search->sheet.point_count; point++) {
        const int32_t id = search->part_of[search->sheet.piece_of[point]];
        if (id == ISO_NOT_ASKED)
            continue;
        const iso_whole_edge edge = iso_edge_in_whole(batch->cutter, search->sheet.edges[point]);
        iso_part *part = (iso_part *)batch->parts.items + id;
        part->first_edge = edge.number < part->first_edge ? edge.number : part->first_edge;
        part->open |= edge.on_boundary && !batch->cutter->space.closed;
        for (int i = is_deep_inside(batch->cutter, &edge) ? work->count : 0; i < work->count; i++)
            if (iso_box_has(&work->boxes[i], edge.ends[0]) && iso_box_has(&work->boxes[i], edge.ends[1]))
                ISO_TRY(iso_append(&work->crossings[i], &(crossing){edge.number, index, id}, sizeof(crossing),
                                   batch->team->context));
    }
    return ISO_OK;
}

static iso_status cut_block(follower *work)
{
    iso_batch *batch = work->batch;
#pragma omp parallel for schedule(dynamic)                                                                   \
    num_threads(iso_threads(batch->team->context)) if (batch->count > 1)
    for (int32_t i = 0; i < batch->count; i++)
        batch->searches[i].status = cut(batch, &batch->searches[i]);
    batch->parts.count = work->matches.count = 0;
    for (int i = 0; i < work->count; i++)
        work->crossings[i].count = 0;
    for (int32_t i = 0; i < batch->count; i++) {
        ISO_TRY(batch->searches[i].status);
        ISO_TRY(list_parts(batch, i));
        ISO_TRY(list_crossings(work, i));
    }
    return iso_progress(batch->team->context, 0);
}

static iso_status take_crossings(follower *work, const iso_parcel *parcel, int64_t *news)
{
    const iso_batch *batch = work->batch;
    const crossing *crossings = parcel->received;
    for (int64_t i = 0; i < parcel->received_bytes / (int64_t)sizeof *crossings; i++) {
        iso_search *search = &batch->searches[crossings[i].search];
        uint64_t key;
        if (!iso_edge_in_block(batch->cutter, crossings[i].edge, search->level, &key))
            continue;
        const iso_part *part = part_at(batch, search, key);
        if (!part) {
            ++*news;
            search->up_to_date = false;
            ISO_TRY(iso_add_seed(&search->seeds, key, ISO_NOT_ASKED, batch->team->context));
        } else if (parcel->rank < batch->team->rank) {
            const match found = {
                {(int32_t)(part - (iso_part *)batch->parts.items), parcel->rank, crossings[i].part},
                crossings[i].edge};
            ISO_TRY(iso_append(&work->matches, &found, sizeof found, batch->team->context));
        }
    }
    return ISO_OK;
}

static iso_status swap_crossings(follower *work, int64_t *news)
{
    iso_team *team = work->batch->team;
    for (int i = 0; i < work->count; i++)
        work->parcels[i] = (iso_parcel){.rank = work->ranks[i],
                                        .sent = work->crossings[i].items,
                                        .sent_bytes = work->crossings[i].count * (int64_t)sizeof(crossing)};
    iso_status status = iso_team_exchange(team, work->parcels, work->count);
    for (int i = 0; i < work->count; i++) {
        if (status == ISO_OK)
            status = take_crossings(work, &work->parcels[i], news);
        free(work->parcels[i].received);
    }
    return status == ISO_OK ? iso_team_fold(team, iso_everyone(team), news, 1, sizeof *news, iso_fold_sums)
                            : status;
}

static int by_point(const void *first, const void *second)
{
    const match *a = first, *b = second;
    return a->link.part != b->link.part ? a->link.part - b->link.part
                                        : (a->edge > b->edge) - (a->edge < b->edge);
}

static int by_link(const void *first, const void *second)
{
    return memcmp(&((const match *)first)->link, &((const match *)second)->link, sizeof(iso_link));
}

static iso_status list_links(follower *work)
{
    iso_batch *batch = work->batch;
    match *matches = work->matches.items;
    if (work->matches.count == 0)
        return ISO_OK;
    qsort(matches, (size_t)work->matches.count, sizeof *matches, by_point);
    for (int64_t i = 0; i < work->matches.count; i++)
        ((iso_part *)batch->parts.items)[matches[i].link.part].point_count -=
            i == 0 || by_point(&matches[i - 1], &matches[i]);
    qsort(matches, (size_t)work->matches.count, sizeof *matches, by_link);
    for (int64_t i = 0; i < work->matches.count; i++)
        if (i == 0 || by_link(&matches[i - 1], &matches[i]) != 0)
            ISO_TRY(iso_append(&batch->links, &matches[i].link, sizeof(iso_link), batch->team->context));
    return ISO_OK;
}

static iso_status follow(follower *work)
{
    ISO_TRY(find_neighbors(work));
    for (int64_t news = 1; news > 0;) {
        if (work->batch->cutter)
            ISO_TRY(cut_block(work));
        news = 0;
        ISO_TRY(swap_crossings(work, &news));
    }
    return list_links(work);
}

iso_status iso_follow_across_blocks(iso_batch *batch)
{
    follower work = {.batch = batch, .arena = {.context = batch->team->context}};
    const iso_status status = follow(&work);
    for (int i = 0; i < work.count; i++)
        free(work.crossings[i].items);
    free(work.matches.items);
    iso_arena_free(&work.arena);
    return status;
}
