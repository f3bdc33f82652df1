/* The options and the output arrays, which meshes and volumes share. */
#include "curvature/shape.h"

#include "base/context.h"
#include "base/memory.h"

enum { MOST_RINGS = 32 };

iso_curvature_options iso_curvature_default_options(void)
{
    return (iso_curvature_options){.rings = 2, .shape_tolerance = 0.15};
}

iso_status iso_check_curvature_options(const iso_curvature_options *options, iso_context *context)
{
    if ((unsigned)options->method > ISO_CURVATURE_BEZIER ||
        (unsigned)options->volume_method > ISO_VOLUME_CURVE_FIT ||
        (unsigned)options->neighborhood > ISO_NEIGHBORHOOD_EUCLIDEAN ||
        (unsigned)options->parametrization > ISO_PARAMETRIZATION_HARMONIC)
        return iso_fail(
            context, ISO_INVALID_INPUT,
            "Method, VolumeMethod, Neighborhood or Parametrization has an unknown value. Choose one "
            "from its list.");
    if (options->rings < 1 || options->rings > MOST_RINGS)
        return iso_fail(context, ISO_INVALID_INPUT, "Rings is %d. Choose 1 to %d.", options->rings,
                        MOST_RINGS);
    if (!(options->radius >= 0) || isinf(options->radius))
        return iso_fail(context, ISO_INVALID_INPUT,
                        "Radius is %g. Give a positive length, or 0 to pick one from the data.",
                        options->radius);
    if (!(options->shape_tolerance >= 0 && options->shape_tolerance <= 0.5))
        return iso_fail(context, ISO_INVALID_INPUT, "ShapeTolerance is %g. Choose 0 to 0.5.",
                        options->shape_tolerance);
    if (!(options->planar_curvature >= 0))
        return iso_fail(context, ISO_INVALID_INPUT,
                        "PlanarCurvature is %g. Give a positive curvature, or 0 to pick one from the data.",
                        options->planar_curvature);
    return ISO_OK;
}

double iso_planar_curvature(const iso_curvature_options *options, double diagonal)
{
    return options->planar_curvature > 0 || diagonal == 0 ? options->planar_curvature : 0.25 / diagonal;
}

iso_status iso_allocate_curvature(iso_curvature *arrays, int64_t count, bool with_radius,
                                  iso_context *context)
{
    *arrays = (iso_curvature){.count = count};
    float **scalars[] = {&arrays->maximum,     &arrays->minimum,    &arrays->mean,  &arrays->gaussian,
                         &arrays->shape_index, &arrays->curvedness, &arrays->radius};
    bool complete = true;
    for (int i = 0; i < (with_radius ? 7 : 6); i++)
        complete = complete && (*scalars[i] = iso_alloc(context, count, sizeof(float)));
    complete = complete && (arrays->maximum_direction = iso_alloc(context, count, 3 * sizeof(float))) &&
               (arrays->minimum_direction = iso_alloc(context, count, 3 * sizeof(float))) &&
               (arrays->shape_class = iso_alloc(context, count, 1)) &&
               (arrays->status = iso_alloc(context, count, 1));
    if (!complete)
        iso_curvature_free(arrays);
    return complete ? ISO_OK : ISO_OUT_OF_MEMORY;
}

void iso_curvature_free(iso_curvature *curvature)
{
    void *blocks[] = {curvature->maximum,
                      curvature->minimum,
                      curvature->mean,
                      curvature->gaussian,
                      curvature->shape_index,
                      curvature->curvedness,
                      curvature->maximum_direction,
                      curvature->minimum_direction,
                      curvature->radius,
                      curvature->shape_class,
                      curvature->status};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        free(blocks[i]);
    *curvature = (iso_curvature){0};
}

static int by_value(const void *left, const void *right)
{
    const float a = *(const float *)left, b = *(const float *)right;
    return (a > b) - (a < b);
}

