#include "support/spread.h"

#include "distributed/fetch.h"
#include "support/testing.h"

static void *allocate(spread_volume *volume, iso_type type)
{
    const iso_box *whole = &volume->whole;
    const size_t count = (size_t)iso_box_count(whole);
    iso_grid grid = iso_unit_grid(whole->end[0], whole->end[1], whole->end[2]);
    grid.step[0][0] = 0.7;
    grid.origin[1] = -3.1;
    require(count > 0);
    void *values = calloc(count, iso_type_size(type));
    require(values);
    volume->field = iso_image_field(&grid, &(iso_array){values, type, (int64_t)count});
    for (int room = 0; room < 2 * MOST_RANKS; room++)
        volume->rooms[room] = calloc(count, iso_type_size(type));
    return values;
}

static void store(void *values, iso_type type, int64_t index, double value)
{
    if (type == ISO_FLOAT32)
        ((float *)values)[index] = (float)value;
    else if (type == ISO_INT16)
        ((int16_t *)values)[index] = (int16_t)value;
    else
        ((int64_t *)values)[index] = (int64_t)value + (INT64_C(1) << 40);
}

void random_spread_volume(uint64_t *random, int longest_side, int rank_count, spread_volume *volume)
{
    *volume = (spread_volume){.rank_count = rank_count};
    double waves[3];
    for (int axis = 0; axis < 3; axis++) {
        volume->whole.end[axis] = random_below(random, 10) ? 2 + random_below(random, longest_side - 1) : 1;
        waves[axis] = 0.3 + random_unit(random);
    }
    random_blocks(random, &volume->whole, rank_count, volume->blocks);
    const iso_type type =
        (iso_type[]){ISO_FLOAT32, ISO_FLOAT32, ISO_INT16, ISO_INT64}[random_below(random, 4)];
    const double noise = (double[]){0, 2, 4, 60}[random_below(random, 4)],
                 smooth = 12 * random_below(random, 3);
    const bool odd_values = type == ISO_FLOAT32 && random_below(random, 5) == 0;
    /* One end may be flat, so that the blocks there have next to nothing. */
    const int64_t flat_from = random_below(random, 4) ? INT64_MAX : volume->whole.end[0] / 2;
    void *values = allocate(volume, type);
    for (int64_t i = 0; i < volume->field.values.count; i++) {
        int64_t at[3];
        iso_box_sample(&volume->whole, i, at);
        double value = smooth;
        for (int axis = 0; axis < 3; axis++)
            value *= cos(waves[axis] * (double)at[axis] + axis);
        value += noise * random_unit(random);
        if (odd_values && random_below(random, 20) == 0)
            value = (double[]){NAN, INFINITY, -INFINITY}[random_below(random, 3)];
        store(values, type, i, at[0] < flat_from ? value : 1);
    }
}

void noise_in_halves(uint64_t *random, int side, int length, spread_volume *volume)
{
    *volume = (spread_volume){.whole = {{0}, {side, side, length}}, .rank_count = 2};
    volume->blocks[0] = volume->blocks[1] = volume->whole;
    volume->blocks[0].end[2] = length / 2 + 1;
    volume->blocks[1].first[2] = length / 2;
    uint8_t *values = allocate(volume, ISO_UINT8);
    for (int64_t i = 0; i < volume->field.values.count; i++)
        values[i] = (uint8_t)random_bits(random);
}

void free_spread_volume(spread_volume *volume)
{
    free((void *)volume->field.values.data);
    for (int room = 0; room < 2 * MOST_RANKS; room++)
        free(volume->rooms[room]);
}

iso_field block_of(const spread_volume *volume, int room, const iso_box *box)
{
    iso_field field = volume->field;
    iso_box_copy(box, iso_type_size(field.values.type), &volume->whole, field.values.data, box,
                 volume->rooms[room]);
    field.values.data = volume->rooms[room];
    field.values.count = iso_box_count(box);
    for (int axis = 0; axis < 3; axis++)
        field.grid.size[axis] = iso_box_size(box, axis);
    return field;
}

iso_status build_block_tree(const spread_volume *volume, int rank, const iso_partition *partition,
                            const iso_summary *summary, const iso_tree_options *options, iso_context *context,
                            iso_tree **tree)
{
    const iso_box box = iso_box_for_tree(partition, options->interpolant);
    const iso_field field = block_of(volume, rank, &partition->block),
                    around = block_of(volume, MOST_RANKS + rank, &box);
    return iso_block_tree_build(partition, &field, &around.values, summary, options, context, tree);
}

iso_tree_options random_tree_options(uint64_t *random)
{
    iso_tree_options options = iso_tree_default_options();
    options.type = random_below(random, 2) ? ISO_CONTOUR_TREE : (iso_tree_type)random_below(random, 3);
    options.interpolant = (iso_interpolant)random_below(random, 5);
    options.boundary = (iso_boundary)random_below(random, 2);
    return options;
}

iso_simplify_options random_simplification(uint64_t *random)
{
    iso_simplify_options options = {.measure = (iso_measure)random_below(random, 3)};
    options.maximum_branches = (int32_t[]){0, 1, 2, 3, 5, 12}[random_below(random, 6)];
    options.threshold = random_below(random, 3) ? 0 : random_below(random, 12);
    return options;
}
