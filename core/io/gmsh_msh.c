/* The MSH formats 2.2 and 4.1, as text. Group g is the entity g + 1, as a surface and as a volume. */
#include "io/gmsh_model.h"

#include "base/context.h"
#include "base/sort.h"

#include <math.h>

enum { TRIANGLE_TYPE = 2, TETRAHEDRON_TYPE = 4 };

static int top_dimension(const iso_gmsh_model *model)
{
    return model->tetrahedra.count ? 3 : 2;
}

static const iso_gmsh_elements *elements_of(const iso_gmsh_model *model, int dimension)
{
    return dimension == 3 ? &model->tetrahedra : &model->triangles;
}

static void print_heading(const iso_gmsh_model *model, const char *version, iso_printer *printer)
{
    iso_print(printer, "$MeshFormat\n%s 0 8\n$EndMeshFormat\n$PhysicalNames\n%d\n", version,
              model->group_count * (top_dimension(model) - 1));
    for (int dimension = 2; dimension <= top_dimension(model); dimension++)
        for (int32_t group = 0; group < model->group_count; group++)
            iso_print(printer,
                      dimension == 3 ? "3 %d " ISO_GMSH_VOLUME_NAME "\n" : "2 %d " ISO_GMSH_SURFACE_NAME "\n",
                      iso_gmsh_tag(model, group), model->labels[group]);
    iso_print(printer, "$EndPhysicalNames\n");
}

static void print_position(const double *position, const char *end, iso_printer *printer)
{
    iso_print(printer, "%s %s %s%s", iso_real(position[0]).text, iso_real(position[1]).text,
              iso_real(position[2]).text, end);
}

/* Version 4.1 names the type and the group once per block, version 2.2 on every line. */
static void print_elements(const iso_gmsh_model *model, bool in_blocks, iso_printer *printer)
{
    const int32_t *node = model->node;
    int32_t number = 0;
    for (int dimension = 2; dimension <= top_dimension(model); dimension++) {
        const iso_gmsh_elements *elements = elements_of(model, dimension);
        const int type = dimension == 3 ? TETRAHEDRON_TYPE : TRIANGLE_TYPE;
        for (int32_t group = 0; group < model->group_count; group++) {
            const int32_t begin = elements->start[group], end = elements->start[group + 1];
            if (in_blocks)
                iso_print(printer, "%d %d %d %d\n", dimension, group + 1, type, end - begin);
            for (int64_t i = begin; i < end; i++) {
                const int32_t *corner = elements->points + i * elements->size;
                if (in_blocks)
                    iso_print(printer, "%d", ++number);
                else
                    iso_print(printer, "%d %d 2 %d %d", ++number, type, iso_gmsh_tag(model, group),
                              group + 1);
                iso_print(printer, dimension == 3 ? " %d %d %d %d\n" : " %d %d %d\n", node[corner[0]],
                          node[corner[1]], node[corner[2]], node[corner[dimension]]);
            }
        }
    }
    iso_print(printer, "$EndElements\n");
}

static void print_version_2(const iso_gmsh_model *model, iso_printer *printer)
{
    print_heading(model, "2.2", printer);
    iso_print(printer, "$Nodes\n%d\n", model->node_count);
    for (int64_t point = 0; point < model->point_count; point++)
        if (model->node[point]) {
            iso_print(printer, "%d ", model->node[point]);
            print_position(model->points + 3 * point, "\n", printer);
        }
    iso_print(printer, "$EndNodes\n$Elements\n%d\n", model->triangles.count + model->tetrahedra.count);
    print_elements(model, false, printer);
}

static void print_entity(const iso_gmsh_model *model, int dimension, int32_t group, iso_printer *printer)
{
    const iso_gmsh_elements *elements = elements_of(model, top_dimension(model));
    double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
    const int64_t size = elements->size;
    for (int64_t i = size * elements->start[group]; i < size * elements->start[group + 1]; i++)
        for (int axis = 0; axis < 3; axis++) {
            const double value = model->points[3 * (int64_t)elements->points[i] + axis];
            low[axis] = value < low[axis] ? value : low[axis];
            high[axis] = value > high[axis] ? value : high[axis];
        }
    iso_print(printer, "%d ", group + 1);
    print_position(low, " ", printer);
    print_position(high, " ", printer);
    iso_print(printer, dimension == 3 ? "1 %d 1 %d\n" : "1 %d 0\n", iso_gmsh_tag(model, group), group + 1);
}

