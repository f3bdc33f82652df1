/* A whole level set of a lattice. As in Flying Edges (Schroeder, Maynard and Geveci 2015), rows are counted
 * first and then written in place. Here a row is one bit a node, so 64 edges or cells are tested at once. */
#include "base/context.h"
#include "base/memory.h"
#include "contour/classify.h"
#include "contour/lattice.h"

#include <omp.h>

enum { NODES_PER_TASK = 1 << 16 };

typedef struct sweep {
    const iso_lattice *lattice;
    double level;
    int64_t row_count, words; /* a spare word follows each row's own */
    uint64_t *bits;
    int64_t *first_point, *first_facet; /* of each row, and the totals */
    int32_t *numbers;                   /* four rows of point ids for each thread */
    iso_sheet *sheet;
} sweep;

/* A row and the next ones along y, z and both. At the lattice's end a row stands in for its neighbour. */
typedef struct rows {
    const uint64_t *bits[4];
    int64_t j, k;
    bool has_cells;
} rows;

ISO_INLINE rows rows_from(const sweep *job, int64_t j, int64_t k)
{
    const iso_lattice *lattice = job->lattice;
    const int64_t pitch = job->words + 1;
    const int64_t y = j + 1 < lattice->count[1] ? pitch : 0;
    const int64_t z = k + 1 < lattice->count[2] ? pitch * lattice->count[1] : 0;
    const uint64_t *own = job->bits + (j + k * lattice->count[1]) * pitch;
    return (rows){{own, own + y, own + z, own + y + z},
                  j,
                  k,
                  (y || lattice->dimension < 2) && (z || lattice->dimension < 3)};
}

ISO_INLINE uint64_t next_along_x(const uint64_t *row, int64_t word)
{
    return row[word] >> 1 | row[word + 1] << 63;
}

/* The nodes of a word that have a next one. */
ISO_INLINE uint64_t inner_nodes(const sweep *job, int64_t word)
{
    const int64_t left = job->lattice->count[0] - 1 - 64 * word;
    return left >= 64 ? UINT64_MAX : (UINT64_C(1) << left) - 1;
}

ISO_INLINE void find_crossings(const sweep *job, const rows *near, int64_t word, uint64_t crossed[3])
{
    const uint64_t own = near->bits[0][word];
    crossed[0] = (own ^ next_along_x(near->bits[0], word)) & inner_nodes(job, word);
    crossed[1] = own ^ near->bits[1][word];
    crossed[2] = own ^ near->bits[2][word];
}

/* Returns the cells that the level cuts. */
ISO_INLINE uint64_t find_cells(const sweep *job, const rows *near, int64_t word, uint64_t corners[8])
{
    uint64_t any = 0, all = UINT64_MAX;
    for (int c = 0; c < 8; c++) {
        corners[c] = c & 1 ? next_along_x(near->bits[c / 2], word) : near->bits[c / 2][word];
        any |= corners[c];
        all &= corners[c];
    }
    return any & ~all & inner_nodes(job, word);
}

ISO_INLINE const iso_case *case_at(const sweep *job, const uint64_t corners[8], int bit)
{
    uint64_t solid = 0;
    for (int c = 0; c < 8; c++)
        solid |= (corners[c] >> bit & 1) << c;
    return &job->lattice->cases.of[solid];
}

static void classify_rows(const sweep *job, int64_t first, int64_t end)
{
    const iso_lattice *lattice = job->lattice;
    const int lead = lattice->first[0] < lattice->padding[0];
    const int64_t start = lattice->first[0] + lead, stop = lattice->first[0] + lattice->count[0];
    const int64_t length = stop - start - (stop > lattice->padding[0] + lattice->samples[0]);
    for (int64_t row = first; row < end; row++) {
        const int64_t node[3] = {start, lattice->first[1] + row % lattice->count[1],
                                 lattice->first[2] + row / lattice->count[1]};
        const int64_t sample = iso_lattice_sample(lattice, node);
        if (sample >= 0)
            iso_classify(&lattice->values, sample, length, job->level, lead,
                         job->bits + row * (job->words + 1));
    }
}

