#include "curvature/jet_solver.h"

#include "base/simd.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

enum { DEGREE = 4, QUADRATIC_TERMS = 6, CUBIC_TERMS = 10, TERMS = 15 };

/* Ordered by degree, so that the first rows of one factorisation serve the lower degrees too. */
static const int X_POWER[TERMS] = {0, 1, 0, 2, 1, 0, 3, 2, 1, 0, 4, 3, 2, 1, 0};
static const int Y_POWER[TERMS] = {0, 0, 1, 0, 1, 2, 0, 1, 2, 3, 0, 1, 2, 3, 4};

/* A disc's squared radius over its variance along an axis: 4 for even weights, 8 for tapered ones. The taper
 * of a few rings ends well beyond them, as they have no samples to spare. */
static const float RING_SPREAD = 7;
static const float TAPERED_SPREAD = 8;

/* A term is left out if less than this share of it is new on the samples. */
static const float LEAST_NEW_LOW_TERM = 1e-5F;
static const float LEAST_NEW_HIGH_TERM = 2e-3F;

/* The effective numbers of samples from which on a degree fades in. */
static const float CUBIC_SAMPLES = 8;
static const float QUARTIC_SAMPLES = 13;

/* The quartic terms count half when they explain this many times the error of one sample. With all samples on
 * one side, they are more easily wrong and must explain more. */
static const float QUARTIC_EVIDENCE = 30;
static const float LOPSIDED_PENALTY = 100;

typedef struct equations {
    iso_lanes xx, yx, yy; /* the map (x, y) -> (xx x, yx x + yy y) takes the samples into the unit disc */
    iso_lanes moments[2 * DEGREE + 1][2 * DEGREE + 1];
    iso_lanes sides[2][TERMS]; /* for z and for z^2 */
    iso_lanes z_moments[3];    /* of z^2, z^3 and z^4 */
    iso_lanes squared_weights;
    iso_lanes factor[TERMS][TERMS]; /* Cholesky's, with the diagonal inverted */
    iso_lanes cubic_gain, quartic_gain;
    iso_lanes solutions[2][TERMS];
} equations;

ISO_INLINE float clamp(float value, float low, float high)
{
    return value > high ? high : value > low ? value : low;
}

/* Turns the samples into their frames. Stretching them to a disc lets long, thin triangles fit as well as
 * any. */
ISO_INLINE void find_disc(iso_jet_batch *batch, equations *e)
{
    iso_lanes total = {0}, xx = {0}, xy = {0}, yy = {0};
    for (int32_t i = 0; i < batch->sample_count; i++) {
        iso_jet_sample *s = &batch->samples[i];
        ISO_EACH_LANE () {
            float local[3];
            for (int axis = 0; axis < 3; axis++)
                local[axis] = s->x[lane] * batch->axes[axis][0][lane] +
                              s->y[lane] * batch->axes[axis][1][lane] +
                              s->z[lane] * batch->axes[axis][2][lane];
            s->x[lane] = local[0];
            s->y[lane] = local[1];
            s->z[lane] = local[2];
            total[lane] += s->weight[lane];
            xx[lane] += s->weight[lane] * local[0] * local[0];
            xy[lane] += s->weight[lane] * local[0] * local[1];
            yy[lane] += s->weight[lane] * local[1] * local[1];
        }
    }
    ISO_EACH_LANE () {
        const float factor = (batch->taper ? RING_SPREAD : TAPERED_SPREAD) / total[lane],
                    shear = xy[lane] / xx[lane];
        e->xx[lane] = 1 / sqrtf(factor * xx[lane]);
        e->yy[lane] = 1 / sqrtf(factor * (1.000001F * yy[lane] - shear * xy[lane]));
        e->yx[lane] = -shear * e->yy[lane];
        batch->radius[lane] = 1 / sqrtf(e->xx[lane] * e->yy[lane]);
        const float sum = factor * (xx[lane] + yy[lane]) * e->xx[lane] * e->yy[lane] / 2;
        batch->stretch[lane] = sum + sqrtf(clamp(sum * sum - 1, 0, INFINITY));
    }
}

