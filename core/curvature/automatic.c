#include "curvature/automatic.h"

#include "curvature/interpolation.h"
#include "curvature/neighborhood.h"
#include "curvature/one_ring.h"
#include "curvature/scale_choice.h"

static bool has_no_interior_neighbor(const iso_surface *surface, int32_t vertex)
{
    bool none = surface->kind[vertex] == ISO_VERTEX_BOUNDARY && iso_is_passable(surface, vertex);
    for (int32_t spoke = surface->first[vertex]; none && spoke < surface->first[vertex + 1]; spoke++)
        none = surface->kind[surface->to[spoke]] != ISO_VERTEX_INTERIOR;
    return none;
}

/* Two rows of points, as on a tube one quadrilateral long, do not settle a polynomial. */
static bool is_on_strip(const iso_surface *surface, int32_t vertex)
{
    bool on_strip = has_no_interior_neighbor(surface, vertex);
    for (int32_t spoke = surface->first[vertex]; on_strip && spoke < surface->first[vertex + 1]; spoke++)
        on_strip = has_no_interior_neighbor(surface, surface->to[spoke]);
    return on_strip;
}

/* Creases and strips have no scale but that of their edges. */
static void settle_by_one_ring(const iso_surface *surface, const bool *on_crease, iso_jet *jets)
{
    for (int32_t vertex = 0; vertex < surface->mesh.point_count; vertex++) {
        if (!(on_crease && on_crease[vertex]) && !is_on_strip(surface, vertex))
            continue;
        const iso_shape shape = iso_normal_fit_shape(surface, vertex);
        if (!isfinite(shape.tensor.uu + shape.tensor.uv + shape.tensor.vv))
            continue;
        iso_set_jet_shape(&jets[vertex], &shape);
        double sum = 0;
        for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1]; spoke++)
            sum +=
                iso_length(iso_sub(iso_position(surface, surface->to[spoke]), iso_position(surface, vertex)));
        jets[vertex].radius = (float)(sum / (surface->first[vertex + 1] - surface->first[vertex]));
    }
}

static iso_status fit_faces(iso_surface *faces, double radius, iso_jet_field *field)
{
    iso_context *context = faces->arena.context;
    const iso_stage whole = iso_current_stage(context);
    iso_enter_stage(context, whole, 0, 0.2);
    ISO_TRY(iso_undo_interpolation(faces));
    ISO_TRY(iso_allocate_jets(faces, field));
    iso_enter_stage(context, whole, 0.2, radius > 0 ? 1 : 0.4);
    ISO_TRY(iso_fit_jets(field, radius));
    if (radius > 0)
        return ISO_OK;
    iso_enter_stage(context, whole, 0.4, 0.6);
    ISO_TRY(iso_widen_jets(field));
    iso_arena_release(&faces->arena, field->normals);
    iso_arena_release(&faces->arena, field->areas);
    iso_enter_stage(context, whole, 0.6, 1);
    return iso_smooth_rough_jets(field);
}

iso_status iso_automatic_jets(iso_surface *surface, double radius, iso_creases *creases, const iso_jet **jets)
{
    if (radius == 0)
        ISO_TRY(iso_cut_creases(surface, creases));
    iso_jet_field field;
    ISO_TRY(fit_faces(creases->on_crease ? &creases->faces : surface, radius, &field));
    if (radius == 0)
        settle_by_one_ring(surface, creases->on_crease, field.jets);
    *jets = field.jets;
    return ISO_OK;
}
