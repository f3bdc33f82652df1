/* Normals from the field's gradient: central differences on grids, the mean over a star on meshes. */
#include "contour/frame.h"
#include "contour/place.h"
#include "contour/simplex.h"

/* Keeps the hub of a large fan from costing the square of its size. */
enum { MOST_SIMPLICES_IN_A_MEAN = 256 };

/* The gradients of a grid's indices at a sample, and the field's differences along them. */
static void grid_frame(const iso_complex *complex, int32_t sample, iso_vec3 dual[3], double rise[3])
{
    int32_t at[3], stride = complex->sites;
    const int32_t vertex = sample * complex->sites;
    iso_complex_indices(complex, vertex, at);
    iso_vec3 steps[3];
    for (int axis = 0; axis < 3 && axis < complex->dimension; axis++) {
        const bool back = at[axis] > 0, ahead = at[axis] + 1 < complex->size[axis];
        const int32_t from = vertex - back * stride, to = vertex + ahead * stride;
        const double share = back && ahead ? 0.5 : 1;
        steps[axis] =
            complex->field.kind == ISO_IMAGE
                ? iso_load3(complex->field.grid.step[complex->axis[axis]], 0)
                : iso_scale(iso_sub(iso_complex_position(complex, to), iso_complex_position(complex, from)),
                            share);
        rise[axis] = share * (iso_complex_value(complex, to) - iso_complex_value(complex, from));
        stride *= complex->size[axis];
    }
    iso_dual_frame(steps, complex->dimension, dual);
}

static iso_vec3 grid_gradient(const iso_complex *complex, int32_t vertex)
{
    int32_t samples[8];
    const int count = iso_complex_samples(complex, vertex, samples);
    iso_vec3 sum = {0};
    for (int i = 0; i < count; i++) {
        iso_vec3 dual[3];
        double rise[3];
        grid_frame(complex, samples[i], dual, rise);
        for (int axis = 0; axis < complex->dimension; axis++)
            sum = iso_add_scaled(sum, dual[axis], rise[axis] / count);
    }
    return sum;
}

typedef struct star_mean {
    const iso_complex *complex;
    int32_t vertex;
    iso_vec3 sum;
    double weight;
    int count;
} star_mean;

static void add_gradient(star_mean *mean, const int32_t corners[4], const double values[4])
{
    const int dimension = mean->complex->dimension;
    const iso_vec3 first = iso_complex_position(mean->complex, corners[0]);
    iso_vec3 edges[3], dual[3];
    for (int i = 0; i < dimension; i++)
        edges[i] = iso_sub(iso_complex_position(mean->complex, corners[i + 1]), first);
    const double size = iso_dual_frame(edges, dimension, dual);
    for (int i = 0; i < dimension; i++)
        mean->sum = iso_add_scaled(mean->sum, dual[i], size * (values[i + 1] - values[0]));
    mean->weight += size;
}

static bool add_field_gradient(void *user, int64_t simplex, const int32_t corners[4])
{
    (void)simplex;
    star_mean *mean = user;
    double values[4] = {0};
    for (int i = 0; i <= mean->complex->dimension; i++)
        values[i] = iso_complex_value(mean->complex, corners[i]);
    add_gradient(mean, corners, values);
    return ++mean->count < MOST_SIMPLICES_IN_A_MEAN;
}

/* A field that is 0 on a boundary face and 1 at the opposite corner rises straight away from that face. */
static bool add_boundary_gradient(void *user, int64_t simplex, const int32_t corners[4])
{
    (void)simplex;
    star_mean *mean = user;
    for (int opposite = 0; opposite <= mean->complex->dimension; opposite++)
        if (corners[opposite] != mean->vertex && iso_is_boundary_face(mean->complex, corners, opposite)) {
            double values[4] = {0};
            values[opposite] = 1;
            add_gradient(mean, corners, values);
        }
    return true;
}

static iso_vec3 star_gradient(const iso_complex *complex, int32_t vertex, iso_simplex_visitor add)
{
    star_mean mean = {.complex = complex, .vertex = vertex};
    iso_complex_visit_star(complex, vertex, add, &mean);
    return iso_scale(mean.sum, 1 / mean.weight);
}

static iso_vec3 cap_gradient(const iso_space *space, uint64_t edge, int32_t vertex)
{
    if (!space->on_lattice)
        return star_gradient(&space->complex, vertex, add_boundary_gradient);
    int64_t node[3];
    const int axis = iso_lattice_edge(&space->lattice, edge, node);
    iso_vec3 dual[3] = {{0}};
    double rise[3];
    grid_frame(&space->complex, vertex, dual, rise);
    return iso_scale(dual[axis], node[axis] == 0 ? 1 : -1);
}

static iso_vec3 gradient_at(const iso_complex *complex, int32_t vertex)
{
    return iso_complex_is_grid(complex) ? grid_gradient(complex, vertex)
                                        : star_gradient(complex, vertex, add_field_gradient);
}

/* Scales first, so that neither huge nor tiny gradients are lost in the square. */
static bool make_unit(iso_vec3 *vector)
{
    const double largest = fmax(fabs(vector->x), fmax(fabs(vector->y), fabs(vector->z)));
    if (!iso_is_finite(*vector) || largest == 0)
        return false;
    *vector = iso_unit((iso_vec3){vector->x / largest, vector->y / largest, vector->z / largest});
    return true;
}

iso_vec3 iso_cut_normal(const iso_space *space, uint64_t edge, const iso_cut *cut)
{
    const iso_complex *complex = &space->complex;
    const int32_t a = cut->ends[0], b = cut->ends[1];
    iso_vec3 rising = a == b ? cap_gradient(space, edge, a)
                             : iso_add_scaled(iso_scale(gradient_at(complex, a), 1 - cut->weight),
                                              gradient_at(complex, b), cut->weight);
    if (make_unit(&rising))
        return iso_scale(rising, -1);
    /* Without a gradient, as on a ridge or beside NaN, the edge itself leads out of the solid. */
    const double first = iso_complex_value(complex, a);
    iso_vec3 along = iso_sub(iso_vertex_position(space, b), iso_vertex_position(space, a));
    if (make_unit(&along))
        return iso_scale(along, isnan(first) || first < iso_complex_value(complex, b) ? -1 : 1);
    return (iso_vec3){0, 0, 1};
}
