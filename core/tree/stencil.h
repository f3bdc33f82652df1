/* A grid sample's surroundings as a mask of bits, and what each mask means for the tree. */
#ifndef ISOLITH_TREE_STENCIL_H
#define ISOLITH_TREE_STENCIL_H

#include "base/memory.h"
#include "field/complex.h"
#include "tree/events.h"

enum { ISO_STENCIL_SIZE = 18 };

/* A case is the mask of the places that lie beyond the sample in one direction, with a bit for the sample's
 * parity and one for touching the outside. Its entry holds these fields. */
enum {
    ISO_ENTRY_PIECES = (1 << ISO_STENCIL_SIZE) - 1, /* one neighbour from each connected piece of the mask */
    ISO_ENTRY_STEP_SHIFT = 18,                      /* five bits: the neighbour that the path takes */
    ISO_ENTRY_EXTREMUM_SHIFT = 23,
    ISO_ENTRY_KNOWN = 1 << 24,
    ISO_ENTRY_EVENTS_SHIFT = 25 /* the most events that the sample can have */
};

typedef struct iso_stencil {
    const iso_complex *complex;
    int count;
    int32_t offsets[32];   /* to each place; 0 past the last */
    uint32_t beyond[3][2]; /* the places that are missing at the first and the last index of each axis */
    uint32_t all, odd_bit, outside_bit;
    uint32_t direct[2][2];                     /* by direction and parity: the sample's own neighbours */
    uint32_t adjacent[2][2][ISO_STENCIL_SIZE]; /* likewise: each place's neighbours among the others */
    uint32_t *entries[2];                      /* by direction and case; filled when first needed */
} iso_stencil;

iso_status iso_stencil_init(iso_stencil *stencil, const iso_complex *complex, bool closed, iso_arena *arena);

/* For each of `count` samples from `first` on: the places that are above it. Missing places hold anything. */
void iso_stencil_compare(const iso_stencil *stencil, int32_t first, int32_t count, uint32_t *above);

/* Turns those masks into the cases of both directions. */
void iso_stencil_cases(const iso_stencil *stencil, int32_t first, int32_t count, const uint32_t *above,
                       uint32_t *up, uint32_t *down);

uint32_t iso_stencil_work_out(const iso_stencil *stencil, int side, uint32_t which);

ISO_INLINE uint32_t iso_stencil_entry(const iso_stencil *stencil, int side, uint32_t which)
{
    const uint32_t entry = __atomic_load_n(&stencil->entries[side][which], __ATOMIC_RELAXED);
    return __builtin_expect(entry != 0, 1) ? entry : iso_stencil_work_out(stencil, side, which);
}

/* The same as iso_stencil_cases, for one sample. */
ISO_INLINE void iso_stencil_cases_at(const iso_stencil *stencil, const int32_t at[3], uint32_t above,
                                     uint32_t cases[2])
{
    uint32_t present = stencil->all;
    for (int axis = 0; axis < 3; axis++)
        present &= ~((at[axis] == 0 ? stencil->beyond[axis][0] : 0) |
                     (at[axis] == stencil->complex->size[axis] - 1 ? stencil->beyond[axis][1] : 0));
    const uint32_t parity = (at[0] ^ at[1] ^ at[2]) & 1 ? stencil->odd_bit : 0;
    const bool on_boundary = present != stencil->all || stencil->complex->dimension < 2;
    cases[ISO_UP] = (above & present) | parity;
    cases[ISO_DOWN] = (~above & present) | parity | (on_boundary ? stencil->outside_bit : 0);
}

#endif
