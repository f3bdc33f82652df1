/* Two thirds of a marching-cubes surface's edges lie in faces of cells, so in three families of evenly spaced
 * planes. Each family is found by the consensus of a sample of edges (Fischler and Bolles 1981). */
#include "curvature/voxel_lattice.h"

#include "base/context.h"
#include "curvature/shape.h"

enum {
    SAMPLES = 3000,
    VOTERS = 300,
    TRIALS = 400,
    LEAST_VOTES = 12,
    MOST_FAMILIES = 6,
    LEAST_TRIANGLES = 100
};

/* The sines of the angles within which an edge lies in a guessed plane, and in a fitted one. */
static const double LOOSE = 4e-3, TIGHT = 2.5e-4;

/* As a share of a step or of a mean edge. It allows for single precision, thousands of voxels out. */
static const double TOLERANCE = 0.02;

typedef struct edge {
    iso_vec3 start, direction;
} edge;

typedef struct sample {
    edge edges[SAMPLES]; /* the first `free_count` are in no family yet */
    int count, free_count;
    double mean_length;
    double offsets[SAMPLES]; /* of the planes of one family */
    int votes[SAMPLES];      /* the edges in each of them */
} sample;

typedef struct family {
    iso_vec3 gradient; /* of the planes' index */
    double phase;      /* the index of the plane nearest to the origin */
} family;

/* The golden ratio spreads the picks evenly, whatever the mesh's order. */
static int32_t spread(int pick, int32_t count)
{
    return (int32_t)((uint64_t)((uint32_t)pick * 2654435769U) * (uint64_t)count >> 32);
}

/* Short edges are left out, because rounding turns them. */
static void sample_edges(const iso_surface *surface, sample *picked)
{
    double *lengths = picked->offsets, sum = 0;
    for (int i = 0; i < SAMPLES; i++) {
        const int32_t *corners =
            surface->mesh.triangles + 3 * (int64_t)spread(i, surface->mesh.triangle_count);
        const iso_vec3 start = iso_position(surface, corners[i % 3]);
        const iso_vec3 along = iso_sub(iso_position(surface, corners[(i + 1) % 3]), start);
        picked->edges[i] = (edge){start, iso_unit(along)};
        sum += lengths[i] = iso_length(along);
    }
    picked->mean_length = sum / SAMPLES;
    picked->count = 0;
    for (int i = 0; i < SAMPLES; i++)
        if (lengths[i] > 0.3 * picked->mean_length)
            picked->edges[picked->count++] = picked->edges[i];
    picked->free_count = picked->count;
}

static bool lies_in(const edge *along, iso_vec3 normal, double tolerance)
{
    return fabs(iso_dot(along->direction, normal)) < tolerance;
}

static bool guess_normal(const sample *picked, iso_vec3 *best)
{
    const int count = picked->free_count;
    int most_votes = 0;
    for (int trial = 0; trial < TRIALS && count > 0; trial++) {
        const iso_vec3 cross = iso_cross(picked->edges[trial % count].direction,
                                         picked->edges[spread(trial * trial + 1, count)].direction);
        if (iso_dot(cross, cross) < 0.05)
            continue;
        const iso_vec3 normal = iso_unit(cross);
        int votes = 0;
        for (int i = 0; i < VOTERS && i < count; i++)
            votes += lies_in(&picked->edges[i], normal, LOOSE / 4);
        if (votes > most_votes) {
            most_votes = votes;
            *best = normal;
        }
    }
    return most_votes >= LEAST_VOTES;
}

static iso_vec3 fit_normal(const sample *picked, iso_vec3 normal, double tolerance)
{
    const iso_frame frame = iso_frame_around(normal);
    double xx = 0, xy = 0, yy = 0, xz = 0, yz = 0;
    for (int i = 0; i < picked->free_count; i++)
        if (lies_in(&picked->edges[i], normal, tolerance)) {
            const iso_vec3 d = iso_to_frame(&frame, picked->edges[i].direction);
            xx += d.x * d.x;
            xy += d.x * d.y;
            yy += d.y * d.y;
            xz += d.x * d.z;
            yz += d.y * d.z;
        }
    const iso_vec3 fitted = {xy * yz - yy * xz, xy * xz - xx * yz, xx * yy - xy * xy};
    return iso_unit(iso_from_frame(&frame, fitted));
}

