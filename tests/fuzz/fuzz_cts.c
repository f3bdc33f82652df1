/* A tree that was read, and can be written, must read back the same. */
#include "fuzzing.h"

#include <isolith/tree_file.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static char room[1 << 20];
    iso_context context = iso_default_context();
    iso_tree_table *first, *second;
    if (!accepted(iso_cts_read(data, size, &context, &first), &context))
        return 0;
    double *levels = calloc((size_t)first->node_count + 1, sizeof *levels);
    require(levels && iso_tree_table_levels(first, &context, levels) == ISO_OK);
    free(levels);
    buffer file = {room, 0, sizeof room};
    if (accepted(iso_cts_write(first, true, &(iso_sink){buffer_append, &file}, &context), &context)) {
        require(iso_cts_read(file.bytes, file.size, &context, &second) == ISO_OK);
        require(second->node_count == first->node_count && second->arc_count == first->arc_count);
        require(!memcmp(second->node_vertices, first->node_vertices,
                        sizeof(int64_t) * (size_t)first->node_count));
        require(!memcmp(second->arc_nodes, first->arc_nodes, sizeof(int32_t) * 2 * (size_t)first->arc_count));
        iso_cts_free(second);
    }
    iso_cts_free(first);
    return 0;
}
