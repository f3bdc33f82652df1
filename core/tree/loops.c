/* Whether the contours of a mesh form a tree. They do on a simply connected mesh, which is quick to show for
 * most. Otherwise a loop has a lowest vertex, from which more contours rise than the tree has arcs there. */
#include "base/sets.h"
#include "tree/build.h"

/* Each of the two proofs gives up after so many visits per simplex, which keeps the cost linear. */
enum { GROWTH_VISITS = 64, FLOOD_VISITS = 512, LEAST_VISITS = 1 << 28, REPORT_EVERY = 1 << 12 };
enum { UNSEEN, WAITING, DEFERRED, CHOSEN };

typedef struct checker {
    iso_builder *builder;
    iso_arena arena;
    iso_simplices mesh; /* with a cone on the boundary, if that is closed */
    int32_t *link;      /* the neighbours of one vertex */
    int32_t link_size;
    int32_t *pieces; /* sets among those neighbours; -1 for other points */
    uint8_t *states; /* per point */
    int32_t *queue;

    int32_t *pending; /* per piece: its simplices in the queue */
    int32_t *owners;  /* per simplex: the piece that reached it, or -1 */
    int64_t visits_left;
} checker;

iso_status iso_refuse_loop(iso_context *context)
{
    return iso_fail(
        context, ISO_INVALID_INPUT,
        "The contours form a loop around a handle, hole or tunnel of the mesh, so there is no "
        "contour tree. Set TreeType to Join or Split, which always exist. If the loop runs around "
        "an opening, Boundary Closed removes it.");
}

static iso_status add_cones(checker *work)
{
    const iso_outside *outside = &work->builder->outside;
    const iso_simplices *open = work->builder->complex.field.simplices;
    int64_t total = open->total_count;
    for (int32_t simplex = 0; simplex < open->count; simplex++)
        total += __builtin_popcount(outside->open_faces[simplex]);
    if (total > INT32_MAX || outside->count > INT32_MAX - open->point_count)
        return iso_fail(work->arena.context, ISO_TOO_LARGE,
                        "The mesh is too large to close. Leave its boundary open.");
    int32_t *corners = iso_arena_alloc(&work->arena, 4 * total, sizeof *corners);
    if (!corners)
        return ISO_OUT_OF_MEMORY;
    work->mesh = (iso_simplices){
        .point_count = open->point_count + outside->count, .total_count = (int32_t)total, .corners = corners};
    memcpy(corners, open->corners, 4 * (size_t)open->total_count * sizeof *corners);
    int32_t *cone = corners + 4 * (int64_t)open->total_count;
    for (int64_t simplex = 0; simplex < open->count; simplex++)
        for (unsigned faces = outside->open_faces[simplex]; faces; faces &= faces - 1, cone += 4) {
            memcpy(cone, corners + 4 * simplex, 4 * sizeof *cone);
            const int opposite = __builtin_ctz(faces);
            cone[opposite] = open->point_count + outside->of_point[cone[opposite == 0]];
        }
    return iso_simplices_link(&work->mesh, work->arena.context);
}

static const int32_t *corners_of(const iso_simplices *mesh, int32_t simplex)
{
    return mesh->corners + 4 * (int64_t)simplex;
}

static bool add_to_link(void *user, int32_t point)
{
    checker *work = user;
    if (work->pieces[point] < 0)
        work->link[work->link_size++] = work->pieces[point] = point;
    return true;
}

static void list_link(checker *work, int32_t vertex)
{
    for (int32_t i = 0; i < work->link_size; i++)
        work->pieces[work->link[i]] = -1;
    work->link_size = 0;
    iso_simplices_visit_neighbors(&work->mesh, vertex, add_to_link, work);
}

/* Joins the chosen neighbours into the connected pieces of the link, and counts those. */
static int32_t find_pieces(const checker *work, int32_t vertex)
{
    const iso_simplices *mesh = &work->mesh;
    int32_t count = 0;
    for (int32_t i = 0; i < work->link_size; i++)
        count += work->states[work->link[i]] == CHOSEN;
    for (int64_t entry = mesh->star_offsets[vertex]; entry < mesh->star_offsets[vertex + 1] && count > 1;
         entry++) {
        const int32_t *corners = corners_of(mesh, mesh->stars[entry]);
        for (int32_t i = 0, first = -1; i < 4 && corners[i] >= 0; i++) {
            if (corners[i] == vertex || work->states[corners[i]] != CHOSEN)
                continue;
            const int32_t piece = iso_sets_find(work->pieces, corners[i]);
            count -= first >= 0 && piece != first;
            first = first < 0 ? piece : iso_sets_join(work->pieces, first, piece);
        }
    }
    return count;
}

