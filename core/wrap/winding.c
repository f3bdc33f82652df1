/* Inside and outside, from the triangles that each row of the lattice passes through. */
#include "wrap/field.h"

/* Integer coordinates across the rows, so that neighbouring triangles agree on who covers a row. */
enum { FRACTION_BITS = 10 };

typedef struct corner {
    double x;
    int64_t y, z;
} corner;

static corner corner_of(const iso_lattice *lattice, double inverse_step, iso_vec3 point)
{
    const iso_vec3 index = iso_scale(iso_sub(point, lattice->origin), inverse_step);
    return (corner){index.x, (int64_t)(index.y * (1 << FRACTION_BITS)),
                    (int64_t)(index.z * (1 << FRACTION_BITS))};
}

static int64_t area_with(corner a, corner b, int64_t y, int64_t z)
{
    return (b.y - a.y) * (z - a.z) - (b.z - a.z) * (y - a.y);
}

/* A row on an edge is decided as if it were moved a little in y, and far less in z. */
static int side_of(corner a, corner b, int64_t area)
{
    const int64_t decider = area ? area : a.z != b.z ? a.z - b.z : b.y - a.y;
    return (decider > 0) - (decider < 0);
}

static void cross_row(const corner t[3], const iso_lattice *lattice, int64_t y, int64_t z, int16_t *windings)
{
    double x = 0, total = 0;
    int sides = 0;
    for (int i = 0; i < 3; i++) {
        const corner a = t[(i + 1) % 3], b = t[(i + 2) % 3];
        const int64_t area = area_with(a, b, y << FRACTION_BITS, z << FRACTION_BITS);
        sides += side_of(a, b, area);
        x += (double)area * t[i].x;
        total += (double)area;
    }
    if (sides == 3 || sides == -3) {
        int16_t *winding =
            &windings[(int64_t)(x / total) + 1 + lattice->size[0] * (y + lattice->size[1] * z)];
        *winding = (int16_t)(*winding - sides / 3);
    }
}

static void find_rows(int64_t a, int64_t b, int64_t c, int64_t rows[2])
{
    const int64_t low = a < b ? a : b, high = a < b ? b : a;
    rows[0] = ((c < low ? c : low) + (1 << FRACTION_BITS) - 1) >> FRACTION_BITS;
    rows[1] = (c > high ? c : high) >> FRACTION_BITS;
}

static void add_crossings(const iso_open_mesh *mesh, const bool *skipped, const iso_lattice *lattice,
                          int16_t *windings)
{
    const double inverse_step = 1 / lattice->step;
    for (int64_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        if (skipped && skipped[triangle])
            continue;
        corner t[3];
        for (int i = 0; i < 3; i++)
            t[i] =
                corner_of(lattice, inverse_step, iso_load3(mesh->points, mesh->triangles[3 * triangle + i]));
        int64_t ys[2], zs[2];
        find_rows(t[0].y, t[1].y, t[2].y, ys);
        find_rows(t[0].z, t[1].z, t[2].z, zs);
        for (int64_t z = zs[0]; z <= zs[1]; z++)
            for (int64_t y = ys[0]; y <= ys[1]; y++)
                cross_row(t, lattice, y, z, windings);
    }
}

void iso_count_windings(const iso_object *object, const iso_lattice *lattice, int16_t *windings)
{
    add_crossings(&object->mesh, object->sheets, lattice, windings);
    add_crossings(&object->caps, NULL, lattice, windings);
    for (int64_t row = 0; row < iso_node_count(lattice); row += lattice->size[0])
        for (int64_t i = row + 1; i < row + lattice->size[0]; i++)
            windings[i] = (int16_t)(windings[i] + windings[i - 1]);
}
