/* Raw samples, .dat headers, rescaling, and stacks of slices. */
#include "support/allocation.h"
#include "support/buffer.h"
#include "support/testing.h"

#include "io/printer.h"
#include "io/text.h"

#include <isolith/scan.h>

enum { NX = 5, NY = 4, NZ = 3, SLICES = 12, STACKS = 3 };

static char stored[2 * NX * NY * NZ];

/* Each sample holds its own id. */
static iso_volume_layout store_ids(const int axes[3])
{
    const iso_volume_layout layout = {iso_unit_grid(NX, NY, NZ),   ISO_UINT16,         1,
                                      {axes[0], axes[1], axes[2]}, .big_endian = true, .time_steps = 1};
    const int64_t *size = layout.grid.size;
    for (int id = 0; id < NX * NY * NZ; id++) {
        const int index[3] = {id % NX, id / NX % NY, id / (NX * NY)};
        stored[2 * (index[axes[0]] + size[axes[0]] * (index[axes[1]] + size[axes[1]] * index[axes[2]])) + 1] =
            (char)id;
    }
    return layout;
}

static iso_status read_box(const iso_volume_layout *layout, const iso_volume_part *box, iso_context *context,
                           void **values)
{
    buffer file = {stored, sizeof stored, 0};
    return iso_volume_read(layout, box, 0, &(iso_source){buffer_read, &file}, context, values);
}

static void any_box_is_read_in_any_axis_order(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 300; trial++) {
        const int first = trial % 3, second = (first + 1 + trial / 3 % 2) % 3;
        const iso_volume_layout layout = store_ids((int[]){first, second, 3 - first - second});
        iso_volume_part box;
        for (int axis = 0; axis < 3; axis++) {
            box.first[axis] = random_below(&seed, (int)layout.grid.size[axis]);
            box.size[axis] = 1 + random_below(&seed, (int)(layout.grid.size[axis] - box.first[axis]));
        }
        iso_context context = iso_default_context();
        void *values;
        assert_ok(read_box(&layout, &box, &context, &values), &context);
        const uint16_t *value = values;
        for (int64_t k = box.first[2]; k < box.first[2] + box.size[2]; k++)
            for (int64_t j = box.first[1]; j < box.first[1] + box.size[1]; j++)
                for (int64_t i = box.first[0]; i < box.first[0] + box.size[0]; i++)
                    assert_int_equal(*value++, i + NX * (j + NY * k));
        free(values);
        box.size[first] = layout.grid.size[first] + 1;
        assert_int_equal(read_box(&layout, &box, &context, &values), ISO_INVALID_INPUT);
    }
}

static void printed_numbers_read_back_with_point_or_comma(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 5000; trial++) {
        const double value = ldexp(random_unit(&seed) - 0.5, random_below(&seed, 2100) - 1075);
        iso_real_text real = iso_real(value);
        assert_true(strtod(real.text, NULL) == value);
        char *point = strchr(real.text, '.');
        if (point && trial % 2)
            *point = ',';
        double found;
        assert_true(iso_parse_real(iso_span_of(real.text), &found) && found == value);
    }
    const char *const wrong[] = {"", "-", ".", "1.2.3", "1e", "e5", "0x10", "1 2", "1,234.5"};
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
        assert_false(iso_parse_real(iso_span_of(wrong[i]), &(double){0}));
    assert_false(iso_parse_integer(iso_span_of("9223372036854775808"), &(int64_t){0}));
}

static void rescaled_values_fit_their_type(void **state)
{
    (void)state;
    const double slopes[] = {1, -1, 3, 0.1, 70000, 1e-40}, intercepts[] = {0, -1024, 0.5, 1e9};
    uint64_t seed = 3;
    for (int trial = 0; trial < 2000; trial++) {
        const int bits = 1 + random_below(&seed, 16), shift = random_below(&seed, 17 - bits);
        const iso_rescaling rescaling = {trial % 2 ? ISO_INT16 : ISO_UINT16, bits, shift,
                                         slopes[random_below(&seed, 6)], intercepts[random_below(&seed, 4)]};
        const uint16_t word = (uint16_t)random_bits(&seed);
        int number = (word >> shift) % (1 << bits);
        number -= trial % 2 && number >= 1 << (bits - 1) ? 1 << bits : 0;
        double room, found;
        const iso_type type = iso_rescaled_type(&rescaling, 1);
        iso_rescale(&rescaling, &word, 1, type, &room);
        iso_array_read(&(iso_array){&room, type, 1}, 0, 1, &found);
        assert_near(found, rescaling.slope * number + rescaling.intercept, 0.1 * fabs(rescaling.slope));
    }
}

