/* Merges the blocks' trees, undoing one cut per round. All ranks of a box work out the same merged tree, add
 * their samples to it, and trim it. So nothing has to travel back down afterwards. */
#include "distributed/pins.h"
#include "distributed/spots.h"
#include "tree/reduce.h"

typedef struct merger {
    iso_team *team;
    const iso_simplify_options *options;
    iso_tracker tracker;
    iso_skeleton halves[2]; /* the caller's, then the other */
    iso_merged_tree merged;
    iso_pins pins;
    iso_trimmer trimmer;
    bool pruned;
} merger;

static void end_round(merger *work)
{
    iso_arena_free(&work->trimmer.arena);
    iso_merged_tree_free(&work->merged);
    free(work->pins.items);
    work->pins = (iso_pins){0};
}

static iso_status find_core(merger *work, const iso_tree *tree)
{
    work->trimmer = (iso_trimmer){.tree = tree, .arena = {.context = work->team->context}};
    return iso_trim_find_core(&work->trimmer, &work->pins);
}

static iso_status trim(merger *work)
{
    iso_trimmer *trimmer = &work->trimmer;
    ISO_TRY(iso_trim_prune(trimmer, work->options));
    for (int32_t node = 0; node < trimmer->tree->node_count && !work->pruned; node++)
        work->pruned = trimmer->anchors[node] != node;
    return iso_trim_skeleton(trimmer, &work->pins, &work->halves[0]);
}

static iso_status trim_block(merger *work, const iso_field *field)
{
    iso_tracker *tracker = &work->tracker;
    tracker->values = field->values;
    ISO_TRY(
        iso_pins_of_block(tracker->partition, &field->values, tracker->tree, tracker->context, &work->pins));
    ISO_TRY(find_core(work, tracker->tree));
    ISO_TRY(trim(work));
    return iso_spots_start(tracker, &work->trimmer, &work->pins);
}

/* Each rank hears from one of the other half. Where the halves are unequal, some tell several. */
static iso_status swap_with_other_half(iso_team *team, const iso_bisection *cut, const void *mine,
                                       int64_t bytes, void **theirs, int64_t *their_bytes)
{
    const iso_group group = cut->group;
    const bool lower = group.place < cut->lower_count;
    const int own_count = lower ? cut->lower_count : group.count - cut->lower_count;
    const int other_count = group.count - own_count,
              own = lower ? group.place : group.place - cut->lower_count;
    const int *others = group.ranks + (lower ? cut->lower_count : 0), teller = own % other_count;
    iso_parcel *parcels = iso_alloc(team->context, other_count, sizeof *parcels);
    if (!parcels)
        return ISO_OUT_OF_MEMORY;
    int count = 0;
    for (int other = 0; other < other_count; other++)
        if (other == teller || other % own_count == own)
            parcels[count++] = (iso_parcel){
                .rank = others[other], .sent = mine, .sent_bytes = other % own_count == own ? bytes : 0};
    const iso_status status = iso_team_exchange(team, parcels, count);
    for (int i = 0; i < count; i++) {
        if (parcels[i].rank == others[teller]) {
            *theirs = parcels[i].received;
            *their_bytes = parcels[i].received_bytes;
        } else {
            free(parcels[i].received);
        }
    }
    free(parcels);
    return status;
}

static iso_status merge_halves(merger *work, const iso_bisection *cut, bool last)
{
    iso_skeleton *own = &work->halves[0], *other = &work->halves[1];
    void *block = NULL;
    int64_t bytes = 0;
    ISO_TRY(swap_with_other_half(work->team, cut, own->nodes, own->node_count * (int64_t)sizeof *own->nodes,
                                 &block, &bytes));
    *other = (iso_skeleton){.nodes = block, .node_count = bytes / (int64_t)sizeof *own->nodes};
    ISO_TRY(swap_with_other_half(work->team, cut, own->edges, own->edge_count * (int64_t)sizeof *own->edges,
                                 &block, &bytes));
    other->edges = block;
    other->edge_count = bytes / (int64_t)sizeof *own->edges;
    ISO_TRY(iso_merge_skeletons(work->halves, work->tracker.tree, last, work->team->context, &work->merged));
    iso_skeleton_free(own);
    iso_skeleton_free(other);
    return ISO_OK;
}