/* A region stays simply connected while each vertex that is added touches it in one piece. */
static iso_status grow_region(checker *work, int32_t seed, int32_t *grown)
{
    const int64_t size = work->mesh.point_count;
    work->queue[0] = seed;
    for (int64_t head = 0, tail = 1; head < tail; head++) {
        const int32_t vertex = work->queue[head % size];
        list_link(work, vertex);
        work->visits_left -= work->mesh.star_offsets[vertex + 1] - work->mesh.star_offsets[vertex];
        work->states[vertex] = work->visits_left > 0 && find_pieces(work, vertex) <= 1 ? CHOSEN : DEFERRED;
        if (work->states[vertex] == DEFERRED)
            continue;
        for (int32_t i = 0; i < work->link_size; i++)
            if (work->states[work->link[i]] == UNSEEN || work->states[work->link[i]] == DEFERRED) {
                work->states[work->link[i]] = WAITING;
                work->queue[tail++ % size] = work->link[i];
            }
        if (++*grown % REPORT_EVERY == 0)
            ISO_TRY(iso_progress(work->arena.context, 0.5 * *grown / (double)size));
    }
    return ISO_OK;
}

static bool is_above(const checker *work, int32_t point, int32_t vertex, uint64_t key)
{
    return point < work->builder->complex.vertex_count &&
           iso_is_above(&work->builder->values, point, vertex, key);
}

/* The contours just above one vertex, all followed at once. */
typedef struct flood {
    int32_t vertex;
    uint64_t key;
    int32_t contours, unfinished;
    int32_t tail;
} flood;

static void reach(checker *work, flood *state, int32_t simplex, int32_t piece)
{
    piece = iso_sets_find(work->pieces, piece);
    if (work->owners[simplex] < 0) {
        work->owners[simplex] = piece;
        work->queue[state->tail++] = simplex;
        work->pending[piece]++;
        return;
    }
    const int32_t other = iso_sets_find(work->pieces, work->owners[simplex]);
    if (other == piece)
        return;
    const int32_t pending = work->pending[piece] + work->pending[other];
    work->pending[iso_sets_join(work->pieces, piece, other)] = pending;
    state->contours--;
    state->unfinished--;
}

/* Reaches every simplex that shares a crossed edge with this one. */
static void spread(checker *work, flood *state, int32_t simplex)
{
    const iso_simplices *mesh = &work->mesh;
    const int32_t *corners = corners_of(mesh, simplex);
    int32_t below[4];
    for (int i = 0; i < 4; i++)
        below[i] =
            corners[i] < 0 || is_above(work, corners[i], state->vertex, state->key) ? INT32_MIN : corners[i];
    for (int i = 0; i < 4 && corners[i] >= 0; i++) {
        if (below[i] >= 0)
            continue;
        for (int64_t entry = mesh->star_offsets[corners[i]]; entry < mesh->star_offsets[corners[i] + 1];
             entry++) {
            const int32_t *other = corners_of(mesh, mesh->stars[entry]);
            bool shared = false;
            for (int j = 0; j < 16; j++)
                shared |= other[j / 4] == below[j % 4];
            if (shared)
                reach(work, state, mesh->stars[entry], work->owners[simplex]);
            work->visits_left--;
        }
    }
    state->unfinished -= --work->pending[iso_sets_find(work->pieces, work->owners[simplex])] == 0;
}

static int32_t arcs_above(const iso_tree *tree, int32_t vertex)
{
    const int32_t node = (int32_t)(tree->labels[vertex] / 2);
    if (tree->labels[vertex] != iso_node_label(node))
        return 1;
    int32_t count = tree->parents[node] > node;
    for (int32_t i = tree->child_offsets[node]; i < tree->child_offsets[node + 1]; i++)
        count += tree->children[i] > node;
    return count;
}

