/* The volume that each arc's contour sweeps, integrated over the simplices.
 *
 * Between two of its corners' heights, a simplex spreads its volume along a monotone path of the tree with a
 * quadratic density. That path can be long, so the density goes into a segment tree over the chains. Each
 * segment keeps Bernstein coefficients for its own range, which stay accurate however close two heights are.
 */
#include "tree/build.h"
#include "tree/tally.h"

enum { CHUNK = 1 << 12 };

/* A density between two heights, scaled so that the mean of its coefficients is its volume. */
typedef struct spread {
    int64_t low, high;
    double coefficients[3];
} spread;

/* A place is an index into the chains' list of arcs. */
typedef struct integrator {
    const iso_builder *builder;
    int32_t *places;        /* per arc */
    int32_t *lasts;         /* per chain: its last place */
    int64_t (*ranges)[2];   /* per place: the heights of its ends */
    int64_t leaves;         /* a power of two */
    int64_t (*segments)[3]; /* segment i has the children 2i and 2i + 1; place p is segment leaves + p */
    double cell_volumes[ISO_MAX_CELL_SIMPLICES]; /* on an image */
} integrator;

/* One end of a path: its chain, and the first place on that chain which the path covers. */
typedef struct path_end {
    int32_t chain, place;
} path_end;

static double blossom(const double c[3], double s, double t)
{
    return c[0] * (1 - s) * (1 - t) + c[1] * (s * (1 - t) + t * (1 - s)) + c[2] * s * t;
}

static spread part_of(const spread *whole, int64_t low, int64_t high)
{
    const double length = (double)(whole->high - whole->low), share = (double)(high - low) / length;
    const double s = (double)(low - whole->low) / length, t = (double)(high - whole->low) / length;
    const double *c = whole->coefficients;
    return (spread){
        low, high, {share * blossom(c, s, s), share * blossom(c, s, t), share * blossom(c, t, t)}};
}

static void add_to_arc(iso_tally *tally, int32_t arc, const spread *part)
{
    const double *c = part->coefficients, sum = c[0] + c[1] + c[2];
    if (!(sum > 0))
        return;
    const uint64_t weight = (uint64_t)(sum / 3 + 0.5);
    const int64_t rise =
        (int64_t)((double)(part->high - part->low) * (c[0] + 2 * c[1] + 3 * c[2]) / (4 * sum));
    iso_tally_add(tally, arc, 0, (int64_t)weight, (iso_wide)weight * (uint64_t)(part->low + rise));
}

static void add_to_place(const integrator *work, iso_tally *tally, int32_t place, const spread *whole)
{
    const int64_t low = work->ranges[place][0] > whole->low ? work->ranges[place][0] : whole->low;
    const int64_t high = work->ranges[place][1] < whole->high ? work->ranges[place][1] : whole->high;
    if (low >= high)
        return;
    const spread part = part_of(whole, low, high);
    add_to_arc(tally, work->builder->chains.arcs[place], &part);
}

static spread empty_segment(const integrator *work, int64_t segment, int level)
{
    const int64_t first = (segment << level) - work->leaves;
    return (spread){work->ranges[first][0], work->ranges[first + ((int64_t)1 << level) - 1][1], {0, 0, 0}};
}

static void add_to_segment(const integrator *work, int64_t segment, int level, const spread *whole)
{
    spread part = empty_segment(work, segment, level);
    if (part.low >= part.high)
        return;
    part = part_of(whole, part.low, part.high);
    for (int i = 0; i < 3; i++)
        __atomic_fetch_add(&work->segments[segment][i], (int64_t)(part.coefficients[i] + 0.5),
                           __ATOMIC_RELAXED);
}

/* Only the first and the last place can reach beyond the spread. */
static void add_to_places(const integrator *work, iso_tally *tally, int32_t first, int32_t last,
                          const spread *whole)
{
    if (first <= last)
        add_to_place(work, tally, first, whole);
    if (first < last)
        add_to_place(work, tally, last, whole);
    int level = 0;
    for (int64_t from = work->leaves + first + 1, to = work->leaves + last; from < to;
         from /= 2, to /= 2, level++) {
        if (from & 1)
            add_to_segment(work, from++, level, whole);
        if (to & 1)
            add_to_segment(work, --to, level, whole);
    }
}

static path_end end_at(const integrator *work, uint32_t label, bool upper)
{
    const int32_t arc = (int32_t)(label / 2);
    path_end end = {work->builder->chains.of_node[arc], work->places[arc]};
    if (label == iso_node_label(arc) && (work->builder->tree->parents[arc] > arc) == upper)
        end.place += upper ? -1 : 1;
    return end;
}

