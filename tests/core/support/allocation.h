/* Tests of what a call does when memory runs out, or when the user aborts. */
#ifndef ISOLITH_TESTS_ALLOCATION_H
#define ISOLITH_TESTS_ALLOCATION_H

#include <isolith/base.h>

/* Calls the core with `context`, frees the result if there is one, and returns the status.
 * It allocates nothing itself: its input is made beforehand and passed in `data`. */
typedef iso_status (*core_job)(iso_context *context, void *data);

/* Runs the job with its first allocation failing, then its second, and so on until it needs no more.
 * Each run must give ISO_OUT_OF_MEMORY with a message, and leak nothing. */
void assert_survives_each_failed_allocation(core_job job, void *data);

/* Aborts the job at its first progress report, then at later and later ones.
 * Each run must give ISO_ABORTED and leak nothing. */
void assert_stops_when_aborted(core_job job, void *data);

#endif
