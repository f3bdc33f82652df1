/* The sharp edges of a machined part, across which no fit should reach. */
#ifndef ISOLITH_CURVATURE_CREASES_H
#define ISOLITH_CURVATURE_CREASES_H

#include "base/context.h"
#include "mesh/surface.h"

typedef struct iso_creases {
    bool *on_crease;   /* per vertex; NULL if there are none, and then `faces` is empty */
    iso_surface faces; /* cut open along them. The vertices keep their numbers, and their copies follow. */
} iso_creases;

/* Steps of voxels and noise are no creases. Free `faces`, which owns all, whatever the status. */
iso_status iso_cut_creases(const iso_surface *surface, iso_creases *creases);

#endif
