#include "contour/gather.h"
#include "contour/measure.h"
#include "contour/place.h"
#include "distributed/searches.h"
#include "distributed/wishes.h"

enum { MOST_SINGLE_SEARCHES = 64, FACETS_PER_CELL = 128 };

typedef struct extraction {
    iso_team *team;
    const iso_contour_block *block;
    const iso_contour_options *options;
    const iso_cutter *cutter;
    iso_requests requests;
    iso_list searches, rows;
    iso_list outputs; /* the verdict for each row of the gathering */
    iso_gathering gathering;
    iso_block_contours *result;
} extraction;

void iso_block_contours_free(iso_block_contours *result)
{
    iso_contours_free(result->parts);
    free(result->contour_ids);
    free(result->point_ids);
    free(result->cell_ids);
    free(result->rows);
    *result = (iso_block_contours){0};
}

static void end_search(iso_search *search)
{
    iso_free_seeds(&search->seeds);
    iso_free_seeds(&search->names);
    iso_free_sheet(&search->sheet);
    free(search->part_of);
}

static iso_status list_searches(extraction *work)
{
    for (int32_t i = 0; i < work->requests.count; i++) {
        const iso_search search = {.level = work->requests.items[i].level, .first_request = i};
        if (i == 0 || search.level != work->requests.items[i - 1].level)
            ISO_TRY(iso_append(&work->searches, &search, sizeof search, work->team->context));
        ((iso_search *)work->searches.items)[work->searches.count - 1].request_count++;
    }
    return ISO_OK;
}

static iso_status seed_from_points(const iso_batch *batch, iso_search *search)
{
    for (int32_t i = search->first_request; i < search->first_request + search->request_count; i++) {
        uint64_t key;
        if (iso_edge_in_block(batch->cutter, (int64_t)batch->requests[i].edge, search->level, &key))
            ISO_TRY(iso_add_seed(&search->seeds, key, i, batch->team->context));
    }
    return ISO_OK;
}

/* Parts of one contour become one piece, so that their facets keep the order of a sweep. */
static iso_status gather_search(extraction *work, const iso_batch *batch, iso_search *search,
                                const iso_verdict *verdicts, int64_t count, iso_choice *choices)
{
    const iso_part *parts = batch->parts.items;
    iso_sheet *sheet = &search->sheet;
    int32_t *joined = search->part_of;
    int64_t chosen = 0;
    for (int32_t piece = 0; piece < sheet->piece_count; piece++)
        joined[piece] = piece;
    for (int64_t i = 0; i < count; i++) {
        const int32_t piece = parts[verdicts[i].part].piece;
        if (i == 0 || verdicts[i].contour != verdicts[i - 1].contour) {
            choices[chosen++] = (iso_choice){piece, verdicts[i].arc};
            ISO_TRY(iso_append(&work->outputs, &verdicts[i], sizeof *verdicts, work->team->context));
        } else if (joined[piece] == piece) {
            joined[piece] = choices[chosen - 1].piece;
            sheet->pieces[joined[piece]].point_count += sheet->pieces[piece].point_count;
            sheet->pieces[joined[piece]].facet_count += sheet->pieces[piece].facet_count;
        }
    }
    for (int32_t point = 0; point < sheet->point_count && chosen < count; point++)
        sheet->piece_of[point] = joined[sheet->piece_of[point]];
    return iso_gather(&work->gathering, sheet, search->level, choices, chosen, work->team->context);
}

static iso_status gather_batch(extraction *work, const iso_batch *batch, const iso_list *list)
{
    const iso_verdict *verdicts = list->items;
    const iso_part *parts = batch->parts.items;
    iso_choice *choices = iso_alloc(work->team->context, list->count, sizeof *choices);
    iso_status status = choices ? ISO_OK : ISO_OUT_OF_MEMORY;
    for (int64_t first = 0, end = 0; first < list->count && status == ISO_OK; first = end) {
        const int32_t search = parts[verdicts[first].part].search;
        while (end < list->count && parts[verdicts[end].part].search == search)
            end++;
        status = gather_search(work, batch, &batch->searches[search], verdicts + first, end - first, choices);
    }
    free(choices);
    return status;
}