static void add_to_path(const integrator *work, iso_tally *tally, uint32_t from, uint32_t to,
                        const spread *whole)
{
    const iso_chain *chains = work->builder->chains.chains;
    path_end lower = end_at(work, from, false), upper = end_at(work, to, true);
    while (lower.chain != upper.chain)
        if (upper.chain > lower.chain) {
            add_to_places(work, tally, chains[upper.chain].first, upper.place, whole);
            upper = end_at(work, iso_node_label(chains[upper.chain].end), true);
        } else {
            add_to_places(work, tally, lower.place, work->lasts[lower.chain], whole);
            lower = end_at(work, iso_node_label(chains[lower.chain].end), false);
        }
    if (lower.chain != 0)
        add_to_places(work, tally, lower.place, upper.place, whole);
}

/* A piece of the B-spline whose knots are the corners' heights (Curry and Schoenberg 1966). */
static spread piece_of(const int64_t h[4], int dimension, int piece, double volume)
{
    double c[3] = {1, 1, 1};
    if (dimension == 2) {
        c[piece == 0 ? 0 : 2] = 0;
        c[1] = 0.5;
    } else if (dimension == 3) {
        const double rise = piece < 2 ? (double)(h[1] - h[0]) / (double)(h[2] - h[0]) : 0;
        const double fall = piece > 0 ? (double)(h[3] - h[2]) / (double)(h[3] - h[1]) : 0;
        const double all[7] = {0, 0, rise, 1, fall, 0, 0};
        memcpy(c, all + 2 * (size_t)piece, sizeof c);
    }
    const double factor =
        volume * dimension * (double)(h[piece + 1] - h[piece]) / (double)(h[dimension] - h[0]);
    return (spread){h[piece], h[piece + 1], {factor * c[0], factor * c[1], factor * c[2]}};
}

/* No contour sweeps a simplex of one value, so its corners share it. */
static void add_flat_simplex(iso_tree *tree, iso_tally *tally, const int32_t corners[4], int count,
                             int64_t height, double volume)
{
    const int64_t weight = (int64_t)(volume / count + 0.5);
    for (int i = 0; i < count; i++) {
        const uint32_t label = tree->labels[corners[i]];
        const int32_t arc = (int32_t)(label / 2);
        if (label == iso_node_label(arc))
            __atomic_fetch_add(&tree->node_weights[arc], weight, __ATOMIC_RELAXED);
        else
            iso_tally_add(tally, arc, 0, weight, (iso_wide)(uint64_t)weight * (uint64_t)height);
    }
}

static void sort_corners(const iso_builder *builder, int32_t corners[4], int count, int64_t heights[4])
{
    uint64_t keys[4];
    for (int i = 0; i < count; i++) {
        const int32_t vertex = corners[i];
        const uint64_t key = iso_key_at(&builder->values, vertex);
        int place = i;
        for (; place > 0 && (keys[place - 1] == key ? corners[place - 1] > vertex : keys[place - 1] > key);
             place--) {
            keys[place] = keys[place - 1];
            corners[place] = corners[place - 1];
        }
        keys[place] = key;
        corners[place] = vertex;
    }
    for (int i = 0; i < count; i++)
        heights[i] = iso_height_of_key(&builder->tree->scale, keys[i]);
}

static double volume_of(const integrator *work, int64_t simplex, const int32_t corners[4])
{
    const iso_complex *complex = &work->builder->complex;
    if (complex->field.kind == ISO_IMAGE)
        return work->cell_volumes[simplex % complex->pattern.simplex_count];
    iso_vec3 at[4] = {{0, 0, 0}};
    for (int i = 0; i <= complex->dimension; i++)
        at[i] = iso_complex_position(complex, corners[i]);
    return iso_simplex_volume(at, complex->dimension);
}

static void add_simplex(const integrator *work, iso_tally *tally, int64_t simplex)
{
    iso_tree *tree = work->builder->tree;
    const int dimension = work->builder->complex.dimension;
    int32_t corners[4];
    int64_t heights[4] = {0};
    if (!iso_complex_simplex(&work->builder->complex, simplex, corners))
        return;
    const double volume = volume_of(work, simplex, corners) / tree->unit;
    sort_corners(work->builder, corners, dimension + 1, heights);
    if (heights[0] == heights[dimension])
        add_flat_simplex(tree, tally, corners, dimension + 1, heights[0], volume);
    for (int i = 0; i < dimension; i++)
        if (heights[i] < heights[i + 1]) {
            const spread piece = piece_of(heights, dimension, i, volume);
            add_to_path(work, tally, tree->labels[corners[i]], tree->labels[corners[i + 1]], &piece);
        }
}

