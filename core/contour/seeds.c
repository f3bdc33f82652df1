#include "contour/seeds.h"

#include "base/context.h"
#include "base/memory.h"
#include "contour/simplex.h"

enum { VERTICES_PER_REPORT = 1 << 16 };

iso_status iso_add_seed(iso_seeds *seeds, uint64_t edge, int32_t owner, iso_context *context)
{
    ISO_TRY(iso_reserve(context, &seeds->edges, &seeds->edge_capacity, seeds->count + 1, sizeof edge));
    ISO_TRY(iso_reserve(context, &seeds->owners, &seeds->owner_capacity, seeds->count + 1, sizeof owner));
    seeds->edges[seeds->count] = edge;
    seeds->owners[seeds->count++] = owner;
    return ISO_OK;
}

void iso_free_seeds(iso_seeds *seeds)
{
    free(seeds->edges);
    free(seeds->owners);
    *seeds = (iso_seeds){0};
}

/* Fills a region on one side of a level. Place 2 v is vertex v, and place 2 v + 1 the outside next to it. */
typedef struct flood {
    const iso_space *space;
    double level;
    bool solid;
    int32_t owner;
    iso_seeds *seeds;
    iso_context *context;
    iso_status status;
    uint64_t *reached; /* a bit for each place */
    uint32_t *pending;
    int64_t count, capacity;
    int32_t vertex; /* whose neighbours are being visited */
    bool on_boundary;
} flood;

static bool is_reached(const flood *fill, int32_t vertex, bool outside)
{
    return fill->reached[vertex / 32] >> (vertex % 32 * 2 + outside) & 1;
}

static void reach(flood *fill, int32_t vertex, bool outside)
{
    if (fill->status != ISO_OK || is_reached(fill, vertex, outside))
        return;
    const uint32_t place = 2 * (uint32_t)vertex + outside;
    fill->reached[place / 64] |= UINT64_C(1) << place % 64;
    if (fill->count == fill->capacity)
        fill->status =
            iso_reserve(fill->context, &fill->pending, &fill->capacity, fill->count + 1, sizeof place);
    if (fill->status == ISO_OK)
        fill->pending[fill->count++] = place;
}

static void add_crossing(flood *fill, int32_t below, int32_t above)
{
    const uint64_t edge = iso_key_of_crossing(fill->space, (iso_crossing){below, above}, fill->level);
    if (fill->status == ISO_OK)
        fill->status = iso_add_seed(fill->seeds, edge, fill->owner, fill->context);
}

static bool spread_or_cross(void *user, int32_t neighbor)
{
    flood *fill = user;
    if (is_reached(fill, neighbor, false))
        return true;
    if (iso_is_solid(fill->space, neighbor, fill->level) == fill->solid)
        reach(fill, neighbor, false);
    else
        add_crossing(fill, fill->solid ? neighbor : fill->vertex, fill->solid ? fill->vertex : neighbor);
    return true;
}

static bool spread_below(void *user, int32_t neighbor)
{
    flood *fill = user;
    if (!is_reached(fill, neighbor, false) && !iso_is_solid(fill->space, neighbor, fill->level))
        reach(fill, neighbor, false);
    return true;
}

static bool spread_along_grid_boundary(void *user, int32_t neighbor)
{
    flood *fill = user;
    if (iso_complex_on_grid_boundary(&fill->space->complex, neighbor))
        reach(fill, neighbor, true);
    return true;
}

static bool spread_along_boundary_faces(void *user, int64_t simplex, const int32_t corners[4])
{
    (void)simplex;
    flood *fill = user;
    const iso_complex *complex = &fill->space->complex;
    for (int opposite = 0; opposite <= complex->dimension; opposite++) {
        if (corners[opposite] == fill->vertex || !iso_is_boundary_face(complex, corners, opposite))
            continue;
        fill->on_boundary = true;
        for (int i = 0; i <= complex->dimension && !fill->solid; i++)
            if (i != opposite)
                reach(fill, corners[i], true);
    }
    return true;
}

/* The outside lies below every level: it ends a solid region, and carries any other along the boundary. */
static void visit_outside(flood *fill)
{
    const iso_complex *complex = &fill->space->complex;
    fill->on_boundary = iso_complex_is_grid(complex) && iso_complex_on_grid_boundary(complex, fill->vertex);
    if (!iso_complex_is_grid(complex))
        iso_complex_visit_star(complex, fill->vertex, spread_along_boundary_faces, fill);
    else if (fill->on_boundary && !fill->solid)
        iso_complex_visit_neighbors(complex, fill->vertex, true, spread_along_grid_boundary, fill);
    if (!fill->on_boundary)
        return;
    if (iso_is_solid(fill->space, fill->vertex, fill->level))
        add_crossing(fill, ISO_OUTSIDE, fill->vertex);
    else
        reach(fill, fill->vertex, false);
}

static void visit_vertex(flood *fill)
{
    const iso_complex *complex = &fill->space->complex;
    iso_complex_visit_neighbors(complex, fill->vertex, true, spread_or_cross, fill);
    if (!fill->solid && iso_complex_has_cubes(complex))
        iso_complex_visit_neighbors(complex, fill->vertex, false, spread_below, fill);
    if (fill->space->closed)
        reach(fill, fill->vertex, true);
}

static iso_status flood_region(flood *fill, iso_crossing start)
{
    fill->reached =
        iso_alloc_sparse(fill->context, fill->space->complex.vertex_count / 32 + 1, sizeof(uint64_t));
    if (!fill->reached)
        return ISO_OUT_OF_MEMORY;
    const bool from_outside = !fill->solid && start.below == ISO_OUTSIDE;
    reach(fill, fill->solid || from_outside ? start.above : start.below, from_outside);
    for (int64_t done = 1; fill->count > 0 && fill->status == ISO_OK; done++) {
        const uint32_t place = fill->pending[--fill->count];
        fill->vertex = (int32_t)(place / 2);
        (place % 2 ? visit_outside : visit_vertex)(fill);
        if (done % VERTICES_PER_REPORT == 0 && fill->status == ISO_OK)
            fill->status = iso_progress(fill->context, 0);
    }
    free(fill->reached);
    free(fill->pending);
    return fill->status;
}

iso_status iso_add_arc_seeds(const iso_space *space, const iso_stored_tree *tree, int32_t arc, double level,
                             int32_t owner, iso_context *context, iso_seeds *seeds)
{
    iso_crossing crossing;
    if (!iso_stored_tree_crossing(tree, &space->complex, arc, level, &crossing))
        return iso_fail(context, ISO_INVALID_INPUT,
                        "The seeds of arc %d lead to no contour at %g, so the tree no longer fits the data. "
                        "Compute the tree again.",
                        arc, level);
    if (tree->type == ISO_CONTOUR_TREE)
        return iso_add_seed(seeds, iso_key_of_crossing(space, crossing, level), owner, context);
    flood fill = {.space = space,
                  .level = level,
                  .solid = tree->type == ISO_JOIN_TREE,
                  .owner = owner,
                  .seeds = seeds,
                  .context = context};
    return flood_region(&fill, crossing);
}

iso_status iso_add_level_seeds(const iso_space *space, const iso_stored_tree *tree, double level,
                               iso_context *context, iso_seeds *seeds)
{
    for (int32_t arc = 0; arc < tree->arc_count; arc++)
        if (iso_arc_spans(tree, arc, level))
            ISO_TRY(iso_add_arc_seeds(space, tree, arc, level, arc, context, seeds));
    return ISO_OK;
}