static iso_status run_batch(extraction *work, iso_batch *batch, iso_list *verdicts)
{
    if (batch->cutter && work->block->guide)
        ISO_TRY(iso_seed_from_guide(batch));
    for (int32_t i = 0; batch->cutter && batch->mode == ISO_SEED_POINTS && i < batch->count; i++)
        ISO_TRY(seed_from_points(batch, &batch->searches[i]));
    ISO_TRY(iso_follow_across_blocks(batch));
    ISO_TRY(iso_number_contours(batch, &work->rows, verdicts));
    return gather_batch(work, batch, verdicts);
}

/* A few searches may be large, and take turns. Very many arcs go at once, to spare the ranks' meetings. */
static iso_status run_searches(extraction *work)
{
    const iso_seed_mode mode = work->options->mode;
    const int32_t count = (int32_t)work->searches.count;
    const int32_t size =
        count > MOST_SINGLE_SEARCHES && (mode == ISO_SEED_ARCS || mode == ISO_SEED_LEAVES) ? count : 1;
    const iso_stage whole = iso_current_stage(work->team->context);
    iso_status status = ISO_OK;
    for (int32_t first = 0; first < count && status == ISO_OK; first += size) {
        iso_batch batch = {work->team,
                           work->block,
                           work->cutter,
                           mode,
                           work->requests.items,
                           (iso_search *)work->searches.items + first,
                           size,
                           {0},
                           {0}};
        iso_list verdicts = {0};
        iso_enter_stage(work->team->context, whole, (double)first / count, (double)(first + size) / count);
        status = run_batch(work, &batch, &verdicts);
        for (int32_t i = 0; i < size; i++)
            end_search(&batch.searches[i]);
        free(batch.parts.items);
        free(batch.links.items);
        free(verdicts.items);
    }
    return status;
}

static int64_t cell_of_facet(const extraction *work, int64_t facet)
{
    const iso_contours *parts = work->result->parts;
    int64_t least[3] = {INT64_MAX, INT64_MAX, INT64_MAX};
    for (int i = 0; i < parts->cell_size; i++) {
        const iso_whole_edge edge = iso_edge_in_whole(
            work->cutter, work->gathering.edges[parts->cells[facet * parts->cell_size + i]]);
        for (int axis = 0; axis < 3; axis++)
            least[axis] = edge.corner[axis] < least[axis] ? edge.corner[axis] : least[axis];
    }
    const int64_t *size = work->cutter->whole.end;
    return least[0] + (size[0] + 2) * (least[1] + (size[1] + 2) * least[2]);
}

/* One process orders points by contour and edge, and facets by contour and cell. */
static iso_status give_global_ids(extraction *work, int32_t contour_count)
{
    iso_block_contours *result = work->result;
    const iso_contours *parts = result->parts;
    const double limit =
        iso_edge_limit(work->cutter) * (work->cutter->space.on_lattice ? FACETS_PER_CELL : 1);
    if (limit * contour_count >= 0x1p63)
        return ISO_OK;
    result->point_ids = iso_alloc(work->team->context, parts->point_count, sizeof *result->point_ids);
    result->cell_ids = iso_alloc(work->team->context, parts->cell_count, sizeof *result->cell_ids);
    if (!result->point_ids || !result->cell_ids)
        return ISO_OUT_OF_MEMORY;
#pragma omp parallel for schedule(dynamic) num_threads(iso_threads(work->team->context))
    for (int32_t i = 0; i < parts->contour_count; i++) {
        const iso_contour *row = &parts->contours[i];
        const int64_t base = result->contour_ids[i] * (int64_t)limit;
        for (int32_t point = row->first_point; point < row->first_point + row->point_count; point++)
            result->point_ids[point] =
                base + iso_edge_in_whole(work->cutter, work->gathering.edges[point]).number;
        for (int64_t facet = row->first_cell, next = base; facet < row->first_cell + row->cell_count;
             facet++) {
            const int64_t first_of_cell = base + cell_of_facet(work, facet) * FACETS_PER_CELL;
            next = first_of_cell > next ? first_of_cell : next;
            result->cell_ids[facet] = next++;
        }
    }
    return ISO_OK;
}

typedef struct measure {
    iso_sums sums;
    int64_t contour;
} measure;

