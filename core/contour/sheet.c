#include "contour/sheet.h"

#include "base/context.h"
#include "base/memory.h"
#include "base/sort.h"

iso_status iso_check_surface_size(int64_t point_count, int64_t facet_count, iso_context *context)
{
    const int32_t limit = INT32_MAX / 3;
    if (point_count > limit || facet_count > limit)
        return iso_fail(context, ISO_TOO_LARGE,
                        "The contours would have more than %d points or triangles. Use fewer isovalues or "
                        "a larger stride, or crop the input.",
                        limit);
    return ISO_OK;
}

/* Gives the facets' corners, in the order of their ranks, in `keys`. */
static iso_status list_corners(const iso_facets *facets, int facet_size, uint64_t *keys, int32_t *order,
                               iso_context *context)
{
    bool sorted = true;
    for (int64_t i = 0; i < facets->count; i++) {
        keys[i] = facets->items[i].rank;
        order[i] = (int32_t)i;
        sorted = sorted && (i == 0 || keys[i - 1] < keys[i]);
    }
    if (!sorted)
        ISO_TRY(iso_sort_by_key(keys, order, facets->count, context));
    for (int64_t i = 0; i < facets->count; i++)
        for (int corner = 0; corner < facet_size; corner++)
            keys[i * facet_size + corner] = facets->items[order[i]].edges[corner];
    return ISO_OK;
}

static iso_status merge_corners(uint64_t *keys, int32_t *slots, iso_context *context, iso_sheet *sheet)
{
    const int32_t count = sheet->facet_count * sheet->facet_size;
    for (int32_t i = 0; i < count; i++)
        slots[i] = i;
    ISO_TRY(iso_sort_by_key(keys, slots, count, context));
    for (int32_t i = 0; i < count; i++) {
        if (i == 0 || keys[i] != keys[sheet->point_count - 1])
            keys[sheet->point_count++] = keys[i];
        sheet->corners[slots[i]] = sheet->point_count - 1;
    }
    sheet->edges = iso_alloc(context, sheet->point_count, sizeof *keys);
    if (!sheet->edges)
        return ISO_OUT_OF_MEMORY;
    memcpy(sheet->edges, keys, (size_t)sheet->point_count * sizeof *keys);
    return ISO_OK;
}

iso_status iso_weld_facets(const iso_facets *facets, int facet_size, iso_context *context, iso_sheet *sheet)
{
    ISO_TRY(iso_check_surface_size(0, facets->count, context));
    const int64_t count = facets->count * facet_size;
    *sheet = (iso_sheet){.facet_size = facet_size, .facet_count = (int32_t)facets->count};
    iso_arena arena = {.context = context};
    uint64_t *keys = iso_arena_alloc(&arena, count, sizeof *keys);
    int32_t *slots = iso_arena_alloc(&arena, count, sizeof *slots);
    sheet->corners = iso_arena_keep(&arena, iso_arena_alloc(&arena, count, sizeof *sheet->corners));
    iso_status status = ISO_OUT_OF_MEMORY;
    if (!arena.failed)
        status = list_corners(facets, facet_size, keys, slots, context);
    if (status == ISO_OK)
        status = merge_corners(keys, slots, context, sheet);
    iso_arena_free(&arena);
    return status;
}

int32_t iso_piece_at(const iso_sheet *sheet, uint64_t edge)
{
    int32_t first = 0, end = sheet->point_count;
    while (first < end) {
        const int32_t middle = first + (end - first) / 2;
        if (sheet->edges[middle] < edge)
            first = middle + 1;
        else
            end = middle;
    }
    return first < sheet->point_count && sheet->edges[first] == edge ? sheet->piece_of[first] : -1;
}

void iso_free_sheet(iso_sheet *sheet)
{
    free(sheet->edges);
    free(sheet->corners);
    free(sheet->piece_of);
    free(sheet->pieces);
    *sheet = (iso_sheet){0};
}