/* Two echoes of an axial stack and one sagittal stack, all of one series, shuffled. */
static void make_slices(iso_slice *slices, uint64_t seed)
{
    for (int i = 0; i < STACKS * SLICES; i++) {
        const int stack = i / SLICES, k = i % SLICES, place = random_below(&seed, i + 1);
        iso_slice slice = {.number = i, .phase = stack == 1, .id = i};
        slice.step[0][stack == 2 ? 1 : 0] = slice.step[1][stack == 2 ? 2 : 1] = 0.5;
        slice.origin[stack == 2 ? 0 : 2] = k + 0.1 * k * k;
        slice.origin[1] = 0.3 * k;
        slices[i] = slices[place];
        slices[place] = slice;
    }
}

static void shuffled_slices_find_their_stacks(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 30; seed++) {
        iso_slice slices[STACKS * SLICES] = {0};
        make_slices(slices, seed);
        iso_context context = iso_default_context();
        assert_ok(iso_slices_sort(slices, STACKS * SLICES, &context), &context);
        for (int i = 0; i < STACKS * SLICES; i++) {
            assert_int_equal(slices[i].stack, i / SLICES);
            assert_int_equal(slices[i].id, slices[i - i % SLICES].id + i % SLICES);
        }
    }
}

enum { MOST_SAMPLES = 4000 };

static iso_status sort_and_resample(iso_context *context, void *values)
{
    iso_slice slices[STACKS * SLICES] = {0};
    make_slices(slices, 4);
    iso_status status = iso_slices_sort(slices, STACKS * SLICES, context);
    const iso_stack stack = {slices, {NX, NY, SLICES}, 1};
    iso_grid grid;
    if (status != ISO_OK || (status = iso_stack_upright_grid(&stack, context, &grid)) != ISO_OK)
        return status;
    require(iso_grid_count(&grid) <= MOST_SAMPLES);
    float pixels[NX * NY * SLICES];
    uint64_t seed = 5;
    for (int i = 0; i < NX * NY * SLICES; i++)
        pixels[i] = (float)random_unit(&seed);
    const iso_volume_part box = {{0}, {grid.size[0], grid.size[1], grid.size[2]}};
    return iso_stack_resample(&stack, &(iso_array){pixels, ISO_FLOAT32, (int64_t)NX * NY * SLICES}, -1, &grid,
                              &box, ISO_FLOAT32, context, values);
}

static void resampling_is_the_same_on_any_number_of_threads(void **state)
{
    (void)state;
    static float values[3][MOST_SAMPLES];
    const int threads[3] = {1, 2, 7};
    for (int i = 0; i < 3; i++) {
        iso_context context = iso_default_context();
        context.threads = threads[i];
        assert_ok(sort_and_resample(&context, values[i]), &context);
        assert_memory_equal(values[i], values[0], sizeof values[0]);
    }
    assert_true(values[0][0] > 0);
}

static iso_status parse_and_read(iso_context *context, void *layout)
{
    static const char text[] = "RawFile: a.raw\nResolution: 5 4 3\nFormat: USHORT\n";
    iso_dat_header header;
    void *values = NULL;
    iso_status status = iso_dat_parse(text, sizeof text - 1, context, &header);
    if (status == ISO_OK)
        status = read_box(layout, &(iso_volume_part){{0}, {NX, NY, NZ}}, context, &values);
    free(values);
    return status;
}

static void failed_allocations_and_aborts_leak_nothing(void **state)
{
    (void)state;
    static float values[MOST_SAMPLES];
    iso_volume_layout layout = store_ids((int[]){2, 0, 1});
    assert_survives_each_failed_allocation(parse_and_read, &layout);
    assert_stops_when_aborted(parse_and_read, &layout);
    assert_survives_each_failed_allocation(sort_and_resample, values);
    assert_stops_when_aborted(sort_and_resample, values);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_box_is_read_in_any_axis_order),
        cmocka_unit_test(printed_numbers_read_back_with_point_or_comma),
        cmocka_unit_test(rescaled_values_fit_their_type),
        cmocka_unit_test(shuffled_slices_find_their_stacks),
        cmocka_unit_test(resampling_is_the_same_on_any_number_of_threads),
        cmocka_unit_test(failed_allocations_and_aborts_leak_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
