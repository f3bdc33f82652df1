#include "base/context.h"
#include "distributed/contours.h"
#include "support/allocation.h"
#include "support/spread.h"
#include "support/testing.h"

enum { MOST_ASKED = 4 };

typedef struct trial {
    spread_volume volume;
    bool with_tree, skipped;
    iso_tree_options tree;
    iso_simplify_options simplify;
    iso_contour_options options;
    double isovalues[MOST_ASKED], points[MOST_ASKED][3];
    int32_t arcs[MOST_ASKED];
    iso_block_contours results[MOST_RANKS];
} trial;

static iso_status extract(iso_team *team, trial *given, iso_contour_block *block)
{
    const spread_volume *volume = &given->volume;
    double levels[MOST_ASKED] = {(block->summary.range[0] + block->summary.range[1]) / 2};
    block->default_levels = levels;
    if (given->options.mode == ISO_SEED_POINTS)
        ISO_TRY(iso_block_values_at_seeds(team, &block->grid, &block->partition->block, &block->inner,
                                          &given->options, levels));
    const int64_t ghosts[3] = {ISO_CONTOUR_GHOSTS, ISO_CONTOUR_GHOSTS, ISO_CONTOUR_GHOSTS};
    block->box = iso_box_widened(&block->partition->block, ghosts, &volume->whole);
    block->values = block_of(volume, MOST_RANKS + team->rank, &block->box).values;
    return iso_block_contours_extract(team, block, &given->options, &given->results[team->rank]);
}

static iso_status extract_behind_tree(iso_team *team, trial *given, iso_contour_block *block,
                                      const iso_field *field)
{
    iso_tree *full;
    ISO_TRY(build_block_tree(&given->volume, team->rank, block->partition, &block->summary, &given->tree,
                             team->context, &full));
    iso_block_result result;
    iso_status status =
        iso_block_trees_simplify(team, block->partition, field, full, &given->simplify, &result);
    const iso_block_guide guide = iso_guide_of(&result, &given->tree, &block->summary);
    block->guide = &guide;
    if (status == ISO_OK)
        status = extract(team, given, block);
    block->guide = NULL;
    iso_block_result_free(&result);
    iso_tree_free(full);
    return status;
}

static iso_status extract_on_rank(iso_team *team, void *data)
{
    trial *given = data;
    iso_partition partition;
    ISO_TRY(iso_partition_make(team, &given->volume.whole, &given->volume.blocks[team->rank],
                               iso_block_step(given->options.interpolant), &partition));
    const iso_field field = block_of(&given->volume, team->rank, &partition.block);
    iso_contour_block block = {
        .partition = &partition, .grid = given->volume.field.grid, .inner = field.values};
    const bool skipped = iso_box_dimension(&partition.whole) < 2 ||
                         (given->with_tree && !iso_tree_works_on_blocks(&given->tree, &partition));
    if (team->rank == 0)
        given->skipped = skipped;
    iso_status status = iso_summarize(team, &partition, &partition.block, &field.values, &block.summary);
    if (status == ISO_OK && !skipped)
        status = given->with_tree ? extract_behind_tree(team, given, &block, &field)
                                  : extract(team, given, &block);
    iso_partition_free(&partition);
    return status;
}

static void choose_options(uint64_t *random, const iso_stored_tree *tree, trial *given)
{
    iso_contour_options *options = &given->options;
    options->mode = tree                      ? (iso_seed_mode)random_below(random, 4)
                    : random_below(random, 2) ? ISO_SEED_LEVEL
                                              : ISO_SEED_POINTS;
    options->leaf_type = ISO_MAXIMA_AND_MINIMA;
    options->isovalues = given->isovalues;
    options->arcs = given->arcs;
    options->seed_points = given->points[0];
    options->arc_count = options->seed_point_count = MOST_ASKED;
    /* The value at a seed point may differ in its last bit, so here the isovalues are given. */
    options->isovalue_count =
        options->mode == ISO_SEED_ARCS ? 0 : random_below(random, 3) + (options->mode == ISO_SEED_POINTS);
    const iso_field *field = &given->volume.field;
    for (int i = 0; i < MOST_ASKED; i++) {
        iso_array_read(&field->values, random_below(random, (int)field->values.count), 1,
                       &given->isovalues[i]);
        given->isovalues[i] =
            isfinite(given->isovalues[i]) ? given->isovalues[i] - 0.25 * random_below(random, 2) : 1;
        given->arcs[i] = tree && tree->arc_count ? random_below(random, tree->arc_count) : 0;
        double at[3];
        for (int axis = 0; axis < 3; axis++)
            at[axis] = random_unit(random) * (double)(field->grid.size[axis] - 1);
        iso_grid_position(&field->grid, at[0], at[1], at[2], given->points[i]);
    }
}

static iso_contours *in_one_process(uint64_t *random, trial *given)
{
    iso_context context = iso_default_context();
    context.threads = 1;
    iso_tree *full = NULL;
    iso_simplified_tree *simplified = NULL;
    iso_stored_tree stored;
    if (given->with_tree) {
        iso_array arrays[ISO_STORED_ARRAYS];
        assert_ok(iso_tree_build(&given->volume.field, &given->tree, &context, &full), &context);
        assert_ok(iso_tree_simplify(full, &given->simplify, &context, &simplified), &context);
        iso_simplified_tree_arrays(simplified, arrays);
        assert_ok(iso_stored_tree_open(arrays, &context, &stored), &context);
    }
    choose_options(random, simplified ? &stored : NULL, given);
    iso_contours *contours = NULL;
    if (iso_box_dimension(&given->volume.whole) > 1)
        assert_ok(iso_contours_extract(&given->volume.field, simplified ? &stored : NULL, &given->options,
                                       &context, &contours),
                  &context);
    iso_simplified_tree_free(simplified);
    iso_tree_free(full);
    return contours;
}

