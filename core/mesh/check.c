#include <isolith/mesh.h>

#include "base/context.h"
#include "base/vec3.h"

#include <inttypes.h>

/* The quick answer for most meshes. Points that no triangle uses may still be anything. */
static bool is_sound_throughout(const iso_mesh *mesh, iso_context *context)
{
    int faults = 0;
#pragma omp parallel num_threads(iso_threads(context)) reduction(| : faults)
    {
#pragma omp for nowait
        for (int64_t corner = 0; corner < 3 * (int64_t)mesh->triangle_count; corner++)
            faults |= (uint32_t)mesh->triangles[corner] >= (uint32_t)mesh->point_count;
#pragma omp for
        for (int64_t i = 0; i < 3 * (int64_t)mesh->point_count; i++)
            faults |= !isfinite(mesh->points[i]);
    }
    return !faults;
}

iso_status iso_mesh_check(const iso_mesh *mesh, iso_context *context)
{
    if (mesh->point_count < 0 || mesh->triangle_count < 0 || (mesh->point_count && !mesh->points) ||
        (mesh->triangle_count && !mesh->triangles))
        return iso_fail(context, ISO_INVALID_INPUT, "The mesh has a negative count or lacks an array.");
    if (is_sound_throughout(mesh, context))
        return ISO_OK;
    for (int64_t corner = 0; corner < 3 * (int64_t)mesh->triangle_count; corner++) {
        const int32_t point = mesh->triangles[corner];
        if (point < 0 || point >= mesh->point_count)
            return iso_fail(context, ISO_INVALID_INPUT,
                            "Triangle %" PRId64
                            " names point %d, but the mesh has %d points. Repair the mesh.",
                            corner / 3, point, mesh->point_count);
        if (!iso_is_finite(iso_load3(mesh->points, point)))
            return iso_fail(context, ISO_INVALID_INPUT,
                            "Point %d has a coordinate that is not finite. Remove it and its cells.", point);
    }
    return ISO_OK;
}
