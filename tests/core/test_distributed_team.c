#include "base/context.h"
#include "base/memory.h"
#include "distributed/fetch.h"
#include "distributed/partition.h"
#include "support/allocation.h"
#include "support/ranks.h"
#include "support/testing.h"

#include <string.h>

#define EXPECT(condition)                                                                                    \
    do {                                                                                                     \
        if (!(condition))                                                                                    \
            return iso_fail(team->context, ISO_FAILED, "rank %d: %s", team->rank, #condition);               \
    } while (0)

static iso_status sum_and_share(iso_team *team, void *data)
{
    (void)data;
    enum { LONGER_THAN_A_BATCH = 9000 };
    int64_t sums[LONGER_THAN_A_BATCH], all[MOST_RANKS];
    const int64_t size = team->size, mine = 100 + team->rank;
    for (int i = 0; i < LONGER_THAN_A_BATCH; i++)
        sums[i] = i + team->rank;
    ISO_TRY(iso_team_fold(team, iso_everyone(team), sums, LONGER_THAN_A_BATCH, sizeof *sums, iso_fold_sums));
    for (int i = 0; i < LONGER_THAN_A_BATCH; i++)
        EXPECT(sums[i] == i * size + size * (size - 1) / 2);
    ISO_TRY(iso_team_share(team, &mine, sizeof mine, all));
    for (int rank = 0; rank < size; rank++)
        EXPECT(all[rank] == 100 + rank);

    void *joined;
    int64_t starts[MOST_RANKS + 1];
    char dealt[MOST_RANKS] = "";
    ISO_TRY(iso_team_collect(team, &"abcdefghijklmn"[team->rank % 2], team -> rank, &joined, starts));
    const iso_status status = iso_team_deal(team, joined, starts, dealt);
    free(joined);
    ISO_TRY(status);
    EXPECT(memcmp(dealt, &"abcdefghijklmn"[team->rank % 2], (size_t)team -> rank) == 0);
    iso_warn(team->context, "from all");
    iso_warn(team->context, "parity %d", team->rank % 2);
    return ISO_OK;
}

static void steps_work_on_any_number_of_ranks(void **state)
{
    (void)state;
    for (int count = 1; count <= MOST_RANKS; count++) {
        iso_context context = iso_default_context();
        assert_ok(run_on_ranks(count, sum_and_share, NULL, &context), &context);
        assert_string_equal(context.warning,
                            count == 1 ? "from all\nparity 0" : "from all\nparity 0\nparity 1");
    }
}

static iso_status fail_once(iso_team *team, void *data)
{
    const int *when = data;
    for (int step = 0; step < 4; step++) {
        if (team->rank == when[0] && step == when[1])
            return iso_fail(team->context, ISO_OUT_OF_MEMORY, "No room.");
        if (step < 3)
            ISO_TRY(iso_team_broadcast(team, &(int){0}, sizeof(int)));
    }
    return ISO_OK;
}

static void one_failure_ends_all_ranks(void **state)
{
    (void)state;
    for (int step = 0; step < 4; step++) {
        iso_context context = iso_default_context();
        assert_int_equal(run_on_ranks(5, fail_once, (int[]){3, step}, &context), ISO_OUT_OF_MEMORY);
        assert_string_equal(context.message, "On rank 3: No room.");
    }
}

typedef struct layout {
    iso_box whole, held[MOST_RANKS], blocks[MOST_RANKS];
    int count, step;
    int32_t samples[MOST_RANKS][9 * 8 * 7];
} layout;

static void make_layout(uint64_t *random, layout *made)
{
    *made = (layout){.whole = {{0}, {9, 1 + random_below(random, 8), 1 + random_below(random, 7)}},
                     .count = 1 + random_below(random, MOST_RANKS),
                     .step = 1 + random_below(random, 3)};
    random_blocks(random, &made->whole, made->count, made->held);
    const int64_t ghosts = random_below(random, 3) == 0;
    for (int rank = 0; rank < made->count; rank++) {
        made->held[rank] =
            iso_box_widened(&made->held[rank], (int64_t[]){ghosts, ghosts, ghosts}, &made->whole);
        for (int64_t i = 0; i < iso_box_count(&made->held[rank]); i++)
            made->samples[rank][i] = (int32_t)iso_box_reindex(&made->held[rank], i, &made->whole);
    }
}

static iso_status fetch_with_ghosts(iso_team *team, void *data)
{
    layout *given = data;
    iso_partition partition;
    ISO_TRY(iso_partition_make(team, &given->whole, &given->held[team->rank], given->step, &partition));
    given->blocks[team->rank] = partition.block;
    const iso_box wanted = iso_box_widened(&partition.block, (int64_t[]){2, 0, 1}, &given->whole);
    iso_partition_free(&partition);
    void *copy;
    ISO_TRY(iso_fetch(team, &given->held[team->rank], given->samples[team->rank], sizeof(int32_t), &wanted,
                      &copy));
    const int32_t *samples = copy ? copy : given->samples[team->rank];
    int64_t wrong = 0;
    for (int64_t i = 0; i < iso_box_count(&wanted); i++)
        wrong += samples[i] != iso_box_reindex(&wanted, i, &given->whole);
    free(copy);
    EXPECT(wrong == 0);
    return ISO_OK;
}

static void blocks_tile_the_grid_and_get_their_ghosts(void **state)
{
    (void)state;
    uint64_t random = 1;
    static layout given;
    for (int turn = 0; turn < 150; turn++) {
        make_layout(&random, &given);
        iso_context context = iso_default_context();
        assert_ok(run_on_ranks(given.count, fetch_with_ghosts, &given, &context), &context);
        assert_string_equal(context.warning, "");
        int owners[9 * 8 * 7] = {0};
        for (int rank = 0; rank < given.count; rank++) {
            const iso_box owned = iso_box_owned(&given.blocks[rank], &given.whole);
            assert_int_equal(
                owned.first[0] % given.step + owned.first[1] % given.step + owned.first[2] % given.step, 0);
            for (int64_t i = 0; i < iso_box_count(&owned); i++)
                owners[iso_box_reindex(&owned, i, &given.whole)]++;
        }
        for (int64_t i = 0; i < iso_box_count(&given.whole); i++)
            assert_int_equal(owners[i], 1);
    }
}

static layout *two_rows(int64_t second_start)
{
    static layout rows;
    rows = (layout){.whole = {{0}, {9, 1, 1}}, .count = 2, .step = 1};
    rows.held[0] = (iso_box){{0}, {5, 1, 1}};
    rows.held[1] = (iso_box){{second_start}, {9, 1, 1}};
    for (int32_t i = 0; i < 9; i++) {
        rows.samples[0][i] = i;
        rows.samples[1][i] = i + (int32_t)second_start;
    }
    return &rows;
}

static void gaps_and_disagreements_are_noticed(void **state)
{
    (void)state;
    iso_context context = iso_default_context();
    assert_int_equal(run_on_ranks(2, fetch_with_ghosts, two_rows(6), &context), ISO_INVALID_INPUT);
    assert_non_null(strstr(context.message, "gap"));

    layout *rows = two_rows(4);
    rows->samples[1][0] = 77;
    context = iso_default_context();
    assert_ok(run_on_ranks(2, fetch_with_ghosts, rows, &context), &context);
    assert_non_null(strstr(context.warning, "different values"));
}

static iso_status fetch_on_three_ranks(iso_context *context, void *data)
{
    return run_on_ranks(3, fetch_with_ghosts, data, context);
}

static void survives_failed_allocations(void **state)
{
    (void)state;
    assert_survives_each_failed_allocation(fetch_on_three_ranks, two_rows(4));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steps_work_on_any_number_of_ranks),
        cmocka_unit_test(one_failure_ends_all_ranks),
        cmocka_unit_test(blocks_tile_the_grid_and_get_their_ghosts),
        cmocka_unit_test(gaps_and_disagreements_are_noticed),
        cmocka_unit_test(survives_failed_allocations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
