/* Curve fitting in a volume. */
#include "curvature/volume.h"

#include "base/types.h"

typedef struct site {
    const iso_volume *volume;
    int64_t cell[3]; /* positions count from here, so that they round alike wherever a block of the volume
                        starts */
    double fraction[3];
    double level;
    bool clipped;
} site;

/* Catmull and Rom's spline, inside the volume. Beyond it, the parabola through the last three samples. */
static void find_weights(site *at, int axis, double position, int64_t *first, double weights[4])
{
    const int64_t size = at->volume->grid.size[axis];
    const double whole = floor(position), t = position - whole;
    *first = at->cell[axis] + (int64_t)whole - 1;
    if (*first >= 0 && *first + 4 <= size) {
        weights[0] = t * (-0.5 + t * (1 - 0.5 * t));
        weights[1] = 1 + t * t * (1.5 * t - 2.5);
        weights[2] = t * (0.5 + t * (2 - 1.5 * t));
        weights[3] = t * t * (0.5 * t - 0.5);
        return;
    }
    at->clipped |= size > 1;
    *first = *first < 0 || size < 3 ? 0 : size - 3;
    const double x = position + (double)(at->cell[axis] - *first);
    weights[2] = size > 2 ? x * (x - 1) / 2 : 0;
    weights[1] = size > 1 ? x - 2 * weights[2] : 0;
    weights[0] = 1 - weights[1] - weights[2];
    weights[3] = 0;
}

#define SUM_CASE(name, type)                                                                                 \
    case name:                                                                                               \
        for (int row = 0; row < 16; row++)                                                                   \
            for (int i = 0; i < 4; i++)                                                                      \
                sums[i] += rows[row] * (double)((const type *)values->data)[starts[row] + columns[i]];       \
        break;

static void sum_rows(const iso_array *values, const int64_t starts[16], const double rows[16],
                     const int64_t columns[4], double sums[4])
{
    switch (values->type) {
        ISO_EACH_TYPE(SUM_CASE)
    }
}

/* The field at an offset in the world, less the level. */
static double sample(site *at, iso_vec3 offset)
{
    const iso_volume *volume = at->volume;
    const int64_t *size = volume->grid.size;
    int64_t indices[3][4], starts[16];
    double weights[3][4], rows[16], sums[4] = {0, 0, 0, 0};
    for (int axis = 0; axis < 3; axis++) {
        int64_t first;
        const double step = size[axis] > 1 ? iso_dot(iso_load3(volume->inverse[axis], 0), offset) : 0;
        find_weights(at, axis, at->fraction[axis] + step, &first, weights[axis]);
        for (int i = 0; i < 4; i++)
            indices[axis][i] = first + i < size[axis] ? first + i : size[axis] - 1;
    }
    for (int row = 0; row < 16; row++) {
        starts[row] = size[0] * (indices[1][row % 4] + size[1] * indices[2][row / 4]);
        rows[row] = weights[1][row % 4] * weights[2][row / 4];
    }
    sum_rows(&volume->values, starts, rows, indices[0], sums);
    return sums[0] * weights[0][0] + sums[1] * weights[0][1] + sums[2] * weights[0][2] +
           sums[3] * weights[0][3] - at->level;
}

/* Swings a chord from the tangent towards the inside until it ends on the isosurface, by the secant method.
 * Returns the sine of that angle. `rise` is the field's rise along a chord that points straight in. */
static double swing_chord(site *at, iso_vec3 tangent, iso_vec3 inward, double rise)
{
    double sine = 0, value = sample(at, tangent), slope = rise;
    for (int step = 0; step < 4; step++) {
        const double wanted = sine - value / slope, next = wanted > 1 ? 1 : wanted < -1 ? -1 : wanted;
        if (!(fabs(next - sine) > 0.02 * fabs(next) + 1e-9))
            return next;
        const double next_value =
            sample(at, iso_add_scaled(iso_scale(tangent, sqrt(1 - next * next)), inward, next));
        const double secant = (next_value - value) / (next - sine);
        slope = secant > 0.25 * rise ? secant : 0.25 * rise;
        sine = next;
        value = next_value;
    }
    return sine;
}

iso_tensor iso_fit_level_curves(const iso_volume *volume, const double position[3], const iso_frame *frame,
                                double slope, bool *clipped)
{
    static const double tangents[6][2] = {{1, 0},  {0.5, 0.8660254037844386},   {-0.5, 0.8660254037844386},
                                          {-1, 0}, {-0.5, -0.8660254037844386}, {0.5, -0.8660254037844386}};
    const double chord = volume->store.options.radius;
    site at = {.volume = volume};
    for (int axis = 0; axis < 3; axis++) {
        at.cell[axis] = (int64_t)position[axis];
        at.fraction[axis] = position[axis] - (double)at.cell[axis];
    }
    at.level = sample(&at, (iso_vec3){0, 0, 0});
    iso_curve_sums sums = {0};
    for (int i = 0; i < 6; i++) {
        const double x = tangents[i][0], y = tangents[i][1];
        const double sine = swing_chord(&at, iso_from_frame(frame, (iso_vec3){chord * x, chord * y, 0}),
                                        iso_scale(frame->normal, -chord), chord * slope);
        iso_add_curve(&sums, x, y, 2 * sine / chord, 1);
    }
    *clipped |= at.clipped;
    return iso_fit_curves(&sums);
}