static iso_status check_vertex(checker *work, int32_t vertex)
{
    const iso_simplices *mesh = &work->mesh;
    flood state = {.vertex = vertex, .key = iso_key_at(&work->builder->values, vertex)};
    list_link(work, vertex);
    for (int32_t i = 0; i < work->link_size; i++) {
        work->states[work->link[i]] = is_above(work, work->link[i], vertex, state.key) ? CHOSEN : UNSEEN;
        work->pending[work->link[i]] = 0;
    }
    const int32_t arcs = arcs_above(work->builder->tree, vertex);
    state.contours = state.unfinished = find_pieces(work, vertex);
    if (state.contours <= arcs)
        return ISO_OK;
    for (int64_t entry = mesh->star_offsets[vertex]; entry < mesh->star_offsets[vertex + 1]; entry++) {
        const int32_t *corners = corners_of(mesh, mesh->stars[entry]);
        for (int i = 0; i < 4 && corners[i] >= 0; i++)
            if (corners[i] != vertex && work->states[corners[i]] == CHOSEN)
                reach(work, &state, mesh->stars[entry], corners[i]);
    }
    for (int32_t head = 0; state.contours > arcs && state.unfinished > 1 && work->visits_left > 0; head++)
        spread(work, &state, work->queue[head]);
    for (int32_t i = 0; i < state.tail; i++)
        work->owners[work->queue[i]] = -1;
    if (state.contours <= arcs)
        return ISO_OK;
    if (state.unfinished <= 1)
        return iso_refuse_loop(work->arena.context);
    return iso_fail(
        work->arena.context, ISO_FAILED,
        "The mesh seems to have a handle, hole or tunnel, and the field is too rough to rule out a "
        "loop of contours around it, which would leave no contour tree. Set TreeType to Join or "
        "Split, which always exist.");
}

static iso_status check_each_vertex(checker *work)
{
    const iso_simplices *mesh = &work->mesh;
    const int32_t count = work->builder->complex.vertex_count;
    iso_arena_release(&work->arena, work->queue);
    work->queue = iso_arena_alloc(&work->arena, mesh->total_count, sizeof *work->queue);
    work->owners = iso_arena_alloc(&work->arena, mesh->total_count, sizeof *work->owners);
    work->pending = iso_arena_alloc(&work->arena, mesh->point_count, sizeof *work->pending);
    if (!work->queue || !work->owners || !work->pending)
        return ISO_OUT_OF_MEMORY;
    memset(work->owners, 0xff, (size_t)mesh->total_count * sizeof *work->owners);
    work->visits_left = LEAST_VISITS + (int64_t)FLOOD_VISITS * mesh->total_count;
    for (int32_t vertex = 0; vertex < count; vertex++) {
        ISO_TRY(check_vertex(work, vertex));
        ISO_TRY(iso_progress(work->arena.context, 0.5 + 0.5 * vertex / count));
    }
    return ISO_OK;
}

static iso_status check(checker *work)
{
    const int32_t count = work->mesh.point_count;
    work->link = iso_arena_alloc(&work->arena, count, sizeof *work->link);
    work->pieces = iso_arena_alloc(&work->arena, count, sizeof *work->pieces);
    work->queue = iso_arena_alloc(&work->arena, count, sizeof *work->queue);
    work->states = iso_arena_zeroed(&work->arena, count, sizeof *work->states);
    if (!work->link || !work->pieces || !work->queue || !work->states)
        return ISO_OUT_OF_MEMORY;
    memset(work->pieces, 0xff, (size_t)count * sizeof *work->pieces);
    work->visits_left = (int64_t)GROWTH_VISITS * work->mesh.total_count;
    int32_t grown = 0;
    for (int32_t seed = count - 1; seed >= 0; seed--)
        if (work->states[seed] == UNSEEN)
            ISO_TRY(grow_region(work, seed, &grown));
    return grown == count ? ISO_OK : check_each_vertex(work);
}

iso_status iso_check_for_loops(iso_builder *builder)
{
    const bool closed = builder->outside.count > 0;
    checker work = {.builder = builder, .arena = {.context = builder->context}};
    iso_status status = closed ? add_cones(&work) : ISO_OK;
    if (!closed)
        work.mesh = *builder->complex.field.simplices;
    if (status == ISO_OK)
        status = check(&work);
    if (closed) {
        free(work.mesh.star_offsets);
        free(work.mesh.stars);
    }
    iso_arena_free(&work.arena);
    return status;
}
