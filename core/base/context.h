/* Messages, progress and threads inside the core. All of it may be called from OpenMP threads. */
#ifndef ISOLITH_BASE_CONTEXT_H
#define ISOLITH_BASE_CONTEXT_H

#include <isolith/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Returns from the calling function unless the call gives ISO_OK. */
#define ISO_TRY(call)                                                                                        \
    do {                                                                                                     \
        const iso_status iso_try_status = (call);                                                            \
        if (iso_try_status != ISO_OK)                                                                        \
            return iso_try_status;                                                                           \
    } while (0)

void iso_set_message(iso_context *context, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* `return iso_fail(context, ISO_INVALID_INPUT, "Cause. Remedy.")`.
 * A macro, so that static analysis sees which status comes back. */
#define iso_fail(context, status, ...) (iso_set_message(context, __VA_ARGS__), (status))

/* Adds a line to the warnings, unless they already hold it. */
void iso_warn(iso_context *context, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* For `#pragma omp parallel num_threads(iso_threads(context))`. */
int iso_threads(const iso_context *context);

/* Reports the finished share of the current stage. Gives ISO_ABORTED from the abort on.
 * Only the caller's thread reaches the callback; the others just learn of an abort. */
iso_status iso_progress(iso_context *context, double fraction);

typedef struct iso_stage {
    double start, width;
} iso_stage;

/* `whole = iso_current_stage(context)`, then `iso_enter_stage(context, whole, 0.2, 0.5)` maps progress
 * onto that part of the whole; entering (0, 1) restores it. Not for use inside threads. */
iso_stage iso_current_stage(const iso_context *context);
void iso_enter_stage(iso_context *context, iso_stage whole, double from, double to);

#ifdef __cplusplus
}
#endif

#endif
