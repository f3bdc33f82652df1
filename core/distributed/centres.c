#include "distributed/centres.h"

#include "base/context.h"
#include "distributed/skeleton.h"

void iso_embed_block(iso_complex *complex, const iso_box *block, const iso_complex *outer, const iso_box *box)
{
    int32_t start[3];
    for (int axis = 0; axis < 3; axis++)
        start[axis] = (int32_t)(block->first[axis] - box->first[axis]);
    iso_complex_embed(complex, outer, start);
}

static iso_ordinal ordinal_of(const iso_complex *complex, int32_t vertex)
{
    return (iso_ordinal){iso_key_of_real(iso_complex_value(complex, vertex)), vertex};
}

/* A mean is one only through NaN, an infinity or rounding. */
static bool is_extremum_of_face(const iso_complex *complex, int32_t centre)
{
    int32_t corners[8];
    const int count = iso_complex_samples(complex, centre, corners);
    const iso_ordinal at = ordinal_of(complex, centre);
    int below = 0;
    for (int i = 0; i < count; i++)
        below += iso_precedes(ordinal_of(complex, corners[i] * complex->sites), at);
    return below == 0 || below == count;
}

/* Two body-centred blocks share the centres of the upper one's first cells. Most are extrema of what the
 * blocks share, so all are listed. */
iso_status iso_list_border_centres(const iso_partition *partition, const iso_complex *complex,
                                   iso_context *context, iso_tree *tree)
{
    const iso_box *block = &partition->block;
    const bool of_cells = complex->outer;
    int64_t capacity = 0;
    for (int side = 0; side < 6 && complex->sites > 1 && complex->dimension == 3; side++) {
        const int axis = side / 2;
        if (of_cells && !iso_complex_is_cut(complex, axis, side % 2))
            continue;
        iso_box layer = *block;
        for (int other = 0; other < 3; other++)
            layer.end[other]--;
        layer.first[axis] = side % 2 ? layer.end[axis] : layer.first[axis];
        layer.end[axis] = layer.first[axis] + 1;
        for (int64_t i = 0; i < iso_box_count(&layer); i++) {
            const int32_t centre =
                (int32_t)iso_box_reindex(&layer, i, block) * complex->sites + (of_cells ? 1 : 2 + axis);
            if (!of_cells && !is_extremum_of_face(complex, centre))
                continue;
            ISO_TRY(
                iso_reserve(context, &tree->border, &capacity, tree->border_count + 1, sizeof *tree->border));
            tree->border[tree->border_count++] = (iso_labelled_vertex){
                ordinal_of(complex, centre).key,
                iso_renumber_vertex(block, centre, complex->sites, &partition->whole), tree->labels[centre]};
        }
    }
    return ISO_OK;
}
