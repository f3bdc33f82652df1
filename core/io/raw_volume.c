#include "io/raw_volume.h"

#include "base/context.h"
#include "base/memory.h"
#include "base/simd.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* Between two reports of progress. */
enum { LARGEST_READ = 1 << 24 };

static int64_t stored_size(const iso_volume_layout *layout)
{
    return layout->half_precision ? 2 : (int64_t)iso_type_size(layout->type);
}

int64_t iso_volume_file_size(const iso_volume_layout *layout)
{
    int64_t size = iso_grid_count(&layout->grid);
    const bool overflow = __builtin_mul_overflow(size, stored_size(layout) * layout->components, &size) ||
                          __builtin_mul_overflow(size, layout->time_steps, &size) ||
                          __builtin_add_overflow(size, layout->offset, &size);
    return overflow ? INT64_MAX : size;
}

iso_status iso_refuse_file_size(const iso_volume_layout *layout, int64_t found, const char *remedy,
                                iso_context *context)
{
    const int64_t *size = layout->grid.size, expected = iso_volume_file_size(layout);
    return iso_fail(context, ISO_INVALID_INPUT,
                    "Expected %s%" PRId64 " bytes for %" PRId64 " x %" PRId64 " x %" PRId64
                    " samples of %" PRId64 " bits, but found %" PRId64 " bytes. %s",
                    expected == INT64_MAX ? "more than " : "", expected, size[0], size[1], size[2],
                    8 * stored_size(layout) * layout->components, found, remedy);
}

iso_status iso_volume_check_size(const iso_volume_layout *layout, int64_t file_size, iso_context *context)
{
    const int64_t expected = iso_volume_file_size(layout);
    if (file_size < expected)
        return iso_refuse_file_size(layout, file_size, "The file is cut short; copy it again.", context);
    /* As much as a section more means that the header has a wrong size or type. */
    const int64_t section = layout->grid.size[layout->axes[0]] * layout->grid.size[layout->axes[1]];
    if (file_size - expected >= section * stored_size(layout))
        return iso_refuse_file_size(layout, file_size, "Correct the size or the type in the header.",
                                    context);
    if (file_size > expected)
        iso_warn(context, "Expected %" PRId64 " bytes, but found %" PRId64 ". The last ones are ignored.",
                 expected, file_size);
    return ISO_OK;
}

iso_status iso_box_check(const iso_volume_part *box, const int64_t size[3], iso_context *context)
{
    for (int axis = 0; axis < 3; axis++)
        if (box->first[axis] < 0 || box->size[axis] < 1 || box->size[axis] > size[axis] - box->first[axis])
            return iso_fail(context, ISO_INVALID_INPUT, "The box is empty, or reaches outside the volume.");
    return ISO_OK;
}

#define DEFINE_SWAP(bits)                                                                                    \
    ISO_VECTORIZED static void swap_##bits(uint##bits##_t *numbers, int64_t count)                           \
    {                                                                                                        \
        for (int64_t i = 0; i < count; i++)                                                                  \
            numbers[i] = __builtin_bswap##bits(numbers[i]);                                                  \
    }
DEFINE_SWAP(16)
DEFINE_SWAP(32)
DEFINE_SWAP(64)

static void to_native_order(const iso_volume_layout *layout, void *numbers, int64_t bytes)
{
    if (layout->big_endian == (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__))
        return;
    if (stored_size(layout) == 2)
        swap_16(numbers, bytes / 2);
    else if (stored_size(layout) == 4)
        swap_32(numbers, bytes / 4);
    else if (stored_size(layout) == 8)
        swap_64(numbers, bytes / 8);
}

static float from_half(uint16_t bits)
{
    const int exponent = bits >> 10 & 31, fraction = bits & 1023;
    const float infinite = fraction ? NAN : INFINITY;
    const float finite =
        (float)(exponent ? 1024 + fraction : 2 * fraction) * (float)(1U << exponent) * 0x1p-25F;
    const float size = exponent == 31 ? infinite : finite;
    return bits >> 15 ? -size : size;
}

/* The box, in the file's order of axes. */
typedef struct reading {
    const iso_volume_layout *layout;
    const iso_source *source;
    iso_context *context;
    int64_t start; /* in the file */
    int64_t size[3];
    int64_t file_stride[3], value_stride[3]; /* bytes */
} reading;

