#include "curvature/least_squares.h"

void iso_add_equation(iso_least_squares *problem, const double *row, iso_vec3 value)
{
    for (int i = 0; i < problem->size; i++) {
        for (int j = 0; j <= i; j++)
            problem->matrix[i][j] += row[i] * row[j];
        problem->sides[i] = iso_add_scaled(problem->sides[i], value, row[i]);
    }
}

/* Cholesky's factorisation, in place, with the diagonal inverted. */
void iso_solve_least_squares(iso_least_squares *problem, iso_vec3 *solution)
{
    double(*m)[ISO_MOST_UNKNOWNS] = problem->matrix;
    for (int i = 0; i < problem->size; i++) {
        double rest = m[i][i];
        iso_vec3 side = problem->sides[i];
        for (int j = 0; j < i; j++) {
            for (int k = 0; k < j; k++)
                m[i][j] -= m[i][k] * m[j][k];
            m[i][j] *= m[j][j];
            rest -= m[i][j] * m[i][j];
            side = iso_add_scaled(side, solution[j], -m[i][j]);
        }
        m[i][i] = rest > 1e-9 * m[i][i] ? 1 / sqrt(rest) : 0;
        solution[i] = iso_scale(side, m[i][i]);
    }
    for (int i = problem->size - 1; i >= 0; i--) {
        for (int j = i + 1; j < problem->size; j++)
            solution[i] = iso_add_scaled(solution[i], solution[j], -m[j][i]);
        solution[i] = iso_scale(solution[i], m[i][i]);
    }
}
