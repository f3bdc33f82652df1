#include "mesh/distance.h"

#include "mesh/box_tree.h"

static iso_vec3 closest_on_segment(iso_vec3 point, iso_vec3 from, iso_vec3 to)
{
    const iso_vec3 edge = iso_sub(to, from);
    const double square = iso_dot(edge, edge);
    return iso_add_scaled(from, edge,
                          square > 0 ? iso_clamp(iso_dot(iso_sub(point, from), edge) / square, 0, 1) : 0);
}

static void keep_shorter(iso_vec3 *shortest, iso_vec3 other)
{
    if (iso_dot(other, other) < iso_dot(*shortest, *shortest))
        *shortest = other;
}

iso_vec3 iso_closest_on_triangle(iso_vec3 point, const iso_vec3 triangle[3])
{
    const iso_vec3 normal = iso_cross(iso_sub(triangle[1], triangle[0]), iso_sub(triangle[2], triangle[0]));
    iso_vec3 way = iso_sub(triangle[0], point);
    bool above = true;
    for (int i = 0; i < 3; i++) {
        const iso_vec3 from = triangle[i], to = triangle[(i + 1) % 3];
        if (iso_dot(normal, iso_cross(iso_sub(to, from), iso_sub(point, from))) <= 0) {
            above = false;
            keep_shorter(&way, iso_sub(closest_on_segment(point, from, to), point));
        }
    }
    return above ? iso_add_scaled(point, normal, iso_dot(way, normal) / iso_dot(normal, normal))
                 : iso_add(point, way);
}

/* From p to q along the common perpendicular, clamped to the segments. Ends are covered elsewhere. */
static iso_vec3 way_between_segments(iso_vec3 p0, iso_vec3 p1, iso_vec3 q0, iso_vec3 q1)
{
    const iso_vec3 p = iso_sub(p1, p0), q = iso_sub(q1, q0), normal = iso_cross(p, q);
    const double square = iso_dot(normal, normal);
    const double share = square > 0 ? iso_dot(iso_cross(iso_sub(q0, p0), q), normal) / square : 0;
    const iso_vec3 start = iso_add_scaled(p0, p, iso_clamp(share, 0, 1));
    return iso_sub(closest_on_segment(start, q0, q1), start);
}

/* The gap is measured along the shortest connection, so a wrong connection can only understate it. */
double iso_triangle_gap(const iso_vec3 first[3], const iso_vec3 second[3])
{
    iso_vec3 way = iso_sub(second[0], first[0]);
    for (int i = 0; i < 3; i++) {
        keep_shorter(&way, iso_sub(iso_closest_on_triangle(first[i], second), first[i]));
        keep_shorter(&way, iso_sub(second[i], iso_closest_on_triangle(second[i], first)));
        for (int j = 0; j < 3; j++)
            keep_shorter(&way,
                         way_between_segments(first[i], first[(i + 1) % 3], second[j], second[(j + 1) % 3]));
    }
    const iso_vec3 axis = iso_unit(way);
    double first_end = -INFINITY, second_start = INFINITY;
    for (int i = 0; i < 3; i++) {
        first_end = iso_max(first_end, iso_dot(axis, first[i]));
        second_start = iso_min(second_start, iso_dot(axis, second[i]));
    }
    return iso_max(second_start - first_end, 0);
}

double iso_solid_angle(iso_vec3 point, const iso_vec3 triangle[3])
{
    const iso_vec3 a = iso_unit(iso_sub(triangle[0], point)), b = iso_unit(iso_sub(triangle[1], point));
    const iso_vec3 c = iso_unit(iso_sub(triangle[2], point));
    return 2 * atan2(iso_dot(a, iso_cross(b, c)), 1 + iso_dot(a, b) + iso_dot(b, c) + iso_dot(c, a));
}
