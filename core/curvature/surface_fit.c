#include "curvature/surface_fit.h"

#include "curvature/least_squares.h"

/* A height over the tangent plane, through the centre (Goldfeather and Interrante 2004). */
static void fit_quadratic(const iso_chart *chart, iso_fitted_surface *fitted)
{
    iso_least_squares problem = {.size = 3};
    for (int32_t place = 1; place < chart->around.count; place++) {
        const double u = chart->points[place].u, v = chart->points[place].v;
        iso_add_equation(&problem, (double[]){u * u, u * v, v * v}, chart->points[place].offset);
    }
    iso_vec3 solution[ISO_MOST_UNKNOWNS];
    iso_solve_least_squares(&problem, solution);
    for (int j = 0; j <= 2; j++)
        fitted->terms[2 - j][j].z = solution[j].z;
}

/* The same authors' cubic, which also follows the neighbours' normals. Each slope is multiplied by the
 * neighbour's distance, so that the fit does not depend on the unit of length. */
static void fit_cubic(const iso_chart *chart, iso_fitted_surface *fitted)
{
    const iso_neighbors *around = &chart->around;
    iso_least_squares problem = {.size = 7};
    for (int32_t place = 1; place < around->count; place++) {
        const iso_chart_point *point = &chart->points[place];
        const double u = point->u, v = point->v, uu = u * u, uv = u * v, vv = v * v;
        iso_add_equation(&problem, (double[]){uu, uv, vv, uu * u, uu * v, u * vv, v * vv}, point->offset);
        const iso_vec3 normal =
            iso_to_frame(&chart->frame, iso_load3f(around->normals, around->vertices[place]));
        if (normal.z < 0.3 || around->surface->kind[around->vertices[place]] != ISO_VERTEX_INTERIOR)
            continue;
        const double d = sqrt(uu + vv);
        iso_add_equation(&problem, (double[]){2 * u * d, v * d, 0, 3 * uu * d, 2 * uv * d, vv * d, 0},
                         (iso_vec3){0, 0, -normal.x / normal.z * d});
        iso_add_equation(&problem, (double[]){0, u * d, 2 * v * d, 0, uu * d, 2 * uv * d, 3 * vv * d},
                         (iso_vec3){0, 0, -normal.y / normal.z * d});
    }
    iso_vec3 solution[ISO_MOST_UNKNOWNS];
    iso_solve_least_squares(&problem, solution);
    for (int j = 0; j <= 2; j++)
        fitted->terms[2 - j][j].z = solution[j].z;
    for (int j = 0; j <= 3; j++)
        fitted->terms[3 - j][j].z = solution[3 + j].z;
}

/* All three coordinates as quadratics of the parameters, through the centre (Welch and Witkin 1994). */
static void fit_parametric(const iso_chart *chart, iso_fitted_surface *fitted)
{
    iso_least_squares problem = {.size = 5};
    for (int32_t place = 1; place < chart->around.count; place++) {
        const double u = chart->points[place].u, v = chart->points[place].v;
        iso_add_equation(&problem, (double[]){u, v, u * u, u * v, v * v}, chart->points[place].offset);
    }
    iso_vec3 solution[ISO_MOST_UNKNOWNS];
    iso_solve_least_squares(&problem, solution);
    fitted->terms[1][0] = solution[0];
    fitted->terms[0][1] = solution[1];
    for (int j = 0; j <= 2; j++)
        fitted->terms[2 - j][j] = solution[2 + j];
}

/* Row k holds the coefficients of 1, t and t^2 in the k-th quadratic Bernstein polynomial of (t + 1) / 2. */
static const double BERNSTEIN[3][3] = {{0.25, -0.5, 0.25}, {0.5, 0, -0.5}, {0.25, 0.5, 0.25}};

static double bernstein(int k, double t)
{
    return BERNSTEIN[k][0] + t * (BERNSTEIN[k][1] + t * BERNSTEIN[k][2]);
}

/* Stiffness settles the control points that the samples leave free. It acts on the net's differences of an
 * order along u and along v, and hardly at all on those that a quadratic has. */
static void stiffen_control_net(iso_least_squares *problem)
{
    static const double differences[3][3] = {{1, 1, 1}, {-1, 0, 1}, {1, -2, 1}};
    static const double stiffness[3][3] = {{0, 0, 3e-4}, {0, 0, 0.01}, {3e-4, 0.01, 0.01}};
    for (int along_u = 0; along_u < 3; along_u++)
        for (int along_v = 0; along_v < 3; along_v++) {
            double row[ISO_MOST_UNKNOWNS];
            for (int k = 0; k < 9; k++)
                row[k] =
                    stiffness[along_u][along_v] * differences[along_u][k / 3] * differences[along_v][k % 3];
            iso_add_equation(problem, row, (iso_vec3){0, 0, 0});
        }
}

