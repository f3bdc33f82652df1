/* What surrounds each point of a mesh. */
#include "base/memory.h"
#include "field/simplices.h"

#include <string.h>

enum { SEEN_BITS = 7, SIMPLICES_PER_BATCH = 32 };

iso_status iso_simplices_link(iso_simplices *simplices, iso_context *context)
{
    const int64_t slots = 4 * (int64_t)simplices->total_count;
    const int32_t *corners = simplices->corners;
    int64_t *offsets = iso_alloc_zeroed(context, (int64_t)simplices->point_count + 1, sizeof *offsets);
    simplices->star_offsets = offsets;
    if (!offsets)
        return ISO_OUT_OF_MEMORY;
    for (int64_t i = 0; i < slots; i++)
        if (corners[i] >= 0)
            offsets[corners[i]]++;
    for (int64_t point = 0; point < simplices->point_count; point++)
        offsets[point + 1] += offsets[point];
    simplices->stars = iso_alloc(context, offsets[simplices->point_count], sizeof *simplices->stars);
    if (!simplices->stars)
        return ISO_OUT_OF_MEMORY;
    for (int64_t i = slots - 1; i >= 0; i--)
        if (corners[i] >= 0)
            simplices->stars[--offsets[corners[i]]] = (int32_t)(i / 4);
    return ISO_OK;
}

void iso_simplices_visit_neighbors(const iso_simplices *simplices, int32_t point, iso_vertex_visitor visit,
                                   void *user)
{
    int32_t seen[1 << SEEN_BITS], fresh[4 * SIMPLICES_PER_BATCH];
    memset(seen, 0xff, sizeof seen);
    for (int64_t entry = simplices->star_offsets[point], end = simplices->star_offsets[point + 1];
         entry < end;) {
        int count = 0;
        for (int taken = 0; taken < SIMPLICES_PER_BATCH && entry < end; taken++, entry++) {
            const int32_t *corners = simplices->corners + 4 * (int64_t)simplices->stars[entry];
            for (int i = 0; i < 4; i++) {
                const int32_t corner = fresh[count] = corners[i];
                int32_t *slot = &seen[(uint32_t)corner * 0x9e3779b1U >> (32 - SEEN_BITS)];
                count += (*slot != corner) & (corner != point) & (corner >= 0);
                *slot = corner;
            }
        }
        for (int i = 0; i < count; i++)
            if (!visit(user, fresh[i]))
                return;
    }
}