static void fold_residues(void *into, const void *from, int64_t count)
{
    for (int64_t i = 0; i < count; i++)
        iso_add_residue((iso_residue *)into + i, (const iso_residue *)from + i);
}

/* Sums the residues off the core over the group. That is where all those are that this round needs. */
static iso_status sum_residues(merger *work, iso_group group, const uint8_t *on_core)
{
    const iso_tree *tree = work->merged.tree;
    const uint32_t labels = 2 * (uint32_t)tree->node_count;
    uint32_t *needed = iso_alloc(work->team->context, labels, sizeof *needed), count = 0;
    if (!needed)
        return ISO_OUT_OF_MEMORY;
    for (uint32_t label = 0; label < labels; label++)
        if ((label % 2 || tree->parents[label / 2] != ISO_NO_NODE) &&
            !iso_label_is_on_core(tree, on_core, label)) {
            tree->residues[count] = tree->residues[label];
            needed[count++] = label;
        }
    const iso_status status =
        iso_team_fold(work->team, group, tree->residues, count, sizeof *tree->residues, fold_residues);
    for (uint32_t label = labels; label-- > 0;)
        tree->residues[label] =
            count > 0 && needed[count - 1] == label ? tree->residues[--count] : (iso_residue){0};
    free(needed);
    return status;
}

/* The ranks have added a node's own sample to its residue, like any other. */
static void separate_nodes(const iso_box *whole, iso_tree *tree)
{
    for (int32_t node = 0; node < tree->node_count; node++) {
        tree->node_weights[node] = 0;
        if (!iso_vertex_is_sample(tree, tree->vertices[node]))
            continue;
        int64_t sample[3];
        iso_box_sample(whole, tree->vertices[node] / tree->sites, sample);
        const iso_sums own = iso_sums_at(tree, tree->keys[node], iso_weight_in(whole, sample), 1);
        iso_add_sums(&tree->residues[iso_node_label(node)].sums,
                     &(iso_sums){-own.moment, -own.weight, -own.samples});
        tree->node_weights[node] = own.weight;
    }
}

static iso_status merge_round(merger *work, const iso_bisection *cut, bool last)
{
    const iso_box *whole = &work->tracker.partition->whole;
    ISO_TRY(merge_halves(work, cut, last));
    iso_spots_locate(&work->tracker, &work->merged);
    if (!last) {
        ISO_TRY(iso_pins_of_merged(whole, &cut->box, &work->merged, work->team->context, &work->pins));
        ISO_TRY(find_core(work, work->merged.tree));
    }
    const uint8_t *on_core = last ? NULL : work->trimmer.on_core;
    ISO_TRY(iso_weigh_samples(&work->tracker, &work->merged, on_core));
    ISO_TRY(sum_residues(work, cut->group, on_core));
    separate_nodes(whole, work->merged.tree);
    if (last)
        return ISO_OK;
    ISO_TRY(trim(work));
    return iso_spots_move(&work->tracker, &work->trimmer, cut->group);
}

/* Takes the steps of merge_round, so that the votes stay in time. */
static iso_status sit_out_round(iso_team *team)
{
    ISO_TRY(iso_team_exchange(team, NULL, 0));
    ISO_TRY(iso_team_exchange(team, NULL, 0));
    return iso_team_fold(team, (iso_group){&team->rank, 1, 0}, NULL, 0, sizeof(iso_residue), fold_residues);
}