static int compare_offsets(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Takes the family's edges from the free ones, and lists its planes in order. Returns their number. */
static int list_planes(sample *picked, iso_vec3 normal, iso_vec3 origin)
{
    int count = 0, planes = 0;
    for (int i = picked->free_count - 1; i >= 0; i--) {
        const edge member = picked->edges[i];
        if (lies_in(&member, normal, TIGHT)) {
            picked->offsets[count++] = iso_dot(iso_sub(member.start, origin), normal);
            picked->edges[i] = picked->edges[--picked->free_count];
            picked->edges[picked->free_count] = member;
        }
    }
    qsort(picked->offsets, (size_t)count, sizeof(double), compare_offsets);
    for (int first = 0, end = 0; first < count; first = end, planes++) {
        while (end < count &&
               picked->offsets[end] - picked->offsets[first] <= TOLERANCE * picked->mean_length)
            end++;
        picked->offsets[planes] = picked->offsets[(first + end) / 2];
        picked->votes[planes] = end - first;
    }
    return planes;
}

/* The sample may miss planes and have stray ones, so the spacing is the commonest gap, refined by all that
 * are multiples of it. */
static double find_spacing(const sample *picked, int planes)
{
    const double *offsets = picked->offsets;
    double commonest = NAN, length = 0, steps = 0;
    for (int i = 1, most_votes = 0; i < planes; i++) {
        const double gap = offsets[i] - offsets[i - 1];
        int votes = 0;
        for (int k = 1; k < planes; k++)
            if (fabs(offsets[k] - offsets[k - 1] - gap) < TOLERANCE * gap)
                votes += picked->votes[k] < picked->votes[k - 1] ? picked->votes[k] : picked->votes[k - 1];
        if (votes > most_votes) {
            most_votes = votes;
            commonest = gap;
        }
    }
    for (int i = 1; i < planes; i++) {
        const double gap = offsets[i] - offsets[i - 1], multiple = round(gap / commonest);
        if (fabs(gap / commonest - multiple) < TOLERANCE / 4) {
            length += gap;
            steps += multiple;
        }
    }
    return length / steps;
}

static bool find_family(sample *picked, iso_vec3 origin, family *planes_found)
{
    iso_vec3 normal = {0, 0, 0};
    if (!guess_normal(picked, &normal))
        return false;
    for (int step = 4; step >= 0; step--)
        normal = fit_normal(picked, normal, TIGHT * (1 << step));
    const int planes = list_planes(picked, normal, origin);
    const double spacing = find_spacing(picked, planes);
    int fullest = 0;
    for (int i = 1; i < planes; i++)
        fullest = picked->votes[i] > picked->votes[fullest] ? i : fullest;
    *planes_found =
        (family){iso_scale(normal, 1 / spacing), remainder(picked->offsets[fullest] / spacing, 1)};
    return spacing > 0;
}

iso_edge_place iso_place_on_edge(const iso_voxel_lattice *lattice, iso_vec3 point)
{
    iso_edge_place place = {0, 0};
    double farthest = 0, total = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double index = iso_dot(iso_sub(point, lattice->origin), lattice->gradients[axis]);
        const double share = index - floor(index), distance = share < 0.5 ? share : 1 - share;
        total += distance;
        if (distance > farthest) {
            farthest = distance;
            place = (iso_edge_place){axis, share};
        }
    }
    return total - farthest < TOLERANCE ? place : (iso_edge_place){0, 0};
}

/* The sampled vertices that lie on the lattice's edges, and neither at their ends nor in their middles. */
static int count_witnesses(const iso_voxel_lattice *lattice, const sample *picked)
{
    int count = 0;
    for (int i = 0; i < picked->count; i++) {
        const double share = iso_place_on_edge(lattice, picked->edges[i].start).share;
        count += fabs(share - 0.5) > TOLERANCE && fabs(share - 0.5) < 0.5 - TOLERANCE;
    }
    return count;
}

static bool span_lattice(const family axes[3], iso_vec3 origin, iso_voxel_lattice *lattice)
{
    lattice->origin = origin;
    for (int axis = 0; axis < 3; axis++) {
        const iso_vec3 gradient = lattice->gradients[axis] = axes[axis].gradient;
        const iso_vec3 along = iso_cross(axes[(axis + 1) % 3].gradient, axes[(axis + 2) % 3].gradient);
        if (!(fabs(iso_dot(iso_unit(along), iso_unit(gradient))) > 0.3))
            return false;
        lattice->steps[axis] = iso_scale(along, 1 / iso_dot(along, gradient));
        lattice->origin = iso_add_scaled(lattice->origin, lattice->steps[axis], axes[axis].phase);
    }
    return true;
}

/* The diagonals of quadrilaterals lie in planes too, so more families are sought than are needed. */
static bool find_lattice(sample *picked, iso_voxel_lattice *best)
{
    const iso_vec3 origin = picked->edges[0].start;
    family found[MOST_FAMILIES];
    int most = picked->count / 2;
    for (int last = 0; last < MOST_FAMILIES && find_family(picked, origin, &found[last]); last++)
        for (int second = 1; second < last; second++)
            for (int first = 0; first < second; first++) {
                iso_voxel_lattice lattice;
                const int count =
                    span_lattice((family[]){found[first], found[second], found[last]}, origin, &lattice)
                        ? count_witnesses(&lattice, picked)
                        : 0;
                if (count > most) {
                    most = count;
                    *best = lattice;
                }
            }
    return most > picked->count / 2;
}

iso_status iso_find_voxel_lattice(const iso_surface *surface, iso_context *context,
                                  iso_voxel_lattice *lattice, bool *found)
{
    *found = false;
    if (surface->mesh.triangle_count < LEAST_TRIANGLES)
        return ISO_OK;
    sample *picked = iso_alloc(context, 1, sizeof *picked);
    if (!picked)
        return ISO_OUT_OF_MEMORY;
    sample_edges(surface, picked);
    *found = find_lattice(picked, lattice);
    free(picked);
    return ISO_OK;
}
