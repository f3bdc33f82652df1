/* The wrap's surface, and the scene that it must respect.
 * From the start surface on, the skin is always a valid answer: each change is checked before it is made. */
#ifndef ISOLITH_WRAP_SKIN_H
#define ISOLITH_WRAP_SKIN_H

#include "wrap/field.h"

typedef struct iso_scene {
    iso_arena arena; /* owns the room and the witnesses */
    const iso_object *object;
    double clearance;  /* the offset, and a hair more */
    double least_neck; /* the thickness of what only joins parts of the object */
    iso_room room;
    /* Points that must stay on their side, as triangles without extent: first the object's, then those in
     * cavities. Each triangle has its point's id. */
    iso_mesh witnesses;
    iso_box_tree witness_tree;
} iso_scene;

typedef struct iso_vertex {
    float size;         /* the edge length that is wanted here */
    float thickness;    /* of the solid below, if that is thin; else infinite */
    int32_t edge;       /* one that leaves it, in the patch that holds it */
    bool locked;        /* for this round, because its triangles are in several patches */
    bool rests;         /* its triangles lie on the object */
    bool merged, moved; /* in this round */
} iso_vertex;

/* All blocks are for free(). */
typedef struct iso_skin {
    iso_open_mesh mesh;
    iso_vertex *vertices;
} iso_skin;

/* Finds a start surface and the room that it may shrink into. Needs the scene's arena and object to be set.
 * A higher `coarseness` than 1 closes more of the object's gaps. */
iso_status iso_start_skin(iso_scene *scene, const iso_wrap_options *options, int32_t target,
                          double coarseness, iso_skin *skin);

/* One skin of genus 0, from snakes on slices `spacing` apart. `tension` 1 leaves them as rectangles. */
iso_status iso_join_snakes(const iso_scene *scene, double spacing, double tension, iso_arena *arena,
                           iso_open_mesh *mesh);

/* Shrinks the skin onto the object, and brings it to about `target` well-shaped triangles. */
iso_status iso_shrink_skin(const iso_scene *scene, int32_t target, iso_context *context, iso_skin *skin);

/* Proves from scratch that the mesh is free of self-intersections and holds the object. */
iso_status iso_verify_skin(const iso_scene *scene, const iso_mesh *mesh, iso_context *context, bool *valid);

void iso_free_skin(iso_skin *skin);

#endif
