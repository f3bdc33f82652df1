/* What the libFuzzer targets share. */
#ifndef ISOLITH_TESTS_FUZZING_H
#define ISOLITH_TESTS_FUZZING_H

#include "support/buffer.h"

#include <isolith/volume_file.h>

#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define require(condition)                                                                                   \
    do {                                                                                                     \
        if (!(condition)) {                                                                                  \
            fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition);                                  \
            abort();                                                                                         \
        }                                                                                                    \
    } while (0)

/* A refusal must say why, and must never be for lack of memory. */
static inline bool accepted(iso_status status, const iso_context *context)
{
    require(status == ISO_OK || (status != ISO_OUT_OF_MEMORY && context->message[0]));
    return status == ISO_OK;
}

/* A layout that was accepted for a file can be read to its end. */
static inline void require_readable(const iso_volume_layout *layout, buffer file, iso_context *context)
{
    const iso_volume_part box = {{0}, {layout->grid.size[0], layout->grid.size[1], layout->grid.size[2]}};
    void *values;
    require(iso_grid_check(&layout->grid, context) == ISO_OK);
    require(iso_volume_read(layout, &box, layout->time_steps - 1, &(iso_source){buffer_read, &file}, context,
                            &values) == ISO_OK);
    free(values);
}

#endif
