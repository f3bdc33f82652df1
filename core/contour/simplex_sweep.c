/* A whole level set of simplices. On a grid, rows of bits say which cells are worth looking into. */
#include "base/context.h"
#include "base/memory.h"
#include "contour/classify.h"
#include "contour/simplex.h"

enum { MOST_TASKS = 1024, ITEMS_PER_TASK = 1 << 12, STRETCH = 60 };

typedef struct task {
    const iso_space *space;
    double level;
    iso_context *context;
    iso_status status;
    iso_facets facets;
} task;

static void keep_facet(void *user, const iso_facet *facet)
{
    task *job = user;
    iso_facets *facets = &job->facets;
    if (job->status == ISO_OK && facets->count == facets->capacity)
        job->status =
            iso_reserve(job->context, &facets->items, &facets->capacity, facets->count + 1, sizeof *facet);
    if (job->status == ISO_OK)
        facets->items[facets->count++] = *facet;
}

static void cut_simplices(task *job, int64_t first, int64_t end)
{
    int32_t corners[4];
    for (int64_t simplex = first; simplex < end; simplex++)
        if (iso_complex_simplex(&job->space->complex, simplex, corners))
            iso_cut_simplex(job->space, job->level, simplex, corners, keep_facet, job);
}

static int64_t sample_at(const iso_complex *complex, int64_t i, int64_t j, int64_t k)
{
    return i + complex->size[0] * (j + complex->size[1] * k);
}

static uint64_t cells_on_boundary(const iso_complex *complex, const int32_t cell[3])
{
    for (int axis = 1; axis < 3 && axis < complex->dimension; axis++)
        if (cell[axis] == 0 || cell[axis] == complex->size[axis] - 2)
            return UINT64_MAX;
    const int32_t last = complex->size[0] - 2 - cell[0];
    return (cell[0] == 0) | (last < STRETCH ? UINT64_C(1) << last : 0);
}

/* Of the stretch of cells from this one on, those whose simplices may have facets. */
static uint64_t cells_to_cut(const task *job, const int32_t cell[3])
{
    const iso_complex *complex = &job->space->complex;
    const int reach = complex->interpolant == ISO_BODY_CENTERED ? 2 : 1;
    const int32_t *size = complex->size, left = size[0] - cell[0];
    const int32_t length = left < STRETCH + reach ? left : STRETCH + reach;
    uint64_t solid = 0, empty = 0;
    for (int32_t k = cell[2]; k <= cell[2] + reach && k < size[2]; k++)
        for (int32_t j = cell[1]; j <= cell[1] + reach && j < size[1]; j++) {
            uint64_t row;
            iso_classify(&complex->field.values, sample_at(complex, cell[0], j, k), length, job->level, 0,
                         &row);
            solid |= row;
            empty |= ~row & ((UINT64_C(1) << length) - 1);
        }
    for (int step = 0; step < reach; step++) {
        solid |= solid >> 1;
        empty |= empty >> 1;
    }
    return solid & (job->space->closed ? empty | cells_on_boundary(complex, cell) : empty);
}

static int64_t stretches_per_row(const iso_space *space)
{
    return (space->end_cell[0] - space->first_cell[0] + (int64_t)STRETCH - 1) / STRETCH;
}

static void cut_stretches(task *job, int64_t first, int64_t end)
{
    const iso_space *space = job->space;
    const int64_t rows = space->end_cell[1] - space->first_cell[1],
                  per_cell = space->complex.pattern.simplex_count;
    for (int64_t stretch = first; stretch < end; stretch++) {
        const int64_t row = stretch / stretches_per_row(space);
        const int32_t cell[3] = {
            space->first_cell[0] + (int32_t)(stretch % stretches_per_row(space)) * STRETCH,
            space->first_cell[1] + (int32_t)(row % rows), space->first_cell[2] + (int32_t)(row / rows)};
        const int32_t left = space->end_cell[0] - cell[0];
        const uint64_t own = (UINT64_C(1) << (left < STRETCH ? left : STRETCH)) - 1;
        for (uint64_t cut = cells_to_cut(job, cell) & own; cut; cut &= cut - 1) {
            const int64_t sample =
                sample_at(&space->complex, cell[0] + __builtin_ctzll(cut), cell[1], cell[2]);
            cut_simplices(job, sample * per_cell, (sample + 1) * per_cell);
        }
    }
}

/* Welding each part while it is in the cache leaves few points for the threads to agree on. */
static iso_status cut_part(task job, int64_t first, int64_t end, iso_sheet *part)
{
    (iso_complex_is_grid(&job.space->complex) ? cut_stretches : cut_simplices)(&job, first, end);
    if (job.status == ISO_OK)
        job.status = iso_weld_facets(&job.facets, job.space->facet_size, job.context, part);
    free(job.facets.items);
    return job.status;
}

iso_status iso_sweep_simplices(const iso_space *space, double level, iso_context *context, iso_sheet *sheet)
{
    *sheet = (iso_sheet){0};
    const bool is_grid = iso_complex_is_grid(&space->complex);
    const int64_t items = is_grid ? stretches_per_row(space) * (space->end_cell[1] - space->first_cell[1]) *
                                        (space->end_cell[2] - space->first_cell[2])
                                  : iso_complex_simplex_limit(&space->complex);
    const int64_t wanted = 1 + (is_grid ? items * STRETCH : items) / ITEMS_PER_TASK;
    const int count = wanted < MOST_TASKS ? (int)wanted : MOST_TASKS;
    iso_sheet *parts = iso_alloc_zeroed(context, count, sizeof *parts);
    if (!parts)
        return ISO_OUT_OF_MEMORY;
    int worst = ISO_OK;
#pragma omp parallel for schedule(dynamic) num_threads(iso_threads(context)) if (count > 1)                  \
    reduction(max                                                                                            \
              : worst)
    for (int i = 0; i < count; i++) {
        iso_status status = worst > ISO_OK ? (iso_status)worst : iso_progress(context, (double)i / count);
        if (status == ISO_OK)
            status = cut_part((task){space, level, context, ISO_OK, {0}}, items * i / count,
                              items * (i + 1) / count, &parts[i]);
        worst = (int)status;
    }
    const iso_status status =
        worst == ISO_OK ? iso_join_sheets(parts, count, context, sheet) : (iso_status)worst;
    for (int i = 0; i < count; i++)
        iso_free_sheet(&parts[i]);
    free(parts);
    return status;
}
