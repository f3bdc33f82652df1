/* Small random fields, with their connectivity written out independently of the core. */
#ifndef ISOLITH_TESTS_SCENES_H
#define ISOLITH_TESTS_SCENES_H

#include <isolith/tree.h>

enum { SCENE_VERTICES = 330, SCENE_CELLS = 400 };

/* Holds pointers into itself, so it is not to be copied. */
typedef struct scene {
    iso_field field;
    iso_tree_options options;
    iso_simplices *simplices;
    int sites, sample_count;
    int count; /* of vertices; the last one is the outside of a closed boundary */
    double samples[SCENE_VERTICES], points[3 * SCENE_VERTICES];
    double values[SCENE_VERTICES], weights[SCENE_VERTICES];
    bool used[SCENE_VERTICES];
    bool joined_above[SCENE_VERTICES][SCENE_VERTICES], joined_below[SCENE_VERTICES][SCENE_VERTICES];

    int cell_count;
    int32_t offsets[SCENE_CELLS + 1], entries[4 * SCENE_CELLS];
    uint8_t types[SCENE_CELLS];
} scene;

/* Values are whole numbers below `levels`, or with 0 levels all different. */
void make_grid_scene(scene *made, const int size[3], iso_tree_options options, int levels, uint64_t *random);

/* A box of triangles or tetrahedra with shuffled ids, an unused point, and this share of its cells left out.
 */
void make_mesh_scene(scene *made, const int size[3], iso_tree_options options, int levels, double holes,
                     uint64_t *random);

iso_cells scene_cells(const scene *made);
void free_scene_mesh(scene *made);

bool scene_is_below(const scene *made, int a, int b);

/* The vertex that a node's id stands for. */
int scene_vertex_of_node(const scene *made, int64_t id);

/* The number of contours between this vertex and the next higher one, on an open mesh of any shape. */
int scene_contours_above(const scene *made, int vertex);

#endif
