/* A limb starts a branch of its own if a greater one leaves its node on the same side. Reaches grow along
 * paths, so any greater limb beyond that other arc proves it. */
#include "distributed/trim.h"

#include "base/context.h"

enum { NO_LIMB = -1 };

typedef struct pruner {
    iso_trimmer *trimmer;
    const iso_limb *limbs;
    /* Per node, by side (1 is up): the greatest limb known to lie beyond an arc that is no limb of its own.
     */
    int32_t (*rivals)[2];
    uint8_t *is_branch;
} pruner;

static bool is_less(const iso_limb *limbs, int32_t a, int32_t b)
{
    return b != NO_LIMB && (a == NO_LIMB || iso_reach_is_less(&limbs[a].reach, &limbs[b].reach));
}

static int32_t greater(const iso_limb *limbs, int32_t a, int32_t b)
{
    return is_less(limbs, a, b) ? b : a;
}

static void note_in_top_two(const iso_limb *limbs, int32_t top[2], int32_t limb)
{
    if (is_less(limbs, top[0], limb))
        top[1] = top[0], top[0] = limb;
    else
        top[1] = greater(limbs, top[1], limb);
}

/* Other boxes may rearrange the core, but what a monotone path reaches stays beyond that path's first arc. */
static void find_rivals_on_core(const pruner *work, const int32_t *greatest, bool upwards)
{
    const iso_tree *tree = work->trimmer->tree;
    const uint8_t *on_core = work->trimmer->on_core;
    for (int32_t step = 0; step < tree->node_count; step++) {
        const int32_t node = upwards ? tree->node_count - 1 - step : step;
        int32_t rival = NO_LIMB;
        for (int32_t i = 0; on_core[node] && i < iso_node_degree(tree, node); i++) {
            const int32_t next = iso_node_neighbor(tree, node, i);
            if (on_core[next] && (next > node) == upwards)
                rival = greater(work->limbs, rival,
                                greater(work->limbs, greatest[next], work->rivals[next][upwards]));
        }
        work->rivals[node][upwards] = rival;
    }
}

static bool is_limb_at(const iso_trimmer *trimmer, int32_t node, int32_t neighbor)
{
    return !trimmer->on_core[neighbor] && trimmer->inward[neighbor] == node;
}

/* Finds the branches among a node's limbs, and gives each limb its rival. `around` holds the two greatest
 * limbs on the core, or for a node off the core the greatest on its inward side. */
static void judge_limbs(const pruner *work, int32_t node, const int32_t around[2])
{
    const iso_trimmer *trimmer = work->trimmer;
    const int32_t degree = iso_node_degree(trimmer->tree, node);
    int32_t best[2] = {work->rivals[node][0], work->rivals[node][1]}, top[2] = {around[0], around[1]};
    for (int32_t i = 0; i < degree; i++) {
        const int32_t limb = iso_node_neighbor(trimmer->tree, node, i);
        if (!is_limb_at(trimmer, node, limb))
            continue;
        best[limb > node] = greater(work->limbs, best[limb > node], limb);
        if (!trimmer->on_core[node])
            note_in_top_two(work->limbs, top, limb);
    }
    for (int32_t i = 0; i < degree; i++) {
        const int32_t limb = iso_node_neighbor(trimmer->tree, node, i);
        if (!is_limb_at(trimmer, node, limb))
            continue;
        work->is_branch[limb] = best[limb > node] != limb;
        work->rivals[limb][node > limb] = top[top[0] == limb];
    }
}

static void find_branches(const pruner *work, int32_t *greatest)
{
    const iso_trimmer *trimmer = work->trimmer;
    int32_t top[2] = {NO_LIMB, NO_LIMB};
    memset(greatest, 0xff, (size_t)trimmer->tree->node_count * sizeof *greatest);
    for (int32_t i = 0; i < trimmer->outer_count; i++) {
        const int32_t limb = trimmer->outer[i], node = trimmer->inward[limb];
        greatest[node] = greater(work->limbs, greatest[node], limb);
        if (trimmer->on_core[node])
            note_in_top_two(work->limbs, top, limb);
    }
    find_rivals_on_core(work, greatest, true);
    find_rivals_on_core(work, greatest, false);
    for (int32_t node = 0; node < trimmer->tree->node_count; node++)
        if (trimmer->on_core[node] && greatest[node] != NO_LIMB)
            judge_limbs(work, node, top);
    for (int32_t i = trimmer->outer_count - 1; i >= 0; i--) {
        const int32_t node = trimmer->outer[i];
        if (greatest[node] != NO_LIMB)
            judge_limbs(work, node, (int32_t[]){work->rivals[node][trimmer->inward[node] > node], NO_LIMB});
    }
}

