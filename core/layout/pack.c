/* Pushes the ordered columns together, so that short branches stand above one another. */
#include "layout/columns.h"

#include <math.h>

/* Heights are rounded outwards to this many rows, which also keeps stacked columns visibly apart. */
enum { ROWS = 128 };

typedef struct packer {
    iso_columns *columns;
    double bottom, span,
        gap; /* the first two halved, so that the widest range of doubles does not overflow */
    double skyline[ROWS + 2];
} packer;

static int row_of(const packer *pack, double height)
{
    return pack->span > 0 ? (int)((height / 2 - pack->bottom) / pack->span * (ROWS - 1)) : 0;
}

static void level_skyline(packer *pack, double level)
{
    for (int row = 0; row < ROWS + 2; row++)
        pack->skyline[row] = level;
}

/* Lays the column on the skyline, which grows in the direction `sign`. One that does not slide stays put. */
static void stack(packer *pack, iso_column *column, int sign, bool slides)
{
    const int first = row_of(pack, column->low), last = row_of(pack, column->high) + 2;
    const double half = (column->width + pack->gap) / 2;
    if (slides) {
        double rest = -INFINITY;
        for (int row = first; row <= last; row++)
            rest = rest > pack->skyline[row] ? rest : pack->skyline[row];
        column->x = sign * (rest + half);
    }
    for (int row = first; row <= last; row++)
        pack->skyline[row] = sign * column->x + half;
}

/* Packs the columns on one side of the first trunk towards it. Then, from the rim back, those that lie
 * between the trunk and their parent slide over to the parent. */
static void pack_side(packer *pack, int32_t trunk, int sign)
{
    iso_column *items = pack->columns->items;
    const int32_t *order = pack->columns->order;
    const int32_t rim = sign > 0 ? pack->columns->count - 1 : 0;
    level_skyline(pack, (items[0].width + pack->gap) / 2);
    for (int32_t at = trunk + sign; at != rim + sign; at += sign)
        stack(pack, &items[order[at]], sign, true);
    level_skyline(pack, -INFINITY);
    for (int32_t at = rim; at != trunk; at -= sign) {
        iso_column *column = &items[order[at]];
        stack(pack, column, -sign, column->parent >= 0 && sign * (items[column->parent].x - column->x) > 0);
    }
}

double iso_columns_pack(iso_columns *columns, double gap)
{
    double bottom = INFINITY, top = -INFINITY;
    int32_t trunk = 0;
    for (int32_t i = 0; i < columns->count; i++) {
        bottom = fmin(bottom, columns->items[i].low / 2);
        top = fmax(top, columns->items[i].high / 2);
        if (columns->order[i] == 0)
            trunk = i;
    }
    packer pack = {.columns = columns, .bottom = bottom, .span = top - bottom, .gap = gap};
    pack_side(&pack, trunk, 1);
    pack_side(&pack, trunk, -1);

    double left = 0, right = 0;
    for (int32_t i = 0; i < columns->count; i++) {
        const double half = (columns->items[i].width + gap) / 2;
        left = fmin(left, columns->items[i].x - half);
        right = fmax(right, columns->items[i].x + half);
    }
    for (int32_t i = 0; i < columns->count; i++)
        columns->items[i].x -= left;
    return right - left;
}