double iso_typical_curvature(const iso_curvature *curvature)
{
    enum { MOST_SAMPLES = 4096 };
    float samples[MOST_SAMPLES];
    size_t count = 0;
    /* Steps of the golden ratio keep out of step with the rows of any grid. */
    for (int i = 0; i < MOST_SAMPLES && curvature->count > 0; i++) {
        const float value =
            curvature->curvedness[(int64_t)(fmod(i * 0.6180339887498949, 1) * (double)curvature->count)];
        if (value > 0)
            samples[count++] = value;
    }
    qsort(samples, count, sizeof *samples, by_value);
    return count ? samples[count * 9 / 10] : 0;
}

static iso_shape_class classify(const iso_curvature_options *options, double mean, double spread)
{
    const double larger = fabs(mean) + spread, smaller = fabs(mean) - spread;
    const double negligible = options->shape_tolerance * larger;
    if (larger <= options->planar_curvature)
        return ISO_SHAPE_PLANAR;
    if (2 * spread <= negligible)
        return ISO_SHAPE_SPHERICAL;
    if (fabs(smaller) <= negligible)
        return ISO_SHAPE_CYLINDRICAL;
    return smaller > 0 ? ISO_SHAPE_ELLIPTIC : ISO_SHAPE_HYPERBOLIC;
}

void iso_store_no_shape(const iso_shape_store *store, int64_t index, iso_point_status status)
{
    const iso_curvature *out = store->arrays;
    out->maximum[index] = out->minimum[index] = out->mean[index] = out->gaussian[index] = NAN;
    out->shape_index[index] = out->curvedness[index] = NAN;
    iso_store3f(out->maximum_direction, index, (iso_vec3){NAN, NAN, NAN});
    iso_store3f(out->minimum_direction, index, (iso_vec3){NAN, NAN, NAN});
    if (out->radius)
        out->radius[index] = NAN;
    out->shape_class[index] = ISO_SHAPE_UNDEFINED;
    out->status[index] = (uint8_t)status;
}

void iso_store_shape(const iso_shape_store *store, int64_t index, const iso_shape *shape,
                     iso_point_status status)
{
    /* The Gaussian curvature, a product of two such, must fit a float. */
    const double largest_curvature = 1e19;
    const iso_tensor t = shape->tensor;
    const double mean = (t.uu + t.vv) / 2, half = (t.uu - t.vv) / 2, spread = sqrt(half * half + t.uv * t.uv);
    if (!(fabs(mean) + spread < largest_curvature &&
          iso_dot(shape->frame.normal, shape->frame.normal) > 0.5)) {
        iso_store_no_shape(store, index, status == ISO_POINT_REGULAR ? ISO_POINT_DEGENERATE : status);
        return;
    }
    /* Of the eigenvector's two formulas, the one that does not cancel. */
    const double along = spread > 0 ? spread + fabs(half) : 1,
                 inverse = 1 / sqrt(along * along + t.uv * t.uv);
    const double x = (half >= 0 ? along : t.uv) * inverse, y = (half >= 0 ? t.uv : along) * inverse;

    const iso_curvature *out = store->arrays;
    iso_store3f(out->maximum_direction, index, iso_from_frame(&shape->frame, (iso_vec3){x, y, 0}));
    iso_store3f(out->minimum_direction, index, iso_from_frame(&shape->frame, (iso_vec3){-y, x, 0}));
    out->maximum[index] = (float)(mean + spread);
    out->minimum[index] = (float)(mean - spread);
    out->mean[index] = (float)mean;
    out->gaussian[index] = (float)((mean + spread) * (mean - spread));
    out->shape_index[index] = mean == 0 ? 0 : atanf((float)(mean / spread)) / 1.57079637F;
    out->curvedness[index] = (float)sqrt(mean * mean + spread * spread);
    out->shape_class[index] = (uint8_t)classify(&store->options, mean, spread);
    out->status[index] = (uint8_t)status;
}