static void replace_least(const iso_limb *limbs, int32_t *heap, int64_t count, int32_t limb)
{
    int64_t place = 0;
    for (int64_t child = 1; child < count; place = child, child = 2 * child + 1) {
        child += child + 1 < count && is_less(limbs, heap[child + 1], heap[child]);
        if (!is_less(limbs, heap[child], limb))
            break;
        heap[place] = heap[child];
    }
    heap[place] = limb;
}

/* Unmarks the branches that might be among those kept. The trunk is one of these, and never marked. */
static void spare_greatest(const pruner *work, const iso_simplify_options *options, int32_t *heap)
{
    const iso_trimmer *trimmer = work->trimmer;
    const int32_t limit = options->maximum_branches, all = trimmer->outer_count;
    const int32_t room = limit == 0 || limit > all ? all : limit - 1;
    const double unit = iso_measure_unit(trimmer->tree, options->measure);
    memset(heap, 0xff, (size_t)room * sizeof *heap);
    for (int32_t i = all - 1; i >= 0 && room > 0; i--) {
        const int32_t limb = trimmer->outer[i];
        if (!work->is_branch[limb] || work->limbs[limb].reach.measure * unit < options->threshold)
            continue;
        if (room == all)
            work->is_branch[limb] = false;
        else if (is_less(work->limbs, heap[0], limb))
            replace_least(work->limbs, heap, room, limb);
    }
    for (int32_t i = 0; i < room; i++)
        if (heap[i] != NO_LIMB)
            work->is_branch[heap[i]] = false;
}

/* A centre that loses its branches is counted by the rank that pruned them, so no other may have it too. */
static bool may_be_shared_centre(const iso_trimmer *trimmer, int32_t node)
{
    const int64_t vertex = trimmer->tree->vertices[node];
    return trimmer->on_core[node] == ISO_PINNED && vertex >= 0 &&
           !iso_vertex_is_sample(trimmer->tree, vertex);
}

iso_status iso_trim_prune(iso_trimmer *trimmer, const iso_simplify_options *options)
{
    const iso_tree *tree = trimmer->tree;
    iso_arena *arena = &trimmer->arena;
    trimmer->limbs = iso_arena_alloc(arena, tree->node_count, sizeof *trimmer->limbs);
    int32_t *anchors = trimmer->anchors = iso_arena_alloc(arena, tree->node_count, sizeof *anchors);
    const pruner work = {trimmer, trimmer->limbs,
                         iso_arena_alloc(arena, tree->node_count, sizeof *work.rivals),
                         iso_arena_zeroed(arena, tree->node_count, 1)};
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    for (int32_t i = 0; i < trimmer->outer_count; i++) {
        const int32_t node = trimmer->outer[i];
        trimmer->limbs[node] =
            iso_grow_limb(tree, options->measure, trimmer->limbs, node, trimmer->inward[node]);
    }
    /* Until they are found, the anchors' room serves as scratch. */
    find_branches(&work, anchors);
    spare_greatest(&work, options, anchors);
    for (int32_t node = 0; node < tree->node_count; node++)
        anchors[node] = node;
    for (int32_t i = trimmer->outer_count - 1; i >= 0; i--) {
        const int32_t node = trimmer->outer[i], inward = trimmer->inward[node];
        if ((work.is_branch[node] && !may_be_shared_centre(trimmer, inward)) || anchors[inward] != inward)
            anchors[node] = anchors[inward];
    }
    iso_arena_release(arena, work.rivals);
    iso_arena_release(arena, work.is_branch);
    return iso_progress(arena->context, 0);
}
