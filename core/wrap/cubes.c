#include "wrap/cubes.h"

#include "base/context.h"
#include "base/vec3.h"

#include <string.h>

enum { EDGE_CODES = 24, LONGEST_LOOP = 12 };

static int edge_between(int corner, int other)
{
    return 8 * __builtin_ctz((unsigned)(corner ^ other)) + (corner & other);
}

static iso_vec3 middle_of(int edge)
{
    double place[3] = {edge & 1, edge >> 1 & 1, edge >> 2 & 1};
    place[edge / 8] = 0.5;
    return iso_load3(place, 0);
}

/* On each face, cuts off every run of set corners, so that diagonal ones stay apart. */
static void link_edges(int set, int next[EDGE_CODES])
{
    for (int face = 0; face < 6; face++) {
        const int axis = face / 2, high = face % 2, base = high << axis;
        const int u = 1 << (axis + 2 - high) % 3, v = 1 << (axis + 1 + high) % 3; /* counter-clockwise */
        const int ring[4] = {base, base + u, base + u + v, base + v};
        for (int i = 0; i < 4; i++) {
            if (set >> ring[i] & 1 || !(set >> ring[(i + 1) % 4] & 1))
                continue;
            int last = i + 1;
            while (set >> ring[(last + 1) % 4] & 1)
                last++;
            next[edge_between(ring[i], ring[(i + 1) % 4])] =
                edge_between(ring[last % 4], ring[(last + 1) % 4]);
        }
    }
}

static bool on_one_face(iso_vec3 a, iso_vec3 b)
{
    return (a.x == b.x && a.x != 0.5) || (a.y == b.y && a.y != 0.5) || (a.z == b.z && a.z != 0.5);
}

static double triangle_cost(iso_cube_style style, const int *loop, int first, int middle, int last,
                            int length)
{
    const iso_vec3 a = middle_of(loop[first]), b = middle_of(loop[middle]), c = middle_of(loop[last]);
    const double area = iso_length(iso_cross(iso_sub(b, a), iso_sub(c, a)));
    if (style == ISO_CUBES_OUTERMOST)
        return 1e-3 * area - iso_dot(a, iso_cross(b, c));
    return last - first < length - 1 && on_one_face(a, c) ? 100 : area;
}

static void add_triangles(const int *loop, int apexes[][LONGEST_LOOP], int first, int last, int set,
                          iso_cube_table *table)
{
    if (last - first < 2)
        return;
    const int middle = apexes[first][last];
    uint8_t *edges = table->edges[set][table->counts[set]++];
    edges[0] = (uint8_t)loop[first];
    edges[1] = (uint8_t)loop[middle];
    edges[2] = (uint8_t)loop[last];
    add_triangles(loop, apexes, first, middle, set, table);
    add_triangles(loop, apexes, middle, last, set, table);
}

/* The triangulation of greatest volume is the outer side of the loop's convex hull, which holds all others.
 */
static void triangulate(iso_cube_style style, const int *loop, int length, int set, iso_cube_table *table)
{
    double costs[LONGEST_LOOP][LONGEST_LOOP] = {{0}};
    int apexes[LONGEST_LOOP][LONGEST_LOOP] = {{0}};
    for (int span = 2; span < length; span++)
        for (int first = 0, last = span; last < length; first++, last++) {
            costs[first][last] = INFINITY;
            for (int middle = first + 1; middle < last; middle++) {
                const double cost = costs[first][middle] + costs[middle][last] +
                                    triangle_cost(style, loop, first, middle, last, length);
                if (cost < costs[first][last]) {
                    costs[first][last] = cost;
                    apexes[first][last] = middle;
                }
            }
        }
    add_triangles(loop, apexes, 0, length - 1, set, table);
}

void iso_make_cube_table(iso_cube_style style, iso_cube_table *table)
{
    memset(table, 0, sizeof *table);
    for (int set = 0; set < 256; set++) {
        int next[EDGE_CODES];
        memset(next, -1, sizeof next);
        link_edges(set, next);
        for (int start = 0; start < EDGE_CODES; start++) {
            int loop[LONGEST_LOOP], length = 0;
            for (int edge = start; next[edge] >= 0; length++) {
                loop[length] = edge;
                edge = next[edge];
                next[loop[length]] = -1;
            }
            triangulate(style, loop, length, set, table);
        }
    }
}

typedef struct march {
    const iso_mask *mask;
    int64_t size[3];
    const iso_cube_table *table;
    int64_t *first_points, *first_triangles; /* per slice */
    iso_open_mesh *mesh;
} march;

typedef struct scratch {
    uint8_t *cases, *slices;
    int32_t *cells, *ids[2];
} scratch;

ISO_VECTORIZED static void find_cases(const uint8_t *restrict low, int64_t row, int64_t slice,
                                      uint8_t *restrict cases)
{
    const uint8_t *high = low + slice;
    for (int64_t i = 0; i < slice - row - 1; i++)
        cases[i] = (uint8_t)(low[i] | low[i + 1] << 1 | low[i + row] << 2 | low[i + row + 1] << 3 |
                             high[i] << 4 | high[i + 1] << 5 | high[i + row] << 6 | high[i + row + 1] << 7);
}

/* Lists the cells of a slice that the surface crosses. The uniform border keeps rows from running together.
 */
