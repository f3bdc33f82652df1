#include "contour/cases.h"

#include "base/vec3.h"

#include <string.h>

enum { NO_EDGE = 0xff, LONGEST_LOOP = 7 };

typedef struct loop {
    int length;
    uint8_t edges[LONGEST_LOOP];
    uint8_t apex[LONGEST_LOOP][LONGEST_LOOP]; /* the third corner of the triangle on a chord */
} loop;

static uint8_t edge_between(int a, int b)
{
    return (uint8_t)(3 * (a & b) + (a ^ b) / 2);
}

/* Cuts each run of solid corners off by itself. */
static void link_across_face(int solid, int axis, int side, uint8_t next[ISO_CELL_EDGE_IDS])
{
    const int u = 1 << (axis + 2 - side) % 3, v = 1 << (axis + 1 + side) % 3, base = side << axis;
    const int ring[4] = {base, base | u, base | u | v, base | v}; /* counter-clockwise from outside */
    for (int before = 0; before < 4; before++) {
        int last = (before + 1) % 4;
        if (solid >> ring[before] & 1 || !(solid >> ring[last] & 1))
            continue;
        const uint8_t entry = edge_between(ring[before], ring[last]);
        while (solid >> ring[(last + 1) % 4] & 1)
            last = (last + 1) % 4;
        next[entry] = edge_between(ring[last], ring[(last + 1) % 4]);
    }
}

/* In half cells. */
static iso_vec3 middle_of(int edge)
{
    const int corner = edge / 3, axis = edge % 3;
    return (iso_vec3){2 * (corner & 1) + (axis == 0), (corner & 2) + (axis == 1),
                      (corner >> 1 & 2) + (axis == 2)};
}

static bool share_face(iso_vec3 a, iso_vec3 b)
{
    return (a.x == b.x && a.x != 1) || (a.y == b.y && a.y != 1) || (a.z == b.z && a.z != 1);
}

/* Takes the triangulation of greatest area, which stays nearest to the cell's middle, as the customary table
 * does; short chords settle ties. A chord within a face is barred: the next cell might draw it too. */
static void choose_triangles(loop *ring)
{
    const double barred = -1e6, tie_weight = 1e-4;
    double best[LONGEST_LOOP][LONGEST_LOOP] = {{0}};
    iso_vec3 middle[LONGEST_LOOP];
    for (int i = 0; i < ring->length; i++)
        middle[i] = middle_of(ring->edges[i]);
    for (int span = 2; span < ring->length; span++)
        for (int a = 0, b = span; b < ring->length; a++, b++) {
            const iso_vec3 chord = iso_sub(middle[b], middle[a]);
            best[a][b] = -INFINITY;
            for (int c = a + 1; c < b; c++) {
                const double area = iso_length(iso_cross(chord, iso_sub(middle[c], middle[a])));
                if (best[a][c] + best[c][b] + area > best[a][b]) {
                    best[a][b] = best[a][c] + best[c][b] + area;
                    ring->apex[a][b] = (uint8_t)c;
                }
            }
            best[a][b] += share_face(middle[a], middle[b]) ? barred : -tie_weight * iso_dot(chord, chord);
        }
}

static void add_triangles(const loop *ring, int a, int b, iso_case *entry)
{
    if (b - a < 2)
        return;
    const int c = ring->apex[a][b];
    const uint8_t triangle[3] = {ring->edges[a], ring->edges[c], ring->edges[b]};
    memcpy(entry->edges + (size_t)3 * entry->facet_count++, triangle, sizeof triangle);
    add_triangles(ring, a, c, entry);
    add_triangles(ring, c, b, entry);
}

static void make_cube_case(int solid, iso_case *entry)
{
    uint8_t next[ISO_CELL_EDGE_IDS];
    memset(next, NO_EDGE, sizeof next);
    for (int face = 0; face < 6; face++)
        link_across_face(solid, face / 2, face % 2, next);
    for (int start = 0; start < ISO_CELL_EDGE_IDS; start++) {
        if (next[start] == NO_EDGE)
            continue;
        loop ring = {0};
        for (int edge = start; next[edge] != NO_EDGE;) {
            ring.edges[ring.length++] = (uint8_t)edge;
            const int following = next[edge];
            next[edge] = NO_EDGE;
            edge = following;
        }
        choose_triangles(&ring);
        add_triangles(&ring, 0, ring.length - 1, entry);
    }
}

/* A square always joins its corners 1 and 2, whichever side they are on. */
static void make_square_case(int solid, iso_case *entry)
{
    const bool inverted = solid % 16 == 6;
    uint8_t next[ISO_CELL_EDGE_IDS];
    memset(next, NO_EDGE, sizeof next);
    link_across_face(inverted ? ~solid & 15 : solid, 2, 0, next);
    for (int edge = 0; edge < ISO_CELL_EDGE_IDS; edge++)
        if (next[edge] != NO_EDGE) {
            uint8_t *segment = entry->edges + (size_t)2 * entry->facet_count++;
            segment[inverted] = (uint8_t)edge;
            segment[!inverted] = next[edge];
        }
}

void iso_make_cases(int dimension, iso_cases *cases)
{
    memset(cases, 0, sizeof *cases);
    for (int solid = 0; solid < 256; solid++) {
        if (dimension == 3)
            make_cube_case(solid, &cases->of[solid]);
        else if (dimension == 2)
            make_square_case(solid, &cases->of[solid]);
        else
            cases->of[solid].facet_count = (solid ^ solid >> 1) & 1;
    }
}
