/* One thread's sums for the arcs. Neighbouring vertices mostly share arcs, so a small cache takes the
 * additions, and what drops out of it reaches the shared sums in batches. */
#ifndef ISOLITH_TREE_TALLY_H
#define ISOLITH_TREE_TALLY_H

#include "tree/full.h"

enum { ISO_TALLY_SLOTS = 1 << 12, ISO_TALLY_BATCH = 256 };

typedef struct iso_tally_entry {
    iso_wide moment;
    int64_t weight;
    int32_t samples, arc;
} iso_tally_entry;

/* Starts from zeros, with `sums` set. */
typedef struct iso_tally {
    iso_sums *sums;
    int32_t waiting;
    iso_tally_entry batch[ISO_TALLY_BATCH], slots[ISO_TALLY_SLOTS];
} iso_tally;

static inline void iso_tally_pass_on(iso_sums *sums, const iso_tally_entry *entries, int32_t count)
{
#pragma omp critical(iso_tally)
    for (int32_t i = 0; i < count; i++) {
        sums[entries[i].arc].moment += entries[i].moment;
        sums[entries[i].arc].weight += entries[i].weight;
        sums[entries[i].arc].samples += entries[i].samples;
    }
}

ISO_INLINE void iso_tally_add(iso_tally *tally, int32_t arc, int32_t samples, int64_t weight, iso_wide moment)
{
    iso_tally_entry *slot = &tally->slots[(uint32_t)arc * 0x9e3779b1U >> 20];
    if (slot->arc != arc) {
        __builtin_prefetch(&tally->sums[slot->arc], 1);
        tally->batch[tally->waiting++] = *slot;
        *slot = (iso_tally_entry){.arc = arc};
        if (tally->waiting == ISO_TALLY_BATCH) {
            iso_tally_pass_on(tally->sums, tally->batch, ISO_TALLY_BATCH);
            tally->waiting = 0;
        }
    }
    slot->moment += moment;
    slot->weight += weight;
    slot->samples += samples;
}

static inline void iso_tally_finish(const iso_tally *tally)
{
    iso_tally_pass_on(tally->sums, tally->batch, tally->waiting);
    iso_tally_pass_on(tally->sums, tally->slots, ISO_TALLY_SLOTS);
}

#endif
