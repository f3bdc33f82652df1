/* A Gmsh script in which each triangle is a plane surface, and each closed shell bounds a volume. */
#include "io/gmsh_model.h"

#include "base/context.h"
#include "io/shells.h"

typedef struct script {
    const iso_gmsh_model *model;
    iso_printer *printer;
    const int32_t *first_twin; /* labels that touch share a surface, so that their meshes agree */
    int32_t loops, volumes, open_shells;
} script;

static iso_mesh surface_of(const iso_gmsh_model *model, int32_t begin, int32_t end)
{
    return (iso_mesh){model->points, model->triangles.points + 3 * (int64_t)begin, model->point_count,
                      end - begin};
}

static iso_status print_points(const iso_gmsh_model *model, iso_arena *arena, iso_printer *printer)
{
    bool *printed = iso_arena_zeroed(arena, model->point_count, sizeof *printed);
    if (!printed)
        return ISO_OUT_OF_MEMORY;
    for (int64_t i = 0; i < 3 * (int64_t)model->triangles.count; i++) {
        const int64_t point = model->triangles.points[i];
        const double *position = model->points + 3 * point;
        if (!printed[point])
            iso_print(printer, "Point(%d) = {%s, %s, %s};\n", model->node[point], iso_real(position[0]).text,
                      iso_real(position[1]).text, iso_real(position[2]).text);
        printed[point] = true;
    }
    return ISO_OK;
}

static iso_status print_lines_and_surfaces(const script *geo, iso_arena *arena)
{
    const iso_gmsh_model *model = geo->model;
    const iso_mesh surface = surface_of(model, 0, model->triangles.count);
    uint64_t *edges;
    int32_t *sides;
    ISO_TRY(iso_sides_by_edge(&surface, arena, &edges, &sides));
    int32_t *lines = iso_arena_zeroed(arena, surface.triangle_count, 3 * sizeof *lines);
    if (!lines)
        return ISO_OUT_OF_MEMORY;
    for (int32_t i = 0, line = 0; i < 3 * surface.triangle_count; i++) {
        const int32_t from = (int32_t)(edges[i] >> 32), to = (int32_t)(edges[i] & UINT32_MAX);
        if (from == to)
            return iso_fail(arena->context, ISO_INVALID_INPUT,
                            "A triangle uses point %d twice. Apply Clean to the surface first.", from);
        if (i == 0 || edges[i] != edges[i - 1])
            iso_print(geo->printer, "Line(%d) = {%d, %d};\n", ++line, model->node[from], model->node[to]);
        lines[sides[i]] = surface.triangles[sides[i]] == from ? line : -line;
    }
    for (int32_t triangle = 0; triangle < surface.triangle_count; triangle++) {
        const int32_t *line = lines + 3 * (int64_t)triangle, number = triangle + 1;
        if (geo->first_twin[triangle] == triangle)
            iso_print(geo->printer, "Curve Loop(%d) = {%d, %d, %d}; Plane Surface(%d) = {%d};\n", number,
                      line[0], line[1], line[2], number, number);
    }
    return ISO_OK;
}

/* Ends a statement with the surfaces of the triangles `offset + ids[i]`. */
static void print_surface_list(const script *geo, int32_t offset, const int32_t *ids, int32_t count)
{
    for (int32_t i = 0; i < count; i++)
        iso_print(geo->printer, "%s%d", i == 0 ? "" : (i % 12 ? ", " : ",\n  "),
                  geo->first_twin[offset + ids[i]] + 1);
    iso_print(geo->printer, "};\n");
}

static void print_volumes(script *geo, int32_t offset, const iso_shells *shells)
{
    for (int32_t i = 0; i < shells->count; i++) {
        const iso_shell *shell = &shells->shell[i];
        geo->open_shells += !shell->closed;
        if (shell->closed) {
            iso_print(geo->printer, "Surface Loop(%d) = {", geo->loops + i + 1);
            print_surface_list(geo, offset, shells->triangles + shell->begin, shell->end - shell->begin);
        }
    }
    for (int32_t i = 0; i < shells->count; i++) {
        const iso_shell *shell = &shells->shell[i];
        if (!shell->closed || shell->depth % 2)
            continue;
        iso_print(geo->printer, "Volume(%d) = {%d", ++geo->volumes, geo->loops + i + 1);
        for (int32_t cavity = shell->first_cavity; cavity >= 0; cavity = shells->shell[cavity].next_cavity)
            iso_print(geo->printer, ", %d", geo->loops + cavity + 1);
        iso_print(geo->printer, "};\n");
    }
    geo->loops += shells->count;
}

static iso_status print_group(script *geo, int32_t group, iso_arena *arena)
{
    const iso_gmsh_model *model = geo->model;
    const int32_t offset = model->triangles.start[group], first_volume = geo->volumes + 1;
    const iso_mesh surface = surface_of(model, offset, model->triangles.start[group + 1]);
    iso_shells shells;
    ISO_TRY(iso_shells_find(&surface, arena, &shells));
    print_volumes(geo, offset, &shells);
    iso_print(geo->printer, "Physical Surface(" ISO_GMSH_SURFACE_NAME ", %d) = {", model->labels[group],
              iso_gmsh_tag(model, group));
    print_surface_list(geo, offset, shells.triangles, surface.triangle_count);
    if (geo->volumes >= first_volume)
        iso_print(geo->printer, "Physical Volume(" ISO_GMSH_VOLUME_NAME ", %d) = {%d:%d};\n",
                  model->labels[group], iso_gmsh_tag(model, group), first_volume, geo->volumes);
    return ISO_OK;
}

iso_status iso_gmsh_print_geo(const iso_gmsh_model *model, iso_arena *arena, iso_printer *printer)
{
    script geo = {.model = model, .printer = printer};
    geo.first_twin = iso_gmsh_first_twins(model->triangles.points, model->triangles.count, arena);
    if (!geo.first_twin)
        return ISO_OUT_OF_MEMORY;
    printer->expected_prints = 5 * (int64_t)model->triangles.count;
    iso_print(printer, "// Written by Isolith. Fill it with tetrahedra: gmsh -3 FILE.geo\n"
                       "Geometry.AutoCoherence = 0;\n");
    ISO_TRY(print_points(model, arena, printer));
    ISO_TRY(print_lines_and_surfaces(&geo, arena));
    iso_print(printer, "// Remove the next two lines to let Gmsh subdivide the triangles.\n"
                       "Transfinite Curve{:} = 2;\nTransfinite Surface{:};\n");
    for (int32_t group = 0; group < model->group_count; group++) {
        iso_arena scratch = {.context = arena->context};
        const iso_status status = print_group(&geo, group, &scratch);
        iso_arena_free(&scratch);
        ISO_TRY(status);
    }
    if (geo.open_shells)
        iso_warn(arena->context,
                 "%d parts of the surface are open, and get no volume. Close them with ShrinkWrapTetra, or "
                 "merge their points with Clean.",
                 geo.open_shells);
    return ISO_OK;
}
