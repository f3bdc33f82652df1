#include "distributed/partition.h"

#include "base/context.h"
#include "base/memory.h"

typedef struct plane {
    int axis;
    int64_t layer;
    int lower_count;
} plane;

static void halve(const iso_box *box, plane cut, iso_box *lower, iso_box *upper)
{
    *lower = *upper = *box;
    lower->end[cut.axis] = cut.layer + 1;
    upper->first[cut.axis] = cut.layer;
}

/* The number of blocks below the plane; 0 if it passes through one. */
static int count_below(const iso_box *blocks, const int *ranks, int count, int axis, int64_t layer)
{
    int below = 0;
    for (int i = 0; i < count; i++) {
        const iso_box *block = &blocks[ranks[i]];
        if (block->first[axis] < layer && block->end[axis] > layer + 1)
            return 0;
        below += block->first[axis] < layer;
    }
    return below;
}

/* The most even cut between the blocks, and of those the one with the smallest face. */
static plane best_plane(const iso_box *box, const iso_box *blocks, const int *ranks, int count)
{
    plane best = {0};
    for (int axis = 0; axis < 3; axis++)
        for (int i = 0; i < count; i++) {
            const int64_t layer = blocks[ranks[i]].first[axis];
            if (i > 0 && layer == blocks[ranks[i - 1]].first[axis])
                continue;
            const int below = count_below(blocks, ranks, count, axis, layer);
            const int gain = abs(2 * best.lower_count - count) - abs(2 * below - count);
            if (below > 0 &&
                (gain > 0 || (gain == 0 && iso_box_size(box, axis) > iso_box_size(box, best.axis))))
                best = (plane){axis, layer, below};
        }
    return best;
}

/* Orders the ranks by the cuts, and notes the caller's. False if the blocks are no bisection of the box. */
static bool bisect(iso_partition *partition, int caller, const iso_box *box, int *ranks, int count, int depth)
{
    partition->rounds = depth > partition->rounds ? depth : partition->rounds;
    if (count == 1)
        return iso_box_equal(box, &partition->blocks[ranks[0]]);
    const plane cut = best_plane(box, partition->blocks, ranks, count);
    if (cut.lower_count == 0 || depth == ISO_MOST_CUTS)
        return false;
    for (int i = 0, lower = 0; i < count; i++)
        if (partition->blocks[ranks[i]].first[cut.axis] < cut.layer) {
            const int rank = ranks[i];
            ranks[i] = ranks[lower];
            ranks[lower++] = rank;
        }
    iso_box lower, upper;
    halve(box, cut, &lower, &upper);
    if (!bisect(partition, caller, &lower, ranks, cut.lower_count, depth + 1) ||
        !bisect(partition, caller, &upper, ranks + cut.lower_count, count - cut.lower_count, depth + 1))
        return false;
    for (int place = 0; place < count; place++)
        if (ranks[place] == caller) {
            partition->cuts[depth] =
                (iso_bisection){*box, iso_box_common(&lower, &upper), {ranks, count, place}, cut.lower_count};
            partition->cut_count++;
        }
    return true;
}

static bool has_cells(const iso_box *block, const iso_box *whole)
{
    for (int axis = 0; axis < 3; axis++)
        if (iso_box_size(block, axis) < (iso_box_size(whole, axis) > 1 ? 2 : 1))
            return false;
    return true;
}

static bool arrange(iso_partition *partition, const iso_team *team)
{
    int count = 0;
    for (int rank = 0; rank < team->size; rank++) {
        const iso_box block = partition->blocks[rank];
        partition->blocks[rank] = (iso_box){0};
        if (has_cells(&block, &partition->whole)) {
            partition->ranks[count] = count > 0 ? rank : 0;
            partition->blocks[partition->ranks[count++]] = block;
        }
    }
    partition->block = partition->blocks[team->rank];
    partition->cut_count = partition->rounds = 0;
    return count > 0 && bisect(partition, team->rank, &partition->whole, partition->ranks, count, 0);
}

static void cut_evenly(const iso_box *box, int64_t step, iso_box *blocks, int count)
{
    plane cut = {.lower_count = count / 2};
    for (int axis = 1; axis < 3; axis++)
        if (iso_box_size(box, axis) >= iso_box_size(box, cut.axis))
            cut.axis = axis;
    const int64_t cells = (iso_box_size(box, cut.axis) - 2) / step + 1;
    if (count == 1 || cells < 2) {
        for (int i = 0; i < count; i++)
            blocks[i] = i == 0 ? *box : (iso_box){0};
        return;
    }
    const int64_t lower_cells = cells * cut.lower_count / count;
    cut.layer = box->first[cut.axis] + step * (lower_cells > 0 ? lower_cells : 1);
    iso_box lower, upper;
    halve(box, cut, &lower, &upper);
    cut_evenly(&lower, step, blocks, cut.lower_count);
    cut_evenly(&upper, step, blocks + cut.lower_count, count - cut.lower_count);
}

iso_status iso_partition_make(iso_team *team, const iso_box *whole, const iso_box *preferred, int64_t step,
                              iso_partition *partition)
{
    *partition = (iso_partition){.whole = *whole};
    partition->ranks = iso_alloc(team->context, team->size, sizeof *partition->ranks);
    partition->blocks = iso_alloc(team->context, team->size, sizeof *partition->blocks);
    iso_box inside = iso_box_common(preferred, whole);
    const bool held = iso_box_count(&inside) > 0;
    for (int axis = 0; axis < 3 && held; axis++) {
        inside.first[axis] -= (inside.first[axis] - whole->first[axis]) % step;
        if (inside.end[axis] < whole->end[axis])
            inside.end[axis] -= (inside.end[axis] - 1 - whole->first[axis]) % step;
    }
    const iso_status status = partition->ranks && partition->blocks
                                  ? iso_team_share(team, &inside, sizeof inside, partition->blocks)
                                  : ISO_OUT_OF_MEMORY;
    if (status != ISO_OK) {
        iso_partition_free(partition);
        return status;
    }
    if (!arrange(partition, team)) {
        cut_evenly(whole, step, partition->blocks, team->size);
        arrange(partition, team);
    }
    return ISO_OK;
}

void iso_partition_free(iso_partition *partition)
{
    free(partition->ranks);
    free(partition->blocks);
    partition->ranks = NULL;
    partition->blocks = NULL;
}
