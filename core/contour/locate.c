#include "contour/locate.h"

#include "base/context.h"
#include "base/types.h"
#include "contour/frame.h"

enum { SIMPLICES_PER_TASK = 1 << 14, NEAR_CELLS = 2 };

typedef struct hit {
    double square; /* of the distance */
    int64_t simplex;
    double weights[4];
} hit;

static const hit no_hit = {INFINITY, -1, {0}};

static bool is_better(const hit *a, const hit *b)
{
    return a->square < b->square || (a->square == b->square && a->simplex < b->simplex);
}

static void try_simplices(const iso_complex *complex, int64_t first, int64_t end, iso_vec3 point, hit *best)
{
    const int count = complex->dimension + 1;
    for (int64_t simplex = first; simplex < end; simplex++) {
        int32_t corners[4];
        if (!iso_complex_simplex(complex, simplex, corners))
            continue;
        iso_vec3 at[4] = {iso_complex_position(complex, corners[0])};
        double size = 0; /* squared */
        for (int i = 1; i < count; i++) {
            at[i] = iso_complex_position(complex, corners[i]);
            size = fmax(size, iso_dot(iso_sub(at[i], at[0]), iso_sub(at[i], at[0])));
        }
        if (!(iso_dot(iso_sub(point, at[0]), iso_sub(point, at[0])) <= 3 * size))
            continue;
        hit found = {.simplex = simplex};
        found.square = iso_nearest_in_simplex(at, count, point, found.weights);
        /* A point typed onto the boundary may miss it by a rounding. */
        if (found.square <= size * (count == 4 ? 1e-6 : 0.25) && is_better(&found, best))
            *best = found;
    }
}

static iso_status try_all_simplices(const iso_complex *complex, iso_vec3 point, iso_context *context,
                                    hit *best)
{
    const int64_t limit = iso_complex_simplex_limit(complex);
#pragma omp parallel for schedule(dynamic) num_threads(iso_threads(context))
    for (int64_t first = 0; first < limit; first += SIMPLICES_PER_TASK) {
        hit found = no_hit;
        if (iso_progress(context, 0) == ISO_OK)
            try_simplices(complex, first,
                          first + SIMPLICES_PER_TASK < limit ? first + SIMPLICES_PER_TASK : limit, point,
                          &found);
#pragma omp critical(iso_locate)
        if (is_better(&found, best))
            *best = found;
    }
    return iso_progress(context, 0);
}

static int64_t nearest_index(const iso_field *field, int axis, iso_vec3 point)
{
    if (field->kind == ISO_IMAGE) {
        double inverse[3][3];
        iso_grid_inverse(&field->grid, inverse);
        const double index =
            iso_dot(iso_load3(inverse[axis], 0), iso_sub(point, iso_load3(field->grid.origin, 0)));
        return (int64_t)fmin(fmax(round(index), 0), (double)field->grid.size[axis] - 1);
    }
    const double coordinate = axis == 0 ? point.x : axis == 1 ? point.y : point.z;
    int64_t best = 0;
    for (int64_t i = 1; i < field->grid.size[axis]; i++)
        if (fabs(iso_array_value(&field->axes[axis], i) - coordinate) <
            fabs(iso_array_value(&field->axes[axis], best) - coordinate))
            best = i;
    return best;
}

int32_t iso_nearest_grid_vertex(const iso_complex *complex, iso_vec3 point)
{
    const iso_field *field = &complex->field;
    int64_t best = 0;
    if (field->kind != ISO_CURVILINEAR)
        for (int axis = 2; axis >= 0; axis--)
            best = best * field->grid.size[axis] + nearest_index(field, axis, point);
    double least = INFINITY;
    for (int32_t sample = 0; sample < complex->sample_count && field->kind == ISO_CURVILINEAR; sample++) {
        const iso_vec3 away = iso_sub(iso_complex_position(complex, sample * complex->sites), point);
        if (iso_dot(away, away) < least) {
            least = iso_dot(away, away);
            best = sample;
        }
    }
    return (int32_t)best * complex->sites;
}

