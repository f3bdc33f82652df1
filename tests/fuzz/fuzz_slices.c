/* The geometry that a folder of DICOM headers can describe. Each five bytes are one slice. */
#include "fuzzing.h"

#include <isolith/scan.h>

#include <math.h>

enum { MOST_SLICES = 24, SIDE = 3, BYTES = 5, MOST_SAMPLES = 2000 };

static iso_slice slice_from(const uint8_t *bytes)
{
    const double scale = ldexp(1, bytes[3] > 200 ? 11 * (bytes[3] - 228) : -2);
    iso_slice slice = {.origin = {(bytes[0] & 15) * scale, (bytes[0] >> 4) * 0.25, (int8_t)bytes[1] * scale},
                       .step = {{1, 0, (bytes[4] >> 5) * 4e-4}, {bytes[4] & 1, 1, bytes[4] >> 1 & 1}},
                       .number = bytes[2],
                       .series = bytes[4] >> 2 & 1,
                       .phase = bytes[4] >> 3 & 3};
    return slice;
}

static void use_stack(const iso_stack *stack, iso_context *context)
{
    static float pixels[MOST_SLICES * SIDE * SIDE], values[MOST_SAMPLES];
    iso_grid grid;
    iso_stack_grid(stack, &grid);
    iso_stack_find_gaps(stack, context);
    if (!accepted(iso_grid_check(&grid, context), context) ||
        !accepted(iso_stack_upright_grid(stack, context, &grid), context) ||
        iso_grid_count(&grid) > MOST_SAMPLES)
        return;
    const iso_volume_part box = {{0}, {grid.size[0], grid.size[1], grid.size[2]}};
    const iso_array needed = {pixels, ISO_FLOAT32,
                              iso_stack_needed(stack, &grid, &box).size[2] * SIDE * SIDE};
    require(iso_stack_resample(stack, &needed, 0, &grid, &box, ISO_FLOAT32, context, values) == ISO_OK);
    for (int64_t i = 0; i < iso_grid_count(&grid); i++)
        require(values[i] == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    iso_slice slices[MOST_SLICES];
    int32_t count = 0;
    for (; count < MOST_SLICES && size >= BYTES; data += BYTES, size -= BYTES)
        slices[count++] = slice_from(data);
    iso_context context = iso_default_context();
    require(iso_slices_sort(slices, count, &context) == ISO_OK);
    for (int32_t begin = 0, end = 0, stack = 0; begin < count; begin = end, stack++) {
        require(slices[begin].stack == stack);
        while (end < count && slices[end].stack == stack)
            end++;
        use_stack(&(iso_stack){slices + begin, {SIDE, SIDE, end - begin}, 1}, &context);
    }
    return 0;
}
