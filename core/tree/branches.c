/* Every arc has a reach in each direction, and pruning only ever takes the smaller one. So all smaller
 * reaches point away from one node of each part, its centre. Seen from there, a branch goes on at each node
 * through the largest arc that runs its way, and every other arc starts a branch of its own. */
#include "tree/branches.h"

#include "base/context.h"
#include "base/memory.h"
#include "base/sort.h"

enum { AHEAD = 12, BLOCK = 512, COARSE_SHIFT = 50, COARSE_LEVELS = 1 << (63 - COARSE_SHIFT) };

typedef struct branch {
    iso_reach reach;
    int32_t end; /* its saddle, or a trunk's other tip */
} branch;

typedef struct decomposition {
    const iso_tree *tree;
    const iso_simplify_options *options;
    iso_arena arena;
    iso_limb *limbs;
    branch *branches; /* the trunks, then the others */
    int32_t trunk_count, branch_count;
} decomposition;

ISO_INLINE double persistence(const iso_tree *tree, int32_t a, int32_t b)
{
    const int32_t low = a < b ? a : b, high = a < b ? b : a;
    const double difference = iso_key_difference(&tree->scale, tree->keys[high], tree->keys[low]);
    return iso_tree_node_is_outside(tree, low) ? difference + tree->scale.margin : difference;
}

static void add_residue(const iso_residue *residue, bool upwards, iso_limb *sum, iso_wide *moment)
{
    sum->reach.weight += residue->sums.weight;
    sum->reach.weightless += residue->weightless;
    sum->reach.measure = fmax(sum->reach.measure, residue->measure);
    *moment += residue->sums.moment + (upwards ? residue->fill : -residue->cut);
}

ISO_INLINE void take_in(iso_limb *limbs, int32_t node, int32_t beyond, bool upwards, iso_limb *sum,
                        int32_t *heir)
{
    iso_limb *part = &limbs[beyond];
    part->continued = false;
    sum->reach.weight += part->reach.weight;
    sum->reach.weightless += part->reach.weightless;
    sum->reach.measure = part->reach.measure > sum->reach.measure ? part->reach.measure : sum->reach.measure;
    if ((beyond > node) != upwards)
        return;
    sum->hypervolume += part->hypervolume;
    if (*heir == ISO_NO_NODE || iso_reach_is_less(&limbs[*heir].reach, &part->reach))
        *heir = beyond;
}

/* Sums up the node and its limbs, but for the one at `inward`. The branch runs up or down through them. */
ISO_INLINE iso_limb gather(const decomposition *work, int32_t node, int32_t inward, bool upwards)
{
    const iso_tree *tree = work->tree;
    iso_limb sum = {{0, tree->node_weights[node], tree->node_weights[node] == 0, node}, 0, inward, false};
    int32_t heir = ISO_NO_NODE;
    for (int32_t i = tree->child_offsets[node]; i < tree->child_offsets[node + 1]; i++)
        if (tree->children[i] != inward)
            take_in(work->limbs, node, tree->children[i], upwards, &sum, &heir);
    if (tree->parents[node] != inward && tree->parents[node] != ISO_NO_NODE)
        take_in(work->limbs, node, tree->parents[node], upwards, &sum, &heir);
    if (heir != ISO_NO_NODE) {
        work->limbs[heir].continued = true;
        sum.reach.tip = work->limbs[heir].reach.tip;
    }
    return sum;
}

