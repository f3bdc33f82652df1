#include "distributed/pins.h"

#include "distributed/centres.h"

enum { MINIMUM = 1, MAXIMUM = 2 };

static iso_status add_pin(iso_pins *pins, iso_pin pin, iso_context *context)
{
    ISO_TRY(iso_reserve(context, &pins->items, &pins->capacity, pins->count + 1, sizeof *pins->items));
    pins->items[pins->count++] = pin;
    return ISO_OK;
}

/* Along the axes, whose edges every interpolant has. That may find more extrema than there are. */
static int extremum_kinds(const iso_box *block, const iso_box *face, const iso_array *values,
                          const int64_t sample[3])
{
    const int64_t index = iso_box_index(block, sample[0], sample[1], sample[2]);
    const uint64_t key = iso_key_at(values, index);
    int kinds = MINIMUM | MAXIMUM;
    for (int64_t axis = 0, stride = 1; axis < 3; stride *= iso_box_size(block, (int)axis++)) {
        if (sample[axis] > face->first[axis])
            kinds &= iso_key_at(values, index - stride) > key ? MINIMUM : MAXIMUM;
        if (sample[axis] + 1 < face->end[axis])
            kinds &= iso_key_at(values, index + stride) >= key ? MINIMUM : MAXIMUM;
    }
    return kinds;
}

typedef struct face_search {
    const iso_partition *partition;
    const iso_array *values;
    const iso_tree *tree;
    iso_context *context;
    iso_pins *pins;
} face_search;

/* Where cells overreach, the edges along a face's low rim may be missing from the block. */
static bool is_on_loose_rim(const face_search *search, const iso_box *face, const int64_t sample[3])
{
    bool on_rim = false;
    for (int axis = 0; axis < 3; axis++)
        on_rim |= sample[axis] == face->first[axis] && iso_box_size(face, axis) > 1;
    return on_rim && iso_cells_overreach(&search->partition->whole, search->tree->options.interpolant);
}

static iso_status pin_face(const face_search *search, const iso_box *face, int kinds, int32_t beyond)
{
    const iso_box *block = &search->partition->block;
    int64_t at[3];
    for (at[2] = face->first[2]; at[2] < face->end[2]; at[2]++)
        for (at[1] = face->first[1]; at[1] < face->end[1]; at[1]++)
            for (at[0] = face->first[0]; at[0] < face->end[0]; at[0]++) {
                if (!(extremum_kinds(block, face, search->values, at) & kinds) &&
                    !is_on_loose_rim(search, face, at))
                    continue;
                const int64_t index = iso_box_index(block, at[0], at[1], at[2]);
                const iso_ordinal vertex =
                    iso_sample_ordinal(search->tree, search->values, index,
                                       iso_box_index(&search->partition->whole, at[0], at[1], at[2]));
                ISO_TRY(add_pin(search->pins, (iso_pin){vertex, search->tree->labels[index], beyond},
                                search->context));
            }
    return ISO_OK;
}

/* The centre of a face on the grid's own boundary matters only if that is closed. */
static iso_status pin_centre(const face_search *search, const iso_labelled_vertex *centre)
{
    const iso_box *whole = &search->partition->whole;
    const int across = (int)(centre->vertex % search->tree->sites) - 2;
    int64_t sample[3];
    iso_box_sample(whole, centre->vertex / search->tree->sites, sample);
    const int32_t beyond = across < 0                                 ? 0
                           : sample[across] == whole->first[across]   ? ISO_BEYOND_LOW_FACES
                           : sample[across] == whole->end[across] - 1 ? ISO_BEYOND_HIGH_FACES
                                                                      : 0;
    return beyond && search->tree->options.boundary != ISO_CLOSED
               ? ISO_OK
               : add_pin(search->pins, (iso_pin){{centre->key, centre->vertex}, centre->label, beyond},
                         search->context);
}

iso_status iso_pins_of_block(const iso_partition *partition, const iso_array *values, const iso_tree *tree,
                             iso_context *context, iso_pins *pins)
{
    const face_search search = {partition, values, tree, context, pins};
    const iso_tree_type type = tree->options.type;
    const int needed = (type != ISO_JOIN_TREE ? MINIMUM : 0) | (type != ISO_SPLIT_TREE ? MAXIMUM : 0);
    for (int axis = 0; axis < 3; axis++)
        for (int high = 0; high < 2 && iso_box_size(&partition->whole, axis) > 1; high++) {
            iso_box face = partition->block;
            face.first[axis] = high ? face.end[axis] - 1 : face.first[axis];
            face.end[axis] = face.first[axis] + 1;
            if (face.first[axis] > partition->whole.first[axis] &&
                face.end[axis] < partition->whole.end[axis])
                ISO_TRY(pin_face(&search, &face, needed, 0));
            else if (tree->options.boundary == ISO_CLOSED)
                ISO_TRY(
                    pin_face(&search, &face, MINIMUM, high ? ISO_BEYOND_HIGH_FACES : ISO_BEYOND_LOW_FACES));
        }
    for (int64_t i = 0; i < tree->border_count; i++)
        ISO_TRY(pin_centre(&search, &tree->border[i]));
    return ISO_OK;
}

iso_status iso_pins_of_merged(const iso_box *whole, const iso_box *box, const iso_merged_tree *merged,
                              iso_context *context, iso_pins *pins)
{
    iso_box unshared = iso_box_owned(box, whole);
    for (int axis = 0; axis < 3; axis++)
        unshared.first[axis] += box->first[axis] > whole->first[axis];
    for (int64_t i = 0; i < merged->tree->label_count; i++) {
        int64_t sample[3];
        iso_box_sample(whole, merged->vertices[i].vertex / merged->tree->sites, sample);
        if (merged->vertices[i].vertex < 0 || !iso_box_has(&unshared, sample))
            ISO_TRY(add_pin(pins, (iso_pin){merged->vertices[i], merged->tree->labels[i], 0}, context));
    }
    return ISO_OK;
}
