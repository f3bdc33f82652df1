#include "support/ranks.h"

#include "support/testing.h"

#include <pthread.h>
#include <semaphore.h>
#include <string.h>

typedef struct channel {
    sem_t offered, taken;
    const void *data;
    size_t bytes;
} channel;

typedef struct rank {
    channel (*channels)[MOST_RANKS]; /* by sender, then receiver */
    iso_team team;
    iso_context context;
    rank_job job;
    void *data;
    iso_status status;
} rank;

static void send_to(void *user, int to, const void *data, size_t bytes)
{
    rank *self = user;
    channel *line = &self->channels[self->team.rank][to];
    line->data = data;
    line->bytes = bytes;
    sem_post(&line->offered);
    sem_wait(&line->taken);
}

static void receive_from(void *user, int from, void *data, size_t bytes)
{
    rank *self = user;
    channel *line = &self->channels[from][self->team.rank];
    sem_wait(&line->offered);
    if (line->bytes != bytes)
        abort();
    memcpy(data, line->data, bytes);
    sem_post(&line->taken);
}

static void *run_rank(void *user)
{
    rank *self = user;
    self->status = iso_team_finish(&self->team, self->job(&self->team, self->data));
    return NULL;
}

iso_status run_on_ranks(int count, rank_job job, void *data, iso_context *context)
{
    require(count > 0 && count <= MOST_RANKS);
    channel channels[MOST_RANKS][MOST_RANKS];
    rank ranks[MOST_RANKS];
    pthread_t threads[MOST_RANKS];
    for (int from = 0; from < count; from++)
        for (int to = 0; to < count; to++) {
            sem_init(&channels[from][to].offered, 0, 0);
            sem_init(&channels[from][to].taken, 0, 0);
        }
    for (int i = 0; i < count; i++) {
        ranks[i] = (rank){.channels = channels, .job = job, .data = data};
        ranks[i].context = i == count - 1 ? *context : iso_default_context();
        ranks[i].context.threads = 1;
        ranks[i].team = (iso_team){i, count, send_to, receive_from, &ranks[i], &ranks[i].context, ISO_OK, 0};
        require(pthread_create(&threads[i], NULL, run_rank, &ranks[i]) == 0);
    }
    for (int i = 0; i < count; i++)
        pthread_join(threads[i], NULL);
    for (int i = 1; i < count; i++) {
        assert_int_equal(ranks[i].status, ranks[0].status);
        assert_string_equal(ranks[i].context.message, ranks[0].context.message);
    }
    memcpy(context->message, ranks[0].context.message, sizeof context->message);
    memcpy(context->warning, ranks[0].context.warning, sizeof context->warning);
    return ranks[0].status;
}

void random_blocks(uint64_t *random, const iso_box *whole, int count, iso_box *blocks)
{
    blocks[0] = *whole;
    for (int made = 1; made < count; made++) {
        iso_box *old = &blocks[random_below(random, made)];
        const int axis = random_below(random, 3), cells = (int)iso_box_size(old, axis) - 1;
        blocks[made] = cells > 1 ? *old : (iso_box){0};
        if (cells > 1) {
            blocks[made].first[axis] += 1 + random_below(random, cells - 1);
            old->end[axis] = blocks[made].first[axis] + 1;
        }
        const int other = random_below(random, made + 1);
        const iso_box moved = blocks[made];
        blocks[made] = blocks[other];
        blocks[other] = moved;
    }
}