/* Maps a sample into the disc, and gives it its final weight. */
ISO_INLINE void place_sample(equations *restrict e, iso_jet_sample *restrict s, float taper)
{
    ISO_EACH_LANE () {
        const float x = e->xx[lane] * s->x[lane], y = e->yx[lane] * s->x[lane] + e->yy[lane] * s->y[lane];
        const float fall = 1 - taper * (x * x + y * y), z = s->z[lane];
        const float weight = fall > 0 ? s->weight[lane] * fall * fall : 0;
        s->x[lane] = x;
        s->y[lane] = y;
        s->weight[lane] = weight;
        e->squared_weights[lane] += weight * weight;
        e->z_moments[0][lane] += weight * z * z;
        e->z_moments[1][lane] += weight * z * z * z;
        e->z_moments[2][lane] += weight * z * z * z * z;
    }
}

typedef float vector __attribute__((vector_size(sizeof(iso_lanes)), aligned(sizeof(float)), may_alias));

/* The sums with x to one power. They are few enough to stay in registers, and this is where the time goes. */
ISO_INLINE void add_moments(equations *e, const iso_jet_sample *samples, int32_t count, int x_power)
{
    vector moments[2 * DEGREE + 1] = {0}, heights[DEGREE + 1] = {0}, squares[DEGREE + 1] = {0};
    for (const iso_jet_sample *s = samples; s < samples + count; s++) {
        const vector y = *(const vector *)s->y, z = *(const vector *)s->z;
        vector product = *(const vector *)s->weight;
#pragma GCC unroll 8
        for (int power = 0; power < x_power; power++)
            product *= *(const vector *)s->x;
#pragma GCC unroll 9
        for (int power = 0; power <= 2 * DEGREE - x_power; power++) {
            moments[power] += product;
            if (power <= DEGREE - x_power) {
                heights[power] += product * z;
                squares[power] += product * z * z;
            }
            product *= y;
        }
    }
#pragma GCC unroll 9
    for (int power = 0; power <= 2 * DEGREE - x_power; power++) {
        const int degree = x_power + power, term = degree * (degree + 1) / 2 + power;
        *(vector *)e->moments[x_power][power] += moments[power];
        if (degree <= DEGREE) {
            *(vector *)e->sides[0][term] += heights[power];
            *(vector *)e->sides[1][term] += squares[power];
        }
    }
}

/* In blocks that stay in the nearest cache. */
ISO_INLINE void add_samples(iso_jet_batch *batch, equations *e)
{
    enum { BLOCK = 64 };
    for (int32_t first = 0; first < batch->sample_count; first += BLOCK) {
        const int32_t count = batch->sample_count - first < BLOCK ? batch->sample_count - first : BLOCK;
        for (int32_t i = 0; i < count; i++)
            place_sample(e, &batch->samples[first + i], batch->taper ? 1 : 0);
#pragma GCC unroll 9
        for (int x_power = 0; x_power <= 2 * DEGREE; x_power++)
            add_moments(e, batch->samples + first, count, x_power);
    }
}

ISO_INLINE void subtract_products(float *restrict from, iso_lanes *a, iso_lanes *b, int count)
{
    for (int k = 0; k < count; k++)
        ISO_EACH_LANE ()
            from[lane] -= a[k][lane] * b[k][lane];
}

/* Also substitutes forward, which turns the sides into coefficients of orthonormal polynomials. */
ISO_INLINE void factorize(equations *e)
{
    for (int row = 0; row < TERMS; row++) {
        for (int column = 0; column <= row; column++) {
            const float *moment = e->moments[X_POWER[row] + X_POWER[column]][Y_POWER[row] + Y_POWER[column]];
            iso_lanes rest;
            memcpy(rest, moment, sizeof rest);
            subtract_products(rest, e->factor[row], e->factor[column], column);
            if (column < row) {
                ISO_EACH_LANE ()
                    e->factor[row][column][lane] = rest[lane] * e->factor[column][column][lane];
            } else {
                ISO_EACH_LANE ()
                    e->factor[row][row][lane] =
                        rest[lane] > (row < QUADRATIC_TERMS ? LEAST_NEW_LOW_TERM : LEAST_NEW_HIGH_TERM) *
                                         moment[lane]
                            ? 1 / sqrtf(rest[lane])
                            : 0;
            }
        }
        for (int side = 0; side < 2; side++) {
            subtract_products(e->sides[side][row], e->factor[row], e->sides[side], row);
            ISO_EACH_LANE ()
                e->sides[side][row][lane] *= e->factor[row][row][lane];
        }
    }
}

