/* Removes crossings by sifting (Matuszewski, Schoenfeld and Molitor 1999): each column in turn tries the
 * places near its own, and moves only if that leaves fewer crossings. */
#include "layout/columns.h"

#include "base/context.h"

enum {
    MOST_ROUNDS = 4,
    /* The places tried in one round. A large tree tries fewer for each column, a huge one none. */
    PLACES_PER_ROUND = 1 << 18
};

typedef struct sifter {
    iso_columns *columns;
    int32_t *place; /* the inverse of the order */
    int32_t reach;
} sifter;

static bool cuts(const iso_column *column, double height)
{
    return column->low < height && height < column->high;
}

/* The first child of `column` that hangs above `height`, counted from the first column. */
static int32_t first_child_above(const iso_columns *columns, const iso_column *column, double height)
{
    int32_t from = column->first_child, to = from + column->child_count;
    while (from < to) {
        const int32_t middle = from + (to - from) / 2;
        if (columns->items[middle].hinge > height)
            to = middle;
        else
            from = middle + 1;
    }
    return from;
}

/* How many more of the connectors of `owner` cross `other`, once the two have passed each other.
 * `far_sign` is the side of `other`, +1 or -1, on which `owner` ends up. */
static int64_t connector_change(const sifter *sift, int32_t owner, int32_t other, int32_t meeting,
                                int far_sign)
{
    const iso_column *items = sift->columns->items, *own = &items[owner], *obstacle = &items[other];
    int64_t change = 0;
    if (own->parent >= 0 && own->parent != other && cuts(obstacle, own->hinge))
        change += (sift->place[own->parent] - meeting) * far_sign > 0 ? -1 : 1;
    const int32_t end = own->first_child + own->child_count;
    for (int32_t child = first_child_above(sift->columns, own, obstacle->low);
         child < end && items[child].hinge < obstacle->high; child++)
        if (child != other)
            change += (sift->place[child] - meeting) * far_sign > 0 ? -1 : 1;
    return change;
}

static void move_column(const sifter *sift, int32_t from, int32_t to)
{
    int32_t *order = sift->columns->order;
    const int32_t column = order[from], step = to > from ? 1 : -1;
    for (int32_t at = from; at != to; at += step) {
        order[at] = order[at + step];
        sift->place[order[at]] = at;
    }
    order[to] = column;
    sift->place[column] = to;
}

/* Returns whether the column moved. */
static bool sift_column(const sifter *sift, int32_t column)
{
    const int32_t home = sift->place[column];
    int32_t best = home;
    int64_t best_change = 0;
    for (int step = -1; step <= 1; step += 2) {
        int64_t change = 0;
        for (int32_t at = home + step; at >= 0 && at < sift->columns->count && abs(at - home) <= sift->reach;
             at += step) {
            const int32_t other = sift->columns->order[at];
            change += connector_change(sift, column, other, at, step) +
                      connector_change(sift, other, column, at, -step);
            if (change < best_change) {
                best_change = change;
                best = at;
            }
        }
    }
    move_column(sift, home, best);
    return best != home;
}

iso_status iso_columns_untangle(iso_columns *columns, iso_arena *arena)
{
    const sifter sift = {.columns = columns,
                         .place = iso_arena_alloc(arena, columns->count, sizeof(int32_t)),
                         .reach = PLACES_PER_ROUND / (2 * columns->count + 1)};
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    for (int32_t at = 0; at < columns->count; at++)
        sift.place[columns->order[at]] = at;
    bool moved = sift.reach > 0;
    for (int round = 0; moved && round < MOST_ROUNDS; round++) {
        moved = false;
        for (int32_t column = columns->count - 1; column >= 0; column--)
            moved |= sift_column(&sift, column);
        ISO_TRY(iso_progress(arena->context, (round + 1.0) / MOST_ROUNDS));
    }
    iso_arena_release(arena, sift.place);
    return ISO_OK;
}
