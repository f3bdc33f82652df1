/* The tetrahedra inside a skin. Like the skin, they know one change: a cavity of cells gives way to the cells
 * that join its walls to one node. If all of those are positive, the mesh stays valid. */
#ifndef ISOLITH_WRAP_VOLUME_H
#define ISOLITH_WRAP_VOLUME_H

#include "mesh/predicates.h"
#include "wrap/skin.h"

/* Face k is opposite node k, and its corners run counter-clockwise seen from there. */
static const int iso_face_corners_of[4][3] = {{1, 3, 2}, {0, 2, 3}, {0, 3, 1}, {0, 1, 2}};

typedef struct iso_node {
    iso_vec3 point;
    float size;   /* the edge length that is wanted here */
    int32_t cell; /* one that has it; -1 if none does */
} iso_node;

typedef struct iso_cell {
    int32_t nodes[4];      /* the first is -1 in a free cell, and the second then names the next free one */
    int32_t neighbours[4]; /* 4 * cell + face; -1 on the surface */
    float quality;
    int32_t mark;  /* the volume's, while it is in the cavity */
    int32_t tried; /* the effort with which it could not be improved */
} iso_cell;

typedef struct iso_volume {
    iso_context *context;
    iso_node *nodes; /* the skin's come first, in their order */
    iso_cell *cells;
    int32_t node_count, surface_node_count, cell_count;
    int32_t first_free; /* plus one */
    int32_t mark;
    int32_t *cavity;
    int32_t cavity_count;
    void *scratch;
    int64_t node_capacity, cell_capacity, cavity_capacity, scratch_capacity;
} iso_volume;

iso_status iso_add_node(iso_volume *volume, iso_vec3 point, float size);
iso_status iso_add_cell(iso_volume *volume, const int32_t nodes[4], int32_t *cell);

/* Drops what is unused, finds the neighbours, and proves that the cells fill the surface exactly:
 * all are positive, and each face is met by one other or is one of the surface's triangles. */
iso_status iso_connect_volume(const iso_mesh *surface, iso_volume *volume, bool *valid);

void iso_free_volume(iso_volume *volume);

/* Adds inner nodes, so that cells grow steadily from the surface inwards. */
iso_status iso_refine_volume(const iso_frame *frame, iso_volume *volume);

/* May move the skin's vertices, as far as its guarantees and the quality of its triangles allow. */
iso_status iso_remove_slivers(const iso_scene *scene, iso_skin *skin, iso_volume *volume);

static inline void iso_clear_cavity(iso_volume *volume)
{
    volume->mark++;
    volume->cavity_count = 0;
}

iso_status iso_extend_cavity(iso_volume *volume, int32_t cell);

/* Sets the cavity to the cells around a node. */
iso_status iso_gather_cells(iso_volume *volume, int32_t node);

/* Replaces the cavity with the cells from its walls to the node. Nodes inside it are dropped. */
iso_status iso_fill_cavity(iso_volume *volume, int32_t node);

/* Whether face 4 * cell + k of a cell in the cavity bounds it. */
static inline bool iso_is_wall(const iso_volume *volume, int32_t face)
{
    const int32_t beyond = volume->cells[face >> 2].neighbours[face & 3];
    return beyond < 0 || volume->cells[beyond >> 2].mark != volume->mark;
}

static inline void iso_wall_corners(const iso_volume *volume, int32_t face, iso_vec3 corners[3])
{
    for (int i = 0; i < 3; i++)
        corners[i] = volume->nodes[volume->cells[face >> 2].nodes[iso_face_corners_of[face & 3][i]]].point;
}

/* The squared sine of the dihedral angle that is nearest to 0 or 180 degrees; negative if the cell is. */
double iso_cell_quality(const iso_vec3 base[3], iso_vec3 apex);

#endif
