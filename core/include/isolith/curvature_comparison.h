/* How far one estimate of curvature is from another. */
#ifndef ISOLITH_CURVATURE_COMPARISON_H
#define ISOLITH_CURVATURE_COMPARISON_H

#include <isolith/curvature.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum iso_difference {
    ISO_MAXIMUM_DIFFERENCE, /* this and the next three: the estimate less the reference */
    ISO_MINIMUM_DIFFERENCE,
    ISO_MEAN_DIFFERENCE,
    ISO_GAUSSIAN_DIFFERENCE,
    ISO_DIRECTION_ANGLE, /* between the maximum directions, 0 to 90 degrees */
    ISO_NORMAL_ANGLE     /* 0 to 180 degrees */
} iso_difference;

/* Over the points where the difference is a number. Directions count only where the reference's curvatures
 * differ by a tenth of the larger, as they mean nothing elsewhere. */
typedef struct iso_difference_summary {
    int64_t count;
    double mean, rms, minimum, maximum;
    double relative_rms; /* over the reference's largest principal curvature (squared, for the Gaussian) */
} iso_difference_summary;

/* Reads the principal curvatures, and for the angles the directions. `matches` names the reference's point
 * for each of the estimate's; NULL pairs them in order. Writes a number per point of the estimate. */
iso_status iso_compare_curvature(const iso_curvature *estimate, const iso_curvature *reference,
                                 const int64_t *matches, iso_difference kind, iso_context *context,
                                 float *differences, iso_difference_summary *summary);

#ifdef __cplusplus
}
#endif

#endif
