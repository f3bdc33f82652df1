/* The gradient of a value along the surface. */
#include "curvature/gradient.h"

#include "base/context.h"
#include "curvature/shape.h"

iso_vec3 iso_vertex_gradient(const iso_surface *surface, const float *values, int32_t vertex)
{
    const iso_vec3 centre = iso_position(surface, vertex);
    const double own = values[iso_point_of(surface, vertex)];
    iso_vec3 sum = {0, 0, 0}, normal = {0, 0, 0};
    double area = 0;
    for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1]; spoke++) {
        const int32_t left = surface->to[spoke], right = surface->next[spoke];
        if (right < 0)
            continue;
        const double rise_a = values[iso_point_of(surface, left)] - own,
                     rise_b = values[iso_point_of(surface, right)] - own;
        if (!isfinite(rise_a + rise_b))
            continue;
        const iso_vec3 a = iso_sub(iso_position(surface, left), centre),
                       b = iso_sub(iso_position(surface, right), centre);
        const iso_vec3 cross = iso_cross(a, b);
        sum = iso_add(sum, iso_cross(iso_add_scaled(iso_scale(b, rise_a), a, -rise_b), iso_unit(cross)));
        normal = iso_add(normal, cross);
        area += iso_length(cross);
    }
    return iso_scale(iso_tangential(sum, iso_unit(normal)), area > 0 ? 1 / area : NAN);
}

iso_status iso_mesh_gradient(const iso_mesh *mesh, const float *values, iso_context *context, float *gradient)
{
    iso_surface surface;
    const iso_status status = iso_surface_build(mesh, context, &surface);
    if (status == ISO_OK) {
#pragma omp parallel for num_threads(iso_threads(context))
        for (int32_t point = 0; point < surface.point_count; point++)
            if (iso_point_of(&surface, iso_vertex_of(&surface, point)) == point)
                iso_store3f(gradient, point,
                            iso_vertex_gradient(&surface, values, iso_vertex_of(&surface, point)));
        for (int32_t point = 0; surface.vertex_of && point < surface.point_count; point++)
            iso_store3f(gradient, point, iso_load3f(gradient, surface.point_of[surface.vertex_of[point]]));
    }
    iso_surface_free(&surface);
    return status;
}

/* Central where both neighbours have a value, else one-sided. */
static double difference(const float *value, int64_t stride, int64_t index, int64_t size)
{
    const bool before = index > 0 && !isnan(value[-stride]),
               after = index + 1 < size && !isnan(value[stride]);
    return before || after
               ? ((double)value[after ? stride : 0] - value[before ? -stride : 0]) / (before + after)
               : 0;
}

iso_status iso_volume_gradient(const iso_grid *grid, const iso_curvature *curvature, const float *values,
                               iso_context *context, float *gradient)
{
    ISO_TRY(iso_grid_check(grid, context));
    if (curvature->count != iso_grid_count(grid))
        return iso_fail(context, ISO_INVALID_INPUT,
                        "The curvature belongs to another grid. Compute it on this one.");
    double inverse[3][3];
    iso_grid_inverse(grid, inverse);
    const int64_t strides[3] = {1, grid->size[0], grid->size[0] * grid->size[1]};
#pragma omp parallel for num_threads(iso_threads(context))
    for (int64_t id = 0; id < curvature->count; id++) {
        iso_vec3 sum = {0, 0, 0};
        for (int axis = 0; axis < 3; axis++)
            sum = iso_add_scaled(sum, iso_load3(inverse[axis], 0),
                                 difference(values + id, strides[axis], id / strides[axis] % grid->size[axis],
                                            grid->size[axis]));
        iso_store3f(gradient, id, iso_tangential(sum, iso_frame_at(curvature, id).normal));
    }
    return iso_progress(context, 1);
}
