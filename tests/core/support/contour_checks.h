/* Fields for the tests of contours, and checks of the results that share no code with the core. */
#ifndef ISOLITH_TESTS_CONTOUR_CHECKS_H
#define ISOLITH_TESTS_CONTOUR_CHECKS_H

#include "base/vec3.h"

#include <isolith/contour.h>

enum { SCENE_KINDS = 4, SCENE_INTERPOLANTS = 5 };

/* The samples of a grid as an image, a rectilinear or curvilinear grid, or a mesh of its cells. */
typedef struct scene {
    iso_field field;
    double *values, *points, *axes[3];
    iso_simplices *simplices;
} scene;

/* The values start at 0. A rectilinear grid needs steps along the axes, and a mesh two or three axes. */
scene make_scene(iso_field_kind kind, iso_grid grid);
void free_scene(scene *data);

/* Small, in 3D or in any plane, perhaps mirrored, with values from 0 to `levels` - 1 and so full of ties. */
scene make_random_scene(uint64_t *seed, iso_field_kind kind, int levels);

/* Sets each value from its sample's position. */
void paint_scene(scene *data, double (*value_at)(iso_vec3));

/* The options point at `level`. */
iso_contour_options options_at(const double *level, iso_interpolant interpolant, iso_boundary boundary);

iso_contours *extract_contours(const scene *data, const iso_stored_tree *tree, iso_contour_options options);

/* Each contour is connected, manifold and consistently wound, is closed if its row says so, has the genus
 * that it says, and has finite points and unit normals. */
void assert_well_formed(const iso_contours *contours);

/* Points, normals, cells and measures, bit for bit. */
bool is_same_contour(const iso_contours *a, int32_t in_a, const iso_contours *b, int32_t in_b);
void assert_same_contours(const iso_contours *a, const iso_contours *b);

#endif
