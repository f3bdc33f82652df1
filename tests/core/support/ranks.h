/* Distributed runs without MPI: each rank is a thread. */
#ifndef ISOLITH_TESTS_RANKS_H
#define ISOLITH_TESTS_RANKS_H

#include "distributed/box.h"
#include "distributed/team.h"

enum { MOST_RANKS = 12 };

/* Must not use cmocka's assertions, which work on the main thread only. */
typedef iso_status (*rank_job)(iso_team *team, void *data);

/* Runs the job and iso_team_finish on each rank, and fails the test unless all end alike. The last rank has
 * the context's progress callback, and the context gets rank 0's messages. A send waits for its receive,
 * so whatever could lock under MPI locks here. */
iso_status run_on_ranks(int count, rank_job job, void *data, iso_context *context);

/* Cuts `whole` at random into blocks that share their faces, in random order. Some may be empty. */
void random_blocks(uint64_t *random, const iso_box *whole, int count, iso_box *blocks);

#endif
