#include "curvature/walker.h"

static iso_vec3 direction_at(const iso_direction_field *field, int32_t vertex)
{
    return iso_unit(iso_load3f(field->directions, iso_point_of(&field->on.surface, vertex)));
}

static bool has_direction(const iso_direction_field *field, int32_t vertex)
{
    return vertex >= 0 && iso_has_curvature(&field->on, vertex) &&
           iso_length(direction_at(field, vertex)) > 0.5;
}

bool iso_can_walk_on(const iso_direction_field *field, const int32_t corners[3])
{
    return has_direction(field, corners[0]) && has_direction(field, corners[1]) &&
           has_direction(field, corners[2]);
}

static iso_vec3 edge_of(const iso_direction_field *field, const iso_walker *walker, int corner)
{
    return iso_sub(iso_position(&field->on.surface, walker->corners[corner]),
                   iso_position(&field->on.surface, walker->corners[0]));
}

iso_vec3 iso_walker_position(const iso_direction_field *field, const iso_walker *walker)
{
    const iso_vec3 offset = iso_add_scaled(iso_scale(edge_of(field, walker, 1), walker->weights[1]),
                                           edge_of(field, walker, 2), walker->weights[2]);
    return iso_add(iso_position(&field->on.surface, walker->corners[0]), offset);
}

iso_vec3 iso_walker_normal(const iso_direction_field *field, const iso_walker *walker)
{
    iso_vec3 sum = {0, 0, 0};
    for (int i = 0; i < 3; i++)
        sum =
            iso_add_scaled(sum, iso_vertex_frame(&field->on, walker->corners[i]).normal, walker->weights[i]);
    return iso_unit(sum);
}

double iso_walker_curvature(const iso_direction_field *field, const iso_walker *walker)
{
    const iso_curvature *curvature = field->on.curvature;
    double sum = 0;
    for (int i = 0; i < 3; i++) {
        const int32_t point = iso_point_of(&field->on.surface, walker->corners[i]);
        const iso_frame frame = iso_frame_at(curvature, point);
        const double along = iso_dot(iso_unit(iso_tangential(walker->heading, frame.normal)), frame.u);
        sum += walker->weights[i] * (curvature->minimum[point] +
                                     along * along * (curvature->maximum[point] - curvature->minimum[point]));
    }
    return sum;
}

bool iso_steer(const iso_direction_field *field, iso_walker *walker)
{
    iso_vec3 sum = {0, 0, 0};
    for (int i = 0; i < 3; i++) {
        iso_vec3 arm = direction_at(field, walker->corners[i]);
        if (field->four_way) {
            const iso_vec3 other = iso_cross(iso_vertex_frame(&field->on, walker->corners[i]).normal, arm);
            arm = fabs(iso_dot(other, walker->heading)) > fabs(iso_dot(arm, walker->heading)) ? other : arm;
        }
        sum = iso_add_scaled(sum, arm, copysign(walker->weights[i], iso_dot(arm, walker->heading)));
    }
    const double agreement = iso_dot(sum, walker->heading);
    walker->heading = iso_unit(sum);
    return agreement > 0.6;
}

/* The change of the weights per unit of length along the heading, as seen along the smooth normal: the faces
 * of a staircase would lead a line astray. False on a triangle without area. */
static bool find_rates(const iso_direction_field *field, const iso_walker *walker, double rates[3])
{
    const iso_vec3 a = edge_of(field, walker, 1), b = edge_of(field, walker, 2),
                   face = iso_unit(iso_cross(a, b));
    const iso_vec3 smooth = iso_walker_normal(field, walker);
    const iso_vec3 view = fabs(iso_dot(smooth, face)) > 0.3 ? smooth : face;
    const iso_vec3 side = iso_cross(view, walker->heading);
    const iso_vec3 step = iso_scale(iso_unit(iso_cross(side, face)), copysign(1, iso_dot(view, face)));
    const double area = iso_dot(iso_cross(a, b), face);
    rates[1] = iso_dot(iso_cross(step, b), face) / area;
    rates[2] = iso_dot(iso_cross(a, step), face) / area;
    rates[0] = -rates[1] - rates[2];
    return area > 0 && isfinite(rates[0]) && (rates[1] != 0 || rates[2] != 0);
}

/* Over the edge that faces a corner. The new triangle lists its own third vertex first. */
static bool cross_edge(const iso_direction_field *field, iso_walker *walker, int corner)
{
    const int left = (corner + 2) % 3, right = (corner + 1) % 3;
    const int32_t beyond =
        iso_vertex_left_of(&field->on.surface, walker->corners[left], walker->corners[right]);
    if (!has_direction(field, beyond))
        return false;
    /* Kept off the vertices, where it would not be clear which triangle comes next. */
    const double share = fmin(fmax(walker->weights[left], 1e-3), 1 - 1e-3);
    *walker = (iso_walker){
        {beyond, walker->corners[left], walker->corners[right]}, {0, share, 1 - share}, walker->heading};
    return true;
}

bool iso_advance(const iso_direction_field *field, iso_walker *walker, double *distance)
{
    double rates[3];
    if (!find_rates(field, walker, rates)) {
        /* A triangle without area is crossed by its longest other edge. */
        *distance = 0;
        const bool second = iso_length(edge_of(field, walker, 1)) > iso_length(edge_of(field, walker, 2));
        *walker = (iso_walker){{walker->corners[0], walker->corners[1], walker->corners[2]},
                               {0.5, second ? 0.5 : 0, second ? 0 : 0.5},
                               walker->heading};
        return cross_edge(field, walker, second ? 2 : 1);
    }
    if (walker->weights[0] == 0 && rates[0] <= 0) {
        /* The field points back over the edge just crossed: slide along it. */
        const iso_vec3 edge = iso_sub(edge_of(field, walker, 2), edge_of(field, walker, 1));
        rates[0] = 0;
        rates[2] = copysign(1 / iso_length(edge), iso_dot(edge, walker->heading));
        rates[1] = -rates[2];
    }
    int exit = -1;
    for (int i = 0; i < 3; i++)
        if (rates[i] < 0 && walker->weights[i] <= -rates[i] * *distance) {
            *distance = walker->weights[i] / -rates[i];
            exit = i;
        }
    for (int i = 0; i < 3; i++)
        walker->weights[i] = i == exit ? 0 : fmax(0, walker->weights[i] + rates[i] * *distance);
    return exit < 0 || cross_edge(field, walker, exit);
}
