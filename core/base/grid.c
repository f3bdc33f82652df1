#include <isolith/grid.h>

#include "base/context.h"
#include "base/vec3.h"

iso_grid iso_unit_grid(int64_t nx, int64_t ny, int64_t nz)
{
    return (iso_grid){.size = {nx, ny, nz}, .step = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
}

int64_t iso_grid_count(const iso_grid *grid)
{
    if (grid->size[0] <= 0 || grid->size[1] <= 0 || grid->size[2] <= 0)
        return 0;
    int64_t count = 1;
    for (int axis = 0; axis < 3; axis++)
        if (__builtin_mul_overflow(count, grid->size[axis], &count))
            return INT64_MAX;
    return count;
}

static iso_vec3 step_along(const iso_grid *grid, int axis)
{
    return iso_load3(grid->step[axis % 3], 0);
}

double iso_grid_determinant(const iso_grid *grid)
{
    return iso_dot(step_along(grid, 0), iso_cross(step_along(grid, 1), step_along(grid, 2)));
}

iso_status iso_grid_check(const iso_grid *grid, iso_context *context)
{
    bool finite = iso_is_finite(iso_load3(grid->origin, 0));
    double box = 1;
    for (int axis = 0; axis < 3; axis++) {
        if (grid->size[axis] < 0)
            return iso_fail(context, ISO_INVALID_INPUT, "The image has a negative size along axis %d.", axis);
        finite = finite && iso_is_finite(step_along(grid, axis));
        box *= iso_length(step_along(grid, axis));
    }
    if (!finite)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "The image's origin, spacing or direction is not finite. Correct it in the reader.");
    if (!(fabs(iso_grid_determinant(grid)) > 1e-12 * box))
        return iso_fail(context, ISO_INVALID_INPUT,
                        "The image's cells have no volume: a spacing is zero, or its directions lie in one "
                        "plane. Correct the spacing or the direction matrix.");
    return ISO_OK;
}

void iso_grid_inverse(const iso_grid *grid, double inverse[3][3])
{
    const double scale = 1 / iso_grid_determinant(grid);
    for (int axis = 0; axis < 3; axis++)
        iso_store3(inverse[axis], 0,
                   iso_scale(iso_cross(step_along(grid, axis + 1), step_along(grid, axis + 2)), scale));
}
