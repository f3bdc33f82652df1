/* The pieces, back in the world and in one set of arrays. */
#include "base/context.h"
#include "mesh/distance.h"
#include "wrap/job.h"

static double distance_to(const iso_object *object, iso_vec3 point)
{
    const iso_mesh mesh = iso_view_of(&object->mesh);
    iso_vec3 corners[3];
    iso_mesh_corners(&mesh, iso_nearest_triangle(&object->tree, point, 8 * ISO_REACH).triangle, corners);
    return iso_length(iso_sub(iso_closest_on_triangle(point, corners), point)) / object->frame.scale;
}

static void add_surface(const iso_piece *piece, int threads, iso_wrap *wrap)
{
    const iso_open_mesh *mesh = &piece->skin.mesh;
    const int32_t first = wrap->surface_point_count;
#pragma omp parallel for num_threads(threads) if (mesh->point_count > 1000)
    for (int32_t i = 0; i < mesh->point_count; i++) {
        iso_store3(wrap->surface_points, first + i,
                   iso_to_world(&piece->object.frame, iso_load3(mesh->points, i)));
        wrap->distances[first + i] = distance_to(&piece->object, iso_load3(mesh->points, i));
    }
    wrap->surface_point_count += mesh->point_count;
    for (int64_t i = 0; i < mesh->triangle_count; i++) {
        for (int k = 0; k < 3; k++)
            wrap->triangles[3 * (int64_t)wrap->triangle_count + k] = first + mesh->triangles[3 * i + k];
        wrap->triangle_labels[wrap->triangle_count++] = piece->label;
    }
}

static double smallest_dihedral(const iso_vec3 corners[4])
{
    iso_vec3 normals[4];
    double cosine = -1;
    for (int face = 0; face < 4; face++) {
        const int *ids = iso_face_corners_of[face];
        normals[face] = iso_unit(
            iso_cross(iso_sub(corners[ids[1]], corners[ids[0]]), iso_sub(corners[ids[2]], corners[ids[0]])));
        for (int other = 0; other < face; other++)
            cosine = iso_max(cosine, -iso_dot(normals[face], normals[other]));
    }
    return acos(iso_min(cosine, 1)) * (45 / atan(1));
}

static void add_volume(const iso_piece *piece, iso_wrap *wrap)
{
    const iso_volume *volume = &piece->volume;
    for (int32_t i = 0; i < volume->cell_count; i++) {
        iso_vec3 corners[4];
        for (int k = 0; k < 4; k++) {
            corners[k] = volume->nodes[volume->cells[i].nodes[k]].point;
            wrap->tetrahedra[4 * (int64_t)wrap->tetrahedron_count + k] =
                wrap->point_count + volume->cells[i].nodes[k];
        }
        wrap->smallest_dihedrals[wrap->tetrahedron_count] = smallest_dihedral(corners);
        wrap->tetrahedron_labels[wrap->tetrahedron_count++] = piece->label;
    }
    for (int32_t i = 0; i < volume->node_count; i++)
        iso_store3(wrap->points, wrap->point_count++,
                   iso_to_world(&piece->object.frame, volume->nodes[i].point));
}

iso_status iso_collect_wrap(const iso_job *job, iso_wrap *wrap)
{
    int64_t surface_points = 0, triangles = 0, points = 0, tetrahedra = 0;
    for (const iso_piece *piece = job->pieces; piece < job->pieces + job->count; piece++) {
        surface_points += piece->skin.mesh.point_count;
        triangles += piece->skin.mesh.triangle_count;
        points += piece->volume.node_count;
        tetrahedra += piece->volume.cell_count;
    }
    iso_context *context = job->context;
    *wrap = (iso_wrap){.surface_points = iso_alloc(context, surface_points, 3 * sizeof(double)),
                       .distances = iso_alloc(context, surface_points, sizeof(double)),
                       .triangles = iso_alloc(context, triangles, 3 * sizeof(int32_t)),
                       .triangle_labels = iso_alloc(context, triangles, sizeof(int64_t)),
                       .points = iso_alloc(context, points, 3 * sizeof(double)),
                       .tetrahedra = iso_alloc(context, tetrahedra, 4 * sizeof(int32_t)),
                       .tetrahedron_labels = iso_alloc(context, tetrahedra, sizeof(int64_t)),
                       .smallest_dihedrals = iso_alloc(context, tetrahedra, sizeof(double))};
    if (!wrap->surface_points || !wrap->distances || !wrap->triangles || !wrap->triangle_labels ||
        !wrap->points || !wrap->tetrahedra || !wrap->tetrahedron_labels || !wrap->smallest_dihedrals)
        return ISO_OUT_OF_MEMORY;
    for (const iso_piece *piece = job->pieces; piece < job->pieces + job->count; piece++) {
        add_surface(piece, iso_threads(context), wrap);
        add_volume(piece, wrap);
    }
    return ISO_OK;
}

void iso_wrap_free(iso_wrap *wrap)
{
    if (!wrap)
        return;
    free(wrap->surface_points);
    free(wrap->distances);
    free(wrap->triangles);
    free(wrap->triangle_labels);
    free(wrap->points);
    free(wrap->tetrahedra);
    free(wrap->tetrahedron_labels);
    free(wrap->smallest_dihedrals);
    free(wrap);
}