static iso_status read_section(const reading *job, int64_t section, char *bytes)
{
    const int64_t row = job->size[0] * job->file_stride[0];
    const int64_t run = row == job->file_stride[1] ? row * job->size[1] : row;
    for (int64_t done = 0, count; done < row * job->size[1]; done += count) {
        const int64_t offset =
            job->start + section * job->file_stride[2] + done / row * job->file_stride[1] + done % row;
        count = run - done % run < LARGEST_READ ? run - done % run : LARGEST_READ;
        if (!job->source->read(job->source->user, offset, bytes + done, (size_t)count))
            return iso_fail(job->context, ISO_INVALID_INPUT,
                            "Reading %" PRId64 " bytes from byte %" PRId64
                            " on failed. The file is cut short or damaged; copy it again.",
                            count, offset);
        to_native_order(job->layout, bytes + done, count);
        const double share = (double)done / (double)(row * job->size[1]);
        ISO_TRY(iso_progress(job->context, ((double)section + share) / (double)job->size[2]));
    }
    return ISO_OK;
}

static void scatter_section(const reading *job, const char *stored, char *values)
{
    for (int64_t row = 0; row < job->size[1]; row++)
        for (int64_t i = 0; i < job->size[0]; i++, stored += job->file_stride[0]) {
            char *value = values + row * job->value_stride[1] + i * job->value_stride[0];
            if (!job->layout->half_precision)
                memcpy(value, stored, (size_t)job->file_stride[0]);
            else
                for (int c = 0; c < job->layout->components; c++)
                    ((float *)value)[c] = from_half(((const uint16_t *)stored)[c]);
        }
}

static iso_status read_box(const reading *job, char *values)
{
    const iso_volume_layout *layout = job->layout;
    const bool direct = layout->axes[0] == 0 && layout->axes[1] == 1 && !layout->half_precision;
    char *stored =
        iso_alloc(job->context, direct ? 0 : job->size[0] * job->size[1], (size_t)job->file_stride[0]);
    iso_status status = stored ? ISO_OK : ISO_OUT_OF_MEMORY;
    for (int64_t section = 0; section < job->size[2] && status == ISO_OK; section++) {
        char *target = values + section * job->value_stride[2];
        status = read_section(job, section, direct ? target : stored);
        if (status == ISO_OK && !direct)
            scatter_section(job, stored, target);
    }
    free(stored);
    return status;
}

static bool is_sound(const iso_volume_layout *layout)
{
    int axes = 0;
    for (int k = 0; k < 3; k++)
        axes |= layout->axes[k] >= 0 && layout->axes[k] < 3 ? 1 << layout->axes[k] : 0;
    return axes == 7 && iso_type_size(layout->type) && layout->components > 0 && layout->offset >= 0 &&
           (!layout->half_precision || layout->type == ISO_FLOAT32) &&
           iso_volume_file_size(layout) < INT64_MAX / 2;
}

iso_status iso_volume_read(const iso_volume_layout *layout, const iso_volume_part *box, int64_t time_step,
                           const iso_source *source, iso_context *context, void **values)
{
    *values = NULL;
    ISO_TRY(iso_box_check(box, layout->grid.size, context));
    if (time_step < 0 || time_step >= layout->time_steps || !is_sound(layout))
        return iso_fail(context, ISO_INVALID_INPUT, "The layout is not valid, or has no such time step.");
    const int64_t sample = (int64_t)iso_type_size(layout->type) * layout->components;
    const int64_t value_stride[3] = {sample, sample * box->size[0], sample * box->size[0] * box->size[1]};
    reading job = {.layout = layout, .source = source, .context = context, .start = layout->offset};
    int64_t stride = stored_size(layout) * layout->components;
    for (int k = 0; k < 3; k++) {
        const int axis = layout->axes[k];
        job.size[k] = box->size[axis];
        job.file_stride[k] = stride;
        job.value_stride[k] = value_stride[axis];
        job.start += box->first[axis] * stride;
        stride *= layout->grid.size[axis];
    }
    job.start += time_step * stride;

    char *block = iso_alloc(context, box->size[2], (size_t)value_stride[2]);
    const iso_status status = block ? read_box(&job, block) : ISO_OUT_OF_MEMORY;
    if (status == ISO_OK)
        *values = block;
    else
        free(block);
    return status;
}