/* A node belongs to the first surface that uses it, or else to the first volume. */
static iso_status print_node_blocks(const iso_gmsh_model *model, iso_arena *arena, iso_printer *printer)
{
    uint64_t *block = iso_arena_alloc(arena, model->point_count, sizeof *block);
    int32_t *order = iso_arena_alloc(arena, model->point_count, sizeof *order);
    if (arena->failed)
        return ISO_OUT_OF_MEMORY;
    const int32_t groups = model->group_count, block_count = groups * (top_dimension(model) - 1);
    for (int32_t point = 0; point < model->point_count; point++) {
        block[point] = (uint64_t)block_count;
        order[point] = point;
    }
    for (int32_t b = block_count - 1; b >= 0; b--) {
        const iso_gmsh_elements *elements = elements_of(model, 2 + b / groups);
        const int64_t size = elements->size;
        for (int64_t i = size * elements->start[b % groups]; i < size * elements->start[b % groups + 1]; i++)
            block[elements->points[i]] = (uint64_t)b;
    }
    ISO_TRY(iso_sort_by_key(block, order, model->point_count, arena->context));

    iso_print(printer, "$Nodes\n%d %d 1 %d\n", block_count, model->node_count, model->node_count);
    for (int32_t b = 0, end = 0; b < block_count; b++) {
        const int32_t begin = end;
        while (end < model->point_count && block[end] == (uint64_t)b)
            end++;
        iso_print(printer, "%d %d 0 %d\n", 2 + b / groups, b % groups + 1, end - begin);
        for (int32_t i = begin; i < end; i++)
            iso_print(printer, "%d\n", model->node[order[i]]);
        for (int32_t i = begin; i < end; i++)
            print_position(model->points + 3 * (int64_t)order[i], "\n", printer);
    }
    iso_print(printer, "$EndNodes\n");
    return ISO_OK;
}

static iso_status print_version_4(const iso_gmsh_model *model, iso_arena *arena, iso_printer *printer)
{
    const int32_t volumes = model->tetrahedra.count ? model->group_count : 0;
    print_heading(model, "4.1", printer);
    iso_print(printer, "$Entities\n0 0 %d %d\n", model->group_count, volumes);
    for (int dimension = 2; dimension <= top_dimension(model); dimension++)
        for (int32_t group = 0; group < model->group_count; group++)
            print_entity(model, dimension, group, printer);
    iso_print(printer, "$EndEntities\n");
    ISO_TRY(print_node_blocks(model, arena, printer));
    const int32_t count = model->triangles.count + model->tetrahedra.count;
    iso_print(printer, "$Elements\n%d %d 1 %d\n", model->group_count + volumes, count, count);
    print_elements(model, true, printer);
    return ISO_OK;
}

static iso_status write_model(const iso_gmsh_mesh *mesh, iso_gmsh_format format, const iso_sink *sink,
                              iso_arena *arena)
{
    iso_gmsh_model model;
    ISO_TRY(iso_gmsh_model_build(mesh, arena, &model));
    const int64_t lines = (int64_t)model.node_count + model.triangles.count + model.tetrahedra.count;
    iso_printer printer = {.sink = sink, .context = arena->context, .expected_prints = 2 * lines};
    if (format == ISO_GMSH_MSH_4_1)
        ISO_TRY(print_version_4(&model, arena, &printer));
    else if (format == ISO_GMSH_MSH_2_2)
        print_version_2(&model, &printer);
    else if (format == ISO_GMSH_GEO)
        ISO_TRY(iso_gmsh_print_geo(&model, arena, &printer));
    else
        return iso_fail(arena->context, ISO_INVALID_INPUT, "%d is no iso_gmsh_format.", (int)format);
    return iso_printer_flush(&printer);
}

iso_status iso_gmsh_write(const iso_gmsh_mesh *mesh, iso_gmsh_format format, const iso_sink *sink,
                          iso_context *context)
{
    iso_arena arena = {.context = context};
    const iso_status status = write_model(mesh, format, sink, &arena);
    iso_arena_free(&arena);
    return status;
}
