/* Where the bytes of a file come from and go to. The core opens no file itself. */
#ifndef ISOLITH_STREAM_H
#define ISOLITH_STREAM_H

#include <isolith/base.h>

typedef struct iso_source {
    /* Copies `count` bytes from `offset` on. Returns false if it cannot give them all. */
    bool (*read)(void *user, int64_t offset, void *bytes, size_t count);
    void *user;
} iso_source;

typedef struct iso_sink {
    /* Appends `count` bytes. Returns false if it cannot take them all. */
    bool (*write)(void *user, const void *bytes, size_t count);
    void *user;
} iso_sink;

#endif
