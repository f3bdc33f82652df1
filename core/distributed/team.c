#include "distributed/team.h"

#include "base/context.h"
#include "base/memory.h"

#include <stdalign.h>
#include <string.h>

/* Folding goes through a buffer on the stack, because nothing may fail between two votes. */
enum { FOLD_BYTES = 1 << 16 };

static void send_bytes(iso_team *team, int to, const void *data, int64_t bytes)
{
    if (bytes > 0)
        team->send(team->user, to, data, (size_t)bytes);
    team->bytes_sent += bytes;
}

static void receive_bytes(iso_team *team, int from, void *data, int64_t bytes)
{
    if (bytes > 0)
        team->receive(team->user, from, data, (size_t)bytes);
}

iso_group iso_everyone(const iso_team *team)
{
    return (iso_group){NULL, team->size, team->rank};
}

static int member(iso_group group, int place)
{
    return group.ranks ? group.ranks[place] : place;
}

/* In the binomial tree, a place's parent is this far below it, and its children less far above. */
static int span_of(iso_group group)
{
    int span = 1;
    while (span < group.count && !(group.place & span))
        span *= 2;
    return span;
}

static void spread(iso_team *team, iso_group group, void *data, int64_t bytes)
{
    const int span = span_of(group);
    if (group.place > 0)
        receive_bytes(team, member(group, group.place - span), data, bytes);
    for (int step = span / 2; step > 0; step /= 2)
        if (group.place + step < group.count)
            send_bytes(team, member(group, group.place + step), data, bytes);
}

static void fold_to_first(iso_team *team, iso_group group, char *items, int64_t count, int64_t size,
                          iso_fold fold)
{
    alignas(16) char buffer[FOLD_BYTES];
    const int span = span_of(group);
    const int64_t batch = FOLD_BYTES / size;
    for (int64_t first = 0; first < count; first += batch) {
        const int64_t length = count - first < batch ? count - first : batch;
        for (int step = 1; step < span && group.place + step < group.count; step *= 2) {
            receive_bytes(team, member(group, group.place + step), buffer, length * size);
            fold(items + first * size, buffer, length);
        }
        if (group.place > 0)
            send_bytes(team, member(group, group.place - span), items + first * size, length * size);
    }
}

typedef struct failure {
    iso_status status;
    int rank, count;
    char message[ISO_MESSAGE_SIZE];
} failure;

static void fold_failures(void *into, const void *from, int64_t count)
{
    (void)count;
    failure *first = into;
    const failure *second = from;
    const int both = first->count + second->count;
    if (first->status == ISO_OK)
        *first = *second;
    first->count = both;
}

static iso_status vote(iso_team *team, iso_status status)
{
    if (team->outcome != ISO_OK)
        return team->outcome;
    const iso_group all = iso_everyone(team);
    int64_t failures = status != ISO_OK;
    fold_to_first(team, all, (char *)&failures, 1, sizeof failures, iso_fold_sums);
    spread(team, all, &failures, sizeof failures);
    if (failures == 0)
        return ISO_OK;

    failure first = {.status = status, .rank = team->rank, .count = status != ISO_OK};
    memcpy(first.message, team->context->message, sizeof first.message);
    fold_to_first(team, all, (char *)&first, 1, sizeof first, fold_failures);
    spread(team, all, &first, sizeof first);
    /* Where memory ran out matters to the user; who noticed bad input does not. */
    if (first.status == ISO_OUT_OF_MEMORY && first.count < team->size)
        iso_set_message(team->context, "On rank %d: %s", first.rank, first.message);
    else
        iso_set_message(team->context, "%s", first.message);
    return team->outcome = first.status;
}

static void fold_warnings(void *into, const void *from, int64_t count)
{
    (void)count;
    iso_context joined = {0};
    memcpy(joined.warning, into, ISO_MESSAGE_SIZE);
    for (const char *line = from; *line;) {
        const int length = (int)strcspn(line, "\n");
        iso_warn(&joined, "%.*s", length, line);
        line += length + (line[length] == '\n');
    }
    memcpy(into, joined.warning, ISO_MESSAGE_SIZE);
}

iso_status iso_team_finish(iso_team *team, iso_status status)
{
    ISO_TRY(vote(team, status));
    fold_to_first(team, iso_everyone(team), team->context->warning, 1, ISO_MESSAGE_SIZE, fold_warnings);
    if (team->rank > 0)
        team->context->warning[0] = '\0';
    return ISO_OK;
}

void iso_fold_sums(void *into, const void *from, int64_t count)
{
    for (int64_t i = 0; i < count; i++)
        ((int64_t *)into)[i] += ((const int64_t *)from)[i];
}

void iso_fold_greatest(void *into, const void *from, int64_t count)
{
    uint64_t *greatest = into;
    const uint64_t *other = from;
    for (int64_t i = 0; i < count; i++)
        greatest[i] = other[i] > greatest[i] ? other[i] : greatest[i];
}

