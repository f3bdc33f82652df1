#include "tree/stencil.h"

#include "base/types.h"

#include <string.h>

static bool are_neighbors(const iso_complex *complex, int side, const int8_t from[3], int parity,
                          const int8_t to[3])
{
    const iso_pattern *pattern = &complex->pattern;
    const iso_pattern_star *star =
        &pattern->stars[(parity + from[0] + from[1] + from[2]) & (pattern->parities - 1)];
    const int count = side == ISO_UP && iso_complex_has_cubes(complex) ? 6 : star->neighbor_count;
    for (int i = 0; i < count; i++) {
        const int8_t *step = star->neighbors[i].offset;
        if (from[0] + step[0] == to[0] && from[1] + step[1] == to[1] && from[2] + step[2] == to[2])
            return true;
    }
    return false;
}

/* Steps along an axis come first: a descent across a cube's face is monotone in the tree only where there is
 * no other. Earlier samples come before later ones and far ones before near ones, because their paths are
 * known sooner. */
static int list_places(const iso_complex *complex, int8_t places[ISO_STENCIL_SIZE][3])
{
    int count = 0;
    for (int diagonal = 0; diagonal < 2; diagonal++)
        for (int turn = 0; turn < 26; turn++) {
            const int i = turn < 13 ? turn : 39 - turn;
            const int8_t to[3] = {(int8_t)(i % 3 - 1), (int8_t)(i / 3 % 3 - 1), (int8_t)(i / 9 - 1)};
            const bool is_diagonal = abs(to[0]) + abs(to[1]) + abs(to[2]) > 1;
            if (is_diagonal == diagonal && are_neighbors(complex, ISO_DOWN, (const int8_t[3]){0}, 0, to)) {
                for (int axis = 0; axis < 3; axis++)
                    places[count][axis] = to[axis];
                count++;
            }
        }
    return count;
}

static void connect_places(iso_stencil *stencil, int8_t places[][3], int side, int parity)
{
    for (int i = 0; i < stencil->count; i++) {
        stencil->direct[side][parity] |=
            (uint32_t)are_neighbors(stencil->complex, side, (const int8_t[3]){0}, parity, places[i]) << i;
        for (int j = 0; j < stencil->count; j++)
            stencil->adjacent[side][parity][i] |=
                (uint32_t)are_neighbors(stencil->complex, side, places[i], parity, places[j]) << j;
    }
}

iso_status iso_stencil_init(iso_stencil *stencil, const iso_complex *complex, bool closed, iso_arena *arena)
{
    int8_t places[ISO_STENCIL_SIZE][3];
    *stencil = (iso_stencil){.complex = complex, .count = list_places(complex, places)};
    for (int i = 0; i < stencil->count; i++) {
        stencil->offsets[i] =
            places[i][0] + complex->size[0] * (places[i][1] + complex->size[1] * places[i][2]);
        for (int axis = 0; axis < 3; axis++)
            if (places[i][axis])
                stencil->beyond[axis][places[i][axis] > 0] |= 1U << i;
    }
    const int parities = complex->pattern.parities;
    const uint32_t cases = (uint32_t)parities << stencil->count;
    stencil->all = (1U << stencil->count) - 1;
    stencil->odd_bit = parities > 1 ? 1U << stencil->count : 0;
    stencil->outside_bit = closed ? cases : 0;
    for (int side = 0; side < 2; side++) {
        for (int parity = 0; parity < parities; parity++)
            connect_places(stencil, places, side, parity);
        stencil->entries[side] = iso_arena_zeroed(arena, closed ? 2 * cases : cases, sizeof(uint32_t));
    }
    return arena->failed ? ISO_OUT_OF_MEMORY : ISO_OK;
}

/* Removes from `left` the piece that holds `seed`. */
static uint32_t without_piece(const uint32_t *adjacent, uint32_t left, uint32_t seed)
{
    left &= ~seed;
    for (uint32_t front = seed; front && left;) {
        const uint32_t reached = adjacent[__builtin_ctz(front)] & left;
        left &= ~reached;
        front = (front & (front - 1)) | reached;
    }
    return left;
}

