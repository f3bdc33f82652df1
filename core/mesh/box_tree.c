/* Triangles are sorted along a Morton curve and split where its code changes (Lauterbach et al. 2009). */
#include "mesh/box_tree.h"

#include "base/context.h"
#include "base/sort.h"

enum { CACHE_LINE = 64, AXIS_BITS = 11, THREADED_TRIANGLES = 1 << 15 };

typedef struct range {
    int32_t begin, end;
} range;

typedef struct builder {
    const uint64_t *keys;
    const int32_t *order;
    int fill;
    iso_box_tree *tree; /* without nodes, it is only counted */
} builder;

void *iso_arena_aligned(iso_arena *arena, int64_t count, size_t size)
{
    char *block = iso_arena_alloc(arena, count * (int64_t)size + CACHE_LINE, 1);
    return block ? block + (-(uintptr_t)block & (CACHE_LINE - 1)) : NULL;
}

static uint64_t spread_bits(uint64_t bits)
{
    bits = (bits | bits << 16) & UINT64_C(0x1f0000ff0000ff);
    bits = (bits | bits << 8) & UINT64_C(0x100f00f00f00f00f);
    bits = (bits | bits << 4) & UINT64_C(0x10c30c30c30c30c3);
    return (bits | bits << 2) & UINT64_C(0x1249249249249249);
}

static iso_vec3 centre_of(const iso_mesh *mesh, int32_t triangle)
{
    iso_vec3 corners[3];
    iso_mesh_corners(mesh, triangle, corners);
    return iso_scale(iso_add(corners[0], iso_add(corners[1], corners[2])), 1.0 / 3);
}

static void find_keys(const iso_mesh *mesh, uint64_t *keys, int32_t *order, int threads)
{
    float low = INFINITY, high = -INFINITY;
#pragma omp parallel for num_threads(threads) reduction(min : low) reduction(max : high)
    for (int32_t i = 0; i < mesh->triangle_count; i++) {
        const iso_vec3 centre = centre_of(mesh, i);
        low = iso_minf(low, (float)iso_min(centre.x, iso_min(centre.y, centre.z)));
        high = iso_maxf(high, (float)iso_max(centre.x, iso_max(centre.y, centre.z)));
    }
    const double scale = ((1 << AXIS_BITS) - 1) / (high - low + ISO_ROUNDING);
#pragma omp parallel for num_threads(threads)
    for (int32_t i = 0; i < mesh->triangle_count; i++) {
        const iso_vec3 centre = centre_of(mesh, i);
        keys[i] = spread_bits((uint64_t)(iso_max(centre.x - low, 0) * scale)) |
                  spread_bits((uint64_t)(iso_max(centre.y - low, 0) * scale)) << 1 |
                  spread_bits((uint64_t)(iso_max(centre.z - low, 0) * scale)) << 2;
        order[i] = i;
    }
}

static int32_t split_place(const builder *build, range whole)
{
    const uint64_t differing = build->keys[whole.begin] ^ build->keys[whole.end - 1];
    if (!differing || whole.end - whole.begin <= 2 * build->fill)
        return whole.begin + (whole.end - whole.begin) / 2;
    const uint64_t bit = UINT64_C(1) << (63 - __builtin_clzll(differing));
    int32_t low = whole.begin, high = whole.end - 1;
    while (high - low > 1) {
        const int32_t middle = low + (high - low) / 2;
        *(build->keys[middle] & bit ? &high : &low) = middle;
    }
    return high;
}

/* Stops at children that can fill a node of their own, so that few nodes are nearly empty. */
static int split_range(const builder *build, range whole, range parts[ISO_LANES])
{
    const int32_t full_node = build->fill * ISO_LANES * 5 / 8;
    const int32_t small_enough = whole.end - whole.begin > full_node * 3 / 2 ? full_node : build->fill;
    int count = whole.end > whole.begin;
    parts[0] = whole;
    for (; count > 0 && count < ISO_LANES; count++) {
        range *largest = parts;
        for (int i = 1; i < count; i++)
            if (parts[i].end - parts[i].begin > largest->end - largest->begin)
                largest = &parts[i];
        if (largest->end - largest->begin <= small_enough)
            break;
        parts[count] = (range){split_place(build, *largest), largest->end};
        largest->end = parts[count].begin;
    }
    return count;
}

static int32_t add_leaf(const builder *build, range part, int32_t parent)
{
    iso_box_tree *tree = build->tree;
    const int64_t leaf = tree->leaf_count++;
    if (tree->nodes) {
        tree->leaf_parents[leaf] = parent;
        for (int lane = 0; lane < ISO_LANES; lane++)
            tree->triangles[ISO_LANES * leaf + lane] =
                lane < part.end - part.begin ? build->order[part.begin + lane] : -1;
    }
    return ~(int32_t)leaf;
}