static int by_id(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) - (*(const int64_t *)a < *(const int64_t *)b);
}

/* The ids of all ranks, rising, and each once. Their places must be the ids of a one-process run. */
static int64_t *all_ids(const trial *given, bool of_cells, int64_t expected_count)
{
    int64_t *ids = malloc((size_t)(expected_count * MOST_RANKS + 1) * sizeof *ids), count = 0, distinct = 0;
    require(ids);
    for (const iso_block_contours *result = given->results; result < given->results + MOST_RANKS; result++) {
        const int32_t own = !result->parts ? 0
                            : of_cells     ? result->parts->cell_count
                                           : result->parts->point_count;
        require(own <= expected_count);
        for (int32_t i = 0; i < own; i++)
            ids[count++] = (of_cells ? result->cell_ids : result->point_ids)[i];
    }
    qsort(ids, (size_t)count, sizeof *ids, by_id);
    for (int64_t i = 0; i < count; i++)
        if (i == 0 || ids[i] != ids[i - 1])
            ids[distinct++] = ids[i];
    require(distinct == expected_count && (!of_cells || count == distinct));
    return ids;
}

static int64_t place_of(int64_t id, const int64_t *ids, int64_t count)
{
    return (const int64_t *)bsearch(&id, ids, (size_t)count, sizeof id, by_id) - ids;
}

static void assert_same_surface(const trial *given, const iso_contours *expected)
{
    int64_t *points = all_ids(given, false, expected->point_count),
            *cells = all_ids(given, true, expected->cell_count);
    for (const iso_block_contours *result = given->results; result < given->results + MOST_RANKS; result++) {
        const iso_contours *parts = result->parts;
        for (int64_t i = 0; parts && i < parts->point_count; i++) {
            const int64_t point = place_of(result->point_ids[i], points, expected->point_count);
            assert_memory_equal(parts->points + 3 * i, expected->points + 3 * point, 3 * sizeof(double));
            assert_memory_equal(parts->normals + 3 * i, expected->normals + 3 * point, 3 * sizeof(float));
        }
        for (int64_t i = 0, size = expected->cell_size; parts && i < size * parts->cell_count; i++) {
            const int64_t cell = place_of(result->cell_ids[i / size], cells, expected->cell_count);
            assert_int_equal(place_of(result->point_ids[parts->cells[i]], points, expected->point_count),
                             expected->cells[cell * size + i % size]);
        }
    }
    free(points);
    free(cells);
}

static void assert_same_rows(const iso_block_contours *result, const iso_contours *expected)
{
    require(result->row_count == expected->contour_count);
    for (int32_t i = 0; i < result->row_count; i++) {
        const iso_contour *row = &result->rows[i], *other = &expected->contours[i];
        require(row->isovalue == other->isovalue && row->arc == other->arc);
        require(row->cell_count == other->cell_count && row->point_count == other->point_count);
        require(row->closed == other->closed && row->genus == other->genus);
        assert_near(row->area, other->area, 1e-9);
        if (row->closed)
            assert_near(row->enclosed_volume, other->enclosed_volume, 1e-9);
    }
}

static iso_status run_trial(iso_context *context, void *data)
{
    trial *given = data;
    return run_on_ranks(given->volume.rank_count, extract_on_rank, given, context);
}

static void free_results(trial *given)
{
    for (int rank = 0; rank < MOST_RANKS; rank++)
        iso_block_contours_free(&given->results[rank]);
}

static void equal_one_process_on_random_grids(void **state)
{
    (void)state;
    enum { TURNS = 100 };
    int64_t contours = 0;
    for (uint64_t seed = 0; seed < TURNS; seed++) {
        uint64_t random = seed;
        trial given = {.with_tree = seed % 3 > 0,
                       .tree = random_tree_options(&random),
                       .simplify = random_simplification(&random),
                       .options = iso_contour_default_options()};
        given.options.interpolant =
            given.with_tree ? given.tree.interpolant : (iso_interpolant)random_below(&random, 5);
        given.options.boundary = given.tree.boundary;
        random_spread_volume(&random, seed % 8 ? 8 : 16, 2 + random_below(&random, 5), &given.volume);
        iso_contours *expected = in_one_process(&random, &given);
        iso_context context = iso_default_context();
        assert_ok(run_trial(&context, &given), &context);
        if (!given.skipped) {
            assert_same_rows(&given.results[0], expected);
            assert_same_surface(&given, expected);
            contours += expected->contour_count;
        }
        free_results(&given);
        iso_contours_free(expected);
        free_spread_volume(&given.volume);
    }
    assert_true(contours > TURNS);
}

static iso_status run_and_free(iso_context *context, void *data)
{
    const iso_status status = run_trial(context, data);
    free_results(data);
    return status;
}

static void survive_failed_allocations_and_aborts(void **state)
{
    (void)state;
    uint64_t random = 2;
    trial given = {
        .with_tree = true, .simplify.maximum_branches = 2, .options = iso_contour_default_options()};
    noise_in_halves(&random, 3, 5, &given.volume);
    choose_options(&random, NULL, &given);
    given.options.mode = ISO_SEED_POINTS;
    given.options.isovalue_count = given.options.seed_point_count = 1;
    assert_survives_each_failed_allocation(run_and_free, &given);
    assert_stops_when_aborted(run_and_free, &given);
    assert_false(given.skipped);
    free_spread_volume(&given.volume);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equal_one_process_on_random_grids),
        cmocka_unit_test(survive_failed_allocations_and_aborts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