/* Threads that work out the same case write the same entry. */
uint32_t iso_stencil_work_out(const iso_stencil *stencil, int side, uint32_t which)
{
    const int parity = (which & stencil->odd_bit) != 0;
    const uint32_t direct = stencil->direct[side][parity], outside = (which & stencil->outside_bit) != 0;
    uint32_t pieces = 0, count = 0;
    for (uint32_t left = which & stencil->all; left & direct; count++) {
        const uint32_t seed = 1U << __builtin_ctz(left & direct);
        pieces |= seed;
        left = without_piece(stencil->adjacent[side][parity], left, seed);
    }
    const uint32_t step = pieces ? (uint32_t)__builtin_ctz(pieces) : ISO_STENCIL_SIZE;
    const uint32_t extremum = !pieces && !outside, events = pieces ? count + outside - 1 : extremum;
    const uint32_t entry = pieces | step << ISO_ENTRY_STEP_SHIFT | extremum << ISO_ENTRY_EXTREMUM_SHIFT |
                           ISO_ENTRY_KNOWN | events << ISO_ENTRY_EVENTS_SHIFT;
    __atomic_store_n(&stencil->entries[side][which], entry, __ATOMIC_RELAXED);
    return entry;
}

/* Of two equal values the later one is above, and NaN is below all others. */
#define IS_ABOVE_EARLIER(value, own) (((value) >= (own)) | isnan((double)(own)))
#define IS_ABOVE_LATER(value, own) (!((value) <= (own)) & !isnan((double)(value)))

ISO_VECTORIZED static void compare_place(const iso_array *values, int64_t first, int64_t count,
                                         int64_t offset, uint32_t bit, uint32_t *restrict above)
{
    switch (values->type) {
#define COMPARE(name, type)                                                                                  \
    case name: {                                                                                             \
        const type *own = (const type *)values->data + first, *other = own + offset;                         \
        if (offset > 0)                                                                                      \
            for (int64_t i = 0; i < count; i++)                                                              \
                above[i] |= IS_ABOVE_EARLIER(other[i], own[i]) ? bit : 0;                                    \
        else                                                                                                 \
            for (int64_t i = 0; i < count; i++)                                                              \
                above[i] |= IS_ABOVE_LATER(other[i], own[i]) ? bit : 0;                                      \
        break;                                                                                               \
    }
        ISO_EACH_TYPE(COMPARE)
    }
}

void iso_stencil_compare(const iso_stencil *stencil, int32_t first, int32_t count, uint32_t *above)
{
    const iso_array *values = &stencil->complex->field.values;
    memset(above, 0, (size_t)count * sizeof *above);
    for (int i = 0; i < stencil->count; i++) {
        const int64_t offset = stencil->offsets[i], last = (int64_t)first + count;
        const int64_t from = first + offset < 0 ? -offset : first;
        const int64_t to = last + offset > values->count ? values->count - offset : last;
        if (from < to)
            compare_place(values, from, to - from, offset, 1U << i, above + (from - first));
    }
}

/* Between the ends of a row only the parity changes. */
ISO_VECTORIZED static void fill_row(const iso_stencil *stencil, const int32_t start[3], int32_t count,
                                    const uint32_t *above, uint32_t *restrict up, uint32_t *restrict down)
{
    uint32_t bare[2];
    iso_stencil_cases_at(stencil, start, 0, bare);
    const uint32_t present = bare[ISO_DOWN] & stencil->all, odd_bit = stencil->odd_bit;
    for (int32_t i = 0; i < count; i++) {
        const uint32_t flips = (above[i] & present) | (-(uint32_t)(i & 1) & odd_bit);
        up[i] = bare[ISO_UP] ^ flips;
        down[i] = bare[ISO_DOWN] ^ flips;
    }
}

void iso_stencil_cases(const iso_stencil *stencil, int32_t first, int32_t count, const uint32_t *above,
                       uint32_t *up, uint32_t *down)
{
    const int32_t width = stencil->complex->size[0];
    for (int32_t done = 0, run; done < count; done += run) {
        int32_t at[3];
        iso_complex_indices(stencil->complex, first + done, at);
        if (at[0] == 0 || at[0] == width - 1) {
            uint32_t cases[2];
            iso_stencil_cases_at(stencil, at, above[done], cases);
            up[done] = cases[ISO_UP];
            down[done] = cases[ISO_DOWN];
            run = 1;
        } else {
            run = width - 1 - at[0] < count - done ? width - 1 - at[0] : count - done;
            fill_row(stencil, at, run, above + done, up + done, down + done);
        }
    }
}
