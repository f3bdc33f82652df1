/* Orders the columns so that each subtree is a block beside its parent.
 *
 * Of two rising siblings on one side, the one that hangs higher stands nearer the parent, so the other's
 * connector passes beneath it; falling siblings mirror that. Join and split trees then have no crossing. */
#include "layout/columns.h"

#include <math.h>

enum { LEFT = -1, RIGHT = 1 };

typedef struct block {
    int32_t start, size;
    int side; /* of its parent */
} block;

/* Whether rising and falling children could block each other's connectors. */
static bool children_interleave(const iso_column *children, int32_t count)
{
    double lowest_rising = INFINITY, highest_falling = -INFINITY;
    for (int32_t i = 0; i < count; i++) {
        if (children[i].rises)
            lowest_rising = fmin(lowest_rising, children[i].hinge);
        else
            highest_falling = fmax(highest_falling, children[i].hinge);
    }
    return highest_falling > lowest_rising;
}

static int side_of(const iso_column *child, const iso_column *parent, int outward, bool interleaved)
{
    /* A child that turns back would cut its parent's connector on the inner side. */
    const bool turns_back = child->rises != parent->rises;
    if (interleaved || (turns_back && parent->parent >= 0))
        return turns_back ? outward : -outward;
    /* By the branch's number, so that it keeps its side when the tree is simplified. */
    return child->branch % 2 ? RIGHT : LEFT;
}

/* Fills the parent's block from both rims inwards. Children are listed from the lowest hinge up. */
static void place_family(iso_columns *columns, block *blocks, int32_t column)
{
    const iso_column *parent = &columns->items[column], *children = &columns->items[parent->first_child];
    const bool interleaved = children_interleave(children, parent->child_count);
    int32_t left = blocks[column].start, right = left + blocks[column].size;
    for (int rising = 1; rising >= 0; rising--) {
        for (int32_t step = 0; step < parent->child_count; step++) {
            const int32_t i = rising ? step : parent->child_count - 1 - step;
            if (children[i].rises != rising)
                continue;
            block *placed = &blocks[parent->first_child + i];
            placed->side = side_of(&children[i], parent, blocks[column].side, interleaved);
            if (placed->side == LEFT) {
                placed->start = left;
                left += placed->size;
            } else {
                right -= placed->size;
                placed->start = right;
            }
        }
    }
    columns->order[left] = column;
}

iso_status iso_columns_nest(iso_columns *columns, iso_arena *arena)
{
    block *blocks = iso_arena_zeroed(arena, columns->count, sizeof *blocks);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    for (int32_t column = columns->count - 1; column >= 0; column--) {
        blocks[column].size++;
        if (columns->items[column].parent >= 0)
            blocks[columns->items[column].parent].size += blocks[column].size;
    }
    int32_t next_tree = 0;
    for (int32_t column = 0; column < columns->count; column++) {
        if (columns->items[column].parent < 0) {
            blocks[column].start = next_tree;
            blocks[column].side = LEFT;
            next_tree += blocks[column].size;
        }
        place_family(columns, blocks, column);
    }
    iso_arena_release(arena, blocks);
    return ISO_OK;
}
