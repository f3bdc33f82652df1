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
