/* The connected shells of a triangle surface, and which of them are the cavities of which. */
#ifndef ISOLITH_IO_SHELLS_H
#define ISOLITH_IO_SHELLS_H

#include "base/memory.h"

#include <isolith/mesh.h>

typedef struct iso_shell {
    int32_t begin, end; /* its range of iso_shells.triangles */
    bool closed;
    int32_t depth;        /* how many closed shells surround it; odd for a cavity */
    int32_t first_cavity; /* -1 if it has none */
    int32_t next_cavity;  /* of the same outer shell, or -1 */
    double low[3], high[3];
} iso_shell;

typedef struct iso_shells {
    int32_t count;
    iso_shell *shell;
    int32_t *triangles; /* ids, shell by shell */
} iso_shells;

/* The sides of the triangles (side k of triangle t is 3 t + k), sorted so that those on one edge follow each
 * other. `*edges` gets each one's point ids, the lesser in the upper half. Both live in the arena. */
iso_status iso_sides_by_edge(const iso_mesh *mesh, iso_arena *arena, uint64_t **edges, int32_t **sides);

/* The winding of the triangles does not matter. The result lives in the arena. */
iso_status iso_shells_find(const iso_mesh *mesh, iso_arena *arena, iso_shells *shells);

#endif
