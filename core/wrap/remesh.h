/* One round of work on the skin. Lengths are shares of the local edge length. */
#ifndef ISOLITH_WRAP_REMESH_H
#define ISOLITH_WRAP_REMESH_H

#include "wrap/star.h"

#define ISO_EQUILATERAL_AREA 0.4330127

typedef struct iso_round {
    double collapse_below, split_above; /* an edge's length over its wanted size */
    double least_quality;               /* a collapse or split may lower the quality to this */
    bool flips, moves;
    double damping;      /* the share of the way to the neighbours' centre that a vertex slides */
    double stride;       /* the farthest that it sinks */
    double level;        /* if positive, the distance from the object at which the outer force ends */
    double slack;        /* how far it stays above its resting height, so that its neighbours can move too */
    double repair_below; /* faces of lower quality get a search for something better */
    int seed;            /* varies that search */
} iso_round;

/* An iso_patch_work for an iso_round. */
void iso_remesh_patch(iso_patch *patch, const void *round);

void iso_repair_faces(iso_patch *patch, const iso_round *round);

/* Where the forces put the apex of a star, starting from `point` and sliding by the share `damping`.
 * Notes in `state` what it finds there. */
iso_vec3 iso_settle_apex(const iso_patch *patch, const iso_star *star, iso_vec3 point, double damping,
                         const iso_round *round, iso_vertex *state);

/* Gives each vertex a size that follows curvature and thickness, such that about `target` triangles result,
 * and sets the round's two thresholds so that their number approaches it. `adaptivity` 0 makes sizes equal.
 */
iso_status iso_plan_sizes(const iso_scene *scene, iso_skin *skin, int32_t target, double adaptivity,
                          iso_context *context, iso_round *round);

#endif
