/* The ranks of a distributed run, and the steps that they take together.
 *
 * Every step starts with a vote. A rank that fails just returns, up to iso_team_finish, which casts its vote.
 * The others learn of it in their next step, whichever that is, and return too. So nobody waits in vain,
 * as long as all ranks take the same steps until one fails. */
#ifndef ISOLITH_DISTRIBUTED_TEAM_H
#define ISOLITH_DISTRIBUTED_TEAM_H

#include <isolith/base.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct iso_team {
    int rank, size;
    /* Both may block until the other side calls. Messages between two ranks keep their order. */
    void (*send)(void *user, int to, const void *data, size_t bytes);
    void (*receive)(void *user, int from, void *data, size_t bytes);
    void *user;
    iso_context *context;
    iso_status outcome; /* the failure that all ranks know of; no step is taken after it */
    int64_t bytes_sent;
} iso_team;

/* Some ranks of the team. Disjoint groups work side by side within one step. */
typedef struct iso_group {
    const int *ranks; /* NULL stands for 0, 1, 2 and so on */
    int count;
    int place; /* the caller's */
} iso_group;

iso_group iso_everyone(const iso_team *team);

/* The last step. Gives every rank the status and message of the first rank that failed,
 * and otherwise moves all warnings to rank 0. */
iso_status iso_team_finish(iso_team *team, iso_status status);

/* Folds `count` items into as many others. It must be associative. */
typedef void (*iso_fold)(void *into, const void *from, int64_t count);

void iso_fold_sums(void *into, const void *from, int64_t count);     /* of int64_t */
void iso_fold_greatest(void *into, const void *from, int64_t count); /* of uint64_t */

/* Replaces the items by their fold over the group. An item has at most 4096 bytes. */
iso_status iso_team_fold(iso_team *team, iso_group group, void *items, int64_t count, size_t size,
                         iso_fold fold);

/* Copies the bytes of rank 0 to all. */
iso_status iso_team_broadcast(iso_team *team, void *data, size_t bytes);

/* Fills `all` with one item per rank. */
iso_status iso_team_share(iso_team *team, const void *mine, size_t size, void *all);

/* What passes between the caller and one other rank, which must list the caller too. */
typedef struct iso_parcel {
    int rank;
    const void *sent;
    int64_t sent_bytes;
    void *received; /* set by the exchange; the caller frees it */
    int64_t received_bytes;
} iso_parcel;

/* Reorders the parcels. After a failure they hold nothing to free. */
iso_status iso_team_exchange(iso_team *team, iso_parcel *parcels, int count);

/* Joins the ranks' bytes, in the order of the ranks, in a block that rank 0 gets and frees.
 * `starts` has room for one more than the number of ranks, and is filled on all. */
iso_status iso_team_collect(iso_team *team, const void *mine, int64_t bytes, void **joined, int64_t *starts);

/* The reverse: gives each rank its part of rank 0's `joined`. `starts` is the same on all. */
iso_status iso_team_deal(iso_team *team, const void *joined, const int64_t *starts, void *mine);

#ifdef __cplusplus
}
#endif

#endif
