#include "wrap/smooth.h"

#include "base/context.h"

/* The sine of 21 degrees: what the surface's triangles may fall to for the sake of the cells. */
#define LEAST_SKIN_QUALITY 0.358

enum { MOST_STEPS = 8, MOST_HALVINGS = 5 };

/* Stops at the first cell that is no better than `bar`. */
static double least_quality(const iso_walls *walls, iso_vec3 point, double bar, double *qualities)
{
    double least = 1;
    for (int i = 0; i < walls->count && least > bar; i++) {
        qualities[i] = iso_cell_quality(walls->corners[i], point);
        least = iso_min(least, qualities[i]);
    }
    return least;
}

static double distance_to_walls(const iso_walls *walls, iso_vec3 point)
{
    double square = INFINITY;
    for (int i = 0; i < walls->count; i++) {
        const iso_vec3 way = iso_sub(walls->corners[i][0], point);
        square = iso_min(square, iso_dot(way, way));
    }
    return sqrt(square);
}

static iso_vec3 rise_of(const iso_vec3 base[3], iso_vec3 p, double quality, double step)
{
    return iso_unit((iso_vec3){iso_cell_quality(base, (iso_vec3){p.x + step, p.y, p.z}) - quality,
                               iso_cell_quality(base, (iso_vec3){p.x, p.y + step, p.z}) - quality,
                               iso_cell_quality(base, (iso_vec3){p.x, p.y, p.z + step}) - quality});
}

/* The direction that helps all of the worst cells: the shortest vector in the hull of theirs (Gilbert 1966).
 */
static iso_vec3 common_rise(const iso_walls *walls, iso_vec3 point, const double *qualities, double least,
                            double length)
{
    iso_vec3 rises[ISO_MOST_WALLS], common = {0, 0, 0};
    int count = 0;
    for (int i = 0; i < walls->count; i++)
        if (qualities[i] <= least + 0.12 * fabs(least))
            common = rises[count++] = rise_of(walls->corners[i], point, qualities[i], 1e-3 * length);
    for (int step = 0; step < 2 * (count - 1); step++) {
        int worst = 0;
        for (int i = 1; i < count; i++)
            worst = iso_dot(rises[i], common) < iso_dot(rises[worst], common) ? i : worst;
        const iso_vec3 way = iso_sub(rises[worst], common);
        common =
            iso_add_scaled(common, way, iso_clamp(-iso_dot(common, way) / (iso_dot(way, way) + 1e-30), 0, 1));
    }
    return iso_unit(common);
}

static bool skin_allows(const iso_walls *walls, iso_vec3 point)
{
    if (!walls->star)
        return iso_length(point) < ISO_REACH;
    const double quality = iso_star_quality(walls->skin, walls->star, point);
    return (quality >= LEAST_SKIN_QUALITY || quality >= iso_disc_quality(walls->skin, walls->star)) &&
           iso_star_is_safe(walls->skin, walls->star, point);
}

static bool search_line(const iso_walls *walls, iso_vec3 way, iso_vec3 *point, double *least,
                        double *qualities)
{
    for (int i = 0; i < MOST_HALVINGS; i++, way = iso_scale(way, 0.5)) {
        const iso_vec3 moved = iso_snap(walls->frame, iso_add(*point, way));
        const double bar = *least + 0.005 * fabs(*least),
                     quality = least_quality(walls, moved, bar, qualities);
        if (quality > bar && skin_allows(walls, moved)) {
            *point = moved;
            *least = quality;
            return true;
        }
    }
    return false;
}

double iso_climb(const iso_walls *walls, double goal, iso_vec3 *point)
{
    double qualities[ISO_MOST_WALLS] = {0};
    double least = least_quality(walls, *point, -INFINITY, qualities);
    const double length = distance_to_walls(walls, *point) * (walls->star ? 0.12 : 0.25);
    for (int step = 0; step < MOST_STEPS && least < goal; step++) {
        const iso_vec3 way = iso_scale(common_rise(walls, *point, qualities, least, length), length);
        if (search_line(walls, way, point, &least, qualities))
            continue;
        /* A vertex that rests on the object can only slide if it rises as well. */
        const iso_vec3 axis = walls->star ? walls->star->axis : (iso_vec3){0, 0, 0};
        const double lift = 0.5 * length - iso_dot(way, axis);
        if (!walls->star || lift <= 0 ||
            !search_line(walls, iso_add_scaled(way, axis, lift), point, &least, qualities))
            break;
    }
    return least;
}

static int corner_of(const iso_cell *cell, int32_t node)
{
    return (cell->nodes[1] == node) + 2 * (cell->nodes[2] == node) + 3 * (cell->nodes[3] == node);
}

static void try_centre(const iso_walls *walls, double least, iso_vec3 *point)
{
    iso_vec3 sum = {0, 0, 0};
    for (int i = 0; i < walls->count; i++)
        sum =
            iso_add(sum, iso_add(walls->corners[i][0], iso_add(walls->corners[i][1], walls->corners[i][2])));
    const iso_vec3 centre = iso_snap(walls->frame, iso_scale(sum, 1.0 / (3 * walls->count)));
    double qualities[ISO_MOST_WALLS];
    if (least_quality(walls, centre, least, qualities) > least)
        *point = centre;
}

iso_status iso_smooth_node(iso_volume *volume, iso_patch *skin, int32_t node, double goal, bool *moved)
{
    *moved = false;
    iso_star star;
    const bool on_surface = node < volume->surface_node_count;
    ISO_TRY(iso_gather_cells(volume, node));
    if (volume->cavity_count > ISO_MOST_WALLS || (on_surface && !iso_star_of_move(skin, node, &star)))
        return ISO_OK;
    iso_walls walls;
    walls.count = volume->cavity_count;
    walls.frame = &skin->scene->object->frame;
    walls.skin = skin;
    walls.star = on_surface ? &star : NULL;
    double least = 1;
    for (int i = 0; i < walls.count; i++) {
        const iso_cell *cell = &volume->cells[volume->cavity[i]];
        iso_wall_corners(volume, 4 * volume->cavity[i] + corner_of(cell, node), walls.corners[i]);
        least = iso_min(least, cell->quality);
    }
    iso_vec3 point = volume->nodes[node].point;
    if (!on_surface)
        try_centre(&walls, least, &point);
    iso_climb(&walls, goal, &point);
    *moved = iso_length(iso_sub(point, volume->nodes[node].point)) > 0;
    if (!*moved)
        return ISO_OK;
    volume->nodes[node].point = point;
    for (int i = 0; i < walls.count; i++) {
        volume->cells[volume->cavity[i]].quality = (float)iso_cell_quality(walls.corners[i], point);
        volume->cells[volume->cavity[i]].tried = 0;
    }
    if (on_surface)
        iso_commit_star(skin, &star, point);
    return ISO_OK;
}
