#include "contour/frame.h"

double iso_dual_frame(const iso_vec3 *edges, int count, iso_vec3 *dual)
{
    if (count == 1) {
        const double square = iso_dot(edges[0], edges[0]);
        dual[0] = iso_scale(edges[0], square > 0 ? 1 / square : 0);
        return sqrt(square);
    }
    const iso_vec3 normal = iso_cross(edges[0], edges[1]);
    const iso_vec3 frame[3] = {edges[0], edges[1], count == 3 ? edges[2] : iso_unit(normal)};
    const double volume = iso_dot(normal, frame[2]);
    for (int i = 0; i < count; i++)
        dual[i] = iso_scale(iso_cross(frame[(i + 1) % 3], frame[(i + 2) % 3]), volume != 0 ? 1 / volume : 0);
    return fabs(volume);
}

/* The weights of the point's projection onto the corners' span. Returns false if the simplex is flat. */
static bool project(const iso_vec3 *corners, int count, iso_vec3 point, double weights[4])
{
    iso_vec3 edges[3] = {{0}}, dual[3] = {{0}};
    for (int i = 1; i < count; i++)
        edges[i - 1] = iso_sub(corners[i], corners[0]);
    const bool has_extent = count == 1 || iso_dual_frame(edges, count - 1, dual) > 0;
    weights[0] = 1;
    for (int i = 1; i < count; i++) {
        weights[i] = iso_dot(dual[i - 1], iso_sub(point, corners[0]));
        weights[0] -= weights[i];
    }
    return has_extent;
}

static double nearest_in_face(const iso_vec3 *corners, int count, int opposite, iso_vec3 point,
                              double weights[4])
{
    iso_vec3 face[3] = {{0}};
    double face_weights[4] = {0};
    for (int i = 0; i < count - 1; i++)
        face[i] = corners[i + (i >= opposite)];
    const double square = iso_nearest_in_simplex(face, count - 1, point, face_weights);
    for (int i = 0; i < count; i++)
        weights[i] = i == opposite ? 0 : face_weights[i - (i > opposite)];
    return square;
}

double iso_nearest_in_simplex(const iso_vec3 *corners, int count, iso_vec3 point, double weights[4])
{
    double projected[4] = {0}, best = INFINITY;
    const bool has_extent = project(corners, count, point, projected);
    bool inside = has_extent;
    for (int i = 0; i < count; i++)
        weights[i] = projected[i];
    for (int opposite = 0; opposite < count; opposite++) {
        if (has_extent && projected[opposite] >= 0)
            continue;
        inside = false;
        double candidate[4] = {0};
        const double square = nearest_in_face(corners, count, opposite, point, candidate);
        for (int i = 0; i < count && square < best; i++)
            weights[i] = candidate[i];
        best = fmin(best, square);
    }
    iso_vec3 away = iso_sub(corners[0], point);
    for (int i = 1; i < count; i++)
        away = iso_add_scaled(away, iso_sub(corners[i], corners[0]), weights[i]);
    return inside ? iso_dot(away, away) : best;
}
