#include "contour/simplex.h"

#include <string.h>

enum { RANKS_PER_SIMPLEX = 16 };

static bool has_corner(const int32_t corners[4], int32_t vertex)
{
    return corners[0] == vertex || corners[1] == vertex || corners[2] == vertex || corners[3] == vertex;
}

/* Searching the smaller star keeps the hub of a large fan from costing the square of its size. */
static int32_t with_smaller_star(const iso_complex *complex, int32_t a, int32_t b)
{
    if (complex->field.kind != ISO_MESH)
        return a;
    const int64_t *offsets = complex->field.simplices->star_offsets;
    return offsets[a + 1] - offsets[a] <= offsets[b + 1] - offsets[b] ? a : b;
}

/* For a simplex, with an id below `limit`, that has the wanted vertices and not the unwanted one. */
typedef struct simplex_search {
    int32_t wanted[4];
    int count;
    int32_t unwanted;
    int64_t limit;
    bool found;
} simplex_search;

static bool try_simplex(void *user, int64_t simplex, const int32_t corners[4])
{
    simplex_search *search = user;
    for (int i = 0; i < search->count; i++)
        if (!has_corner(corners, search->wanted[i]))
            return true;
    search->found = simplex < search->limit && !has_corner(corners, search->unwanted);
    return !search->found;
}

static bool has_simplex(const iso_complex *complex, simplex_search *search)
{
    int32_t centre = search->wanted[0];
    for (int i = 1; i < search->count; i++)
        centre = with_smaller_star(complex, centre, search->wanted[i]);
    iso_complex_visit_star(complex, centre, try_simplex, search);
    return search->found;
}

bool iso_is_boundary_face(const iso_complex *complex, const int32_t corners[4], int opposite)
{
    simplex_search search = {.unwanted = corners[opposite], .limit = INT64_MAX};
    for (int i = 0; i <= complex->dimension; i++) {
        if (i == opposite)
            continue;
        if (iso_complex_is_grid(complex) && !iso_complex_on_grid_boundary(complex, corners[i]))
            return false;
        search.wanted[search.count++] = corners[i];
    }
    return !has_simplex(complex, &search);
}

/* A mesh may list a cell twice, as it does for the two sides of a sheet. */
static bool repeats_earlier_simplex(const iso_complex *complex, int64_t simplex, const int32_t corners[4])
{
    simplex_search search = {.count = complex->dimension + 1, .unwanted = INT32_MIN, .limit = simplex};
    memcpy(search.wanted, corners, sizeof search.wanted);
    return complex->field.kind == ISO_MESH && has_simplex(complex, &search);
}

typedef struct cutter {
    int dimension;
    iso_facet_visitor visit;
    void *user;
} cutter;

/* For a simplex that turns positively and has its solid corners first: by dimension and their number,
 * the facets' corners as pairs of a solid corner (the tens) and another. */
static const uint8_t facet_corners[3][3][2][3] = {
    {{{1}}}, {{{1, 2}}, {{12, 2}}}, {{{1, 2, 3}}, {{2, 3, 13}, {2, 13, 12}}, {{3, 13, 23}}}};

static void cut(const cutter *job, const int32_t corners[4], int solid, bool reversed, uint64_t rank)
{
    const int size = job->dimension;
    int32_t sorted[4] = {0};
    const int solid_count = __builtin_popcount((unsigned)solid);
    if (solid_count == 0 || solid_count > size)
        return;
    for (int i = 0, front = 0, passed = 0; i <= size; i++) {
        const bool is_solid = solid >> i & 1;
        sorted[is_solid ? front++ : solid_count + passed++] = corners[i];
        reversed ^= is_solid && passed % 2;
    }
    for (int index = 0; index < (size == 3 && solid_count == 2 ? 2 : 1); index++) {
        iso_facet facet = {.rank = rank + (uint64_t)index};
        for (int i = 0; i < size; i++) {
            const int pair = facet_corners[size - 1][solid_count - 1][index][i];
            facet.edges[reversed ? size - 1 - i : i] =
                iso_simplex_edge_key(sorted[pair % 10], sorted[pair / 10]);
        }
        job->visit(job->user, &facet);
    }
}

void iso_cut_simplex(const iso_space *space, double level, int64_t simplex, const int32_t corners[4],
                     iso_facet_visitor visit, void *user)
{
    const cutter job = {space->complex.dimension, visit, user};
    const uint64_t rank = (uint64_t)simplex * RANKS_PER_SIMPLEX;
    int solid = 0;
    for (int i = 0; i <= job.dimension; i++)
        solid |= iso_is_solid(space, corners[i], level) << i;
    const bool all_solid = solid + 1 == 2 << job.dimension;
    if (!solid || (all_solid && !space->closed) || repeats_earlier_simplex(&space->complex, simplex, corners))
        return;
    cut(&job, corners, solid, false, rank);
    for (int opposite = 0; opposite <= job.dimension && space->closed; opposite++) {
        const int solid_on_face = solid & ~(1 << opposite);
        if (!solid_on_face || !iso_is_boundary_face(&space->complex, corners, opposite))
            continue;
        int32_t cone[4];
        memcpy(cone, corners, sizeof cone);
        cone[opposite] = ISO_OUTSIDE;
        cut(&job, cone, solid_on_face, true, rank + 2 * (uint64_t)(opposite + 1));
    }
}

typedef struct edge_visit {
    const iso_space *space;
    double level;
    uint64_t edge;
    int32_t ends[2];
    iso_facet_visitor visit;
    void *user;
} edge_visit;

static void pass_if_on_edge(void *user, const iso_facet *facet)
{
    const edge_visit *around = user;
    for (int i = 0; i < around->space->facet_size; i++)
        if (facet->edges[i] == around->edge)
            around->visit(around->user, facet);
}

static bool is_contoured(const iso_space *space, int64_t simplex)
{
    const iso_complex *complex = &space->complex;
    if (!iso_complex_is_grid(complex))
        return true;
    int32_t cell[3];
    iso_complex_indices(complex, (int32_t)(simplex / complex->pattern.simplex_count) * complex->sites, cell);
    for (int axis = 0; axis < 3; axis++)
        if (cell[axis] < space->first_cell[axis] || cell[axis] >= space->end_cell[axis])
            return false;
    return true;
}

static bool cut_if_on_edge(void *user, int64_t simplex, const int32_t corners[4])
{
    const edge_visit *around = user;
    if (has_corner(corners, around->ends[0]) && has_corner(corners, around->ends[1]) &&
        is_contoured(around->space, simplex))
        iso_cut_simplex(around->space, around->level, simplex, corners, pass_if_on_edge, user);
    return true;
}

void iso_simplex_facets_at(const iso_space *space, double level, uint64_t edge, iso_facet_visitor visit,
                           void *user)
{
    edge_visit around = {space, level, edge, {0, 0}, visit, user};
    iso_edge_ends(space, edge, around.ends);
    iso_complex_visit_star(&space->complex,
                           with_smaller_star(&space->complex, around.ends[0], around.ends[1]), cut_if_on_edge,
                           &around);
}
