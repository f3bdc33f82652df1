/* From shape operators to principal curvatures and directions, and all that follows from them. */
#include "curvature/shape.h"

/* The Gaussian curvature, a product of two such, must fit a float. */
static const double LARGEST_CURVATURE = 1e19;

/* The angle of (x, y), for x >= 0, in right angles. The library's would keep the loop from vectorising. Three
 * halvings leave an argument for which six terms of the series are exact to a float. */
ISO_INLINE double right_angles(double x, double y, double length)
{
    const double half = length > 0 ? y / (length + x) : 0, quarter = half / (1 + sqrt(1 + half * half));
    const double t = quarter / (1 + sqrt(1 + quarter * quarter)), tt = t * t;
    return t * (1 - tt * (1.0 / 3 - tt * (1.0 / 5 - tt * (1.0 / 7 - tt * (1.0 / 9 - tt / 11))))) *
           (16 / ISO_PI);
}

ISO_INLINE int classify(const iso_curvature_options *options, double mean, double spread)
{
    const double larger = fabs(mean) + spread, smaller = fabs(mean) - spread;
    const double negligible = options->shape_tolerance * larger;
    int shape = smaller > 0 ? ISO_SHAPE_ELLIPTIC : ISO_SHAPE_HYPERBOLIC;
    shape = fabs(smaller) <= negligible ? ISO_SHAPE_CYLINDRICAL : shape;
    shape = 2 * spread <= negligible ? ISO_SHAPE_SPHERICAL : shape;
    shape = larger <= options->planar_curvature ? ISO_SHAPE_PLANAR : shape;
    return larger < LARGEST_CURVATURE ? shape : ISO_SHAPE_UNDEFINED;
}

enum { BLOCK = 256 };

ISO_VECTORIZED static void finish_block(const iso_curvature *arrays, const iso_curvature_options *settings,
                                        int64_t start, int count)
{
    const iso_curvature out = *arrays;
    const iso_curvature_options options = *settings;
    float cosines[BLOCK], sines[BLOCK];
    int classes[BLOCK];
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const double half = out.maximum[start + i], uv = out.minimum[start + i],
                     size = sqrt(half * half + uv * uv);
        const double known = fabsf(out.mean[start + i]) + size < LARGEST_CURVATURE ? 1 : NAN;
        const double mean = known * out.mean[start + i], spread = known * size,
                     curvedness = sqrt(mean * mean + size * size);
        /* Of the eigenvector's two formulas, the one that does not cancel. */
        const double along = size > 0 ? size + fabs(half) : 1,
                     inverse = known / sqrt(along * along + uv * uv);
        cosines[i] = (float)((half >= 0 ? along : uv) * inverse);
        sines[i] = (float)((half >= 0 ? uv : along) * inverse);
        classes[i] = classify(&options, mean, spread);
        out.maximum[start + i] = (float)(mean + spread);
        out.minimum[start + i] = (float)(mean - spread);
        out.mean[start + i] = (float)mean;
        out.gaussian[start + i] = (float)((mean + spread) * (mean - spread));
        out.shape_index[start + i] = (float)(known * right_angles(spread, mean, curvedness));
        out.curvedness[start + i] = (float)curvedness;
    }
    for (int i = 0; i < count; i++) {
        float *u = out.maximum_direction + 3 * (start + i), *v = out.minimum_direction + 3 * (start + i);
        for (int axis = 0; axis < 3; axis++) {
            const float first = u[axis];
            u[axis] = cosines[i] * first + sines[i] * v[axis];
            v[axis] = cosines[i] * v[axis] - sines[i] * first;
        }
        out.shape_class[start + i] = (uint8_t)classes[i];
        if (classes[i] == ISO_SHAPE_UNDEFINED && out.status[start + i] == ISO_POINT_REGULAR)
            out.status[start + i] = ISO_POINT_DEGENERATE;
        if (classes[i] == ISO_SHAPE_UNDEFINED && out.radius)
            out.radius[start + i] = NAN;
    }
}

void iso_finish_shapes(const iso_shape_store *store, int64_t start, int64_t end)
{
    for (int64_t first = start; first < end; first += BLOCK)
        finish_block(store->arrays, &store->options, first, (int)(end - first < BLOCK ? end - first : BLOCK));
}
