#include "base/context.h"
#include "distributed/tree.h"
#include "support/allocation.h"
#include "support/ranks.h"
#include "support/spread.h"
#include "support/testing.h"
#include "tree/stored.h"

#include <string.h>

typedef struct trial {
    spread_volume volume;
    iso_tree_options options;
    iso_simplify_options simplify;
    iso_simplified_tree *expected;
    int64_t bytes_sent[MOST_RANKS];
    bool on_blocks;
} trial;

#define SAME(array, count) (memcmp(tree->array, expected->array, (size_t)(count) * sizeof *tree->array) == 0)

static const char *difference(const iso_partition *partition, const iso_block_result *result,
                              const iso_simplified_tree *expected)
{
    const iso_simplified_tree *tree = result->tree;
    const int32_t nodes = tree->node_count, arcs = tree->arc_count;
    if (nodes != expected->node_count || arcs != expected->arc_count ||
        tree->branch_count != expected->branch_count || result->pruned != expected->header[ISO_HEADER_PRUNED])
        return "sizes";
    if (!SAME(node_vertices, nodes) || !SAME(node_values, nodes) || !SAME(node_types, nodes))
        return "nodes";
    if (!SAME(arc_nodes, 2 * arcs) || !SAME(arc_branches, arcs) || !SAME(arc_persistences, arcs))
        return "arcs";
    if (!SAME(arc_volumes, arcs) || !SAME(arc_regular_vertices, arcs))
        return "volumes";
    for (int64_t i = 0; i < iso_box_count(&partition->block); i++) {
        const int64_t sample = iso_box_reindex(&partition->block, i, &partition->whole);
        if (tree->sample_arcs[i] != expected->sample_arcs[sample] ||
            tree->sample_branches[i] != expected->sample_branches[sample])
            return "segmentations";
    }
    return NULL;
}

static iso_status compare_on_block(iso_team *team, trial *given, const iso_partition *partition)
{
    const iso_field field = block_of(&given->volume, team->rank, &partition->block);
    iso_tree *tree;
    iso_summary summary;
    ISO_TRY(iso_summarize(team, partition, &partition->block, &field.values, &summary));
    ISO_TRY(build_block_tree(&given->volume, team->rank, partition, &summary, &given->options, team->context,
                             &tree));
    iso_block_result result;
    const iso_status status =
        iso_block_trees_simplify(team, partition, &field, tree, &given->simplify, &result);
    const char *what = status == ISO_OK && tree ? difference(partition, &result, given->expected) : NULL;
    iso_block_result_free(&result);
    iso_tree_free(tree);
    given->bytes_sent[team->rank] = team->bytes_sent;
    return what ? iso_fail(team->context, ISO_FAILED, "The %s differ.", what) : status;
}

static iso_status compare(iso_team *team, void *data)
{
    trial *given = data;
    iso_partition partition;
    ISO_TRY(iso_partition_make(team, &given->volume.whole, &given->volume.blocks[team->rank],
                               iso_block_step(given->options.interpolant), &partition));
    const bool on_blocks = iso_tree_works_on_blocks(&given->options, &partition);
    if (team->rank == 0)
        given->on_blocks = on_blocks;
    const iso_status status = on_blocks ? compare_on_block(team, given, &partition) : ISO_OK;
    iso_partition_free(&partition);
    return status;
}

static void expect_one_process(trial *given)
{
    iso_context context = iso_default_context();
    context.threads = 1;
    iso_tree *tree;
    assert_ok(iso_tree_build(&given->volume.field, &given->options, &context, &tree), &context);
    assert_ok(iso_tree_simplify(tree, &given->simplify, &context, &given->expected), &context);
    iso_tree_free(tree);
}

static iso_status run_trial(iso_context *context, void *data)
{
    trial *given = data;
    return run_on_ranks(given->volume.rank_count, compare, given, context);
}

static void end_trial(trial *given)
{
    iso_simplified_tree_free(given->expected);
    free_spread_volume(&given->volume);
}

