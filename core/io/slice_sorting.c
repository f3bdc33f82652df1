/* Sorting the slices of a folder into stacks. */
#include "io/slices.h"

#include "base/context.h"
#include "base/memory.h"
#include "base/sort.h"

/* As a share of a pixel. */
static const double same_place = 1e-2;

/* The cosine of the largest angle between neighbours in a fan. The planes of a scout differ by more. */
static const double fan_cosine = 0.85;

typedef struct sorter {
    iso_context *context;
    iso_slice *spare;
    uint64_t *keys;
    int32_t *order;
    int32_t stack_count;
} sorter;

/* Stable, by `keys`, which are sorted too. */
static iso_status reorder(sorter *sort, iso_slice *slices, int32_t count)
{
    for (int32_t i = 0; i < count; i++)
        sort->order[i] = i;
    ISO_TRY(iso_sort_by_key(sort->keys, sort->order, count, sort->context));
    for (int32_t i = 0; i < count; i++)
        sort->spare[i] = slices[sort->order[i]];
    memcpy(slices, sort->spare, (size_t)count * sizeof *slices);
    return ISO_OK;
}

typedef enum sort_field { BY_NUMBER, BY_SERIES, BY_PHASE, BY_STACK, BY_HEIGHT } sort_field;

static iso_status sort_by(sorter *sort, iso_slice *slices, int32_t count, sort_field field, iso_vec3 normal)
{
    for (int32_t i = 0; i < count; i++) {
        const iso_slice *slice = &slices[i];
        const double values[] = {(double)slice->number, slice->series, slice->phase, slice->stack,
                                 iso_dot(iso_load3(slice->origin, 0), normal)};
        sort->keys[i] = iso_key_of_double(values[field]);
    }
    return reorder(sort, slices, count);
}

/* Moves the slices that are parallel to the first, with its pixel size, to the front. Returns their count. */
static int32_t gather_alike(sorter *sort, iso_slice *slices, int32_t count)
{
    int32_t alike = 1, others = 0;
    for (int32_t i = 1; i < count; i++)
        if (iso_slices_alike(slices, &slices[i]))
            slices[alike++] = slices[i];
        else
            sort->spare[others++] = slices[i];
    memcpy(slices + alike, sort->spare, (size_t)others * sizeof *slices);
    return alike;
}

/* The end of the run of slices, sorted by height, that share the place of slice `begin`. */
static int32_t end_of_place(const iso_slice *slices, int32_t count, int32_t begin, iso_vec3 normal)
{
    const double tolerance = same_place * iso_length(iso_load3(slices->step[0], 0));
    int32_t end = begin + 1;
    while (end < count && iso_dot(iso_slice_offset(&slices[end - 1], &slices[end]), normal) <= tolerance)
        end++;
    return end;
}

/* Sets each slice's stack to the rank of its phase. */
static iso_status rank_phases(sorter *sort, iso_slice *slices, int32_t count, iso_vec3 normal)
{
    ISO_TRY(sort_by(sort, slices, count, BY_PHASE, normal));
    for (int32_t i = 0; i < count; i++)
        slices[i].stack = i ? slices[i - 1].stack + (slices[i].phase != slices[i - 1].phase) : 0;
    return ISO_OK;
}

/* Phases make the stacks where there are just as many as share a place: then a slice that one phase lacks is
 * not filled in from the next. Otherwise the n-th slice at each place goes to the n-th stack. */
static iso_status stack_parallel(sorter *sort, iso_slice *slices, int32_t count)
{
    const iso_vec3 normal = iso_slice_normal(slices);
    ISO_TRY(rank_phases(sort, slices, count, normal));
    const int32_t phases = slices[count - 1].stack + 1;
    ISO_TRY(sort_by(sort, slices, count, BY_HEIGHT, normal));

    int32_t most = 1;
    bool phases_repeat = false;
    for (int32_t begin = 0, end; begin < count; begin = end) {
        end = end_of_place(slices, count, begin, normal);
        most = end - begin > most ? end - begin : most;
        if (end - begin == 1)
            continue;
        ISO_TRY(sort_by(sort, slices + begin, end - begin, BY_PHASE, normal));
        for (int32_t i = begin + 1; i < end; i++)
            phases_repeat |= slices[i].phase == slices[i - 1].phase;
        ISO_TRY(sort_by(sort, slices + begin, end - begin, BY_HEIGHT, normal));
    }
    for (int32_t begin = 0, end; begin < count && (phases != most || phases_repeat); begin = end) {
        end = end_of_place(slices, count, begin, normal);
        if (end - begin > 1)
            ISO_TRY(sort_by(sort, slices + begin, end - begin, BY_NUMBER, normal));
        for (int32_t i = begin; i < end; i++)
            slices[i].stack = i - begin;
    }
    for (int32_t i = 0; i < count; i++)
        slices[i].stack += sort->stack_count;
    sort->stack_count += most;
    return sort_by(sort, slices, count, BY_STACK, normal);
}

/* Whether each slice is turned a little against the one before. */
static bool is_fan(const iso_slice *slices, int32_t count)
{
    bool fan = count > 2;
    for (const iso_slice *slice = slices + 1; fan && slice < slices + count; slice++)
        fan = !iso_slices_alike(slice - 1, slice) && !iso_slices_alike(slices, slice) &&
              iso_dot(iso_slice_normal(slice - 1), iso_slice_normal(slice)) > fan_cosine;
    return fan;
}

static iso_status stack_series(sorter *sort, iso_slice *slices, int32_t count)
{
    const bool fan = is_fan(slices, count);
    for (int32_t i = 0; i < count; i++) {
        slices[i].in_fan = fan;
        slices[i].stack = sort->stack_count;
    }
    if (fan) {
        sort->stack_count++;
        return ISO_OK;
    }
    for (int32_t begin = 0, alike; begin < count; begin += alike) {
        alike = gather_alike(sort, slices + begin, count - begin);
        ISO_TRY(stack_parallel(sort, slices + begin, alike));
        ISO_TRY(iso_progress(sort->context, 1));
    }
    return ISO_OK;
}

static iso_status stack_all(sorter *sort, iso_slice *slices, int32_t count)
{
    ISO_TRY(sort_by(sort, slices, count, BY_NUMBER, (iso_vec3){0, 0, 0}));
    ISO_TRY(sort_by(sort, slices, count, BY_SERIES, (iso_vec3){0, 0, 0}));
    for (int32_t begin = 0, end = 0; begin < count; begin = end) {
        while (end < count && slices[end].series == slices[begin].series)
            end++;
        ISO_TRY(stack_series(sort, slices + begin, end - begin));
    }
    return ISO_OK;
}

iso_status iso_slices_sort(iso_slice *slices, int32_t count, iso_context *context)
{
    for (int32_t i = 0; i < count; i++)
        if (!iso_is_finite(iso_load3(slices[i].origin, 0)) ||
            !(iso_length(iso_slice_normal(&slices[i])) > 0.5))
            return iso_fail(context, ISO_INVALID_INPUT,
                            "Slice %d has no finite position, or its rows and columns span no plane.", i);
    iso_arena arena = {.context = context};
    sorter sort = {.context = context};
    sort.spare = iso_arena_alloc(&arena, count, sizeof *sort.spare);
    sort.keys = iso_arena_alloc(&arena, count, sizeof *sort.keys);
    sort.order = iso_arena_alloc(&arena, count, sizeof *sort.order);
    const iso_status status = arena.failed ? ISO_OUT_OF_MEMORY : stack_all(&sort, slices, count);
    iso_arena_free(&arena);
    return status;
}
