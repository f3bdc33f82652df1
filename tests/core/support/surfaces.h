/* Small meshes for the tests of curvature. */
#ifndef ISOLITH_TESTS_SURFACES_H
#define ISOLITH_TESTS_SURFACES_H

#include <isolith/mesh.h>

enum { MOST_SURFACE_POINTS = 20000, MOST_SURFACE_TRIANGLES = 2 * MOST_SURFACE_POINTS };

typedef struct test_surface {
    iso_mesh mesh;
    double points[3 * MOST_SURFACE_POINTS];
    int32_t triangles[3 * MOST_SURFACE_TRIANGLES];
} test_surface;

/* Around the z axis, with the radii 3 and 1. Point i lies at the angle 2 pi (i % steps) / steps on the tube.
 */
void make_torus(test_surface *surface, int steps);

/* The same with a square for its section, and so with four creases. `steps` is a multiple of 4. */
void make_square_ring(test_surface *surface, int steps);

/* The marching-cubes surface of a ball, on slices twice as thick as the pixels. */
void make_sampled_ball(test_surface *surface, int radius);

/* Moves each of the first `count` points by up to `distance` along each axis. */
void shake_points(test_surface *surface, int count, double distance, uint64_t seed);

/* Gives each triangle points of its own, and winds every seventh the wrong way. */
void make_soup(const test_surface *whole, test_surface *soup);

/* Random triangles on a few points of a small lattice: all the faults that a mesh can have. */
void make_tangle(test_surface *surface, uint64_t *seed);

#endif