iso_status iso_team_fold(iso_team *team, iso_group group, void *items, int64_t count, size_t size,
                         iso_fold fold)
{
    ISO_TRY(vote(team, ISO_OK));
    fold_to_first(team, group, items, count, (int64_t)size, fold);
    spread(team, group, items, count * (int64_t)size);
    return ISO_OK;
}

iso_status iso_team_broadcast(iso_team *team, void *data, size_t bytes)
{
    ISO_TRY(vote(team, ISO_OK));
    spread(team, iso_everyone(team), data, (int64_t)bytes);
    return ISO_OK;
}

static int at_most(int value, int limit)
{
    return value < limit ? value : limit;
}

iso_status iso_team_share(iso_team *team, const void *mine, size_t size, void *all)
{
    ISO_TRY(vote(team, ISO_OK));
    const int span = span_of(iso_everyone(team)), remaining = team->size - team->rank;
    const int64_t bytes = (int64_t)size;
    char *own = (char *)all + team->rank * bytes;
    memmove(own, mine, size);
    for (int step = 1; step < span && step < remaining; step *= 2)
        receive_bytes(team, team->rank + step, own + step * bytes, at_most(step, remaining - step) * bytes);
    if (team->rank > 0)
        send_bytes(team, team->rank - span, own, at_most(span, remaining) * bytes);
    spread(team, iso_everyone(team), all, team->size * bytes);
    return ISO_OK;
}

static void swap_bytes(iso_team *team, int other, const void *out, int64_t out_bytes, void *in,
                       int64_t in_bytes)
{
    if (team->rank < other)
        send_bytes(team, other, out, out_bytes);
    receive_bytes(team, other, in, in_bytes);
    if (team->rank > other)
        send_bytes(team, other, out, out_bytes);
}

static int by_rank(const void *a, const void *b)
{
    return ((const iso_parcel *)a)->rank - ((const iso_parcel *)b)->rank;
}

/* Pairs meet in the order of their ranks' exclusive or. All agree on it, so blocking calls cannot lock. */
static void order_meetings(int rank, iso_parcel *parcels, int count)
{
    for (int i = 0; i < count; i++)
        parcels[i].rank ^= rank;
    if (count > 1)
        qsort(parcels, (size_t)count, sizeof *parcels, by_rank);
    for (int i = 0; i < count; i++)
        parcels[i].rank ^= rank;
}

iso_status iso_team_exchange(iso_team *team, iso_parcel *parcels, int count)
{
    for (int i = 0; i < count; i++)
        parcels[i].received = NULL;
    ISO_TRY(vote(team, ISO_OK));
    order_meetings(team->rank, parcels, count);
    iso_status status = ISO_OK;
    for (int i = 0; i < count; i++) {
        iso_parcel *parcel = &parcels[i];
        swap_bytes(team, parcel->rank, &parcel->sent_bytes, 8, &parcel->received_bytes, 8);
        parcel->received = iso_alloc(team->context, parcel->received_bytes, 1);
        status = parcel->received ? status : ISO_OUT_OF_MEMORY;
    }
    status = vote(team, status);
    for (int i = 0; i < count; i++) {
        iso_parcel *parcel = &parcels[i];
        if (status == ISO_OK) {
            swap_bytes(team, parcel->rank, parcel->sent, parcel->sent_bytes, parcel->received,
                       parcel->received_bytes);
        } else {
            free(parcel->received);
            parcel->received = NULL;
        }
    }
    return status;
}

iso_status iso_team_collect(iso_team *team, const void *mine, int64_t bytes, void **joined, int64_t *starts)
{
    *joined = NULL;
    ISO_TRY(iso_team_share(team, &bytes, sizeof bytes, starts + 1));
    starts[0] = 0;
    for (int rank = 0; rank < team->size; rank++)
        starts[rank + 1] += starts[rank];
    char *block = team->rank == 0 ? iso_alloc(team->context, starts[team->size], 1) : NULL;
    if (vote(team, team->rank == 0 && !block ? ISO_OUT_OF_MEMORY : ISO_OK) != ISO_OK) {
        free(block);
        return team->outcome;
    }
    if (!block) {
        send_bytes(team, 0, mine, bytes);
        return ISO_OK;
    }
    if (bytes > 0)
        memcpy(block, mine, (size_t)bytes);
    for (int rank = 1; rank < team->size; rank++)
        receive_bytes(team, rank, block + starts[rank], starts[rank + 1] - starts[rank]);
    *joined = block;
    return ISO_OK;
}

iso_status iso_team_deal(iso_team *team, const void *joined, const int64_t *starts, void *mine)
{
    ISO_TRY(vote(team, ISO_OK));
    if (team->rank > 0) {
        receive_bytes(team, 0, mine, starts[team->rank + 1] - starts[team->rank]);
        return ISO_OK;
    }
    if (starts[1] > 0)
        memcpy(mine, joined, (size_t)starts[1]);
    for (int rank = 1; rank < team->size; rank++)
        send_bytes(team, rank, (const char *)joined + starts[rank], starts[rank + 1] - starts[rank]);
    return ISO_OK;
}
