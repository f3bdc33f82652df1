/* Where the triangles go, and how their number is steered. */
#include "base/context.h"
#include "wrap/remesh.h"

/* A size over the mean size. */
#define SMALLEST_SIZE 0.4
/* Away from the object there is no detail to follow, and small triangles would only slow the retreat. */
#define SMALLEST_FREE_SIZE 0.85
/* In radians per mean edge: less bending than this earns no smaller triangles. */
#define FLAT_BEND 0.15
#define SIZE_PER_THICKNESS 3.0
/* How fast sizes may change, per length. */
#define GRADATION 0.35
/* Beyond this, nothing is split. Then the quality of long triangles stops thin necks from getting thinner. */
#define LARGEST_SURPLUS 0.05
/* In quanta. On shorter edges, rounding would spoil the angles. */
#define SHORTEST_EDGE 32.0
/* Over the wanted size. Edges beyond these are always collapsed or split. */
#define SHORT_EDGE 0.6
#define LONG_EDGE 1.5

enum { BINS_PER_SIZE = 256, BINS = 3 * BINS_PER_SIZE };

typedef struct survey {
    iso_vec3 normal;
    double area, bend, span;
} survey;

static int32_t end_of_edge(const iso_open_mesh *mesh, int64_t corner)
{
    return mesh->triangles[corner % 3 == 2 ? corner - 2 : corner + 1];
}

static double measure_areas(const iso_mesh *mesh, survey *surveys)
{
    double total = 0;
    for (int64_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        iso_vec3 t[3];
        iso_mesh_corners(mesh, triangle, t);
        const iso_vec3 normal = iso_cross(iso_sub(t[1], t[0]), iso_sub(t[2], t[0]));
        const double area = iso_length(normal) / 2;
        for (int i = 0; i < 3; i++) {
            survey *own = &surveys[mesh->triangles[3 * triangle + i]];
            own->normal = iso_add(own->normal, normal);
            own->area += area / 3;
        }
        total += area;
    }
    return total;
}

/* Each edge runs once in either direction, so the first of its ends gets all its edges. */
static void measure_bends(const iso_open_mesh *mesh, survey *surveys, double *lengths)
{
    for (int32_t i = 0; i < mesh->point_count; i++)
        surveys[i].normal = iso_unit(surveys[i].normal);
    for (int64_t corner = 0; corner < 3 * (int64_t)mesh->triangle_count; corner++) {
        const int32_t from = mesh->triangles[corner], to = end_of_edge(mesh, corner);
        const iso_vec3 edge = iso_sub(iso_load3(mesh->points, to), iso_load3(mesh->points, from));
        const iso_vec3 turn = iso_sub(surveys[to].normal, surveys[from].normal);
        surveys[from].bend += iso_dot(turn, turn);
        surveys[from].span += iso_dot(edge, edge);
        lengths[corner] = sqrt(iso_dot(edge, edge));
    }
}

/* The gap under a triangle grows with curvature times its size squared. */
static void follow_shape(iso_skin *skin, const survey *surveys, double mean_size, double adaptivity)
{
    double mean_bend = 0, area = 0;
    for (int32_t i = 0; i < skin->mesh.point_count; i++) {
        mean_bend += surveys[i].area * sqrt(surveys[i].bend / surveys[i].span) * mean_size;
        area += surveys[i].area;
    }
    mean_bend /= area;
    for (int32_t i = 0; i < skin->mesh.point_count; i++) {
        iso_vertex *vertex = &skin->vertices[i];
        const double bend = sqrt(surveys[i].bend / surveys[i].span) * mean_size;
        double size = sqrt((mean_bend + FLAT_BEND) / (bend + FLAT_BEND));
        size = iso_max(iso_min(size, SIZE_PER_THICKNESS * vertex->thickness / mean_size),
                       vertex->rests ? SMALLEST_SIZE : SMALLEST_FREE_SIZE);
        size = mean_size * (1 + adaptivity * (size - 1));
        vertex->size = (float)(adaptivity > 0 ? (size + vertex->size) / 2 : size);
    }
}

