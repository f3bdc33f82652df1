/* The one change that the skin knows: a disc of faces gives way to a star of triangles from the disc's rim to
 * one apex. Moves, collapses, splits and flips differ only in their discs. */
#ifndef ISOLITH_WRAP_STAR_H
#define ISOLITH_WRAP_STAR_H

#include "wrap/patch.h"

enum { ISO_LONGEST_RIM = 30 };

typedef struct iso_star {
    int32_t centre; /* the apex's vertex */
    int count, old_count;
    int32_t link[ISO_LONGEST_RIM + 1];  /* counter-clockwise; the first is repeated at the end */
    iso_vec3 rim[ISO_LONGEST_RIM + 1];  /* their points */
    int32_t outer[ISO_LONGEST_RIM];     /* the edges that face the disc */
    int32_t faces[ISO_LONGEST_RIM + 2]; /* the disc, then free faces if the star has more */
    iso_vec3 axis;                      /* the rim's unit normal */
} iso_star;

/* Each is false if the change is not allowed here, or would make the skin non-manifold. */
bool iso_star_of_move(const iso_patch *patch, int32_t vertex, iso_star *star);
bool iso_star_of_collapse(const iso_patch *patch, int32_t edge, iso_star *star);
bool iso_star_of_split(const iso_patch *patch, int32_t edge, iso_star *star);
/* Its centre is the vertex opposite the edge. */
bool iso_star_of_flip(const iso_patch *patch, int32_t edge, iso_star *star);

/* The sine of the smallest angle, or less where faces fold sharply. Of the star, and of the disc. */
double iso_star_quality(const iso_patch *patch, const iso_star *star, iso_vec3 apex);
double iso_disc_quality(const iso_patch *patch, const iso_star *star);
double iso_face_quality(const iso_patch *patch, int32_t face);

/* Whether the skin keeps all its guarantees with this star. The apex must be snapped. */
bool iso_star_is_safe(const iso_patch *patch, const iso_star *star, iso_vec3 apex);

void iso_commit_star(iso_patch *patch, const iso_star *star, iso_vec3 apex);

/* The least height along the axis, above `base`, at which the apex lets the star rest on the object.
 * Only heights between `floor` and `ceiling` are looked at. It is a good guess, not a proof. */
double iso_resting_height(const iso_scene *scene, const iso_star *star, iso_vec3 base, double floor,
                          double ceiling);

/* The distance to the far side of the solid, or infinity if that is beyond `reach`. */
double iso_thickness_below(const iso_patch *patch, iso_vec3 point, iso_vec3 axis, double reach);

#endif