bool iso_cells_around(const iso_complex *complex, int32_t vertex, int64_t radius, int32_t first[3],
                      int32_t end[3])
{
    int32_t at[3];
    iso_complex_indices(complex, vertex, at);
    bool all = true;
    for (int axis = 0; axis < 3; axis++) {
        const int32_t cells = axis < complex->dimension ? complex->size[axis] - 1 : 1;
        first[axis] = at[axis] > radius ? (int32_t)(at[axis] - radius) : 0;
        end[axis] = at[axis] + radius < cells ? (int32_t)(at[axis] + radius) : cells;
        all = all && first[axis] == 0 && end[axis] == cells;
    }
    return all;
}

static void try_cells_nearby(const iso_complex *complex, iso_vec3 point, hit *best)
{
    int32_t first[3], end[3];
    iso_cells_around(complex, iso_nearest_grid_vertex(complex, point), NEAR_CELLS, first, end);
    const int64_t per_cell = complex->pattern.simplex_count;
    for (int64_t k = first[2]; k < end[2]; k++)
        for (int64_t j = first[1]; j < end[1]; j++) {
            const int64_t row = complex->size[0] * (j + complex->size[1] * k);
            try_simplices(complex, (row + first[0]) * per_cell, (row + end[0]) * per_cell, point, best);
        }
}

/* Rounding must not take the mean of equal values off their plateau. */
static double weighted_value(const iso_complex *complex, const int32_t *vertices, const double *weights,
                             int count)
{
    double sum = 0, least = INFINITY, greatest = -INFINITY;
    for (int i = 0; i < count; i++)
        if (weights[i] > 1e-12) {
            const double value = iso_complex_value(complex, vertices[i]);
            sum += weights[i] * value;
            least = fmin(least, value);
            greatest = fmax(greatest, value);
        }
    return isfinite(sum) ? fmin(fmax(sum, least), greatest) : sum;
}

static double multilinear_value(const iso_complex *complex, const hit *found, const int32_t corners[4])
{
    const int32_t cell = (int32_t)(found->simplex / complex->pattern.simplex_count);
    int32_t origin[3], at[3], vertices[8] = {cell}, stride = 1;
    iso_complex_indices(complex, cell, origin);
    double weights[8] = {1};
    for (int axis = 0; axis < complex->dimension; stride *= complex->size[axis++]) {
        double share = 0;
        for (int i = 0; i <= complex->dimension; i++) {
            iso_complex_indices(complex, corners[i], at);
            share += found->weights[i] * (at[axis] - origin[axis]);
        }
        for (int c = 0, half = 1 << axis; c < half; c++) {
            vertices[half + c] = vertices[c] + stride;
            weights[half + c] = weights[c] * share;
            weights[c] *= 1 - share;
        }
    }
    return weighted_value(complex, vertices, weights, 1 << complex->dimension);
}

iso_status iso_value_at(const iso_space *space, iso_vec3 point, iso_context *context, double *value)
{
    /* Cubes have no simplices, so six tetrahedra stand in for the search. */
    const iso_field *field = &space->complex.field;
    iso_complex complex;
    ISO_TRY(iso_complex_init(&complex, field,
                             space->on_lattice ? ISO_SIX_TETRAHEDRA : space->complex.interpolant, context));
    hit found = no_hit;
    if (iso_is_finite(point) && field->kind != ISO_MESH)
        try_cells_nearby(&complex, point, &found);
    if (iso_is_finite(point) && found.simplex < 0 &&
        (field->kind == ISO_MESH || field->kind == ISO_CURVILINEAR))
        ISO_TRY(try_all_simplices(&complex, point, context, &found));
    int32_t corners[4];
    if (found.simplex < 0 || !iso_complex_simplex(&complex, found.simplex, corners))
        return iso_fail(context, ISO_INVALID_INPUT,
                        "The seed point (%g, %g, %g) is outside the data. Give a point inside it, in world "
                        "coordinates.",
                        point.x, point.y, point.z);
    *value = space->on_lattice ? multilinear_value(&complex, &found, corners)
                               : weighted_value(&complex, corners, found.weights, complex.dimension + 1);
    return ISO_OK;
}
