/* What every call of the core shares: its status, and the context that it runs in. */
#ifndef ISOLITH_BASE_H
#define ISOLITH_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum iso_status {
    ISO_OK = 0,
    ISO_INVALID_INPUT, /* the data or an option cannot be used */
    ISO_TOO_LARGE,     /* past a documented limit */
    ISO_OUT_OF_MEMORY,
    ISO_ABORTED, /* the progress callback asked to stop */
    ISO_FAILED   /* the input is valid, but no result could be guaranteed */
} iso_status;

/* Gets the finished share, 0 to 1, on the thread that made the call. Returns false to abort. */
typedef bool (*iso_progress_callback)(void *user, double fraction);

enum { ISO_MESSAGE_SIZE = 1024 };

/* A context serves one call at a time. After an abort, start from a new one. */
typedef struct iso_context {
    int threads; /* 0 takes OpenMP's default */
    iso_progress_callback progress;
    void *user;
    char message[ISO_MESSAGE_SIZE]; /* why the last call failed */
    char warning[ISO_MESSAGE_SIZE]; /* a line per warning so far; the caller may empty it */

    /* The core's own state. */
    double stage_start, stage_width;
    int caller_level;
    int aborted;
} iso_context;

/* Call it on the thread that will use the context. */
iso_context iso_default_context(void);

/* "major.minor.patch" of the library that is linked. */
const char *iso_version(void);

#ifdef __cplusplus
}
#endif

#endif