static void equals_one_process_on_random_grids(void **state)
{
    (void)state;
    enum { TURNS = 400 };
    int compared = 0;
    for (uint64_t seed = 0; seed < TURNS; seed++) {
        uint64_t random = seed;
        trial given = {.options = random_tree_options(&random), .simplify = random_simplification(&random)};
        random_spread_volume(&random, seed % 4 ? 9 : 22, 2 + random_below(&random, 7), &given.volume);
        expect_one_process(&given);
        iso_context context = iso_default_context();
        if (run_trial(&context, &given) != ISO_OK)
            fail_msg("seed %d: %s", (int)seed, context.message);
        compared += given.on_blocks;
        end_trial(&given);
    }
    assert_true(compared > TURNS / 2);
}

static int64_t bytes_for_noise(int32_t maximum_branches)
{
    uint64_t random = 5;
    trial given = {.simplify = {.maximum_branches = maximum_branches}};
    noise_in_halves(&random, 12, 400, &given.volume);
    expect_one_process(&given);
    iso_context context = iso_default_context();
    assert_ok(run_trial(&context, &given), &context);
    end_trial(&given);
    return given.bytes_sent[1];
}

static void ranks_keep_what_is_pruned_to_themselves(void **state)
{
    (void)state;
    assert_true(bytes_for_noise(30) * 20 < bytes_for_noise(0));
}

/* The blocks are passed off as the far corner of a grid of 2^42 samples. */
static iso_status check_wide_ids(iso_team *team, void *data)
{
    trial *given = data;
    iso_partition partition;
    ISO_TRY(iso_partition_make(team, &given->volume.whole, &given->volume.blocks[team->rank], 1, &partition));
    for (int axis = 0; axis < 3; axis++)
        partition.whole.first[axis] = partition.whole.end[axis] - (1 << 14);
    const iso_field field = block_of(&given->volume, team->rank, &partition.block);
    iso_summary summary;
    iso_tree *tree = NULL;
    iso_block_result result = {0};
    iso_status status = iso_summarize(team, &partition, &partition.block, &field.values, &summary);
    if (status == ISO_OK)
        status = build_block_tree(&given->volume, team->rank, &partition, &summary, &given->options,
                                  team->context, &tree);
    if (status == ISO_OK)
        status = iso_block_trees_simplify(team, &partition, &field, tree, &given->simplify, &result);
    for (int32_t node = 0; status == ISO_OK && node < result.tree->node_count; node++) {
        int64_t *id = &result.tree->node_vertices[node];
        *id = *id > INT32_MAX ? iso_box_reindex(&partition.whole, *id, &given->volume.whole) : -2;
    }
    partition.whole = given->volume.whole;
    if (status == ISO_OK && difference(&partition, &result, given->expected))
        status = iso_fail(team->context, ISO_FAILED, "The trees differ.");
    iso_block_result_free(&result);
    iso_tree_free(tree);
    iso_partition_free(&partition);
    return status;
}

static void ids_have_64_bits(void **state)
{
    (void)state;
    uint64_t random = 8;
    trial given = {.simplify = {.maximum_branches = 9}};
    noise_in_halves(&random, 9, 14, &given.volume);
    expect_one_process(&given);
    iso_context context = iso_default_context();
    assert_ok(run_on_ranks(2, check_wide_ids, &given, &context), &context);
    end_trial(&given);
}

static void survives_failed_allocations_and_aborts(void **state)
{
    (void)state;
    uint64_t random = 3;
    trial given = {.options.boundary = ISO_CLOSED, .simplify = {.maximum_branches = 3}};
    noise_in_halves(&random, 4, 9, &given.volume);
    given.volume.blocks[given.volume.rank_count++] = (iso_box){{0, 0, 6}, {4, 4, 9}};
    given.volume.blocks[1].end[2] = 7;
    expect_one_process(&given);
    assert_survives_each_failed_allocation(run_trial, &given);
    assert_stops_when_aborted(run_trial, &given);
    assert_true(given.on_blocks);
    iso_simplified_tree_free(given.expected);
    given.options.interpolant = ISO_BODY_CENTERED;
    expect_one_process(&given);
    assert_survives_each_failed_allocation(run_trial, &given);
    end_trial(&given);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equals_one_process_on_random_grids),
        cmocka_unit_test(ranks_keep_what_is_pruned_to_themselves),
        cmocka_unit_test(ids_have_64_bits),
        cmocka_unit_test(survives_failed_allocations_and_aborts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
