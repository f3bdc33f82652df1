/* Files in memory, for the tests and the fuzzers of core/io. */
#ifndef ISOLITH_TESTS_BUFFER_H
#define ISOLITH_TESTS_BUFFER_H

#include <isolith/stream.h>

#include <string.h>

/* The caller provides the room. */
typedef struct buffer {
    char *bytes;
    size_t size, capacity;
} buffer;

static inline bool buffer_append(void *user, const void *bytes, size_t count)
{
    buffer *file = user;
    if (count > file->capacity - file->size)
        return false;
    memcpy(file->bytes + file->size, bytes, count);
    file->size += count;
    return true;
}

static inline bool buffer_read(void *user, int64_t offset, void *bytes, size_t count)
{
    const buffer *file = user;
    if (offset < 0 || (size_t)offset > file->size || count > file->size - (size_t)offset)
        return false;
    memcpy(bytes, file->bytes + offset, count);
    return true;
}

#endif
