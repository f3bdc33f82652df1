#include "support/surfaces.h"

#include "support/testing.h"

#include <string.h>

void make_torus(test_surface *surface, int steps)
{
    const int count = 3 * steps * steps;
    require(count <= MOST_SURFACE_POINTS);
    surface->mesh = (iso_mesh){surface->points, surface->triangles, count, 2 * count};
    for (int64_t i = 0; i < count; i++) {
        const int ring = (int)i / steps, along = (int)i % steps;
        const double around = 2 * M_PI * ring / (3 * steps), tube = 2 * M_PI * along / steps;
        const double point[3] = {(3 + cos(tube)) * cos(around), (3 + cos(tube)) * sin(around), sin(tube)};
        const int32_t up = ring * steps + (along + 1) % steps, beside = ((int)i + steps) % count,
                      both = (up + steps) % count;
        const int32_t corners[6] = {(int32_t)i, beside, both, (int32_t)i, both, up};
        memcpy(surface->points + 3 * i, point, sizeof point);
        memcpy(surface->triangles + 6 * i, corners, sizeof corners);
    }
}

void shake_points(test_surface *surface, int count, double distance, uint64_t seed)
{
    for (int i = 0; i < 3 * count; i++)
        surface->points[i] += distance * (2 * random_unit(&seed) - 1);
}

void make_soup(const test_surface *whole, test_surface *soup)
{
    const int32_t corners = 3 * whole->mesh.triangle_count;
    require(corners <= MOST_SURFACE_POINTS);
    soup->mesh = (iso_mesh){soup->points, soup->triangles, corners, whole->mesh.triangle_count};
    for (int64_t corner = 0; corner < corners; corner++) {
        memcpy(soup->points + 3 * corner, whole->points + 3 * (int64_t)whole->triangles[corner],
               3 * sizeof(double));
        soup->triangles[corner] = (int32_t)(corner / 3 % 7 ? corner : corner + 2 - 2 * (corner % 3));
    }
}

void make_tangle(test_surface *surface, uint64_t *seed)
{
    const int points = 3 + random_below(seed, 30), triangles = 1 + random_below(seed, 25);
    surface->mesh = (iso_mesh){surface->points, surface->triangles, points, triangles};
    for (int i = 0; i < 3 * points; i++)
        surface->points[i] = random_below(seed, 4);
    for (int i = 0; i < 3 * triangles; i++)
        surface->triangles[i] = random_below(seed, points);
}
