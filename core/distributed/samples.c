/* The passes over a block's samples: one per round for the sums, and one for the segmentation. */
#include "distributed/spots.h"
#include "tree/tally.h"

#include <omp.h>

enum { RECENT = 256, CHUNK = 1 << 15 };

/* An arc of the block that several labels of the merged tree share. What lies beyond its ends is pruned. */
typedef struct stretch {
    iso_ordinal low, high;
    uint32_t low_label, high_label;
    int32_t low_rank, high_rank;
} stretch;

typedef struct router {
    const iso_tracker *tracker;
    const iso_merged_tree *merged;
    iso_arena arena;
    int32_t
        *routes; /* per label of the block: an answer for all its samples, or the complement of a stretch */
    stretch *stretches;
    int64_t count, capacity;
} router;

/* The arc that a stretch's last sample lay on: its neighbour mostly does too. */
typedef struct recent_arc {
    iso_ordinal low, high;
    int32_t route;
    uint32_t label;
} recent_arc;

static iso_status add_stretch(router *work, uint32_t label, const iso_spot *low, const iso_spot *high)
{
    ISO_TRY(iso_reserve(work->arena.context, &work->stretches, &work->capacity, work->count + 1,
                        sizeof *work->stretches));
    work->stretches[work->count] =
        (stretch){low->at, high->at, low->label, high->label, low->rank, high->rank};
    work->routes[label] = ~(int32_t)work->count++;
    return ISO_OK;
}

static uint32_t search_label(const router *work, int32_t route, iso_ordinal at, recent_arc *recent)
{
    const stretch *arc = &work->stretches[~route];
    const iso_tree *tree = work->merged->tree;
    if (!iso_precedes(arc->low, at))
        return arc->low_label;
    if (!iso_precedes(at, arc->high))
        return arc->high_label;
    int32_t rank = arc->low_rank;
    for (int32_t size = arc->high_rank - rank; size > 0;) {
        const int32_t half = size / 2;
        const bool below = iso_precedes(iso_node_ordinal(tree, rank + half), at);
        rank = below ? rank + half + 1 : rank;
        size = below ? size - half - 1 : half;
    }
    const uint32_t label = iso_label_at(work->merged, arc->low_label, arc->high_label, rank, at.vertex);
    const iso_ordinal low = iso_node_ordinal(tree, iso_label_low(tree, label));
    const iso_ordinal high = iso_node_ordinal(tree, iso_label_high(tree, label));
    *recent = (recent_arc){iso_precedes(low, arc->low) ? arc->low : low,
                           iso_precedes(high, arc->high) ? high : arc->high, route, label};
    return label;
}

ISO_INLINE bool is_recent(const recent_arc *recent, int32_t route, iso_ordinal at)
{
    return (recent->route == route) & iso_precedes(recent->low, at) & iso_precedes(at, recent->high);
}

/* Consecutive samples of one row of the block. */
typedef struct row {
    int64_t first, count; /* in the block */
    int64_t id;           /* the first one's, in the whole */
    int64_t sample[3];
} row;

ISO_INLINE iso_ordinal ordinal_in_row(const iso_tracker *tracker, const row *samples, int64_t i)
{
    return iso_sample_ordinal(tracker->tree, &tracker->values, samples->first + i, samples->id + i);
}

typedef void (*row_task)(const router *work, const row *samples, recent_arc *recent, void *own);

/* `owns` has `size` bytes for each thread. */
static iso_status for_rows(const router *work, row_task task, void *owns, size_t size)
{
    const iso_partition *partition = work->tracker->partition;
    iso_context *context = work->arena.context;
    const int64_t width = iso_box_size(&partition->block, 0);
    if (width == 0)
        return ISO_OK;
    const int64_t rows = iso_box_count(&partition->block) / width;
    const int64_t batch = CHUNK / width + 1;
#pragma omp parallel num_threads(iso_threads(context))
    {
        recent_arc recent[RECENT] = {0};
#pragma omp for schedule(dynamic)
        for (int64_t first = 0; first < rows; first += batch) {
            if (iso_progress(context, (double)first / (double)rows) != ISO_OK)
                continue;
            for (int64_t number = first; number < first + batch && number < rows; number++) {
                row samples = {.first = number * width, .count = width};
                iso_box_sample(&partition->block, samples.first, samples.sample);
                samples.id =
                    iso_box_index(&partition->whole, samples.sample[0], samples.sample[1], samples.sample[2]);
                task(work, &samples, recent, (char *)owns + (size_t)omp_get_thread_num() * size);
            }
        }
    }
    return iso_progress(context, 1);
}

