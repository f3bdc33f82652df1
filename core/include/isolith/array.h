/* The caller's numbers, of any type, read in place. */
#ifndef ISOLITH_ARRAY_H
#define ISOLITH_ARRAY_H

#include <isolith/base.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum iso_type {
    ISO_INT8,
    ISO_UINT8,
    ISO_INT16,
    ISO_UINT16,
    ISO_INT32,
    ISO_UINT32,
    ISO_INT64,
    ISO_UINT64,
    ISO_FLOAT32,
    ISO_FLOAT64
} iso_type;

/* `count` contiguous numbers. The caller keeps them alive and owns them. */
typedef struct iso_array {
    const void *data;
    iso_type type;
    int64_t count;
} iso_array;

/* Bytes per number, or 0 for a value that is no iso_type. */
size_t iso_type_size(iso_type type);

/* Converts `count` numbers, starting at `first`. */
void iso_array_read(const iso_array *array, int64_t first, int64_t count, double *values);

/* The least and greatest finite number. Returns false, with the range 0 to 0, if there is none. */
bool iso_array_range(const iso_array *array, const iso_context *context, double range[2]);

#ifdef __cplusplus
}
#endif

#endif
