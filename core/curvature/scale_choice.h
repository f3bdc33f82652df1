/* Choosing, at each vertex, how much of each scale to keep. */
#ifndef ISOLITH_CURVATURE_SCALE_CHOICE_H
#define ISOLITH_CURVATURE_SCALE_CHOICE_H

#include "curvature/jet.h"

/* Where the jets are too noisy, replaces them by a filtered mix of the coarser scales. */
iso_status iso_smooth_rough_jets(const iso_jet_field *field);

#endif
