/* Splits, collapses, flips and moves (Botsch and Kobbelt 2004), each resting its vertex on the object. */
#include "wrap/remesh.h"

#include "mesh/distance.h"

/* The inner force: the share of its height over its neighbours that a vertex gives up. It makes ridges
 * retreat faster than the faces beside them, which would otherwise meet and leave a fin. */
#define TENSION 0.75
/* Thinner solids would leave only slivers to fill them. */
#define LEAST_THICKNESS 0.3
/* A vertex this far above its neighbours is drawn sideways to the object, and so comes to lie on its ridge.
 */
#define RIDGE_HEIGHT 0.1
#define ATTRACTION 1.0
#define HIGHEST_LIFT 0.4
/* The sine of 27 degrees. Moves and flips never go below it. */
#define GOOD_QUALITY 0.454

/* The sine of 43 degrees. No flip is worth a try between faces this good. */
#define FINE_QUALITY 0.68
/* The quality that a flip must gain per volume that it adds, and may lose per volume that it saves. */
#define FLIP_THRIFT 0.5

#define SPIKE_HEIGHT 0.2

enum { SPIKE_NEIGHBOURS = 5 };

static iso_vec3 weighted_centre(const iso_patch *patch, const iso_star *star)
{
    iso_vec3 sum = {0, 0, 0};
    double total = 0;
    for (int i = 0; i < star->count; i++) {
        const double weight = 1 / patch->vertices[star->link[i]].size;
        sum = iso_add_scaled(sum, star->rim[i], weight);
        total += weight;
    }
    return iso_scale(sum, 1 / total);
}

static double mean_spoke(const iso_star *star, iso_vec3 apex)
{
    double sum = 0;
    for (int i = 0; i < star->count; i++)
        sum += iso_dot(iso_sub(star->rim[i], apex), iso_sub(star->rim[i], apex));
    return sqrt(sum / star->count);
}

/* Raises a negative height until it stays in the room. */
static double height_in_room(const iso_room *room, iso_vec3 base, iso_vec3 axis, double height)
{
    const double there = height < 0 ? iso_room_at(room, iso_add_scaled(base, axis, height)) : 0;
    if (there >= 0)
        return height;
    const double here = iso_room_at(room, base);
    return here > 0 ? height * here / (here - there) : iso_min(-here * room->lattice.step, -height) / 2;
}

/* Zero if the object is out of reach. */
static iso_vec3 way_to_object(const iso_scene *scene, iso_vec3 point, double reach)
{
    const iso_mesh mesh = iso_view_of(&scene->object->mesh);
    const int32_t triangle =
        iso_nearest_triangle(&scene->object->tree, point, reach + scene->clearance).triangle;
    iso_vec3 corners[3] = {point, point, point};
    if (triangle >= 0)
        iso_mesh_corners(&mesh, triangle, corners);
    return iso_sub(iso_closest_on_triangle(point, corners), point);
}

static double outer_force(const iso_scene *scene, iso_vec3 point, double stride, double level)
{
    return level > 0
               ? iso_max(iso_nearest_triangle(&scene->object->tree, point, level + stride).distance - level,
                         0)
               : stride;
}

iso_vec3 iso_settle_apex(const iso_patch *patch, const iso_star *star, iso_vec3 point, double damping,
                         const iso_round *round, iso_vertex *state)
{
    const iso_vec3 axis = star->axis, to_centre = iso_sub(weighted_centre(patch, star), point);
    const double centre_height = iso_dot(to_centre, axis);
    iso_vec3 slide = iso_scale(to_centre, damping);
    const double reach = mean_spoke(star, point);
    if (damping > 0 && round->level == 0 && centre_height < -RIDGE_HEIGHT * reach)
        slide = iso_add_scaled(slide, way_to_object(patch->scene, point, reach / 2), ATTRACTION);
    const iso_vec3 base = iso_add(point, iso_add_scaled(slide, axis, -iso_dot(slide, axis)));
    const double length = mean_spoke(star, base), ceiling = HIGHEST_LIFT * length;
    const double slack = round->slack * length + 2 * (patch->scene->clearance - patch->scene->object->offset);

    double floor =
        TENSION * centre_height - outer_force(patch->scene, base, round->stride * length, round->level);
    const double thinnest = iso_max(LEAST_THICKNESS * length, state->rests ? 0 : patch->scene->least_neck);
    state->thickness = (float)iso_thickness_below(patch, base, axis, thinnest - iso_min(floor, 0));
    floor = iso_max(floor, iso_min(thinnest - state->thickness, 0.1 * length));
    floor = iso_min(height_in_room(&patch->scene->room, base, axis, floor), ceiling / 2);
    const double height = iso_resting_height(patch->scene, star, base, floor - slack, ceiling) + slack;
    state->rests = height > floor + 1e-3 * length;
    return iso_snap(&patch->scene->object->frame, iso_add_scaled(base, axis, height));
}

/* Makes the change if it is safe, and its quality is at least `enough` or better than before. */
static bool try_star(iso_patch *patch, const iso_star *star, iso_vec3 apex, double enough)
{
    const double quality = iso_star_quality(patch, star, apex);
    if ((quality < enough && quality <= iso_disc_quality(patch, star)) ||
        !iso_star_is_safe(patch, star, apex))
        return false;
    iso_commit_star(patch, star, apex);
    return true;
}

static iso_vec3 snapped_middle(const iso_patch *patch, iso_vec3 a, iso_vec3 b)
{
    return iso_snap(&patch->scene->object->frame, iso_scale(iso_add(a, b), 0.5));
}