ISO_INLINE iso_limb grow(const decomposition *work, int32_t node, int32_t inward)
{
    const iso_tree *tree = work->tree;
    const bool upwards = node > inward;
    const int32_t arc = tree->parents[node] == inward ? node : inward;
    iso_limb sum = gather(work, node, inward, upwards);
    iso_wide moment =
        tree->arc_sums[arc].moment +
        (iso_wide)(uint64_t)sum.reach.weight * (uint64_t)iso_height_of_key(&tree->scale, tree->keys[node]);
    sum.reach.weight += tree->arc_sums[arc].weight;
    if (tree->residues) {
        add_residue(&tree->residues[iso_node_label(node)], upwards, &sum, &moment);
        add_residue(&tree->residues[iso_arc_label(arc)], upwards, &sum, &moment);
    }
    double own = (double)sum.reach.weight;
    if (work->options->measure == ISO_HYPERVOLUME) {
        const iso_wide base = (iso_wide)(uint64_t)sum.reach.weight *
                              (uint64_t)iso_height_of_key(&tree->scale, tree->keys[inward]);
        sum.hypervolume += upwards ? moment - base : base - moment;
        own = iso_wide_to_double(sum.hypervolume);
    } else if (work->options->measure == ISO_PERSISTENCE) {
        own = persistence(tree, sum.reach.tip, inward);
    }
    if (iso_tree_node_is_outside(tree, node) && sum.reach.tip == node)
        own = INFINITY;
    sum.reach.measure = own > sum.reach.measure ? own : sum.reach.measure;
    return sum;
}

iso_limb iso_grow_limb(const iso_tree *tree, iso_measure measure, iso_limb *limbs, int32_t node,
                       int32_t inward)
{
    const iso_simplify_options options = {.measure = measure};
    return grow(&(decomposition){.tree = tree, .options = &options, .limbs = limbs}, node, inward);
}

static void grow_towards_roots(const decomposition *work)
{
    const iso_tree *tree = work->tree;
    for (int32_t i = 0; i < tree->node_count; i++) {
        if (i < tree->node_count - AHEAD) {
            const int32_t soon = tree->order[i + AHEAD], first = tree->child_offsets[soon];
            const int32_t last = tree->child_offsets[soon + 1] - 1;
            __builtin_prefetch(tree->keys + tree->parents[soon] + 1);
            __builtin_prefetch(&tree->arc_sums[soon]);
            __builtin_prefetch(&work->limbs[soon], 1);
            if (first <= last) {
                __builtin_prefetch(&work->limbs[tree->children[first]]);
                __builtin_prefetch(&work->limbs[tree->children[last]]);
            }
        }
        const int32_t node = tree->order[i];
        if (tree->parents[node] != ISO_NO_NODE)
            work->limbs[node] = grow(work, node, tree->parents[node]);
    }
}

/* Turns arcs round, from the root on, while that gives them a smaller reach. */
static int32_t find_centre(const decomposition *work, int32_t node)
{
    const iso_tree *tree = work->tree;
    while (tree->options.type == ISO_CONTOUR_TREE &&
           tree->child_offsets[node] < tree->child_offsets[node + 1]) {
        int32_t largest = tree->children[tree->child_offsets[node]];
        for (int32_t i = tree->child_offsets[node] + 1; i < tree->child_offsets[node + 1]; i++)
            if (iso_reach_is_less(&work->limbs[largest].reach, &work->limbs[tree->children[i]].reach))
                largest = tree->children[i];
        const iso_limb turned = grow(work, node, largest);
        if (!iso_reach_is_less(&turned.reach, &work->limbs[largest].reach))
            break;
        work->limbs[node] = turned;
        node = largest;
    }
    return node;
}

static int32_t heir_at(const decomposition *work, int32_t centre, bool upwards)
{
    const iso_tree *tree = work->tree;
    for (int32_t i = tree->child_offsets[centre]; i < tree->child_offsets[centre + 1]; i++)
        if (work->limbs[tree->children[i]].continued && (tree->children[i] > centre) == upwards)
            return tree->children[i];
    const int32_t parent = tree->parents[centre];
    return parent != ISO_NO_NODE && (parent > centre) == upwards && work->limbs[parent].continued ? parent
                                                                                                  : centre;
}

static void add_trunk(decomposition *work, int32_t centre)
{
    work->limbs[centre] = (iso_limb){.reach.tip = centre, .inward = ISO_NO_NODE, .continued = true};
    const iso_limb above = gather(work, centre, ISO_NO_NODE, true);
    const int32_t upper_heir = heir_at(work, centre, true);
    const iso_limb below = gather(work, centre, ISO_NO_NODE, false);
    work->limbs[upper_heir].continued = true;
    if (above.reach.tip == below.reach.tip)
        return;
    branch trunk = {above.reach, below.reach.tip};
    trunk.reach.measure =
        work->options->measure == ISO_HYPERVOLUME ? iso_wide_to_double(above.hypervolume + below.hypervolume)
        : work->options->measure == ISO_VOLUME    ? (double)above.reach.weight
                                                  : persistence(work->tree, trunk.reach.tip, trunk.end);
    work->branches[work->trunk_count++] = trunk;
}