static void find_anchors(const iso_tree *tree, const iso_branches *branches, int32_t *anchors)
{
    memset(anchors, 0xff, (size_t)tree->node_count * sizeof *anchors);
    for (int32_t arc = 0; arc < tree->node_count; arc++)
        if (branches->of_arc[arc] >= 0) {
            anchors[arc] = arc;
            anchors[tree->parents[arc]] = tree->parents[arc];
        }
    for (int32_t node = branches->centres[0]; tree->parents[node] != ISO_NO_NODE; node = tree->parents[node])
        if (anchors[tree->parents[node]] == ISO_NO_NODE)
            anchors[tree->parents[node]] = anchors[node];
    for (int32_t i = tree->node_count - 1; i >= 0; i--)
        if (anchors[tree->order[i]] == ISO_NO_NODE)
            anchors[tree->order[i]] = anchors[tree->parents[tree->order[i]]];
}

static iso_status conclude(merger *work, iso_branches *branches, iso_block_result *result)
{
    iso_context *context = work->team->context;
    iso_tree *tree = work->merged.tree;
    ISO_TRY(iso_branches_find(tree, work->options, context, branches));
    work->pruned |= branches->pruned;
    int32_t *map = iso_arena_alloc(&work->merged.arena, 2 * (int64_t)tree->node_count + 1, sizeof *map);
    int32_t *anchors = iso_arena_alloc(&work->merged.arena, tree->node_count, sizeof *anchors);
    result->tree = iso_alloc_zeroed(context, 1, sizeof *result->tree);
    if (!map || !anchors || !result->tree)
        return ISO_OUT_OF_MEMORY;
    ISO_TRY(iso_tree_reduce(tree, branches, context, map, result->tree));
    free(tree->residues);
    tree->residues = NULL;
    find_anchors(tree, branches, anchors);
    ISO_TRY(iso_find_block_seeds(&work->tracker, &work->merged, map, anchors, result));
    return iso_segment_samples(&work->tracker, &work->merged, map, result->tree);
}

static iso_status run_rounds(merger *work, const iso_field *field, iso_branches *branches,
                             iso_block_result *result)
{
    const iso_partition *partition = work->tracker.partition;
    iso_context *context = work->team->context;
    const iso_stage whole = iso_current_stage(context);
    const double share = 1.0 / (partition->rounds + 2);
    ISO_TRY(iso_check_simplify_options(work->options, context));
    iso_enter_stage(context, whole, 0, share);
    if (work->tracker.tree)
        ISO_TRY(trim_block(work, field));
    for (int depth = partition->rounds - 1; depth >= 0; depth--) {
        end_round(work);
        iso_enter_stage(context, whole, 1 - (depth + 2) * share, 1 - (depth + 1) * share);
        ISO_TRY(depth < partition->cut_count ? merge_round(work, &partition->cuts[depth], depth == 0)
                                             : sit_out_round(work->team));
    }
    iso_enter_stage(context, whole, 1 - share, 1);
    if (work->tracker.tree)
        ISO_TRY(conclude(work, branches, result));
    int64_t pruners = work->pruned;
    ISO_TRY(iso_team_fold(work->team, iso_everyone(work->team), &pruners, 1, sizeof pruners, iso_fold_sums));
    result->pruned = pruners > 0;
    return ISO_OK;
}

iso_status iso_block_trees_simplify(iso_team *team, const iso_partition *partition, const iso_field *field,
                                    const iso_tree *tree, const iso_simplify_options *options,
                                    iso_block_result *result)
{
    *result = (iso_block_result){0};
    merger work = {.team = team,
                   .options = options,
                   .tracker = {.context = team->context, .partition = partition, .tree = tree}};
    iso_branches branches = {0};
    const iso_stage whole = iso_current_stage(team->context);
    const iso_status status = run_rounds(&work, field, &branches, result);
    iso_enter_stage(team->context, whole, 0, 1);
    end_round(&work);
    iso_branches_free(&branches);
    iso_skeleton_free(&work.halves[0]);
    iso_skeleton_free(&work.halves[1]);
    free(work.tracker.spots);
    free(work.tracker.of_node);
    return status;
}
