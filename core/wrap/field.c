#include "wrap/field.h"

#include "base/context.h"

enum { BLOCK = 4 };

/* What `outside` holds until the flood has settled it. */
enum { BLOCKED, OUTSIDE, FREE, FREE_BY_SHEET, FLOODED };

/* Marching cubes stays within one step of an outside node, so this radius keeps it off the object. */
static double radius_for(const iso_object *object, double step)
{
    return object->offset + iso_max(step, object->smoothing / 2);
}

iso_lattice iso_lattice_around(const iso_object *object, double step)
{
    const double margin = radius_for(object, step) + 0.1 * step;
    const double half[3] = {object->half_size.x, object->half_size.y, object->half_size.z};
    iso_lattice lattice = {.step = step};
    double origin[3];
    for (int axis = 0; axis < 3; axis++) {
        lattice.size[axis] = 1 + (int32_t)ceil(2 * (half[axis] + margin) / step);
        origin[axis] = -0.5 * step * (lattice.size[axis] - 1);
    }
    lattice.origin = iso_load3(origin, 0);
    return lattice;
}

static void sample_block(const iso_object *object, iso_distance_field *field, const int32_t first[3])
{
    const iso_lattice *lattice = &field->lattice;
    const double step = lattice->step, limit = field->radius + step, middle = (BLOCK - 1) / 2.0;
    const iso_vec3 centre = {first[0] + middle, first[1] + middle, first[2] + middle};
    const double far = limit + sqrt(3) * middle * step;
    const double to_centre =
        iso_nearest_triangle(&object->tree, iso_lattice_point(lattice, centre), far).distance;
    for (int64_t z = first[2]; z < first[2] + BLOCK && z < lattice->size[2]; z++)
        for (int64_t y = first[1]; y < first[1] + BLOCK && y < lattice->size[1]; y++)
            for (int64_t x = first[0]; x < first[0] + BLOCK && x < lattice->size[0]; x++) {
                const iso_vec3 index = {(double)x, (double)y, (double)z};
                iso_nearest nearest = {-1, limit};
                if (to_centre < far && to_centre - step * iso_length(iso_sub(index, centre)) < limit)
                    nearest = iso_nearest_triangle(&object->tree, iso_lattice_point(lattice, index), limit);
                const int64_t node = x + lattice->size[0] * (y + lattice->size[1] * z);
                const bool by_sheet =
                    object->sheets && nearest.triangle >= 0 && object->sheets[nearest.triangle];
                field->distances[node] = (float)nearest.distance;
                field->outside[node] = nearest.distance < field->radius ? BLOCKED
                                       : by_sheet                       ? FREE_BY_SHEET
                                                                        : FREE;
            }
}

static iso_status sample_distances(const iso_object *object, iso_distance_field *field)
{
    const int32_t *size = field->lattice.size;
    iso_context *context = field->arena.context;
#pragma omp parallel for collapse(2) schedule(dynamic, 4) num_threads(iso_threads(context))
    for (int32_t z = 0; z < size[2]; z += BLOCK)
        for (int32_t y = 0; y < size[1]; y += BLOCK)
            if (iso_progress(context, 0) == ISO_OK)
                for (int32_t x = 0; x < size[0]; x += BLOCK)
                    sample_block(object, field, (int32_t[3]){x, y, z});
    return iso_progress(context, 0);
}

static iso_status sign_distances(const iso_object *object, iso_distance_field *field)
{
    const int64_t count = iso_node_count(&field->lattice);
    int16_t *windings = iso_arena_zeroed(&field->arena, count, sizeof *windings);
    if (!windings)
        return ISO_OUT_OF_MEMORY;
    iso_count_windings(object, &field->lattice, windings);
    for (int64_t node = 0; node < count; node++)
        if (windings[node]) {
            field->distances[node] = -field->distances[node];
            field->outside[node] = BLOCKED;
        }
    iso_arena_release(&field->arena, windings);
    return ISO_OK;
}

/* Lists the free nodes that connect to the seed. The border is all free, so rows may run together. */
static int64_t flood(iso_distance_field *field, int64_t seed, int32_t *queue, bool *by_sheet)
{
    const int64_t row = field->lattice.size[0], slice = row * field->lattice.size[1];
    const int64_t steps[6] = {1, -1, row, -row, slice, -slice}, count = iso_node_count(&field->lattice);
    uint8_t *states = field->outside;
    int64_t length = 1;
    queue[0] = (int32_t)seed;
    *by_sheet = states[seed] == FREE_BY_SHEET;
    states[seed] = FLOODED;
    for (int64_t i = 0; i < length; i++)
        for (int k = 0; k < 6; k++) {
            const int64_t node = queue[i] + steps[k];
            if (node < 0 || node >= count || (states[node] != FREE && states[node] != FREE_BY_SHEET))
                continue;
            *by_sheet |= states[node] == FREE_BY_SHEET;
            states[node] = FLOODED;
            queue[length++] = (int32_t)node;
        }
    return length;
}

static iso_status note_cavities(const iso_object *object, const int32_t *seeds, iso_distance_field *field)
{
    field->cavities = iso_arena_alloc(&field->arena, field->cavity_count, 3 * sizeof(double));
    if (!field->cavities)
        return ISO_OUT_OF_MEMORY;
    const int32_t *size = field->lattice.size;
    for (int32_t i = 0; i < field->cavity_count; i++) {
        const int32_t row = seeds[i] / size[0], slice = row / size[1];
        const iso_vec3 index = {seeds[i] % size[0], row % size[1], slice};
        iso_store3(field->cavities, i, iso_snap(&object->frame, iso_lattice_point(&field->lattice, index)));
    }
    return ISO_OK;
}

/* What sheets shut in is part of the object, not a cavity. */
static iso_status find_outside(const iso_object *object, bool fill_cavities, iso_distance_field *field)
{
    const int64_t count = iso_node_count(&field->lattice);
    int32_t *seeds = iso_arena_alloc(&field->arena, count, sizeof *seeds);
    if (!seeds)
        return ISO_OUT_OF_MEMORY;
    for (int64_t seed = 0; seed < count; seed++) {
        if (field->outside[seed] != FREE && field->outside[seed] != FREE_BY_SHEET)
            continue;
        int32_t *queue = seeds + field->cavity_count; /* its first entry stays as the cavity's seed */
        bool by_sheet;
        const int64_t length = flood(field, seed, queue, &by_sheet);
        const bool is_cavity = seed > 0 && !fill_cavities && !by_sheet;
        for (int64_t i = 0; i < length; i++)
            field->outside[queue[i]] = seed == 0 || is_cavity ? OUTSIDE : BLOCKED;
        field->cavity_count += is_cavity;
    }
    const iso_status status = note_cavities(object, seeds, field);
    iso_arena_release(&field->arena, seeds);
    return status;
}

iso_status iso_sample_field(const iso_object *object, double step, bool fill_cavities,
                            iso_distance_field *field)
{
    field->lattice = iso_lattice_around(object, step);
    field->radius = radius_for(object, step);
    field->distances = iso_arena_alloc(&field->arena, iso_node_count(&field->lattice), sizeof(float));
    field->outside = iso_arena_alloc(&field->arena, iso_node_count(&field->lattice), 1);
    if (field->arena.failed)
        return ISO_OUT_OF_MEMORY;
    ISO_TRY(sample_distances(object, field));
    ISO_TRY(sign_distances(object, field));
    return find_outside(object, fill_cavities, field);
}