static uint64_t bits_of(double measure)
{
    return iso_key_of_real(measure) - ISO_KEY_OF_ZERO;
}

/* Counts the branches by their rough size, and notes for each arc the tip of its own. */
static void survey_limbs(const decomposition *work, int32_t *levels, int32_t *tips)
{
    const iso_tree *tree = work->tree;
#pragma omp parallel for num_threads(iso_threads(work->arena.context)) reduction(+ : levels[:COARSE_LEVELS])
    for (int32_t node = 0; node < tree->node_count; node++) {
        const iso_limb *own = &work->limbs[node];
        const int32_t parent = tree->parents[node];
        levels[bits_of(own->reach.measure) >> COARSE_SHIFT] += !own->continued;
        tips[node] =
            parent == ISO_NO_NODE ? -1 : (own->inward == parent ? own : &work->limbs[parent])->reach.tip;
    }
}

/* Lists, in any order, the branches from this rough size on that reach the threshold. */
static void shortlist(decomposition *work, uint64_t level)
{
    const double unit = iso_measure_unit(work->tree, work->options->measure),
                 threshold = work->options->threshold;
    const int64_t count = work->tree->node_count;
    work->branch_count = work->trunk_count;
#pragma omp parallel for num_threads(iso_threads(work->arena.context))
    for (int64_t first = 0; first < count; first += BLOCK) {
        branch found[BLOCK];
        int32_t kept = 0;
        for (int64_t node = first; node < first + BLOCK && node < count; node++) {
            const iso_limb *own = &work->limbs[node];
            found[kept] = (branch){own->reach, own->inward};
            kept += !own->continued & (bits_of(own->reach.measure) >> COARSE_SHIFT >= level) &
                    !(own->reach.measure * unit < threshold);
        }
        memcpy(work->branches + __atomic_fetch_add(&work->branch_count, kept, __ATOMIC_RELAXED), found,
               (size_t)kept * sizeof *found);
    }
}

/* Settles how many branches are kept, and lists those with few others. */
static void choose_branches(decomposition *work, iso_branches *result)
{
    int32_t levels[COARSE_LEVELS] = {0}, all = work->trunk_count;
    survey_limbs(work, levels, result->of_arc);
    for (int level = 0; level < COARSE_LEVELS; level++)
        all += levels[level];
    const int32_t limit = work->options->maximum_branches;
    const int32_t wanted = limit == 0 || limit > all   ? all
                           : limit > work->trunk_count ? limit
                                                       : work->trunk_count;
    uint64_t level = COARSE_LEVELS;
    for (int32_t found = work->trunk_count; found < wanted;)
        found += levels[--level];
    shortlist(work, level);
    result->count = wanted < work->branch_count ? wanted : work->branch_count;
    result->pruned = result->count < all;
}

/* Leaves in `places` the branches from `first` up to `end`, the smallest first. */
static iso_status sort_branches(decomposition *work, int32_t first, int32_t end, uint64_t *keys,
                                int32_t *places)
{
    for (int32_t i = first; i < end; i++)
        places[i] = i;
    for (int field = 0; field < 3; field++) {
#pragma omp parallel for num_threads(iso_threads(work->arena.context))
        for (int32_t i = first; i < end; i++) {
            const iso_reach *reach = &work->branches[places[i]].reach;
            keys[i] = field == 0   ? (uint64_t)reach->weightless << 32 | (uint64_t)reach->tip
                      : field == 1 ? (uint64_t)reach->weight
                                   : bits_of(reach->measure);
        }
        ISO_TRY(iso_sort_by_key(keys + first, places + first, end - first, work->arena.context));
    }
    return ISO_OK;
}