static void push_down(const integrator *work, iso_tally *tally)
{
    for (int64_t segment = 1; segment < 2 * work->leaves; segment++) {
        const int64_t *sums = work->segments[segment];
        if (!(sums[0] | sums[1] | sums[2]))
            continue;
        const int level = __builtin_clzll((uint64_t)segment) - __builtin_clzll((uint64_t)work->leaves);
        spread whole = empty_segment(work, segment, level);
        for (int i = 0; i < 3; i++)
            whole.coefficients[i] = (double)sums[i];
        if (level == 0)
            add_to_arc(tally, work->builder->chains.arcs[segment - work->leaves], &whole);
        for (int child = 0; child < 2 && level > 0; child++)
            add_to_segment(work, 2 * segment + child, level - 1, &whole);
    }
}

static iso_status lay_out(integrator *work, iso_arena *arena)
{
    const iso_tree *tree = work->builder->tree;
    const iso_chains *chains = &work->builder->chains;
    for (work->leaves = 1; work->leaves <= tree->node_count;)
        work->leaves *= 2;
    work->places = iso_arena_zeroed(arena, tree->node_count, sizeof *work->places);
    work->lasts = iso_arena_alloc(arena, tree->node_count, sizeof *work->lasts);
    work->ranges = iso_arena_alloc(arena, tree->node_count, sizeof *work->ranges);
    work->segments = iso_arena_zeroed(arena, 2 * work->leaves, sizeof *work->segments);
    if (!work->places || !work->lasts || !work->ranges || !work->segments)
        return ISO_OUT_OF_MEMORY;
    for (int32_t node = 0, place = 1; node < tree->node_count; node++) {
        if (tree->parents[node] == ISO_NO_NODE)
            continue;
        const int32_t arc = chains->arcs[place], parent = tree->parents[arc];
        work->ranges[place][arc > parent] = iso_height_of_key(&tree->scale, tree->keys[arc]);
        work->ranges[place][arc < parent] = iso_height_of_key(&tree->scale, tree->keys[parent]);
        work->places[arc] = work->lasts[chains->of_node[arc]] = place++;
    }
    return ISO_OK;
}

/* Clears the counted weights, and takes from their total a unit that is fine enough for the exact ones. */
static void change_unit(integrator *work)
{
    iso_tree *tree = work->builder->tree;
    const iso_complex *complex = &work->builder->complex;
    const double cell = ldexp(tree->unit, complex->dimension);
    for (int i = 0; i < complex->pattern.simplex_count; i++) {
        iso_vec3 at[4];
        for (int corner = 0; corner < 4; corner++) {
            double index[3];
            for (int axis = 0; axis < 3; axis++)
                index[axis] = iso_doubled_coordinate(complex->pattern.simplices[0][i].corners[corner], axis,
                                                     complex->dimension) /
                              2.0;
            at[corner] = iso_load3(index, 0);
        }
        work->cell_volumes[i] = cell * iso_simplex_volume(at, complex->dimension);
    }
    int64_t total = 0;
    for (int32_t node = 0; node < tree->node_count; node++) {
        total += tree->node_weights[node] + tree->arc_sums[node].weight;
        tree->node_weights[node] = 0;
        tree->arc_sums[node] = (iso_sums){.samples = tree->arc_sums[node].samples};
    }
    tree->unit = iso_unit_for(2 * (double)total * tree->unit);
}

iso_status iso_integrate_volumes(iso_builder *builder)
{
    const int threads = iso_threads(builder->context);
    integrator work = {.builder = builder};
    ISO_TRY(lay_out(&work, &builder->arena));
    iso_tally *tallies = iso_arena_zeroed(&builder->arena, threads, sizeof *tallies);
    if (!tallies)
        return ISO_OUT_OF_MEMORY;
    change_unit(&work);
    const int64_t count = iso_complex_simplex_limit(&builder->complex);
    int64_t next = 0;
#pragma omp parallel for num_threads(threads)
    for (int thread = 0; thread < threads; thread++) {
        tallies[thread].sums = builder->tree->arc_sums;
        for (int64_t first; (first = __atomic_fetch_add(&next, CHUNK, __ATOMIC_RELAXED)) < count &&
                            iso_progress(builder->context, (double)first / (double)count) == ISO_OK;)
            for (int64_t simplex = first; simplex < count && simplex < first + CHUNK; simplex++)
                add_simplex(&work, &tallies[thread], simplex);
    }
    push_down(&work, tallies);
    for (int thread = 0; thread < threads; thread++)
        iso_tally_finish(&tallies[thread]);
    return iso_progress(builder->context, 1);
}
