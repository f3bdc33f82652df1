/* Boxes of samples, in the indices of the whole grid. */
#ifndef ISOLITH_DISTRIBUTED_BOX_H
#define ISOLITH_DISTRIBUTED_BOX_H

#include <isolith/grid.h>

/* `end` is one past the last sample, so a zeroed box is empty. Its samples are stored with x fastest. */
typedef struct iso_box {
    int64_t first[3], end[3];
} iso_box;

static inline int64_t iso_box_size(const iso_box *box, int axis)
{
    return box->end[axis] > box->first[axis] ? box->end[axis] - box->first[axis] : 0;
}

static inline int64_t iso_box_count(const iso_box *box)
{
    return iso_box_size(box, 0) * iso_box_size(box, 1) * iso_box_size(box, 2);
}

static inline int iso_box_dimension(const iso_box *box)
{
    return (iso_box_size(box, 0) > 1) + (iso_box_size(box, 1) > 1) + (iso_box_size(box, 2) > 1);
}

static inline iso_box iso_box_common(const iso_box *a, const iso_box *b)
{
    iso_box common;
    for (int axis = 0; axis < 3; axis++) {
        common.first[axis] = a->first[axis] > b->first[axis] ? a->first[axis] : b->first[axis];
        common.end[axis] = a->end[axis] < b->end[axis] ? a->end[axis] : b->end[axis];
    }
    return common;
}

static inline bool iso_box_meets(const iso_box *a, const iso_box *b)
{
    const iso_box common = iso_box_common(a, b);
    return iso_box_count(&common) > 0;
}

static inline bool iso_box_holds(const iso_box *outer, const iso_box *inner)
{
    const iso_box common = iso_box_common(outer, inner);
    return iso_box_count(&common) == iso_box_count(inner);
}

static inline bool iso_box_has(const iso_box *box, const int64_t sample[3])
{
    bool inside = true;
    for (int axis = 0; axis < 3; axis++)
        inside &= (sample[axis] >= box->first[axis]) & (sample[axis] < box->end[axis]);
    return inside;
}

static inline bool iso_box_equal(const iso_box *a, const iso_box *b)
{
    return iso_box_holds(a, b) && iso_box_holds(b, a);
}

/* The least box around both. */
static inline iso_box iso_box_around(const iso_box *a, const iso_box *b)
{
    if (iso_box_count(a) == 0 || iso_box_count(b) == 0)
        return iso_box_count(a) ? *a : *b;
    iso_box both;
    for (int axis = 0; axis < 3; axis++) {
        both.first[axis] = a->first[axis] < b->first[axis] ? a->first[axis] : b->first[axis];
        both.end[axis] = a->end[axis] > b->end[axis] ? a->end[axis] : b->end[axis];
    }
    return both;
}

/* With `layers` more samples on both sides, as far as `whole` has them. An empty box stays empty. */
static inline iso_box iso_box_widened(const iso_box *box, const int64_t layers[3], const iso_box *whole)
{
    iso_box wide = *box;
    for (int axis = 0; axis < 3 && iso_box_count(box) > 0; axis++) {
        wide.first[axis] -= layers[axis];
        wide.end[axis] += layers[axis];
    }
    return iso_box_common(&wide, whole);
}

/* Neighbouring blocks share a layer of samples. It belongs to the block that starts with it. */
static inline iso_box iso_box_owned(const iso_box *block, const iso_box *whole)
{
    iso_box owned = *block;
    for (int axis = 0; axis < 3; axis++)
        owned.end[axis] -= block->end[axis] < whole->end[axis];
    return owned;
}

static inline int64_t iso_box_index(const iso_box *box, int64_t i, int64_t j, int64_t k)
{
    return i - box->first[0] +
           iso_box_size(box, 0) * (j - box->first[1] + iso_box_size(box, 1) * (k - box->first[2]));
}

static inline void iso_box_sample(const iso_box *box, int64_t index, int64_t sample[3])
{
    for (int axis = 0; axis < 3; axis++) {
        const int64_t size = box->end[axis] - box->first[axis];
        sample[axis] = box->first[axis] + index % size;
        index /= size;
    }
}

/* The index in `to` of the sample that has `index` in `from`. */
static inline int64_t iso_box_reindex(const iso_box *from, int64_t index, const iso_box *to)
{
    int64_t sample[3];
    iso_box_sample(from, index, sample);
    return iso_box_index(to, sample[0], sample[1], sample[2]);
}

static inline iso_grid iso_grid_of_box(const iso_grid *whole, const iso_box *box)
{
    iso_grid grid = *whole;
    iso_grid_position(whole, (double)box->first[0], (double)box->first[1], (double)box->first[2],
                      grid.origin);
    for (int axis = 0; axis < 3; axis++)
        grid.size[axis] = iso_box_size(box, axis);
    return grid;
}

#endif
