/* Moving samples between ranks: ghost layers, and changes of the partition. */
#ifndef ISOLITH_DISTRIBUTED_FETCH_H
#define ISOLITH_DISTRIBUTED_FETCH_H

#include "distributed/box.h"
#include "distributed/team.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Copies `part` from one array of samples to another. A sample has `size` bytes. */
void iso_box_copy(const iso_box *part, size_t size, const iso_box *from_box, const void *from,
                  const iso_box *to_box, void *to);

/* Each rank has the samples of `held` and gets those of `wanted`; either may be empty.
 * `*copy` is NULL if `samples` can serve as they are, or else a block that the caller frees.
 * Where ranks disagree about a sample, the lowest is taken, with a warning. A gap is refused. */
iso_status iso_fetch(iso_team *team, const iso_box *held, const void *samples, size_t size,
                     const iso_box *wanted, void **copy);

#ifdef __cplusplus
}
#endif

#endif