static void resize_edge(iso_patch *patch, int32_t edge, const iso_round *round)
{
    const int32_t from = iso_origin(patch, edge), to = iso_origin(patch, iso_next_edge(edge));
    const iso_vertex *first = &patch->vertices[from], *second = &patch->vertices[to];
    if (from > to || first->merged || second->merged)
        return;
    const iso_vec3 a = iso_load3(patch->points, from), b = iso_load3(patch->points, to);
    iso_vertex middle = {(first->size + second->size) / 2, iso_minf(first->thickness, second->thickness),
                         .rests = first->rests || second->rests, .merged = true};
    const double length = iso_length(iso_sub(b, a)) / middle.size;
    iso_star star;
    if (!(length < round->collapse_below && iso_star_of_collapse(patch, edge, &star)) &&
        !(length > round->split_above && iso_star_of_split(patch, edge, &star)))
        return;
    const iso_vec3 point = snapped_middle(patch, a, b);
    if ((!round->moves && try_star(patch, &star, point, round->least_quality)) ||
        try_star(patch, &star, iso_settle_apex(patch, &star, point, 0.5, round, &middle),
                 round->least_quality)) {
        middle.edge = patch->vertices[star.centre].edge;
        patch->vertices[star.centre] = middle;
    }
}

static void flip_edge(iso_patch *patch, int32_t edge, const iso_round *round)
{
    (void)round;
    const int32_t twin = iso_twin(patch, edge);
    const double before = iso_min(patch->faces[edge >> 2].quality, patch->faces[twin >> 2].quality);
    if (edge > twin || before > FINE_QUALITY)
        return;
    const iso_vec3 a = iso_load3(patch->points, iso_origin(patch, edge));
    const iso_vec3 b = iso_load3(patch->points, iso_origin(patch, twin));
    const iso_vec3 c = iso_load3(patch->points, iso_origin(patch, iso_previous_edge(edge)));
    const iso_vec3 d = iso_load3(patch->points, iso_origin(patch, iso_previous_edge(twin)));
    iso_vec3 normal;
    const double after =
        iso_min(iso_measure_triangle(a, d, c, &normal), iso_measure_triangle(d, b, c, &normal));
    const iso_vec3 side = iso_sub(b, a);
    const double growth =
        iso_dot(iso_cross(side, iso_sub(c, a)), iso_sub(d, a)) / pow(iso_dot(side, side), 1.5);
    iso_star star;
    if ((after - before > 0.01 + FLIP_THRIFT * growth || (before < GOOD_QUALITY && after > before)) &&
        iso_star_of_flip(patch, edge, &star))
        try_star(patch, &star, c, GOOD_QUALITY);
}

/* A vertex with few neighbours has better angles as a spike than lying flat, so it would never sink. */
static bool remove_spike(iso_patch *patch, const iso_star *spike, const iso_round *round)
{
    int32_t spoke = patch->vertices[spike->centre].edge;
    for (int i = 0; i < spike->count; i++, spoke = iso_twin(patch, iso_previous_edge(spoke))) {
        iso_star star;
        iso_vertex state = patch->vertices[spike->link[i]];
        if (iso_star_of_collapse(patch, spoke, &star) &&
            try_star(patch, &star, iso_settle_apex(patch, &star, spike->rim[i], 0.5, round, &state),
                     round->least_quality))
            return true;
    }
    return false;
}

static void move_vertex(iso_patch *patch, int32_t vertex, const iso_round *round)
{
    iso_star star;
    if (!iso_star_of_move(patch, vertex, &star))
        return;
    const iso_vec3 point = iso_load3(patch->points, vertex);
    iso_vertex *state = &patch->vertices[vertex];
    const iso_vec3 wanted = iso_settle_apex(patch, &star, point, round->damping, round, state);
    if (try_star(patch, &star, wanted, GOOD_QUALITY))
        return;
    const bool is_high = iso_dot(iso_sub(point, wanted), star.axis) > SPIKE_HEIGHT * mean_spoke(&star, point);
    if (is_high && star.count <= SPIKE_NEIGHBOURS && remove_spike(patch, &star, round))
        return;
    const iso_vec3 straight = iso_settle_apex(patch, &star, point, 0, round, state);
    try_star(patch, &star, snapped_middle(patch, point, straight), GOOD_QUALITY);
}

static void visit_edges(iso_patch *patch, void (*visit)(iso_patch *, int32_t, const iso_round *),
                        const iso_round *round)
{
    for (int32_t face = 0; face < patch->face_count; face++)
        for (int k = 0; k < 3 && patch->faces[face].state == ISO_FACE_OWN; k++)
            visit(patch, 4 * face + k, round);
}

static void move_vertices(iso_patch *patch, const iso_round *round)
{
    for (int32_t face = 0; face < patch->face_count; face++)
        for (int k = 0; k < 3 && patch->faces[face].state == ISO_FACE_OWN; k++) {
            const int32_t vertex = patch->faces[face].vertices[k];
            if (!patch->vertices[vertex].moved) {
                patch->vertices[vertex].moved = true;
                move_vertex(patch, vertex, round);
                k = -1; /* the move has turned this face's corners */
            }
        }
}

void iso_remesh_patch(iso_patch *patch, const void *settings)
{
    const iso_round *round = settings;
    visit_edges(patch, resize_edge, round);
    if (round->flips)
        visit_edges(patch, flip_edge, round);
    if (round->moves)
        move_vertices(patch, round);
    if (round->repair_below > 0)
        iso_repair_faces(patch, round);
}
