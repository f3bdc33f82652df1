/* The steps of iso_surface_build. */
#ifndef ISOLITH_MESH_REPAIR_H
#define ISOLITH_MESH_REPAIR_H

#include "mesh/surface.h"

/* Makes the spokes and kinds anew from the triangles. */
iso_status iso_link_fans(iso_surface *surface);

/* Joins the ends of edges that have no length to speak of. Needs no fans. */
iso_status iso_collapse_null_edges(iso_surface *surface);

/* Joins vertices on open edges that lie in one place. Closed parts that merely touch stay apart. */
iso_status iso_weld_seams(iso_surface *surface, bool *changed);

/* Turns the triangles that disagree with the greater area of their part. */
iso_status iso_orient_faces(iso_surface *surface, bool *changed);

#endif
