/* A regular lattice of samples, placed in the world. */
#ifndef ISOLITH_GRID_H
#define ISOLITH_GRID_H

#include <isolith/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Sample (i, j, k) has the id i + size[0] * (j + size[1] * k)
 * and lies at origin + i * step[0] + j * step[1] + k * step[2].
 * The steps may be rotated, skewed or mirrored. */
typedef struct iso_grid {
    int64_t size[3];
    double origin[3];
    double step[3][3];
} iso_grid;

/* Unit steps along the axes, from the world's origin. */
iso_grid iso_unit_grid(int64_t nx, int64_t ny, int64_t nz);

/* The number of samples; INT64_MAX if it does not fit. */
int64_t iso_grid_count(const iso_grid *grid);

/* A cell's volume, negative on a mirrored grid. */
double iso_grid_determinant(const iso_grid *grid);

/* Refuses negative sizes, a placement that is not finite, and steps that do not span space. */
iso_status iso_grid_check(const iso_grid *grid, iso_context *context);

/* Row a of `inverse`, dotted with (position - origin), gives index a. The grid must pass the check. */
void iso_grid_inverse(const iso_grid *grid, double inverse[3][3]);

static inline void iso_grid_position(const iso_grid *grid, double i, double j, double k, double position[3])
{
    for (int axis = 0; axis < 3; axis++)
        position[axis] =
            grid->origin[axis] + i * grid->step[0][axis] + j * grid->step[1][axis] + k * grid->step[2][axis];
}

#ifdef __cplusplus
}
#endif

#endif
