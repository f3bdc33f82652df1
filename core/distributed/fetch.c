#include "distributed/fetch.h"

#include "base/context.h"
#include "base/memory.h"

#include <string.h>

typedef struct request {
    iso_box held, wanted;
} request;

/* Samples that this rank has or got. */
typedef struct piece {
    iso_box box;
    const char *samples;
} piece;

void iso_box_copy(const iso_box *part, size_t size, const iso_box *from_box, const void *from,
                  const iso_box *to_box, void *to)
{
    const size_t row = (size_t)iso_box_size(part, 0) * size;
    for (int64_t k = part->first[2]; k < part->end[2] && row > 0; k++)
        for (int64_t j = part->first[1]; j < part->end[1]; j++)
            memcpy((char *)to + (size_t)iso_box_index(to_box, part->first[0], j, k) * size,
                   (const char *)from + (size_t)iso_box_index(from_box, part->first[0], j, k) * size, row);
}

static bool agree(const piece *a, const piece *b, size_t size)
{
    const iso_box part = iso_box_common(&a->box, &b->box);
    const size_t row = (size_t)iso_box_size(&part, 0) * size;
    for (int64_t k = part.first[2]; k < part.end[2] && row > 0; k++)
        for (int64_t j = part.first[1]; j < part.end[1]; j++)
            if (memcmp(a->samples + (size_t)iso_box_index(&a->box, part.first[0], j, k) * size,
                       b->samples + (size_t)iso_box_index(&b->box, part.first[0], j, k) * size, row) != 0)
                return false;
    return true;
}

/* Takes the first piece that meets the region out of it, and asks the later pieces for what is left. */
static bool covered(iso_box region, const piece *pieces, int count)
{
    if (iso_box_count(&region) == 0)
        return true;
    while (count > 0 && !iso_box_meets(&region, &pieces->box))
        pieces++, count--;
    if (count == 0)
        return false;
    const iso_box taken = iso_box_common(&region, &pieces->box);
    for (int axis = 0; axis < 3; axis++) {
        iso_box before = region, after = region;
        before.end[axis] = region.first[axis] = taken.first[axis];
        after.first[axis] = region.end[axis] = taken.end[axis];
        if (!covered(before, pieces + 1, count - 1) || !covered(after, pieces + 1, count - 1))
            return false;
    }
    return true;
}

/* A rank needs nothing from a higher one that it has itself. */
static iso_box passed(const request *requests, int from, int to)
{
    const iso_box part = iso_box_common(&requests[from].held, &requests[to].wanted);
    return from > to && iso_box_holds(&requests[to].held, &part) ? (iso_box){0} : part;
}

static int pack(const iso_team *team, const request *requests, const void *samples, size_t size,
                iso_parcel *parcels, iso_arena *arena)
{
    int count = 0;
    for (int rank = 0; rank < team->size; rank++) {
        const iso_box out = passed(requests, team->rank, rank), in = passed(requests, rank, team->rank);
        if (rank == team->rank || iso_box_count(&out) + iso_box_count(&in) == 0)
            continue;
        void *packed = iso_arena_alloc(arena, iso_box_count(&out), size);
        if (packed)
            iso_box_copy(&out, size, &requests[team->rank].held, samples, &out, packed);
        parcels[count++] =
            (iso_parcel){.rank = rank, .sent = packed, .sent_bytes = iso_box_count(&out) * (int64_t)size};
    }
    return count;
}

/* `pieces` has one entry per rank. */
static iso_status assemble(iso_team *team, const piece *pieces, size_t size, const iso_box *wanted,
                           void **copy)
{
    if (!covered(*wanted, pieces, team->size))
        return iso_fail(team->context, ISO_INVALID_INPUT,
                        "The ranks' pieces of the image leave a gap. Make one image of them with Resample To "
                        "Image.");
    bool same = true;
    for (int rank = 0; rank < team->rank; rank++)
        same = same && agree(&pieces[rank], &pieces[team->rank], size);
    if (!same)
        iso_warn(team->context,
                 "Ranks have different values for points that they share, so the lowest rank's are "
                 "used. Let the filter that made the values work with ghost cells.");
    if (iso_box_count(wanted) == 0 || (same && iso_box_equal(&pieces[team->rank].box, wanted)))
        return ISO_OK;
    *copy = iso_alloc(team->context, iso_box_count(wanted), size);
    if (!*copy)
        return ISO_OUT_OF_MEMORY;
    for (int rank = team->size - 1; rank >= 0; rank--) {
        const iso_box part = iso_box_common(&pieces[rank].box, wanted);
        iso_box_copy(&part, size, &pieces[rank].box, pieces[rank].samples, wanted, *copy);
    }
    return ISO_OK;
}

static iso_status fetch(iso_team *team, const request *mine, const void *samples, size_t size, void **copy,
                        iso_arena *arena)
{
    request *requests = iso_arena_alloc(arena, team->size, sizeof *requests);
    iso_parcel *parcels = iso_arena_alloc(arena, team->size, sizeof *parcels);
    piece *pieces = iso_arena_zeroed(arena, team->size, sizeof *pieces);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    ISO_TRY(iso_team_share(team, mine, sizeof *mine, requests));
    const int count = pack(team, requests, samples, size, parcels, arena);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    ISO_TRY(iso_team_exchange(team, parcels, count));

    pieces[team->rank] = (piece){mine->held, samples};
    for (int i = 0; i < count; i++) {
        iso_arena_release(arena, (void *)parcels[i].sent);
        pieces[parcels[i].rank] = (piece){passed(requests, parcels[i].rank, team->rank), parcels[i].received};
    }
    const iso_status status = assemble(team, pieces, size, &mine->wanted, copy);
    for (int i = 0; i < count; i++)
        free(parcels[i].received);
    return status;
}

iso_status iso_fetch(iso_team *team, const iso_box *held, const void *samples, size_t size,
                     const iso_box *wanted, void **copy)
{
    *copy = NULL;
    iso_arena arena = {.context = team->context};
    const iso_status status = fetch(team, &(request){*held, *wanted}, samples, size, copy, &arena);
    iso_arena_free(&arena);
    return status;
}
