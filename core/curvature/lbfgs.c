#include "curvature/lbfgs.h"

#include "base/memory.h"

#include <stdio.h>
#include <string.h>

enum { TEXT = 60, CORRECTIONS = 4, MOST_EVALUATIONS = 150 };

/* Fortran: every argument by address, and the lengths of the two texts last. All its state is in them. */
void setulb_(const int *n, const int *m, double *x, const double *lower, const double *upper,
             const int *bounds, double *f, double *g, const double *factr, const double *pgtol, double *wa,
             int *iwa, char *task, const int *iprint, char *csave, int *lsave, int *isave, double *dsave,
             size_t task_length, size_t csave_length);

iso_status iso_minimize(iso_objective objective, const void *problem, int count, double *x, double tolerance,
                        iso_context *context)
{
    const int m = CORRECTIONS;
    const int64_t n = count;
    double *reals = iso_alloc_zeroed(context, (2 * m + 7) * n + (int64_t)(11 * m + 8) * m, sizeof *reals);
    int *integers = reals ? iso_alloc_zeroed(context, 4 * n, sizeof *integers) : NULL;
    if (!integers) {
        free(reals);
        return ISO_OUT_OF_MEMORY;
    }
    /* A negative level of output silences the library and keeps it from writing its log file. Two messages
     * ignore the level. One needs bounds; the other a step that does not descend, which the tolerance
     * forestalls by ending the search long before the gradient is lost in rounding. */
    const int silent = -1;
    const double stall = 1e11; /* in units of the machine's precision */
    double *gradient = reals, *no_bounds = reals + n, value = 0, saved_reals[29] = {0};
    int saved_flags[4] = {0}, saved_integers[44] = {0};
    char task[TEXT + 1], saved_text[TEXT] = "";
    snprintf(task, sizeof task, "%-*s", TEXT, "START");
    for (int evaluations = 0;;) {
        setulb_(&count, &m, x, no_bounds, no_bounds, integers, &value, gradient, &stall, &tolerance,
                reals + 2 * n, integers + n, task, &silent, saved_text, saved_flags, saved_integers,
                saved_reals, TEXT, TEXT);
        if (strncmp(task, "FG", 2) == 0) {
            value = objective(problem, x, gradient);
            evaluations++;
        } else if (strncmp(task, "NEW_X", 5) != 0 || evaluations >= MOST_EVALUATIONS) {
            break;
        }
    }
    free(reals);
    free(integers);
    return ISO_OK;
}