ISO_VECTORIZED static void count_rows(const sweep *job, int64_t first, int64_t end)
{
    for (int64_t row = first; row < end; row++) {
        const rows near = rows_from(job, row % job->lattice->count[1], row / job->lattice->count[1]);
        int64_t points = 0, facets = 0;
        for (int64_t word = 0; word < job->words; word++) {
            uint64_t crossed[3], corners[8];
            find_crossings(job, &near, word, crossed);
            for (int axis = 0; axis < 3; axis++)
                points += __builtin_popcountll(crossed[axis]);
            if (near.has_cells)
                for (uint64_t cut = find_cells(job, &near, word, corners); cut; cut &= cut - 1)
                    facets += case_at(job, corners, __builtin_ctzll(cut))->facet_count;
        }
        job->first_point[row + 1] = points;
        job->first_facet[row + 1] = facets;
    }
}

/* Puts the id of the point on each crossed edge at numbers[3 * node + axis]. */
ISO_INLINE void number_points(const sweep *job, int64_t j, int64_t k, int32_t *numbers)
{
    const rows near = rows_from(job, j, k);
    int32_t point = (int32_t)job->first_point[j + k * job->lattice->count[1]];
    for (int64_t word = 0; word < job->words; word++) {
        uint64_t crossed[3];
        find_crossings(job, &near, word, crossed);
        for (uint64_t any = crossed[0] | crossed[1] | crossed[2]; any; any &= any - 1) {
            const int bit = __builtin_ctzll(any);
            for (int axis = 0; axis < 3; axis++) {
                numbers[3 * (64 * word + bit) + axis] = point;
                point += (int32_t)(crossed[axis] >> bit & 1);
            }
        }
    }
}

ISO_INLINE void write_edges(const sweep *job, const rows *near, const int32_t *numbers)
{
    const int64_t *first = job->lattice->first, node[3] = {first[0], first[1] + near->j, first[2] + near->k};
    const uint64_t start = iso_lattice_key(job->lattice, node, 0);
    uint64_t *edges = job->sheet->edges;
    for (int64_t word = 0; word < job->words; word++) {
        uint64_t crossed[3];
        find_crossings(job, near, word, crossed);
        for (int axis = 0; axis < 3; axis++)
            for (uint64_t left = crossed[axis]; left; left &= left - 1) {
                const int64_t i = 64 * word + __builtin_ctzll(left);
                edges[numbers[3 * i + axis]] = start + (uint64_t)(4 * i + axis);
            }
    }
}

ISO_INLINE void write_facets(const sweep *job, const rows *near, const int32_t *const *numbers_of_edge,
                             int facet_size, int32_t *out)
{
    for (int64_t word = 0; word < job->words; word++) {
        uint64_t corners[8];
        for (uint64_t cut = find_cells(job, near, word, corners); cut; cut &= cut - 1) {
            const int bit = __builtin_ctzll(cut);
            const iso_case *entry = case_at(job, corners, bit);
            const uint8_t *edge = entry->edges;
            for (int left = entry->facet_count; left > 0; left--)
                for (int corner = 0; corner < facet_size; corner++)
                    *out++ = numbers_of_edge[*edge++][3 * (64 * word + bit)];
        }
    }
}

/* Four rows of point ids, of which two serve again for the next row of cells. */
typedef struct window {
    int32_t *numbers[4];
    int64_t row[4];
    const int32_t *numbers_of_edge[2][ISO_CELL_EDGE_IDS]; /* for even and odd j */
} window;

static void open_window(const sweep *job, window *view)
{
    const int64_t length = 3 * job->lattice->count[0];
    for (int slot = 0; slot < 4; slot++) {
        view->numbers[slot] = job->numbers + (4 * (int64_t)omp_get_thread_num() + slot) * length;
        view->row[slot] = -1;
    }
    for (int odd = 0; odd < 2; odd++)
        for (int edge = 0; edge < ISO_CELL_EDGE_IDS; edge++)
            view->numbers_of_edge[odd][edge] = view->numbers[edge / 6 ^ odd] + edge % 6;
}

ISO_INLINE void show_rows(const sweep *job, const rows *near, int count, window *view)
{
    for (int offset = 0; offset < count; offset++) {
        const int64_t j = near->j + offset % 2, k = near->k + offset / 2,
                      row = j + k * job->lattice->count[1];
        const int slot = offset ^ (int)(near->j & 1);
        if (view->row[slot] != row)
            number_points(job, j, k, view->numbers[slot]);
        view->row[slot] = row;
    }
}

