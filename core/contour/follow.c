/* Contour following (Wyvill, McPheeters and Wyvill 1986): from crossed edge to crossed edge, with a hash set
 * in place of marks on the volume, so that time and memory grow with the contour alone. */
#include "base/context.h"
#include "base/memory.h"
#include "contour/simplex.h"

enum { FIRST_SLOT_BITS = 8, POINTS_PER_REPORT = 1 << 12 };

typedef struct walk {
    int facet_size;
    iso_context *context;
    iso_status status;
    uint64_t *edges; /* in the order in which they were reached */
    int64_t count, capacity;
    uint64_t *slots; /* keys plus 1, at most half full */
    int slot_bits;
    uint64_t current;
    iso_facets facets;
} walk;

static uint64_t *slot_of(const walk *state, uint64_t edge)
{
    const uint64_t last = (UINT64_C(1) << state->slot_bits) - 1;
    uint64_t slot = edge * UINT64_C(0x9e3779b97f4a7c15) >> (64 - state->slot_bits);
    while (state->slots[slot] != 0 && state->slots[slot] != edge + 1)
        slot = (slot + 1) & last;
    return &state->slots[slot];
}

static iso_status grow(walk *state)
{
    free(state->slots);
    state->slot_bits = state->slot_bits ? state->slot_bits + 2 : FIRST_SLOT_BITS;
    const int64_t slot_count = INT64_C(1) << state->slot_bits;
    state->slots = iso_alloc_zeroed(state->context, slot_count, sizeof *state->slots);
    if (!state->slots)
        return ISO_OUT_OF_MEMORY;
    for (int64_t i = 0; i < state->count; i++)
        *slot_of(state, state->edges[i]) = state->edges[i] + 1;
    return iso_reserve(state->context, &state->edges, &state->capacity, slot_count / 2, sizeof *state->edges);
}

static void reach(walk *state, uint64_t edge)
{
    if (state->status == ISO_OK && state->count == state->capacity)
        state->status = grow(state);
    if (state->status != ISO_OK)
        return;
    uint64_t *slot = slot_of(state, edge);
    if (*slot == 0) {
        *slot = edge + 1;
        state->edges[state->count++] = edge;
    }
}

/* Each corner leads on to the next, and the first one keeps the facet. */
static void step_across(void *user, const iso_facet *facet)
{
    walk *state = user;
    const uint64_t *edges = facet->edges;
    const int next = edges[0] == state->current ? 1 : edges[1] == state->current ? 2 : 3;
    reach(state, edges[next < state->facet_size ? next : 0]);
    iso_facets *facets = &state->facets;
    if (next != 1 || state->status != ISO_OK)
        return;
    state->status =
        iso_reserve(state->context, &facets->items, &facets->capacity, facets->count + 1, sizeof *facet);
    if (state->status == ISO_OK)
        facets->items[facets->count++] = *facet;
}

iso_status iso_follow(const iso_space *space, double level, const uint64_t *seeds, int64_t seed_count,
                      int64_t point_limit, iso_context *context, iso_sheet *sheet, bool *finished)
{
    *sheet = (iso_sheet){0};
    walk state = {.facet_size = space->facet_size, .context = context};
    for (int64_t i = 0; i < seed_count && state.count <= point_limit; i++)
        reach(&state, seeds[i]);
    for (int64_t i = 0; i < state.count && state.count <= point_limit && state.status == ISO_OK; i++) {
        state.current = state.edges[i];
        if (space->on_lattice)
            iso_lattice_facets_at(&space->lattice, level, state.current, step_across, &state);
        else
            iso_simplex_facets_at(space, level, state.current, step_across, &state);
        if (i % POINTS_PER_REPORT == POINTS_PER_REPORT - 1 && state.status == ISO_OK)
            state.status = iso_progress(context, 0);
    }
    free(state.edges);
    free(state.slots);
    *finished = state.count <= point_limit;
    if (state.status == ISO_OK && *finished)
        state.status = iso_weld_facets(&state.facets, space->facet_size, context, sheet);
    free(state.facets.items);
    return state.status == ISO_OK && *finished ? iso_label_sheet(sheet, context) : state.status;
}
