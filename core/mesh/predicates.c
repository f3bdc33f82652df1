#include "mesh/predicates.h"

__extension__ typedef __int128 wide_integer;

static wide_integer exact_product(double area, double length)
{
    return (wide_integer)(int64_t)(area / (ISO_QUANTUM * ISO_QUANTUM)) * (int64_t)(length / ISO_QUANTUM);
}

/* Differences have 25 bits and their cross product 51, so only the final dot product rounds. */
static inline int side_of_plane(iso_vec3 normal, iso_vec3 offset)
{
    const double x = normal.x * offset.x, y = normal.y * offset.y, z = normal.z * offset.z;
    const double sum = x + y + z, error = 0x1p-50 * (fabs(x) + fabs(y) + fabs(z));
    if (fabs(sum) >= error)
        return (sum > 0) - (sum < 0);
    const wide_integer exact = exact_product(normal.x, offset.x) + exact_product(normal.y, offset.y) +
                               exact_product(normal.z, offset.z);
    return (exact > 0) - (exact < 0);
}

static inline iso_vec3 normal_of(iso_vec3 a, iso_vec3 b, iso_vec3 c)
{
    return iso_cross(iso_sub(b, a), iso_sub(c, a));
}

int iso_orientation(iso_vec3 a, iso_vec3 b, iso_vec3 c, iso_vec3 d)
{
    return side_of_plane(normal_of(a, b, c), iso_sub(d, a));
}

/* For points in a plane with this normal: 1 if they run counter-clockwise about it. */
static int turn(iso_vec3 normal, iso_vec3 a, iso_vec3 b, iso_vec3 c)
{
    const double alignment = iso_dot(normal, normal_of(a, b, c)); /* parallel, so nothing cancels */
    return (alignment > 0) - (alignment < 0);
}

/* Two convex figures in a plane are apart exactly if an edge of one separates them. */
static bool segment_meets_in_plane(iso_vec3 p, iso_vec3 q, const iso_vec3 t[3])
{
    const iso_vec3 normal = normal_of(t[0], t[1], t[2]);
    int sides = 0;
    for (int i = 0; i < 3; i++) {
        if (turn(normal, t[i], t[(i + 1) % 3], p) < 0 && turn(normal, t[i], t[(i + 1) % 3], q) < 0)
            return false;
        sides += turn(normal, p, q, t[i]);
    }
    return sides != 3 && sides != -3;
}

/* How many edges of the triangle the line passes on the left, and on the right. */
static void count_sides(iso_vec3 p, iso_vec3 q, const iso_vec3 t[3], int *left, int *right)
{
    *left = *right = 0;
    for (int i = 0; i < 3; i++) {
        const int side = iso_orientation(p, q, t[i], t[(i + 1) % 3]);
        *left += side > 0;
        *right += side < 0;
    }
}

static bool segment_meets(iso_vec3 p, int p_side, iso_vec3 q, int q_side, const iso_vec3 t[3])
{
    if (p_side == q_side)
        return p_side == 0 && segment_meets_in_plane(p, q, t);
    int left, right;
    count_sides(p, q, t, &left, &right);
    return left == 0 || right == 0;
}

static void find_sides(const iso_vec3 plane[3], const iso_vec3 points[3], int sides[3])
{
    const iso_vec3 normal = normal_of(plane[0], plane[1], plane[2]);
    for (int i = 0; i < 3; i++)
        sides[i] = side_of_plane(normal, iso_sub(points[i], plane[0]));
}

static bool unrelated_intersect(const iso_vec3 a[3], const iso_vec3 b[3])
{
    int a_sides[3], b_sides[3];
    find_sides(a, b, b_sides);
    if (b_sides[0] != 0 && b_sides[0] == b_sides[1] && b_sides[0] == b_sides[2])
        return false;
    find_sides(b, a, a_sides);
    for (int i = 0; i < 3; i++)
        if (segment_meets(a[i], a_sides[i], a[(i + 1) % 3], a_sides[(i + 1) % 3], b) ||
            segment_meets(b[i], b_sides[i], b[(i + 1) % 3], b_sides[(i + 1) % 3], a))
            return true;
    return false;
}

static bool far_edge_meets(const iso_vec3 a[3], int corner, const iso_vec3 b[3])
{
    const iso_vec3 p = a[(corner + 1) % 3], q = a[(corner + 2) % 3], normal = normal_of(b[0], b[1], b[2]);
    return segment_meets(p, side_of_plane(normal, iso_sub(p, b[0])), q,
                         side_of_plane(normal, iso_sub(q, b[0])), b);
}

static bool folded_flat(const iso_vec3 a[3], int a_tip, iso_vec3 b_tip)
{
    const iso_vec3 p = a[(a_tip + 1) % 3], q = a[(a_tip + 2) % 3], normal = normal_of(p, q, a[a_tip]);
    return side_of_plane(normal, iso_sub(b_tip, p)) == 0 && turn(normal, p, q, b_tip) >= 0;
}

bool iso_triangles_intersect(const int32_t first_ids[3], const iso_vec3 first[3], const int32_t second_ids[3],
                             const iso_vec3 second[3])
{
    int shared = 0, first_sum = 0, second_sum = 0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            if (first_ids[i] == second_ids[j]) {
                shared++;
                first_sum += i;
                second_sum += j;
            }
    switch (shared) {
    case 0:
        return unrelated_intersect(first, second);
    case 1:
        return far_edge_meets(first, first_sum, second) || far_edge_meets(second, second_sum, first);
    case 2:
        return folded_flat(first, 3 - first_sum, second[3 - second_sum]);
    default:
        return true;
    }
}

int iso_segment_crossing(iso_vec3 from, iso_vec3 to, const iso_vec3 triangle[3], bool *grazes)
{
    const int start = iso_orientation(triangle[0], triangle[1], triangle[2], from);
    const int end = iso_orientation(triangle[0], triangle[1], triangle[2], to);
    if (start == end && start != 0)
        return 0;
    int left, right;
    count_sides(from, to, triangle, &left, &right);
    if (left > 0 && right > 0)
        return 0;
    if (start != 0 && end != 0 && left + right == 3)
        return end;
    *grazes = true;
    return 0;
}