static void weigh_row(const router *work, const row *samples, recent_arc *recent, void *tally)
{
    const iso_tracker *tracker = work->tracker;
    const iso_box *block = &tracker->partition->block,
                  owned = iso_box_owned(block, &tracker->partition->whole);
    const int64_t end_weight = iso_weight_in(block, samples->sample);
    const int64_t owned_count = iso_box_has(&owned, samples->sample) ? iso_box_size(&owned, 0) : 0;
    const uint32_t *labels = tracker->tree->labels + samples->first;
    for (int64_t i = 0; i < samples->count; i++) {
        const int32_t route = work->routes[labels[i]];
        if (route >= 0)
            continue;
        const iso_ordinal at = ordinal_in_row(tracker, samples, i);
        recent_arc *last = &recent[(uint32_t)route % RECENT];
        uint32_t label = last->label;
        if (!is_recent(last, route, at)) {
            /* Pruned samples are part of a load by now. */
            if (iso_precedes(at, work->stretches[~route].low) ||
                iso_precedes(work->stretches[~route].high, at))
                continue;
            label = search_label(work, route, at, last);
        }
        const iso_sums sums = iso_sums_at(tracker->tree, at.key,
                                          end_weight << (i > 0 && i + 1 < samples->count), i < owned_count);
        iso_tally_add(tally, (int32_t)label, (int32_t)sums.samples, sums.weight, sums.moment);
    }
}

static iso_status weigh_stretches(router *work)
{
    const iso_tree *tree = work->merged->tree;
    const int threads = iso_threads(work->arena.context);
    iso_sums *sums = iso_arena_zeroed(&work->arena, 2 * (int64_t)tree->node_count, sizeof *sums);
    iso_tally *tallies = iso_arena_zeroed(&work->arena, threads, sizeof *tallies);
    if (work->arena.failed)
        return ISO_OUT_OF_MEMORY;
    for (int thread = 0; thread < threads; thread++)
        tallies[thread].sums = sums;
    ISO_TRY(for_rows(work, weigh_row, tallies, sizeof *tallies));
    for (int thread = 0; thread < threads; thread++)
        iso_tally_finish(&tallies[thread]);
    for (int64_t label = 0; label < 2 * (int64_t)tree->node_count; label++)
        iso_add_sums(&tree->residues[label].sums, &sums[label]);
    return ISO_OK;
}

/* An arc that was pruned from both ends may still pass through the node that it was pruned into. */
static void weigh_anchor(const router *work, int32_t index)
{
    const iso_tracker *tracker = work->tracker;
    const iso_spot *spot = &tracker->spots[index];
    const iso_box *block = &tracker->partition->block,
                  owned = iso_box_owned(block, &tracker->partition->whole);
    int64_t sample[3];
    iso_box_sample(&tracker->partition->whole, spot->at.vertex / tracker->tree->sites, sample);
    if (!iso_vertex_is_sample(tracker->tree, spot->at.vertex) || !iso_box_has(block, sample))
        return;
    const uint32_t label = tracker->tree->labels[iso_box_index(block, sample[0], sample[1], sample[2])];
    if (label % 2 || tracker->of_node[iso_label_low(tracker->tree, label)] != index ||
        tracker->of_node[iso_label_high(tracker->tree, label)] != index)
        return;
    const iso_sums sums =
        iso_sums_at(tracker->tree, spot->at.key, iso_weight_in(block, sample), iso_box_has(&owned, sample));
    iso_add_sums(&work->merged->tree->residues[spot->label].sums, &sums);
}

static iso_status weigh_arc(router *work, const uint8_t *on_core, int32_t arc)
{
    const iso_tracker *tracker = work->tracker;
    const iso_tree *tree = work->merged->tree;
    const int32_t ends[2] = {tracker->of_node[iso_label_low(tracker->tree, iso_arc_label(arc))],
                             tracker->of_node[iso_label_high(tracker->tree, iso_arc_label(arc))]};
    const iso_spot *low = &tracker->spots[ends[0]], *high = &tracker->spots[ends[1]];
    if (low == high ||
        (iso_label_is_on_core(tree, on_core, low->label) && iso_label_is_on_core(tree, on_core, high->label)))
        return ISO_OK;
    if (ends[0] < tracker->own_count && ends[1] < tracker->own_count) {
        const uint32_t label = iso_label_after(work->merged, low, high);
        if (label == iso_label_before(work->merged, low, high))
            return iso_add_sums(&tree->residues[label].sums, &tracker->tree->arc_sums[arc]), ISO_OK;
    }
    return add_stretch(work, iso_arc_label(arc), low, high);
}

