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

/* Makes a point of each distinct key, and says which point each key became. `slots` is scratch. */
static iso_status merge_keys(uint64_t *keys, int32_t *slots, int32_t count, iso_context *context,
                             iso_sheet *sheet, int32_t *point_of)
{
    for (int32_t i = 0; i < count; i++)
        slots[i] = i;
    ISO_TRY(iso_sort_by_key(keys, slots, count, context));
    int32_t last = 0;
    for (int32_t i = 0; i < count; i++) {
        last += i > 0 && keys[i] != keys[i - 1];
        point_of[slots[i]] = last;
    }
    sheet->point_count = count > 0 ? last + 1 : 0;
    sheet->edges = iso_alloc(context, sheet->point_count, sizeof *keys);
    if (!sheet->edges)
        return ISO_OUT_OF_MEMORY;
    for (int32_t i = 0; i < count; i++)
        sheet->edges[point_of[slots[i]]] = keys[i];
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
        status = merge_keys(keys, slots, (int32_t)count, context, sheet, sheet->corners);
    iso_arena_free(&arena);
    return status;
}

static void renumber_parts(const iso_sheet *parts, int count, const int32_t *point_of, int threads,
                           iso_sheet *sheet)
{
#pragma omp parallel for schedule(dynamic) num_threads(threads) if (count > 1)
    for (int part = 0; part < count; part++) {
        int64_t first_point = 0, first_facet = 0;
        for (int before = 0; before < part; before++) {
            first_point += parts[before].point_count;
            first_facet += parts[before].facet_count;
        }
        int32_t *corners = sheet->corners + first_facet * sheet->facet_size;
        for (int32_t i = 0; i < parts[part].facet_count * sheet->facet_size; i++)
            corners[i] = point_of[first_point + parts[part].corners[i]];
    }
}

iso_status iso_join_sheets(const iso_sheet *parts, int count, iso_context *context, iso_sheet *sheet)
{
    int64_t points = 0, facets = 0;
    for (int part = 0; part < count; part++) {
        points += parts[part].point_count;
        facets += parts[part].facet_count;
    }
    ISO_TRY(iso_check_surface_size(points, facets, context));
    *sheet = (iso_sheet){.facet_size = parts[0].facet_size, .facet_count = (int32_t)facets};
    iso_arena arena = {.context = context};
    uint64_t *keys = iso_arena_alloc(&arena, points, sizeof *keys);
    int32_t *slots = iso_arena_alloc(&arena, points, sizeof *slots);
    int32_t *point_of = iso_arena_alloc(&arena, points, sizeof *point_of);
    sheet->corners =
        iso_arena_keep(&arena, iso_arena_alloc(&arena, facets * sheet->facet_size, sizeof *sheet->corners));
    iso_status status = ISO_OUT_OF_MEMORY;
    if (!arena.failed) {
        for (int64_t part = 0, done = 0; part < count; done += parts[part++].point_count)
            memcpy(keys + done, parts[part].edges, (size_t)parts[part].point_count * sizeof *keys);
        status = merge_keys(keys, slots, (int32_t)points, context, sheet, point_of);
    }
    if (status == ISO_OK)
        renumber_parts(parts, count, point_of, iso_threads(context), sheet);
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