static void grade_sizes(iso_skin *skin, const double *lengths)
{
    for (int64_t corner = 0; corner < 3 * (int64_t)skin->mesh.triangle_count; corner++) {
        float *size = &skin->vertices[skin->mesh.triangles[corner]].size;
        *size = iso_minf(*size, skin->vertices[end_of_edge(&skin->mesh, corner)].size +
                                    (float)(GRADATION * lengths[corner]));
    }
}

static void scale_to_target(iso_skin *skin, const survey *surveys, int32_t target)
{
    double count = 0;
    for (int32_t i = 0; i < skin->mesh.point_count; i++)
        count += surveys[i].area / (ISO_EQUILATERAL_AREA * skin->vertices[i].size * skin->vertices[i].size);
    const float factor = (float)sqrt(count / target);
    for (int32_t i = 0; i < skin->mesh.point_count; i++)
        skin->vertices[i].size *= factor;
}

/* A collapse removes two triangles and a split adds two. Edges are counted twice, so each stands for one. */
static void choose_thresholds(const iso_skin *skin, const double *lengths, int32_t target, iso_round *round)
{
    int32_t histogram[BINS] = {0};
    for (int64_t corner = 0; corner < 3 * (int64_t)skin->mesh.triangle_count; corner++) {
        const double sizes = skin->vertices[skin->mesh.triangles[corner]].size +
                             skin->vertices[end_of_edge(&skin->mesh, corner)].size;
        histogram[(int)iso_min(2 * BINS_PER_SIZE * lengths[corner] / sizes, BINS - 1)]++;
    }
    int low = 0, high = BINS;
    int64_t surplus = skin->mesh.triangle_count - target;
    const bool is_overdrawn = (double)surplus > LARGEST_SURPLUS * target;
    const bool far_off = 5 * llabs(surplus) > target;
    surplus *= far_off && surplus > 0 ? 3 : 1; /* most collapses are then blocked by a neighbour's */
    while (low < SHORT_EDGE * BINS_PER_SIZE)
        surplus -= histogram[low++];
    while (high > LONG_EDGE * BINS_PER_SIZE && !is_overdrawn &&
           (double)surplus < 2 * LARGEST_SURPLUS * target)
        surplus += histogram[--high];
    if (surplus > 0)
        while (surplus > 0 && low < (far_off ? 0.8 : 1.0) * BINS_PER_SIZE)
            surplus -= histogram[low++];
    else
        while (surplus < -1 && high > (far_off ? 1.2 : 1.0) * BINS_PER_SIZE)
            surplus += histogram[--high];
    round->collapse_below = (double)low / BINS_PER_SIZE;
    round->split_above = high < BINS ? (double)high / BINS_PER_SIZE : INFINITY;
}

iso_status iso_plan_sizes(const iso_scene *scene, iso_skin *skin, int32_t target, double adaptivity,
                          iso_context *context, iso_round *round)
{
    const iso_mesh mesh = iso_view_of(&skin->mesh);
    survey *surveys = iso_alloc_zeroed(
        context,
        mesh.point_count * (int64_t)sizeof *surveys + mesh.triangle_count * (int64_t)(3 * sizeof(double)), 1);
    if (!surveys)
        return ISO_OUT_OF_MEMORY;
    double *lengths = (double *)(surveys + mesh.point_count);
    const double squares = measure_areas(&mesh, surveys) / ISO_EQUILATERAL_AREA;
    const double shortest = SHORTEST_EDGE * scene->object->frame.quantum;
    target = (int32_t)iso_min(target, 4 + squares / (shortest * shortest));
    const double mean_size = sqrt(squares / target);
    measure_bends(&skin->mesh, surveys, lengths);
    follow_shape(skin, surveys, mean_size, adaptivity);
    grade_sizes(skin, lengths);
    scale_to_target(skin, surveys, target);
    choose_thresholds(skin, lengths, target, round);
    free(surveys);
    return ISO_OK;
}