static int64_t find_crossed(const march *job, int64_t z, const scratch *work)
{
    uint8_t *cases = work->cases;
    const int64_t slice = job->size[0] * job->size[1];
    memset(cases + slice - job->size[0] - 1, 0, (size_t)job->size[0] + 1 + sizeof(uint64_t));
    find_cases(job->mask->slices(job->mask, z, work->slices), job->size[0], slice, cases);
    int64_t count = 0;
    for (int64_t block = 0; block < slice; block += 8) {
        uint64_t eight;
        memcpy(&eight, cases + block, sizeof eight);
        if (eight == 0 || eight == UINT64_MAX)
            continue;
        for (int64_t i = block; i < block + 8; i++) {
            work->cells[count] = (int32_t)i;
            count += cases[i] != 0 && cases[i] != 255;
        }
    }
    return count;
}

/* A cell owns the three edges at its first corner. */
static bool owns_point(int set, int axis)
{
    return (set ^ set >> (1 << axis)) & 1;
}

static void count_slice(const march *job, int64_t z, const scratch *work)
{
    int64_t points = 0, triangles = 0;
    for (int64_t i = find_crossed(job, z, work); i-- > 0;) {
        const int set = work->cases[work->cells[i]];
        points += owns_point(set, 0) + owns_point(set, 1) + owns_point(set, 2);
        triangles += job->table->counts[set];
    }
    job->first_points[z + 1] = points;
    job->first_triangles[z + 1] = triangles;
}

static int64_t number_points(const march *job, int64_t z, const scratch *work, int32_t *ids)
{
    const int64_t count = find_crossed(job, z, work);
    int32_t id = (int32_t)job->first_points[z];
    for (int64_t i = 0; i < count; i++)
        for (int axis = 0; axis < 3; axis++) {
            ids[3 * (int64_t)work->cells[i] + axis] = id;
            id += owns_point(work->cases[work->cells[i]], axis);
        }
    return count;
}

static void write_slice(const march *job, int64_t z, const scratch *work)
{
    if (z + 2 < job->size[2])
        number_points(job, z + 1, work, work->ids[1]);
    const int64_t count = number_points(job, z, work, work->ids[0]), row = job->size[0];
    int32_t *corner = job->mesh->triangles + 3 * job->first_triangles[z];
    for (int64_t i = 0; i < count; i++) {
        const int64_t cell = work->cells[i], y = cell / row;
        const int set = work->cases[cell];
        const iso_vec3 origin = {(double)(cell - y * row), (double)y, (double)z};
        for (int axis = 0; axis < 3; axis++)
            if (owns_point(set, axis))
                iso_store3(job->mesh->points, work->ids[0][3 * cell + axis],
                           iso_add(origin, middle_of(8 * axis)));
        for (int triangle = 0; triangle < job->table->counts[set]; triangle++)
            for (int k = 0; k < 3; k++) {
                const int edge = job->table->edges[set][triangle][k];
                *corner++ =
                    work->ids[edge >> 2 & 1][3 * (cell + (edge & 1) + (edge >> 1 & 1) * row) + edge / 8];
            }
    }
}

static iso_status visit_slices(const march *job, void (*visit)(const march *, int64_t, const scratch *),
                               iso_context *context)
{
    const int64_t slice = job->size[0] * job->size[1] + 8;
    bool failed = false;
#pragma omp parallel num_threads(iso_threads(context)) reduction(| : failed) if (slice * job->size[2] > 50000)
    {
        int32_t *block = iso_alloc(context, 8 * slice, sizeof *block);
        failed = !block;
#pragma omp for schedule(dynamic, 2)
        for (int64_t z = 0; z < job->size[2] - 1; z++)
            if (block && iso_progress(context, 0) == ISO_OK) {
                uint8_t *bytes = (uint8_t *)(block + 7 * slice);
                visit(job, z, &(scratch){bytes, bytes + slice, block, {block + slice, block + 4 * slice}});
            }
        free(block);
    }
    return failed ? ISO_OUT_OF_MEMORY : iso_progress(context, 0);
}

iso_status iso_march_mask(const iso_mask *mask, const iso_cube_table *table, iso_arena *arena,
                          iso_open_mesh *mesh)
{
    const int32_t *size = mask->size;
    int64_t *starts = iso_arena_zeroed(arena, 2 * (int64_t)size[2], sizeof *starts);
    if (!starts)
        return ISO_OUT_OF_MEMORY;
    const march job = {mask, {size[0], size[1], size[2]}, table, starts, starts + size[2], mesh};
    ISO_TRY(visit_slices(&job, count_slice, arena->context));
    for (int32_t z = 1; z < size[2]; z++) {
        job.first_points[z] += job.first_points[z - 1];
        job.first_triangles[z] += job.first_triangles[z - 1];
    }
    const int64_t points = job.first_points[size[2] - 1], triangles = job.first_triangles[size[2] - 1];
    if (triangles > INT32_MAX / 8)
        return iso_fail(arena->context, ISO_TOO_LARGE,
                        "The object's surface has %lld triangles, more than the limit of %d. "
                        "Smooth or subsample the image.",
                        (long long)triangles, INT32_MAX / 8);
    *mesh = (iso_open_mesh){iso_arena_alloc(arena, 3 * points, sizeof(double)),
                            iso_arena_alloc(arena, 3 * triangles, sizeof(int32_t)), (int32_t)points,
                            (int32_t)triangles};
    return arena->failed ? ISO_OUT_OF_MEMORY : visit_slices(&job, write_slice, arena->context);
}

void iso_reverse_triangles(iso_open_mesh *mesh)
{
    for (int64_t i = 0; i < mesh->triangle_count; i++) {
        const int32_t first = mesh->triangles[3 * i];
        mesh->triangles[3 * i] = mesh->triangles[3 * i + 1];
        mesh->triangles[3 * i + 1] = first;
    }
}