static int32_t add_node(const builder *build, range whole, int32_t parent)
{
    iso_box_tree *tree = build->tree;
    const int32_t node = tree->node_count++;
    const iso_box empty = iso_empty_box();
    range parts[ISO_LANES];
    const int count = split_range(build, whole, parts);
    for (int lane = 0; lane < ISO_LANES; lane++) {
        int32_t child = 0;
        if (lane < count)
            child = parts[lane].end - parts[lane].begin > build->fill
                        ? add_node(build, parts[lane], ISO_LANES * node + lane)
                        : add_leaf(build, parts[lane], ISO_LANES * node + lane);
        if (tree->nodes) {
            tree->nodes[node].child[lane] = child;
            iso_set_lane_box(&tree->nodes[node].boxes, lane, &empty);
        }
    }
    if (tree->nodes)
        tree->node_parents[node] = parent;
    return node;
}

static void fit_boxes(const iso_mesh *mesh, iso_box_tree *tree, int threads)
{
#pragma omp parallel for num_threads(threads)
    for (int64_t leaf = 0; leaf < tree->leaf_count; leaf++) {
        const int32_t *triangles = &tree->triangles[ISO_LANES * leaf], place = tree->leaf_parents[leaf];
        iso_box box = iso_empty_box();
        for (int lane = 0; lane < ISO_LANES && triangles[lane] >= 0; lane++)
            for (int i = 0; i < 3; i++)
                iso_box_add(&box, iso_load3(mesh->points, mesh->triangles[3 * (int64_t)triangles[lane] + i]));
        iso_set_lane_box(&tree->nodes[place / ISO_LANES].boxes, place % ISO_LANES, &box);
    }
    for (int32_t node = tree->node_count - 1; node > 0; node--) {
        const iso_lane_boxes *boxes = &tree->nodes[node].boxes;
        iso_box box = iso_empty_box();
        for (int axis = 0; axis < 3; axis++)
            for (int lane = 0; lane < ISO_LANES; lane++) {
                box.low[axis] = iso_minf(box.low[axis], boxes->low[axis][lane]);
                box.high[axis] = iso_maxf(box.high[axis], boxes->high[axis][lane]);
            }
        const int32_t place = tree->node_parents[node];
        iso_set_lane_box(&tree->nodes[place / ISO_LANES].boxes, place % ISO_LANES, &box);
    }
}

iso_status iso_box_tree_build(const iso_mesh *mesh, int fill, iso_arena *arena, iso_box_tree *tree)
{
    const int threads = mesh->triangle_count < THREADED_TRIANGLES ? 1 : iso_threads(arena->context);
    uint64_t *keys = iso_arena_alloc(arena, mesh->triangle_count, sizeof *keys + sizeof(int32_t));
    if (!keys)
        return ISO_OUT_OF_MEMORY;
    int32_t *order = (int32_t *)(keys + mesh->triangle_count);
    find_keys(mesh, keys, order, threads);
    ISO_TRY(iso_sort_by_key(keys, order, mesh->triangle_count, arena->context));

    const range all = {0, mesh->triangle_count};
    iso_box_tree counted = {0};
    add_node(&(builder){keys, order, fill, &counted}, all, -1);
    const int64_t ids = counted.node_count + (int64_t)counted.leaf_count * (1 + ISO_LANES);
    *tree = (iso_box_tree){0};
    tree->nodes = iso_arena_aligned(
        arena, counted.node_count * (int64_t)sizeof *tree->nodes + ids * (int64_t)sizeof(int32_t), 1);
    if (!tree->nodes)
        return ISO_OUT_OF_MEMORY;
    tree->node_parents = (int32_t *)(tree->nodes + counted.node_count);
    tree->leaf_parents = tree->node_parents + counted.node_count;
    tree->triangles = tree->leaf_parents + counted.leaf_count;
    add_node(&(builder){keys, order, fill, tree}, all, -1);
    iso_arena_release(arena, keys);
    fit_boxes(mesh, tree, threads);
    return ISO_OK;
}

void iso_box_tree_grow(iso_box_tree *tree, int32_t leaf, const iso_box *box)
{
    bool grew = true;
    for (int32_t place = tree->leaf_parents[leaf]; grew && place >= 0;
         place = tree->node_parents[place / ISO_LANES]) {
        iso_lane_boxes *boxes = &tree->nodes[place / ISO_LANES].boxes;
        grew = false;
        for (int axis = 0; axis < 3; axis++) {
            float *low = &boxes->low[axis][place % ISO_LANES], *high = &boxes->high[axis][place % ISO_LANES];
            grew |= (box->low[axis] < *low) | (box->high[axis] > *high);
            *low = iso_minf(*low, box->low[axis]);
            *high = iso_maxf(*high, box->high[axis]);
        }
    }
}
