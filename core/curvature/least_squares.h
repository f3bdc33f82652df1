/* Small linear least-squares problems, by their normal equations. */
#ifndef ISOLITH_CURVATURE_LEAST_SQUARES_H
#define ISOLITH_CURVATURE_LEAST_SQUARES_H

#include "base/vec3.h"

enum { ISO_MOST_UNKNOWNS = 9 };

/* Three problems that share their matrix. Start from `{.size = unknowns}`. */
typedef struct iso_least_squares {
    int size;
    double matrix[ISO_MOST_UNKNOWNS][ISO_MOST_UNKNOWNS]; /* the lower half */
    iso_vec3 sides[ISO_MOST_UNKNOWNS];
} iso_least_squares;

void iso_add_equation(iso_least_squares *problem, const double *row, iso_vec3 value);

/* An unknown whose column the earlier ones already span becomes 0. Destroys the problem. */
void iso_solve_least_squares(iso_least_squares *problem, iso_vec3 *solution);

#endif
