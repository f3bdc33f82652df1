#include "field/boundary.h"

#include "base/context.h"
#include "base/memory.h"
#include "base/sets.h"

static int64_t star_size(const iso_simplices *mesh, int32_t point)
{
    return mesh->star_offsets[point + 1] - mesh->star_offsets[point];
}

static bool has_corner(const int32_t corners[4], int32_t point)
{
    return (corners[0] == point) | (corners[1] == point) | (corners[2] == point) | (corners[3] == point);
}

/* Looks for another simplex on the face, in the smallest star among the face's points. */
static bool face_is_open(const iso_simplices *mesh, int32_t simplex, int opposite)
{
    const int32_t *corners = mesh->corners + 4 * (int64_t)simplex;
    int32_t face[3], hub = -1;
    for (int i = 0; i < 3; i++) {
        face[i] = corners[(opposite + 1 + i % mesh->dimension) % (mesh->dimension + 1)];
        hub = hub < 0 || star_size(mesh, face[i]) < star_size(mesh, hub) ? face[i] : hub;
    }
    for (int64_t i = mesh->star_offsets[hub]; i < mesh->star_offsets[hub + 1] && mesh->stars[i] < mesh->count;
         i++) {
        const int32_t *other = mesh->corners + 4 * (int64_t)mesh->stars[i];
        if (has_corner(other, face[0]) & has_corner(other, face[1]) & has_corner(other, face[2]) &
            !has_corner(other, corners[opposite]))
            return false;
    }
    return true;
}

static void join_open_faces(const iso_simplices *mesh, const uint8_t *open_faces, int32_t *sets)
{
    for (int64_t simplex = 0; simplex < mesh->count; simplex++)
        for (int opposite = 0; open_faces[simplex] >> opposite; opposite++) {
            const int32_t *corners = mesh->corners + 4 * simplex;
            for (int i = 0; i <= mesh->dimension && open_faces[simplex] >> opposite & 1; i++) {
                if (i == opposite)
                    continue;
                if (sets[corners[i]] < 0)
                    sets[corners[i]] = corners[i];
                iso_sets_join(sets, corners[i], corners[opposite == 0]);
            }
        }
}

/* A set's parent is a lower point, which by then holds the number of its piece. */
static iso_status number_pieces(const iso_simplices *mesh, iso_context *context, iso_outside *outside)
{
    int64_t capacity = 0;
    int32_t *sets = outside->of_point;
    for (int32_t point = 0; point < mesh->point_count; point++)
        if (sets[point] == point) {
            ISO_TRY(iso_reserve(context, &outside->contacts, &capacity, (int64_t)outside->count + 1,
                                sizeof *outside->contacts));
            outside->contacts[outside->count] = point;
            sets[point] = outside->count++;
        } else if (sets[point] >= 0) {
            sets[point] = sets[sets[point]];
        }
    return ISO_OK;
}

static iso_status close_mesh(const iso_simplices *mesh, iso_context *context, iso_outside *outside)
{
    outside->open_faces = iso_alloc_zeroed(context, mesh->count, sizeof *outside->open_faces);
    outside->of_point = iso_alloc(context, mesh->point_count, sizeof *outside->of_point);
    if (!outside->open_faces || !outside->of_point)
        return ISO_OUT_OF_MEMORY;
#pragma omp parallel for schedule(dynamic, 4096) num_threads(iso_threads(context))
    for (int32_t simplex = 0; simplex < mesh->count; simplex++)
        for (int opposite = 0; opposite <= mesh->dimension; opposite++)
            outside->open_faces[simplex] |= (uint8_t)(face_is_open(mesh, simplex, opposite) << opposite);
    for (int32_t point = 0; point < mesh->point_count; point++)
        outside->of_point[point] = -1;
    join_open_faces(mesh, outside->open_faces, outside->of_point);
    return number_pieces(mesh, context, outside);
}

iso_status iso_outside_build(const iso_complex *complex, iso_boundary boundary, iso_context *context,
                             iso_outside *outside)
{
    *outside = (iso_outside){0};
    if (boundary == ISO_OPEN || complex->sample_count == 0)
        return ISO_OK;
    if (complex->field.kind == ISO_GRAPH)
        return iso_fail(
            context, ISO_INVALID_INPUT,
            "A plain graph has no boundary to close. Leave it open, or add a lowest vertex to it.");
    if (complex->field.kind == ISO_MESH)
        return close_mesh(complex->field.simplices, context, outside);
    outside->count = 1;
    outside->contacts = iso_alloc_zeroed(context, 1, sizeof *outside->contacts);
    return outside->contacts ? ISO_OK : ISO_OUT_OF_MEMORY;
}

void iso_outside_free(iso_outside *outside)
{
    free(outside->contacts);
    free(outside->of_point);
    free(outside->open_faces);
    *outside = (iso_outside){0};
}
