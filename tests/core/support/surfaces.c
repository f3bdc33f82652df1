#include "support/surfaces.h"

#include "support/testing.h"

#include <isolith/contour.h>

#include <stdlib.h>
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

void make_square_ring(test_surface *surface, int steps)
{
    make_torus(surface, steps);
    for (int64_t i = 0; i < surface->mesh.point_count; i++) {
        double *point = surface->points + 3 * i;
        const double distance = hypot(point[0], point[1]), size = fabs(distance - 3) + fabs(point[2]);
        const double widening = (3 + (distance - 3) / size) / distance;
        point[0] *= widening;
        point[1] *= widening;
        point[2] /= size;
    }
}

void make_sampled_ball(test_surface *surface, int radius)
{
    const int64_t side = 2 * radius + 4, count = side * side * (side / 2);
    iso_grid grid = iso_unit_grid(side, side, side / 2);
    grid.step[2][2] = 2;
    double *values = malloc((size_t)count * sizeof *values);
    require(values);
    for (int64_t i = 0; i < count; i++) {
        const int64_t x = i % side, y = i / side % side, z = i / side / side * 2;
        values[i] =
            -hypot(hypot((double)x - radius - 1.3, (double)y - radius - 1.6), (double)z - radius - 1.1);
    }
    const iso_field field = iso_image_field(&grid, &(iso_array){values, ISO_FLOAT64, count});
    iso_contour_options options = iso_contour_default_options();
    options.isovalues = &(double){-radius};
    options.isovalue_count = 1;
    iso_context context = iso_default_context();
    iso_contours *ball;
    assert_ok(iso_contours_extract(&field, NULL, &options, &context, &ball), &context);
    require(ball->point_count <= MOST_SURFACE_POINTS);
    surface->mesh = (iso_mesh){surface->points, surface->triangles, ball->point_count, ball->cell_count};
    memcpy(surface->points, ball->points, 3 * sizeof(double) * ball->point_count);
    memcpy(surface->triangles, ball->cells, 3 * sizeof(int32_t) * ball->cell_count);
    iso_contours_free(ball);
    free(values);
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
