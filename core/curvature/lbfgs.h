/* Unconstrained minimisation through the L-BFGS-B library (Zhu, Byrd, Lu and Nocedal 1997). */
#ifndef ISOLITH_CURVATURE_LBFGS_H
#define ISOLITH_CURVATURE_LBFGS_H

#include <isolith/base.h>

/* Threaded BLAS libraries split longer sums, whose bits would then depend on the number of threads. */
enum { ISO_MOST_VARIABLES = 4096 };

/* Returns the value, and writes the gradient. Both must be finite. */
typedef double (*iso_objective)(const void *problem, const double *x, double *gradient);

/* Improves x until no slope exceeds `tolerance`, or progress stalls. Several threads may call it at once. */
iso_status iso_minimize(iso_objective objective, const void *problem, int count, double *x, double tolerance,
                        iso_context *context);

#endif
