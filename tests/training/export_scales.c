/* Gives fit_scale_filters.py what the filters see and choose from. */
#include "curvature/interpolation.h"
#include "curvature/scale_choice.h"

#include <string.h>

typedef struct sample {
    float features[ISO_FEATURES];
    float tensors[ISO_BANDS + 1][3]; /* the jet's, then the levels' */
    float share;                     /* how far the filters apply at all */
} sample;

int export_scales(const iso_mesh *mesh, sample *samples);

static iso_status measure(iso_surface *surface, sample *samples)
{
    iso_arena *arena = &surface->arena;
    iso_jet_field field;
    iso_scale_measures measures;
    ISO_TRY(iso_undo_interpolation(surface));
    ISO_TRY(iso_allocate_jets(surface, &field));
    ISO_TRY(iso_fit_jets(&field, 0));
    ISO_TRY(iso_widen_jets(&field));
    float *noise = iso_arena_alloc(arena, surface->mesh.point_count, sizeof *noise);
    if (!noise)
        return ISO_OUT_OF_MEMORY;
    iso_find_noise(&field, noise);
    ISO_TRY(iso_measure_scales(&field, noise, arena, &measures));
    for (int32_t point = 0; point < surface->point_count; point++) {
        const int32_t vertex = iso_vertex_of(surface, point);
        samples[point].share = iso_scale_features(&measures, vertex, samples[point].features);
        memcpy(samples[point].tensors[0], field.jets[vertex].tensor, sizeof field.jets->tensor);
        memcpy(samples[point].tensors[1], measures.scales[vertex].tensors, sizeof measures.scales->tensors);
    }
    return ISO_OK;
}

int export_scales(const iso_mesh *mesh, sample *samples)
{
    iso_context context = iso_default_context();
    iso_surface surface;
    iso_status status = iso_surface_build(mesh, &context, &surface);
    if (status == ISO_OK)
        status = measure(&surface, samples);
    iso_surface_free(&surface);
    return (int)status;
}
