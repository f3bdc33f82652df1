/* Seeded volumes that are spread over ranks, and seeded options for their trees. */
#ifndef ISOLITH_TESTS_SPREAD_H
#define ISOLITH_TESTS_SPREAD_H

#include "distributed/tree.h"
#include "support/ranks.h"

typedef struct spread_volume {
    iso_field field; /* of the whole */
    iso_box whole, blocks[MOST_RANKS];
    int rank_count;
    void *rooms[2 * MOST_RANKS]; /* for copies of blocks */
} spread_volume;

/* Noise, blobs or both, mostly full of ties, of several types, in up to three dimensions. */
void random_spread_volume(uint64_t *random, int longest_side, int rank_count, spread_volume *volume);

/* Bytes of noise, `side` by `side` by `length`, on two ranks. */
void noise_in_halves(uint64_t *random, int side, int length, spread_volume *volume);

void free_spread_volume(spread_volume *volume);

/* Copies a box into one of the rooms. */
iso_field block_of(const spread_volume *volume, int room, const iso_box *box);

/* Overwrites both of the rank's rooms, the first with its block. */
iso_status build_block_tree(const spread_volume *volume, int rank, const iso_partition *partition,
                            const iso_summary *summary, const iso_tree_options *options, iso_context *context,
                            iso_tree **tree);

iso_tree_options random_tree_options(uint64_t *random);
iso_simplify_options random_simplification(uint64_t *random);

#endif