ISO_INLINE void substitute_back(equations *e, int side)
{
    iso_lanes *solution = e->solutions[side];
    for (int row = TERMS - 1; row >= 0; row--) {
        const float *gain = row < CUBIC_TERMS ? e->cubic_gain : e->quartic_gain;
        iso_lanes rest;
        ISO_EACH_LANE ()
            rest[lane] = e->sides[side][row][lane] * (row < QUADRATIC_TERMS ? 1 : gain[lane]);
        for (int later = row + 1; later < TERMS; later++)
            subtract_products(rest, &e->factor[later][row], &solution[later], 1);
        ISO_EACH_LANE ()
            solution[row][lane] = rest[lane] * e->factor[row][row][lane];
    }
}

/* Writes the polynomial's low terms for the present q, in the samples' own coordinates. */
ISO_INLINE void read_polynomial(iso_jet_batch *batch, const equations *e)
{
    iso_lanes c[QUADRATIC_TERMS];
    for (int term = 0; term < QUADRATIC_TERMS; term++)
        ISO_EACH_LANE ()
            c[term][lane] = e->solutions[0][term][lane] - batch->q[lane] * e->solutions[1][term][lane];
    ISO_EACH_LANE () {
        const float xx = e->xx[lane], yx = e->yx[lane], yy = e->yy[lane];
        batch->height[lane] = c[0][lane];
        batch->slope[0][lane] = c[1][lane] * xx + c[2][lane] * yx;
        batch->slope[1][lane] = c[2][lane] * yy;
        batch->hessian[0][lane] = 2 * (c[3][lane] * xx * xx + c[4][lane] * xx * yx + c[5][lane] * yx * yx);
        batch->hessian[1][lane] = (c[4][lane] * xx + 2 * c[5][lane] * yx) * yy;
        batch->hessian[2][lane] = 2 * c[5][lane] * yy * yy;
    }
}

/* Solves 2 q = (k1^3 + k2^3) / (k1^2 + k2^2), in which the Hessian's eigenvalues k depend on q, by secants.
 */
ISO_INLINE void solve(iso_jet_batch *batch, equations *e)
{
    substitute_back(e, 0);
    substitute_back(e, 1);
    iso_lanes last_q = {0}, last_wanted = {0};
    memset(batch->q, 0, sizeof batch->q);
    for (int step = 0; step < 4; step++) {
        read_polynomial(batch, e);
        ISO_EACH_LANE () {
            const float a = batch->hessian[0][lane], b = batch->hessian[1][lane], c = batch->hessian[2][lane];
            const float squares = a * a + 2 * b * b + c * c, q = batch->q[lane], moved = q - last_q[lane];
            const float wanted = squares > 1e-20F ? (a + c) * (squares - a * c + b * b) / (2 * squares) : 0;
            const float slope = moved != 0 ? clamp((wanted - last_wanted[lane]) / moved, -8, 0) : 0;
            last_q[lane] = q;
            last_wanted[lane] = wanted;
            batch->q[lane] = q + (wanted - q) / (1 - slope);
        }
    }
    read_polynomial(batch, e);
}

/* The squared coefficients of the orthonormal polynomials: what those terms take off the squared error. */
ISO_INLINE void explained_by(const iso_jet_batch *batch, const equations *e, int from, int to, float *sum)
{
    memset(sum, 0, sizeof(iso_lanes));
    for (int term = from; term < to; term++)
        ISO_EACH_LANE () {
            const float coefficient = e->sides[0][term][lane] - batch->q[lane] * e->sides[1][term][lane];
            sum[lane] += coefficient * coefficient;
        }
}

