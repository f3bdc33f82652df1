#include "field/pattern.h"

#include <string.h>

/* Bit a of a corner's number is its offset along axis a. */
static iso_site site_at(int corner, int site)
{
    return (iso_site){{(int8_t)(corner & 1), (int8_t)(corner >> 1 & 1), (int8_t)(corner >> 2 & 1)},
                      (int8_t)site};
}

static void orient(iso_site corners[4], int dimension)
{
    int edge[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (int i = 0; i < dimension; i++)
        for (int axis = 0; axis < dimension; axis++)
            edge[i][axis] = iso_doubled_coordinate(corners[i + 1], axis, dimension) -
                            iso_doubled_coordinate(corners[0], axis, dimension);
    int determinant = 0;
    for (int i = 0; i < 3; i++)
        determinant += edge[0][i] * (edge[1][(i + 1) % 3] * edge[2][(i + 2) % 3] -
                                     edge[1][(i + 2) % 3] * edge[2][(i + 1) % 3]);
    if (determinant < 0) {
        const iso_site first = corners[0];
        corners[0] = corners[1];
        corners[1] = first;
    }
}

static void add(iso_pattern *pattern, iso_site a, iso_site b, iso_site c, iso_site d, iso_presence presence,
                int axis)
{
    pattern->simplices[0][pattern->simplex_count++] =
        (iso_pattern_simplex){{a, b, c, d}, (int8_t)presence, (int8_t)axis};
}

static void add_corners(iso_pattern *pattern, int a, int b, int c, int d)
{
    add(pattern, site_at(a, 0), site_at(b, 0), site_at(c, 0), site_at(d, 0), ISO_ALWAYS, 0);
}

/* The corners of a cube's face, in turn. */
static void face_corners(int axis, int side, iso_site corners[4])
{
    const int base = side << axis, u = 1 << (axis + 1) % 3, v = 1 << (axis + 2) % 3;
    corners[0] = site_at(base, 0);
    corners[1] = site_at(base | u, 0);
    corners[2] = site_at(base | u | v, 0);
    corners[3] = site_at(base | v, 0);
}

static void fill_square(iso_pattern *pattern, iso_interpolant interpolant)
{
    if (interpolant == ISO_MARCHING_CUBES) {
        add_corners(pattern, 0, 1, 2, 0);
        add_corners(pattern, 1, 3, 2, 0);
    } else if (interpolant == ISO_SIX_TETRAHEDRA || interpolant == ISO_FIVE_TETRAHEDRA) {
        add_corners(pattern, 0, 1, 3, 0);
        add_corners(pattern, 0, 3, 2, 0);
    } else {
        iso_site ring[4];
        face_corners(2, 0, ring);
        pattern->sites = 2;
        for (int i = 0; i < 4; i++)
            add(pattern, ring[i], ring[(i + 1) % 4], site_at(0, 1), site_at(0, 0), ISO_ALWAYS, 0);
    }
}

static void fill_centered_face(iso_pattern *pattern, iso_interpolant interpolant, int axis, int side)
{
    const iso_site centre = site_at(0, 1);
    iso_site ring[4];
    face_corners(axis, side, ring);
    if (interpolant == ISO_FACE_CENTERED) {
        for (int i = 0; i < 4; i++)
            add(pattern, ring[i], ring[(i + 1) % 4], site_at(side << axis, 2 + axis), centre, ISO_ALWAYS, 0);
        return;
    }
    for (int i = 0; i < 4 && side == 1; i++)
        add(pattern, ring[i], ring[(i + 1) % 4], site_at(1 << axis, 1), centre, ISO_UNLESS_LAST, axis);
    for (int i = 1; i < 3; i++)
        add(pattern, ring[0], ring[i], ring[i + 1], centre, side ? ISO_IF_LAST : ISO_IF_FIRST, axis);
}

static void fill_cube(iso_pattern *pattern, iso_interpolant interpolant)
{
    if (interpolant == ISO_SIX_TETRAHEDRA) {
        for (int first = 0; first < 3; first++)
            for (int turn = 1; turn < 3; turn++)
                add_corners(pattern, 0, 1 << first, 1 << first | 1 << (first + turn) % 3, 7);
    } else if (interpolant == ISO_FIVE_TETRAHEDRA) {
        add_corners(pattern, 0, 3, 5, 6);
        for (int corner = 1; corner < 8; corner++)
            if (__builtin_parity((unsigned)corner))
                add_corners(pattern, corner, corner ^ 1, corner ^ 2, corner ^ 4);
    } else if (interpolant != ISO_MARCHING_CUBES) {
        pattern->sites = interpolant == ISO_BODY_CENTERED ? 2 : 5;
        for (int face = 0; face < 6; face++)
            fill_centered_face(pattern, interpolant, face / 2, face % 2);
    }
}

static void mirror_odd_cells(iso_pattern *pattern)
{
    pattern->parities = 2;
    for (int i = 0; i < pattern->simplex_count; i++) {
        pattern->simplices[1][i] = pattern->simplices[0][i];
        for (int corner = 0; corner < 4; corner++)
            pattern->simplices[1][i].corners[corner].offset[0] ^= 1;
    }
}

static void add_neighbor(iso_pattern_star *star, iso_site from, iso_site to)
{
    for (int axis = 0; axis < 3; axis++)
        to.offset[axis] = (int8_t)(to.offset[axis] - from.offset[axis]);
    for (int i = 0; i < star->neighbor_count; i++)
        if (memcmp(&star->neighbors[i], &to, sizeof to) == 0)
            return;
    star->neighbors[star->neighbor_count++] = to;
}

static void add_to_stars(iso_pattern *pattern, int parity, int index, int dimension)
{
    const iso_pattern_simplex *simplex = &pattern->simplices[parity][index];
    const bool interior = simplex->presence == ISO_ALWAYS || simplex->presence == ISO_UNLESS_LAST;
    for (int corner = 0; corner <= dimension; corner++) {
        const iso_site at = simplex->corners[corner];
        const int own_parity = (parity + at.offset[0] + at.offset[1] + at.offset[2]) % pattern->parities;
        iso_pattern_star *star = &pattern->stars[at.site + own_parity];
        star->simplices[star->simplex_count].parity = (int8_t)parity;
        star->simplices[star->simplex_count].simplex = (int8_t)index;
        star->simplices[star->simplex_count++].corner = (int8_t)corner;
        for (int other = 0; other <= dimension && interior; other++)
            if (other != corner)
                add_neighbor(star, at, simplex->corners[other]);
    }
}

static void add_cube_neighbors(iso_pattern_star *star)
{
    for (int steps = 1; steps <= 2; steps++)
        for (int i = 0; i < 27; i++) {
            const int x = i % 3 - 1, y = i / 3 % 3 - 1, z = i / 9 - 1;
            if (x * x + y * y + z * z == steps)
                star->neighbors[star->neighbor_count++] = (iso_site){{(int8_t)x, (int8_t)y, (int8_t)z}, 0};
        }
}

void iso_pattern_init(iso_pattern *pattern, iso_interpolant interpolant, int dimension)
{
    *pattern = (iso_pattern){.sites = 1, .parities = 1};
    if (dimension == 1)
        add_corners(pattern, 0, 1, 0, 0);
    else if (dimension == 2)
        fill_square(pattern, interpolant);
    else if (dimension == 3)
        fill_cube(pattern, interpolant);
    if (dimension >= 2 && interpolant == ISO_FIVE_TETRAHEDRA)
        mirror_odd_cells(pattern);
    if (dimension == 3 && interpolant == ISO_MARCHING_CUBES)
        add_cube_neighbors(&pattern->stars[0]);
    for (int parity = 0; parity < pattern->parities; parity++)
        for (int i = 0; i < pattern->simplex_count; i++) {
            orient(pattern->simplices[parity][i].corners, dimension);
            add_to_stars(pattern, parity, i, dimension);
        }
}
