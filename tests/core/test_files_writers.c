/* Saved trees and Gmsh files. */
#include "support/allocation.h"
#include "support/buffer.h"
#include "support/testing.h"

#include <isolith/gmsh_file.h>
#include <isolith/tree_file.h>

enum { NODES = 40 };

static char room[1 << 16];

typedef struct forest {
    iso_tree_table table;
    int64_t vertices[NODES];
    int32_t ends[2 * NODES];
    double values[NODES], volumes[NODES];
} forest;

/* Hubs with many arcs on either side, and lone nodes. No node has just one arc up and one down. */
static void grow_forest(forest *f, uint64_t seed)
{
    int degree[NODES][2] = {{0}};
    int64_t arcs = 0;
    for (int node = 0; node < NODES; node++) {
        f->vertices[node] = node % 13 == 5 ? -1 : (INT64_C(1) << 40) - node;
        f->values[node] = random_unit(&seed);
        const int other = random_below(&seed, node / 3 + 1), side = random_below(&seed, 2);
        if (other == node || (degree[other][side] == 0 && degree[other][!side] == 1))
            continue;
        degree[other][side]++;
        degree[node][!side]++;
        f->volumes[arcs] = random_unit(&seed);
        f->ends[2 * arcs + side] = other;
        f->ends[2 * arcs++ + !side] = node;
    }
    f->table =
        (iso_tree_table){NODES, (int32_t)arcs, f->vertices, f->ends, f->values, .arc_volumes = f->volumes};
}

static iso_status through_file(const iso_tree_table *table, iso_context *context, iso_tree_table **read)
{
    buffer file = {room, 0, sizeof room};
    const iso_status status = iso_cts_write(table, true, &(iso_sink){buffer_append, &file}, context);
    return status == ISO_OK ? iso_cts_read(file.bytes, file.size, context, read) : status;
}

static void random_forests_come_back_unchanged(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 200; seed++) {
        forest f;
        grow_forest(&f, seed);
        iso_context context = iso_default_context();
        iso_tree_table *read;
        assert_ok(through_file(&f.table, &context, &read), &context);
        assert_int_equal(read->node_count, NODES);
        assert_int_equal(read->arc_count, f.table.arc_count);
        assert_memory_equal(read->node_vertices, f.vertices, sizeof f.vertices);
        assert_memory_equal(read->node_values, f.values, sizeof f.values);
        assert_memory_equal(read->arc_nodes, f.ends, sizeof(int32_t) * 2 * (size_t)read->arc_count);
        assert_memory_equal(read->arc_volumes, f.volumes, sizeof(double) * (size_t)read->arc_count);

        double levels[NODES], expected[NODES] = {0};
        assert_ok(iso_tree_table_levels(read, &context, levels), &context);
        for (int round = 0; round < NODES; round++)
            for (int64_t arc = 0; arc < read->arc_count; arc++)
                expected[f.ends[2 * arc + 1]] =
                    fmax(expected[f.ends[2 * arc + 1]], expected[f.ends[2 * arc]] + 1);
        assert_memory_equal(levels, expected, sizeof levels);
        iso_cts_free(read);
    }
}

/* Only a cut at the very end of the thesis's part leaves a file that is whole, without the appendix. */
static void every_cut_is_noticed(void **state)
{
    (void)state;
    forest f;
    grow_forest(&f, 1);
    iso_context context = iso_default_context();
    buffer file = {room, 0, sizeof room - 1};
    assert_ok(iso_cts_write(&f.table, true, &(iso_sink){buffer_append, &file}, &context), &context);
    room[file.size] = '\0';
    const size_t plain = (size_t)(strstr(room, "Zeros:") - room) + strlen("Zeros:");
    for (size_t size = 0; size + 1 < file.size; size += size + 9 > plain && size < plain + 20 ? 1 : 7) {
        iso_tree_table *read;
        assert_int_equal(iso_cts_read(room, size, &context, &read),
                         size >= plain && size <= plain + 2 ? ISO_OK : ISO_INVALID_INPUT);
        iso_cts_free(read);
    }
}

static iso_status save_and_load(iso_context *context, void *table)
{
    iso_tree_table *read = NULL;
    double levels[NODES];
    iso_status status = through_file(table, context, &read);
    if (status == ISO_OK)
        status = iso_tree_table_levels(read, context, levels);
    iso_cts_free(read);
    return status;
}

static iso_status write_mesh(iso_context *context, iso_gmsh_format format, size_t capacity)
{
    static const double points[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1};
    const iso_gmsh_mesh mesh = {points, (int32_t[]){0, 1, 2, 3, 1, 3, 2, 4}, (int64_t[]){9, 2}, 5, 2, 4};
    buffer file = {room, 0, capacity};
    return iso_gmsh_write(&mesh, format, &(iso_sink){buffer_append, &file}, context);
}

static iso_status write_whole_mesh(iso_context *context, void *format)
{
    return write_mesh(context, *(iso_gmsh_format *)format, sizeof room);
}

static void failures_give_a_status_and_leak_nothing(void **state)
{
    (void)state;
    forest f;
    grow_forest(&f, 2);
    assert_survives_each_failed_allocation(save_and_load, &f.table);
    assert_stops_when_aborted(save_and_load, &f.table);
    for (iso_gmsh_format format = ISO_GMSH_MSH_4_1; format <= ISO_GMSH_GEO; format++) {
        assert_survives_each_failed_allocation(write_whole_mesh, &format);
        assert_stops_when_aborted(write_whole_mesh, &format);
        iso_context context = iso_default_context();
        assert_int_equal(write_mesh(&context, format, 100), ISO_FAILED);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_forests_come_back_unchanged),
        cmocka_unit_test(every_cut_is_noticed),
        cmocka_unit_test(failures_give_a_status_and_leak_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
