#include <isolith/curvature_comparison.h>

#include "base/context.h"
#include "curvature/shape.h"

static double value_of(const iso_curvature *curvature, int64_t point, iso_difference kind)
{
    const double k1 = curvature->maximum[point], k2 = curvature->minimum[point];
    const double values[] = {k1, k2, (k1 + k2) / 2, k1 * k2};
    return values[kind];
}

static double angle_between(const iso_curvature *a, int64_t i, const iso_curvature *b, int64_t j,
                            iso_difference kind)
{
    const bool normals = kind == ISO_NORMAL_ANGLE;
    const iso_vec3 u = normals ? iso_frame_at(a, i).normal : iso_frame_at(a, i).u;
    const iso_vec3 v = normals ? iso_frame_at(b, j).normal : iso_frame_at(b, j).u;
    return atan2(iso_length(iso_cross(u, v)), normals ? iso_dot(u, v) : fabs(iso_dot(u, v))) * 180 / ISO_PI;
}

static iso_status check(const iso_curvature *estimate, const iso_curvature *reference, const int64_t *matches,
                        iso_difference kind, iso_context *context)
{
    if ((unsigned)kind > ISO_NORMAL_ANGLE)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "The kind of difference is unknown. Give an iso_difference.");
    if (kind >= ISO_DIRECTION_ANGLE && !(estimate->maximum_direction && estimate->minimum_direction &&
                                         reference->maximum_direction && reference->minimum_direction))
        return iso_fail(context, ISO_INVALID_INPUT, "Angles need both directions. Give them on both sides.");
    bool paired = matches || estimate->count == reference->count;
    for (int64_t point = 0; matches && point < estimate->count; point++)
        paired &= matches[point] >= 0 && matches[point] < reference->count;
    return paired ? ISO_OK
                  : iso_fail(context, ISO_INVALID_INPUT,
                             "A point has no partner in the reference. Name one for each.");
}

iso_status iso_compare_curvature(const iso_curvature *estimate, const iso_curvature *reference,
                                 const int64_t *matches, iso_difference kind, iso_context *context,
                                 float *differences, iso_difference_summary *summary)
{
    ISO_TRY(check(estimate, reference, matches, kind, context));
    const bool angle = kind >= ISO_DIRECTION_ANGLE;
    *summary = (iso_difference_summary){.minimum = NAN, .maximum = NAN};
    double sum = 0, squares = 0, largest = 0;
    for (int64_t point = 0; point < estimate->count; point++) {
        if (point % 65536 == 0)
            ISO_TRY(iso_progress(context, (double)point / (double)estimate->count));
        const int64_t match = matches ? matches[point] : point;
        const double difference = angle ? angle_between(estimate, point, reference, match, kind)
                                        : value_of(estimate, point, kind) - value_of(reference, match, kind);
        differences[point] = (float)difference;
        const double size = iso_larger_curvature(reference, match);
        const bool umbilic = !(reference->maximum[match] - reference->minimum[match] > 0.1 * size);
        if (!isfinite(difference) || (kind == ISO_DIRECTION_ANGLE && umbilic))
            continue;
        summary->count++;
        summary->minimum = fmin(summary->minimum, difference);
        summary->maximum = fmax(summary->maximum, difference);
        sum += difference;
        squares += difference * difference;
        largest = fmax(largest, size);
    }
    summary->mean = sum / (double)summary->count;
    summary->rms = sqrt(squares / (double)summary->count);
    summary->relative_rms =
        angle ? NAN : summary->rms / (kind == ISO_GAUSSIAN_DIFFERENCE ? largest * largest : largest);
    return ISO_OK;
}