static iso_status weigh(router *work, const uint8_t *on_core)
{
    const iso_tracker *tracker = work->tracker;
    for (int32_t i = 0; i < tracker->count; i++) {
        const iso_spot *spot = &tracker->spots[i];
        if (spot->place.low == ISO_SPOT_PRUNED)
            continue;
        iso_add_residue(&work->merged->tree->residues[spot->label], &spot->load);
        work->merged->tree->residues[spot->label].weightless += spot->weightless && spot->label % 2 == 0;
        if (i >= tracker->own_count)
            weigh_anchor(work, i);
    }
    for (int32_t arc = 0; arc < tracker->tree->node_count; arc++)
        if (tracker->tree->arc_sums[arc].weight > 0)
            ISO_TRY(weigh_arc(work, on_core, arc));
    return work->count > 0 ? weigh_stretches(work) : ISO_OK;
}

static router start_routing(const iso_tracker *tracker, const iso_merged_tree *merged)
{
    router work = {.tracker = tracker, .merged = merged, .arena = {.context = tracker->context}};
    work.routes = iso_arena_zeroed(&work.arena, 2 * (int64_t)tracker->tree->node_count, sizeof *work.routes);
    return work;
}

static iso_status end_routing(router *work, iso_status status)
{
    free(work->stretches);
    iso_arena_free(&work->arena);
    return status;
}

iso_status iso_weigh_samples(const iso_tracker *tracker, const iso_merged_tree *merged,
                             const uint8_t *on_core)
{
    router work = start_routing(tracker, merged);
    return end_routing(&work, work.routes ? weigh(&work, on_core) : ISO_OUT_OF_MEMORY);
}

typedef struct segmenter {
    const int32_t *map;
    iso_simplified_tree *result;
} segmenter;

static void segment_row(const router *work, const row *samples, recent_arc *recent, void *own)
{
    const segmenter *job = own;
    const uint32_t *labels = work->tracker->tree->labels + samples->first;
    const int32_t *routes = work->routes, *arc_branches = job->result->arc_branches;
    int32_t *arcs = job->result->sample_arcs + samples->first,
            *branches = job->result->sample_branches + samples->first;
    for (int64_t i = 0; i < samples->count; i++) {
        int32_t arc = routes[labels[i]];
        if (arc < 0) {
            const iso_ordinal at = ordinal_in_row(work->tracker, samples, i);
            recent_arc *last = &recent[(uint32_t)arc % RECENT];
            arc = job->map[is_recent(last, arc, at) ? last->label : search_label(work, arc, at, last)];
        }
        arcs[i] = arc;
        branches[i] = arc_branches[arc];
    }
}

/* What belongs to one arc of the result is connected, so a path that starts and ends there stays there. */
static iso_status segment(router *work, segmenter *job)
{
    const iso_tracker *tracker = work->tracker;
    const iso_tree *tree = tracker->tree;
    for (int32_t node = 0; node < tree->node_count; node++) {
        work->routes[iso_node_label(node)] = job->map[iso_spot_of(tracker, node)->label];
        if (tree->arc_sums[node].weight == 0)
            continue;
        const uint32_t label = iso_arc_label(node);
        const iso_spot *low = iso_spot_of(tracker, iso_label_low(tree, label));
        const iso_spot *high = iso_spot_of(tracker, iso_label_high(tree, label));
        work->routes[label] = job->map[low->label];
        if (job->map[low->label] != job->map[high->label])
            ISO_TRY(add_stretch(work, label, low, high));
    }
    job->result->sample_arcs = iso_alloc(tracker->context, tree->label_count, sizeof(int32_t));
    job->result->sample_branches = iso_alloc(tracker->context, tree->label_count, sizeof(int32_t));
    if (!job->result->sample_arcs || !job->result->sample_branches)
        return ISO_OUT_OF_MEMORY;
    return for_rows(work, segment_row, job, 0);
}

iso_status iso_segment_samples(const iso_tracker *tracker, const iso_merged_tree *merged, const int32_t *map,
                               iso_simplified_tree *result)
{
    router work = start_routing(tracker, merged);
    return end_routing(&work, work.routes ? segment(&work, &(segmenter){map, result}) : ISO_OUT_OF_MEMORY);
}
