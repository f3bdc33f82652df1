#include "curvature/lines.h"

iso_status iso_build_curved_surface(const iso_mesh *mesh, const iso_curvature *curvature,
                                    iso_context *context, iso_curved_surface *on)
{
    *on = (iso_curved_surface){.curvature = curvature};
    if (curvature->count != mesh->point_count || !curvature->maximum || !curvature->minimum ||
        !curvature->maximum_direction || !curvature->minimum_direction)
        return iso_fail(context, ISO_INVALID_INPUT,
                        "The curvature lacks an array or belongs to another mesh. Compute it on this one.");
    const iso_stage whole = iso_current_stage(context);
    iso_enter_stage(context, whole, 0, 0.1);
    const iso_status status = iso_surface_build(mesh, context, &on->surface);
    iso_enter_stage(context, whole, 0.1, 1);
    return status;
}

bool iso_has_curvature(const iso_curved_surface *on, int32_t vertex)
{
    const int32_t point = iso_point_of(&on->surface, vertex);
    const iso_vec3 normal = iso_vertex_frame(on, vertex).normal;
    return iso_is_manifold(&on->surface, vertex) &&
           isfinite(on->curvature->maximum[point] + on->curvature->minimum[point]) &&
           iso_dot(normal, normal) > 0.5;
}

int32_t iso_vertex_left_of(const iso_surface *surface, int32_t from, int32_t to)
{
    /* Looks from the end with fewer spokes, as the other may be the hub of a large fan. */
    const int32_t *first = surface->first;
    if (first[from + 1] - first[from] <= first[to + 1] - first[to]) {
        const int32_t spoke = iso_spoke_to(surface, from, to);
        return spoke < 0 ? -1 : surface->next[spoke];
    }
    for (int32_t spoke = first[to]; spoke < first[to + 1]; spoke++)
        if (surface->next[spoke] == from)
            return surface->to[spoke];
    return -1;
}

void iso_lines_free(iso_lines *lines)
{
    free(lines->starts);
    free(lines->points);
    free(lines->normals);
    free(lines->curvatures);
    *lines = (iso_lines){0};
}

iso_status iso_extend_line(iso_line_builder *builder, iso_line_point point)
{
    ISO_TRY(iso_reserve(builder->context, &builder->open, &builder->open_capacity, builder->open_count + 1,
                        sizeof point));
    builder->open[builder->open_count++] = point;
    return ISO_OK;
}

void iso_reverse_line(iso_line_builder *builder)
{
    for (int64_t low = 0, high = builder->open_count - 1; low < high; low++, high--) {
        const iso_line_point point = builder->open[low];
        builder->open[low] = builder->open[high];
        builder->open[high] = point;
    }
}

iso_status iso_end_line(iso_line_builder *builder, bool keep)
{
    iso_lines *lines = &builder->lines;
    const int64_t count = keep && builder->open_count > 1 ? builder->open_count : 0,
                  total = lines->point_count + count;
    builder->open_count = 0;
    ISO_TRY(iso_reserve(builder->context, &lines->starts, &builder->capacities[0], lines->line_count + 2,
                        sizeof(int64_t)));
    ISO_TRY(iso_reserve(builder->context, &lines->points, &builder->capacities[1], total + 1,
                        3 * sizeof(double)));
    ISO_TRY(iso_reserve(builder->context, &lines->normals, &builder->capacities[2], total + 1,
                        3 * sizeof(float)));
    ISO_TRY(
        iso_reserve(builder->context, &lines->curvatures, &builder->capacities[3], total + 1, sizeof(float)));
    lines->starts[lines->line_count] = lines->point_count;
    for (int64_t i = 0; i < count; i++) {
        iso_store3(lines->points, lines->point_count, builder->open[i].position);
        iso_store3f(lines->normals, lines->point_count, builder->open[i].normal);
        lines->curvatures[lines->point_count++] = (float)builder->open[i].curvature;
    }
    lines->line_count += count > 0;
    return ISO_OK;
}

iso_status iso_finish_lines(iso_line_builder *builder, iso_status status, iso_lines *lines)
{
    /* Ending an empty line writes the last start. */
    if (status == ISO_OK)
        status = iso_end_line(builder, false);
    if (status != ISO_OK)
        iso_lines_free(&builder->lines);
    free(builder->open);
    *lines = builder->lines;
    return status;
}