/* Measures the noise, and keeps the quartic terms as far as they stand out from it. */
ISO_INLINE void weigh_quartic_terms(iso_jet_batch *batch, equations *e)
{
    iso_lanes low, quartic;
    explained_by(batch, e, 0, CUBIC_TERMS, low);
    explained_by(batch, e, CUBIC_TERMS, TERMS, quartic);
    ISO_EACH_LANE () {
        const float q = batch->q[lane];
        const float total =
            e->z_moments[0][lane] - 2 * q * e->z_moments[1][lane] + q * q * e->z_moments[2][lane];
        const float error = clamp(total - low[lane] - quartic[lane], 1e-7F * total, INFINITY);
        batch->noise[lane] = sqrtf(error / e->moments[0][0][lane]);
        const float weight = e->moments[0][0][lane], x = e->moments[1][0][lane], y = e->moments[0][1][lane];
        const float lopsided = 1 + LOPSIDED_PENALTY * (x * x + y * y) / (weight * weight);
        const float ratio = QUARTIC_EVIDENCE * lopsided * error * e->squared_weights[lane] /
                            (weight * weight * quartic[lane]);
        e->quartic_gain[lane] *= quartic[lane] > 0 ? 1 / (1 + ratio * ratio) : 0;
    }
}

ISO_VECTORIZED static void solve_batch(iso_jet_batch *batch)
{
    _Alignas(sizeof(iso_lanes)) equations e;
    memset(&e, 0, offsetof(equations, factor));
    find_disc(batch, &e);
    add_samples(batch, &e);
    factorize(&e);
    /* Few samples carry no more than a quadric. */
    ISO_EACH_LANE () {
        const float samples = e.moments[0][0][lane] * e.moments[0][0][lane] / e.squared_weights[lane];
        e.cubic_gain[lane] = clamp((samples - CUBIC_SAMPLES) / 4, 0, 1);
        e.quartic_gain[lane] = clamp((samples - QUARTIC_SAMPLES) / 6, 0, 1);
    }
    solve(batch, &e);
    weigh_quartic_terms(batch, &e);
    solve(batch, &e);
}

void iso_solve_jets(iso_jet_batch *batch)
{
    solve_batch(batch);
}

void iso_aim_lane(iso_jet_batch *batch, int lane, iso_vec3 normal, double unit)
{
    const iso_frame frame = iso_frame_around(normal);
    const iso_vec3 axes[3] = {frame.u, frame.v, frame.normal};
    for (int axis = 0; axis < 3; axis++) {
        batch->axes[axis][0][lane] = (float)axes[axis].x;
        batch->axes[axis][1][lane] = (float)axes[axis].y;
        batch->axes[axis][2][lane] = (float)axes[axis].z;
    }
    batch->frames[lane] = frame;
    batch->units[lane] = unit;
}

iso_jet iso_jet_of_lane(const iso_jet_batch *batch, int lane)
{
    /* The level set of p(x, y) + q z^2 - z, where it crosses the z axis. */
    const double q = batch->q[lane], unit = batch->units[lane], crossing = 1 - 4 * q * batch->height[lane];
    const iso_vec3 gradient = {batch->slope[0][lane], batch->slope[1][lane],
                               -sqrt(crossing > 0.25 ? crossing : 0.25)};
    const double hessian[6] = {
        batch->hessian[0][lane], batch->hessian[2][lane], 2 * q, batch->hessian[1][lane], 0, 0};
    const iso_shape local = iso_shape_of_level_set(iso_scale(gradient, unit), hessian);
    const iso_frame *frame = &batch->frames[lane];
    const iso_frame world = {iso_from_frame(frame, local.frame.u), iso_from_frame(frame, local.frame.v),
                             iso_from_frame(frame, local.frame.normal)};
    iso_jet jet = {.noise = (float)(batch->noise[lane] * unit),
                   .radius = (float)(batch->radius[lane] * unit),
                   .stretch = batch->stretch[lane]};
    iso_set_jet_shape(&jet, &(iso_shape){world, local.tensor});
    return isfinite(iso_squared_size(jet.tensor) + jet.noise + jet.radius) ? jet : (iso_jet){0};
}
