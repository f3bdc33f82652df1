#include "contour/mask.h"

#include "base/context.h"
#include "base/memory.h"
#include "contour/lattice.h"

static void place_at_middles(const iso_grid *grid, const iso_lattice *lattice, const iso_sheet *sheet,
                             int threads, double *points)
{
#pragma omp parallel for num_threads(threads)
    for (int64_t point = 0; point < sheet->point_count; point++) {
        int64_t node[3];
        const int axis = iso_lattice_edge(lattice, sheet->edges[point], node);
        double index[3] = {(double)node[0] - 1, (double)node[1] - 1, (double)node[2] - 1};
        index[axis] += 0.5;
        iso_grid_position(grid, index[0], index[1], index[2], points + 3 * point);
    }
}

static void turn_over(iso_sheet *sheet)
{
    for (int64_t facet = 0; facet < sheet->facet_count; facet++) {
        const int32_t first = sheet->corners[3 * facet];
        sheet->corners[3 * facet] = sheet->corners[3 * facet + 2];
        sheet->corners[3 * facet + 2] = first;
    }
}

iso_status iso_mask_surface(const iso_grid *grid, const uint8_t *mask, iso_context *context, iso_mesh *mesh)
{
    *mesh = (iso_mesh){0};
    iso_lattice lattice;
    iso_make_lattice(grid->size, 3, (iso_array){mask, ISO_UINT8, iso_grid_count(grid)}, true, &lattice);
    iso_sheet sheet;
    const iso_status status = iso_sweep_lattice(&lattice, 0.5, context, &sheet);
    double *points = status == ISO_OK ? iso_alloc(context, sheet.point_count, 3 * sizeof *points) : NULL;
    if (points) {
        place_at_middles(grid, &lattice, &sheet, iso_threads(context), points);
        if (iso_grid_determinant(grid) < 0)
            turn_over(&sheet);
        *mesh = (iso_mesh){points, sheet.corners, sheet.point_count, sheet.facet_count};
        sheet.corners = NULL;
    }
    iso_free_sheet(&sheet);
    return status == ISO_OK && !points ? ISO_OUT_OF_MEMORY : status;
}
