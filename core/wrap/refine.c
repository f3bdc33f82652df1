/* Delaunay refinement (Watson 1981): a cell that is too large gives way to a node at its sphere's centre. */
#include "base/context.h"
#include "wrap/volume.h"

/* Edges lengthen by this share of their distance from the surface. */
#define GROWTH 0.4
/* The largest sphere, as a share of the wanted edge length. */
#define LARGEST_RADIUS 0.62
/* The least height of a new node over a surface triangle, as a share of that triangle's size. */
#define LEAST_HEIGHT 0.4

enum { LONGEST_WALK = 64 };

typedef struct sphere {
    iso_vec3 centre;
    double square;
} sphere;

static sphere sphere_of(const iso_volume *volume, int32_t cell)
{
    const int32_t *ids = volume->cells[cell].nodes;
    const iso_vec3 origin = volume->nodes[ids[0]].point, a = iso_sub(volume->nodes[ids[1]].point, origin);
    const iso_vec3 b = iso_sub(volume->nodes[ids[2]].point, origin),
                   c = iso_sub(volume->nodes[ids[3]].point, origin);
    const iso_vec3 sum = iso_add_scaled(
        iso_add_scaled(iso_scale(iso_cross(b, c), iso_dot(a, a)), iso_cross(c, a), iso_dot(b, b)),
        iso_cross(a, b), iso_dot(c, c));
    const iso_vec3 radius = iso_scale(sum, 0.5 / iso_max(iso_dot(a, iso_cross(b, c)), 1e-30));
    return (sphere){iso_add(origin, radius), iso_dot(radius, radius)};
}

static void size_surface_nodes(iso_volume *volume)
{
    for (int32_t node = 0; node < volume->node_count; node++)
        volume->nodes[node].size = node < volume->surface_node_count ? 0 : (float)ISO_REACH;
    for (int32_t face = 0; face < 4 * volume->cell_count; face++) {
        if (volume->cells[face >> 2].neighbours[face & 3] >= 0)
            continue;
        iso_vec3 t[3];
        iso_wall_corners(volume, face, t);
        const float edge =
            (float)sqrt(iso_length(iso_cross(iso_sub(t[1], t[0]), iso_sub(t[2], t[0]))) / 0.866);
        for (int i = 0; i < 3; i++) {
            float *size =
                &volume->nodes[volume->cells[face >> 2].nodes[iso_face_corners_of[face & 3][i]]].size;
            *size = *size > 0 ? 0.7F * *size + 0.3F * edge : edge;
        }
    }
}

static bool faces_point(const iso_volume *volume, int32_t face, iso_vec3 point)
{
    iso_vec3 t[3];
    iso_wall_corners(volume, face, t);
    return iso_orientation(t[0], t[1], t[2], point) > 0;
}

/* The cell that holds the point, or -1 if the surface is in the way. */
static int32_t walk_to(const iso_volume *volume, int32_t cell, iso_vec3 point)
{
    for (int step = 0, entry = -1; step < LONGEST_WALK; step++) {
        int k = 0;
        while (k < 4 && ((k + step) % 4 == entry || faces_point(volume, 4 * cell + (k + step) % 4, point)))
            k++;
        if (k == 4)
            return cell;
        const int32_t beyond = volume->cells[cell].neighbours[(k + step) % 4];
        if (beyond < 0)
            break;
        cell = beyond >> 2;
        entry = beyond & 3;
    }
    return -1;
}

static bool is_in_conflict(const iso_volume *volume, int32_t cell, iso_vec3 point)
{
    const sphere around = sphere_of(volume, cell);
    if (iso_dot(iso_sub(point, around.centre), iso_sub(point, around.centre)) >= around.square)
        return false;
    for (int k = 0; k < 4; k++)
        if (volume->cells[cell].neighbours[k] < 0 && !faces_point(volume, 4 * cell + k, point))
            return false;
    return true;
}

/* Leaves the cavity empty if the point is too near the surface or another node. */
static iso_status dig_cavity(iso_volume *volume, int32_t start, iso_vec3 point, double least_distance)
{
    iso_clear_cavity(volume);
    ISO_TRY(iso_extend_cavity(volume, start));
    for (int32_t i = 0; i < volume->cavity_count; i++)
        for (int32_t face = 4 * volume->cavity[i]; face < 4 * volume->cavity[i] + 4; face++) {
            if (!iso_is_wall(volume, face))
                continue;
            const int32_t beyond = volume->cells[face >> 2].neighbours[face & 3];
            iso_vec3 t[3];
            iso_wall_corners(volume, face, t);
            const iso_vec3 normal = iso_cross(iso_sub(t[1], t[0]), iso_sub(t[2], t[0])),
                           way = iso_sub(point, t[0]);
            const double height = iso_dot(normal, way), area = iso_length(normal);
            if (iso_length(way) < least_distance ||
                (beyond < 0 && height < LEAST_HEIGHT * area * sqrt(area))) {
                iso_clear_cavity(volume);
                return ISO_OK;
            }
            if (beyond >= 0 &&
                (height < 1e-6 * area * iso_length(way) || is_in_conflict(volume, beyond >> 2, point)))
                ISO_TRY(iso_extend_cavity(volume, beyond >> 2));
        }
    return ISO_OK;
}

static iso_status refine_cell(const iso_frame *frame, iso_volume *volume, int32_t cell, double excess)
{
    const sphere around = sphere_of(volume, cell);
    const double radius = sqrt(around.square);
    float least_size = INFINITY;
    for (int k = 0; k < 4; k++)
        least_size = iso_minf(least_size, volume->nodes[volume->cells[cell].nodes[k]].size);
    const double size = least_size + GROWTH * radius;
    if (radius < excess * LARGEST_RADIUS * least_size + LARGEST_RADIUS * GROWTH * radius)
        return ISO_OK;
    volume->cells[cell].tried = 1;
    if (!(iso_length(around.centre) < ISO_REACH))
        return ISO_OK;
    const iso_vec3 point = iso_snap(frame, around.centre);
    const int32_t start = walk_to(volume, cell, point);
    if (start < 0)
        return ISO_OK;
    ISO_TRY(dig_cavity(volume, start, point, 0.7 * radius));
    if (volume->cavity_count == 0)
        return ISO_OK;
    ISO_TRY(iso_add_node(volume, point, (float)size));
    return iso_fill_cavity(volume, volume->node_count - 1);
}

/* The largest cells go first, so that later nodes fall evenly between earlier ones. */
iso_status iso_refine_volume(const iso_frame *frame, iso_volume *volume)
{
    static const double excesses[] = {16, 8, 4, 2.8, 2, 1.6, 1.3, 1.1, 1, 1, 1};
    const int count = sizeof excesses / sizeof *excesses;
    size_surface_nodes(volume);
    for (int pass = 0; pass < count; pass++)
        for (int32_t cell = 0; cell < volume->cell_count; cell++) {
            if (cell % 4096 == 0)
                ISO_TRY(iso_progress(volume->context, 0.3 * pass / count));
            if (volume->cells[cell].nodes[0] >= 0 && !volume->cells[cell].tried)
                ISO_TRY(refine_cell(frame, volume, cell, excesses[pass]));
        }
    return ISO_OK;
}
