/* The last poor faces: every change that touches one is tried from many starts, and the best is made. */
#include "wrap/remesh.h"

enum { TRIALS = 10, MOST_REPAIRS = 3 };

typedef struct candidate {
    iso_star star;
    iso_vec3 apex;
    double gain; /* in quality, over its disc */
} candidate;

/* Points on a widening spiral about the star's axis. */
static iso_vec3 spiral_point(const iso_star *star, iso_vec3 centre, int turn, int seed)
{
    const iso_vec3 spoke = iso_sub(star->rim[seed % star->count], centre),
                   across = iso_cross(star->axis, spoke);
    const double angle = 2.399963 * (turn + seed), radius = 0.04 * turn;
    return iso_add_scaled(iso_add_scaled(centre, across, radius * sin(angle)), iso_cross(across, star->axis),
                          radius * cos(angle));
}

static void search_star(const iso_patch *patch, const iso_star *star, iso_vec3 start, const iso_round *round,
                        candidate *best)
{
    const double before = iso_disc_quality(patch, star);
    iso_round gentle = *round;
    for (int turn = 0; turn < TRIALS + 2; turn++) {
        iso_vertex state = patch->vertices[star->link[0]];
        gentle.stride = turn % 2 ? 0 : 0.2;
        const iso_vec3 point = turn < 2 ? start : spiral_point(star, start, turn - 2, round->seed);
        iso_vec3 apex = iso_settle_apex(patch, star, point, turn < 2 ? 1 - turn / 2.0 : 0, &gentle, &state);
        if (turn % 3 == 2) /* rising out of a fold is always open to the apex */
            apex = iso_snap(&patch->scene->object->frame,
                            iso_add_scaled(apex, star->axis, 0.1 * iso_length(iso_sub(star->rim[0], apex))));
        const double gain = iso_min(iso_star_quality(patch, star, apex), round->repair_below + 0.05) - before;
        if (gain > best->gain && iso_star_is_safe(patch, star, apex))
            *best = (candidate){*star, apex, gain};
    }
}

static bool repair_face(iso_patch *patch, int32_t face, const iso_round *round)
{
    candidate best = {.gain = 1e-3};
    iso_star star;
    const double wanted = round->repair_below - iso_face_quality(patch, face);
    for (int step = 0; step < 12 && best.gain < wanted + 1e-3; step++) {
        const int32_t edge = 4 * face + step % 3, from = iso_origin(patch, edge);
        const iso_vec3 a = iso_load3(patch->points, from);
        const iso_vec3 middle =
            iso_scale(iso_add(a, iso_load3(patch->points, iso_origin(patch, iso_next_edge(edge)))), 0.5);
        if (step < 3 && iso_star_of_move(patch, from, &star))
            search_star(patch, &star, a, round, &best);
        if (step / 3 == 1 && iso_star_of_flip(patch, edge, &star))
            search_star(patch, &star, iso_load3(patch->points, star.centre), round, &best);
        if ((step / 3 == 2 && iso_star_of_collapse(patch, edge, &star)) ||
            (step / 3 == 3 && iso_star_of_split(patch, edge, &star)))
            search_star(patch, &star, middle, round, &best);
    }
    if (best.star.count == 0)
        return false;
    if (best.star.count > best.star.old_count)
        patch->vertices[best.star.centre] =
            (iso_vertex){.size = patch->vertices[best.star.link[0]].size, .thickness = INFINITY};
    iso_commit_star(patch, &best.star, best.apex);
    return true;
}

void iso_repair_faces(iso_patch *patch, const iso_round *round)
{
    for (int32_t face = 0; face < patch->face_count; face++)
        for (int i = 0; i < MOST_REPAIRS; i++)
            if (patch->faces[face].state != ISO_FACE_OWN ||
                iso_face_quality(patch, face) >= round->repair_below || !repair_face(patch, face, round))
                break;
}