/* Gives each kept branch's number to its tips. */
static iso_status number_branches(decomposition *work, int32_t *of_tip, iso_branches *result)
{
    const int32_t trunks = work->trunk_count;
    uint64_t *keys = iso_arena_alloc(&work->arena, work->branch_count, sizeof *keys);
    int32_t *places = iso_arena_alloc(&work->arena, work->branch_count, sizeof *places);
    result->persistences = iso_alloc(work->arena.context, result->count, sizeof *result->persistences);
    if (work->arena.failed || !result->persistences)
        return ISO_OUT_OF_MEMORY;
    ISO_TRY(sort_branches(work, 0, trunks, keys, places));
    ISO_TRY(sort_branches(work, trunks, work->branch_count, keys, places));
    memset(of_tip, 0xff, (size_t)work->tree->node_count * sizeof *of_tip);
    iso_arena_release(&work->arena, keys);
    int32_t *ids = iso_arena_alloc(&work->arena, work->branch_count, sizeof *ids);
    if (!ids)
        return ISO_OUT_OF_MEMORY;
    for (int32_t place = 0; place < work->branch_count; place++)
        ids[places[place]] = place < trunks ? trunks - 1 - place : work->branch_count + trunks - 1 - place;
#pragma omp parallel for num_threads(iso_threads(work->arena.context))
    for (int32_t i = 0; i < work->branch_count; i++) {
        const branch *kept = &work->branches[i];
        if (i < work->branch_count - AHEAD) {
            __builtin_prefetch(&work->tree->keys[kept[AHEAD].reach.tip]);
            __builtin_prefetch(&work->tree->keys[kept[AHEAD].end]);
        }
        if (ids[i] >= result->count)
            continue;
        of_tip[kept->reach.tip] = ids[i];
        if (i < trunks)
            of_tip[kept->end] = ids[i];
        result->persistences[ids[i]] = persistence(work->tree, kept->reach.tip, kept->end);
    }
    return ISO_OK;
}

static iso_status find_trunks(decomposition *work, iso_branches *result)
{
    const iso_tree *tree = work->tree;
    for (int32_t node = 0; node < tree->node_count; node++)
        result->centre_count += tree->parents[node] == ISO_NO_NODE;
    result->centres = iso_alloc(work->arena.context, result->centre_count, sizeof *result->centres);
    work->branches = iso_arena_alloc(&work->arena, tree->node_count, sizeof *work->branches);
    if (!result->centres || !work->branches)
        return ISO_OUT_OF_MEMORY;
    for (int32_t node = 0, found = 0; found < result->centre_count; node++)
        if (tree->parents[node] == ISO_NO_NODE)
            add_trunk(work, result->centres[found++] = find_centre(work, node));
    return ISO_OK;
}

static iso_status decompose(decomposition *work, iso_branches *result)
{
    iso_context *context = work->arena.context;
    const int32_t count = work->tree->node_count;
    work->limbs = iso_arena_alloc(&work->arena, count, sizeof *work->limbs);
    result->of_arc = iso_alloc(context, count, sizeof *result->of_arc);
    if (!work->limbs || !result->of_arc)
        return ISO_OUT_OF_MEMORY;
    grow_towards_roots(work);
    ISO_TRY(iso_progress(context, 0.25));
    ISO_TRY(find_trunks(work, result));
    choose_branches(work, result);
    iso_arena_release(&work->arena, work->limbs);
    int32_t *of_tip = iso_arena_alloc(&work->arena, count, sizeof *of_tip);
    if (!of_tip)
        return ISO_OUT_OF_MEMORY;
    ISO_TRY(number_branches(work, of_tip, result));
#pragma omp parallel for num_threads(iso_threads(context))
    for (int32_t arc = 0; arc < count; arc++)
        result->of_arc[arc] = result->of_arc[arc] < 0 ? -1 : of_tip[result->of_arc[arc]];
    return iso_progress(context, 0.5);
}

iso_status iso_branches_find(const iso_tree *tree, const iso_simplify_options *options, iso_context *context,
                             iso_branches *branches)
{
    *branches = (iso_branches){0};
    decomposition work = {.tree = tree, .options = options, .arena = {.context = context}};
    const iso_status status = decompose(&work, branches);
    iso_arena_free(&work.arena);
    return status;
}

void iso_branches_free(iso_branches *branches)
{
    free(branches->of_arc);
    free(branches->persistences);
    free(branches->centres);
    *branches = (iso_branches){0};
}