ISO_VECTORIZED static void write_rows(const sweep *job, int64_t first, int64_t end)
{
    const int facet_size = job->lattice->dimension;
    window view;
    open_window(job, &view);
    for (int64_t row = first; row < end; row++) {
        const bool has_facets = job->first_facet[row + 1] > job->first_facet[row];
        if (!has_facets && job->first_point[row + 1] == job->first_point[row])
            continue;
        const rows near = rows_from(job, row % job->lattice->count[1], row / job->lattice->count[1]);
        show_rows(job, &near, has_facets ? 1 << (facet_size - 1) : 1, &view);
        write_edges(job, &near, view.numbers[near.j & 1]);
        int32_t *out = job->sheet->corners + facet_size * job->first_facet[row];
        if (has_facets && facet_size == 3)
            write_facets(job, &near, view.numbers_of_edge[near.j & 1], 3, out);
        else if (has_facets)
            write_facets(job, &near, view.numbers_of_edge[near.j & 1], facet_size, out);
    }
}

static int64_t rows_per_task(const sweep *job)
{
    return 1 + NODES_PER_TASK / job->lattice->count[0];
}

static int useful_threads(const sweep *job, const iso_context *context)
{
    const int64_t tasks = 1 + (job->row_count - 1) / rows_per_task(job);
    return tasks < iso_threads(context) ? (int)tasks : iso_threads(context);
}

static iso_status for_all_rows(const sweep *job, void (*pass)(const sweep *, int64_t, int64_t),
                               int passes_done, iso_context *context)
{
    const int64_t step = rows_per_task(job), count = job->row_count;
#pragma omp parallel for schedule(dynamic) num_threads(useful_threads(job, context))
    for (int64_t first = 0; first < count; first += step)
        if (iso_progress(context, (passes_done + (double)first / (double)count) / 3) == ISO_OK)
            pass(job, first, first + step < count ? first + step : count);
    return iso_progress(context, (passes_done + 1) / 3.0);
}

static iso_status make_room(const sweep *job, iso_context *context)
{
    for (int64_t row = 0; row < job->row_count; row++) {
        job->first_point[row + 1] += job->first_point[row];
        job->first_facet[row + 1] += job->first_facet[row];
    }
    const int64_t points = job->first_point[job->row_count], facets = job->first_facet[job->row_count];
    ISO_TRY(iso_check_surface_size(points, facets, context));
    iso_sheet *sheet = job->sheet;
    sheet->point_count = (int32_t)points;
    sheet->facet_count = (int32_t)facets;
    sheet->edges = iso_alloc(context, points, sizeof *sheet->edges);
    sheet->corners = iso_alloc(context, facets * sheet->facet_size, sizeof *sheet->corners);
    return sheet->edges && sheet->corners ? ISO_OK : ISO_OUT_OF_MEMORY;
}

static iso_status run_passes(const sweep *job, iso_context *context)
{
    ISO_TRY(for_all_rows(job, classify_rows, 0, context));
    ISO_TRY(for_all_rows(job, count_rows, 1, context));
    ISO_TRY(make_room(job, context));
    return for_all_rows(job, write_rows, 2, context);
}

iso_status iso_sweep_lattice(const iso_lattice *lattice, double level, iso_context *context, iso_sheet *sheet)
{
    *sheet = (iso_sheet){.facet_size = lattice->dimension};
    sweep job = {.lattice = lattice,
                 .level = level,
                 .row_count = lattice->count[1] * lattice->count[2],
                 .words = (lattice->count[0] + 63) / 64,
                 .sheet = sheet};
    iso_arena arena = {.context = context};
    job.bits = iso_arena_zeroed(&arena, job.row_count * (job.words + 1), sizeof *job.bits);
    job.first_point = iso_arena_zeroed(&arena, job.row_count + 1, sizeof *job.first_point);
    job.first_facet = iso_arena_zeroed(&arena, job.row_count + 1, sizeof *job.first_facet);
    job.numbers =
        iso_arena_alloc(&arena, 12 * lattice->count[0] * useful_threads(&job, context), sizeof *job.numbers);
    const iso_status status = arena.failed ? ISO_OUT_OF_MEMORY : run_passes(&job, context);
    iso_arena_free(&arena);
    return status;
}