static iso_status finish_parts(extraction *work, int32_t contour_count, measure *measures)
{
    iso_block_contours *result = work->result;
    const iso_verdict *outputs = work->outputs.items;
    ISO_TRY(iso_place_points(&work->cutter->space, work->gathering.edges, work->options, work->team->context,
                             result->parts));
    result->contour_ids = iso_alloc(work->team->context, work->outputs.count, sizeof *result->contour_ids);
    if (!result->contour_ids)
        return ISO_OUT_OF_MEMORY;
#pragma omp parallel for schedule(dynamic) num_threads(iso_threads(work->team->context))
    for (int64_t i = 0; i < work->outputs.count; i++) {
        const iso_contour *row = &result->parts->contours[i];
        const iso_vec3 reference = iso_near_edge(work->cutter, outputs[i].first_edge);
        result->contour_ids[i] = outputs[i].contour;
        measures[i] = (measure){iso_sum_cells(result->parts, row->first_cell, row->cell_count, reference),
                                outputs[i].contour};
    }
    return give_global_ids(work, contour_count);
}

static void finish_rows(const extraction *work, const measure *measures, int64_t count, iso_sums *totals)
{
    for (int64_t i = 0; i < count; i++) {
        iso_sums *total = &totals[measures[i].contour];
        total->area += measures[i].sums.area;
        total->volume += measures[i].sums.volume;
        total->swept = iso_add(total->swept, measures[i].sums.swept);
    }
    for (int64_t row = 0; row < work->rows.count; row++)
        iso_finish_row(work->result->parts->cell_size, totals[row], (iso_contour *)work->rows.items + row);
}

static iso_status finish(extraction *work, iso_arena *arena)
{
    iso_team *team = work->team;
    int32_t contour_count = (int32_t)work->rows.count;
    ISO_TRY(iso_team_broadcast(team, &contour_count, sizeof contour_count));
    measure *measures = iso_arena_alloc(arena, work->outputs.count, sizeof *measures);
    iso_sums *totals = iso_arena_zeroed(arena, work->rows.count, sizeof *totals);
    int64_t *starts = iso_arena_alloc(arena, team->size + 1, sizeof *starts);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    if (work->cutter)
        ISO_TRY(finish_parts(work, contour_count, measures));
    void *joined;
    ISO_TRY(
        iso_team_collect(team, measures, work->outputs.count * (int64_t)sizeof *measures, &joined, starts));
    if (joined)
        finish_rows(work, joined, starts[team->size] / (int64_t)sizeof *measures, totals);
    free(joined);
    return ISO_OK;
}

static iso_status start_cutting(extraction *work, iso_arena *arena)
{
    const iso_block_guide *guide = work->block->guide;
    iso_cutter *cutter = iso_arena_alloc(arena, 1, sizeof *cutter);
    iso_contours *parts = work->result->parts = iso_alloc_zeroed(arena->context, 1, sizeof *parts);
    if (!cutter || !parts)
        return ISO_OUT_OF_MEMORY;
    ISO_TRY(iso_cutter_init(cutter, work->block, guide ? guide->tree.interpolant : work->options->interpolant,
                            guide ? guide->tree.boundary : work->options->boundary, arena->context));
    parts->cell_size = cutter->space.facet_size;
    work->cutter = cutter;
    work->gathering = (iso_gathering){.result = parts, .mirrored = cutter->space.mirrored};
    return ISO_OK;
}

static iso_status extract(extraction *work, iso_stage whole, iso_arena *arena)
{
    ISO_TRY(iso_check_contour_options(work->options, work->block->guide != NULL, arena->context));
    if (iso_box_count(&work->block->partition->block) > 0)
        ISO_TRY(start_cutting(work, arena));
    iso_enter_stage(arena->context, whole, 0, 0);
    ISO_TRY(iso_share_requests(work->team, work->block, work->cutter, work->options, &work->requests));
    ISO_TRY(list_searches(work));
    iso_enter_stage(arena->context, whole, 0, 0.6);
    ISO_TRY(run_searches(work));
    iso_enter_stage(arena->context, whole, 0.6, 1);
    return finish(work, arena);
}

iso_status iso_block_contours_extract(iso_team *team, const iso_contour_block *block,
                                      const iso_contour_options *options, iso_block_contours *result)
{
    *result = (iso_block_contours){0};
    extraction work = {.team = team, .block = block, .options = options, .result = result};
    iso_arena arena = {.context = team->context};
    const iso_stage whole = iso_current_stage(team->context);
    const iso_status status = extract(&work, whole, &arena);
    iso_enter_stage(team->context, whole, 0, 1);
    result->rows = work.rows.items;
    result->row_count = (int32_t)work.rows.count;
    free(work.requests.items);
    free(work.searches.items);
    free(work.outputs.items);
    free(work.gathering.edges);
    iso_arena_free(&arena);
    return status;
}