/* A biquadratic Bézier patch over a rectangle around the parameters (Razdan and Bae 2005). The rectangle lies
 * along the quadratic's principal directions, so that turning the mesh does not change the result. */
static void fit_bezier(const iso_chart *chart, iso_fitted_surface *fitted)
{
    double half_u = 0, half_v = 0;
    for (int32_t place = 0; place < chart->around.count; place++) {
        half_u = fmax(half_u, fabs(chart->points[place].u));
        half_v = fmax(half_v, fabs(chart->points[place].v));
    }
    iso_least_squares problem = {.size = 9};
    stiffen_control_net(&problem);
    for (int32_t place = 0; place < chart->around.count; place++) {
        const iso_chart_point *point = &chart->points[place];
        double row[ISO_MOST_UNKNOWNS];
        for (int k = 0; k < 9; k++)
            row[k] = bernstein(k / 3, point->u / half_u) * bernstein(k % 3, point->v / half_v);
        iso_add_equation(&problem, row, point->offset);
    }
    iso_vec3 controls[ISO_MOST_UNKNOWNS];
    iso_solve_least_squares(&problem, controls);
    const double u_scales[3] = {1, 1 / half_u, 1 / (half_u * half_u)},
                 v_scales[3] = {1, 1 / half_v, 1 / (half_v * half_v)};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            iso_vec3 sum = {0, 0, 0};
            for (int k = 0; k < 9; k++)
                sum = iso_add_scaled(sum, controls[k], BERNSTEIN[k / 3][i] * BERNSTEIN[k % 3][j]);
            fitted->terms[i][j] = iso_scale(sum, u_scales[i] * v_scales[j]);
        }
}

static void turn_to_principal_axes(iso_chart *chart)
{
    iso_fitted_surface quadratic = {0};
    fit_parametric(chart, &quadratic);
    const double angle =
        atan2(quadratic.terms[1][1].z, quadratic.terms[2][0].z - quadratic.terms[0][2].z) / 2;
    const double c = cos(angle), s = sin(angle);
    for (int32_t place = 0; place < chart->around.count; place++) {
        iso_chart_point *point = &chart->points[place];
        const double u = point->u;
        point->u = c * u + s * point->v;
        point->v = c * point->v - s * u;
    }
}

static iso_status fit_chart(iso_chart *chart, int32_t vertex, const iso_curvature_options *options,
                            iso_fitted_surface *fitted)
{
    const iso_curvature_method method = options->method;
    const int32_t least = method == ISO_CURVATURE_BEZIER ? 12 : method == ISO_CURVATURE_PARAMETRIC ? 7 : 6;
    ISO_TRY(iso_make_chart(chart, vertex, options, least));
    *fitted = (iso_fitted_surface){.terms = {[1][0] = {1, 0, 0}, [0][1] = {0, 1, 0}}};
    if (method == ISO_CURVATURE_QUADRATIC) {
        fit_quadratic(chart, fitted);
    } else if (method == ISO_CURVATURE_CUBIC) {
        fit_cubic(chart, fitted);
    } else if (method == ISO_CURVATURE_PARAMETRIC) {
        fit_parametric(chart, fitted);
    } else {
        turn_to_principal_axes(chart);
        fit_bezier(chart, fitted);
    }
    return ISO_OK;
}

iso_status iso_fit_surface(iso_chart *chart, int32_t vertex, const iso_curvature_options *options,
                           iso_fitted_surface *fitted)
{
    ISO_TRY(fit_chart(chart, vertex, options, fitted));
    /* The parameters are near lengths. A fit that makes them much longer or shorter has folded over. */
    const double stretch = iso_cross(fitted->terms[1][0], fitted->terms[0][1]).z;
    if (options->parametrization == ISO_PARAMETRIZATION_PROJECTION || (stretch > 0.5 && stretch < 2))
        return ISO_OK;
    iso_curvature_options projected = *options;
    projected.parametrization = ISO_PARAMETRIZATION_PROJECTION;
    return fit_chart(chart, vertex, &projected, fitted);
}

iso_shape iso_shape_of_fit(const iso_fitted_surface *fitted, const iso_frame *frame)
{
    iso_vec3 derivatives[5] = {fitted->terms[1][0], fitted->terms[0][1], iso_scale(fitted->terms[2][0], 2),
                               fitted->terms[1][1], iso_scale(fitted->terms[0][2], 2)};
    for (int i = 0; i < 5; i++)
        derivatives[i] = iso_from_frame(frame, derivatives[i]);
    return iso_shape_of_derivatives(derivatives, frame->normal);
}
