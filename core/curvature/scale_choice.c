#include "curvature/scale_choice.h"

#include "curvature/scale_space.h"

/* A band is the difference between a level and the next. The channels hold the energy of each band and of the
 * curvature itself, then the noise of the jets, all without a unit. */
enum { BANDS = ISO_LEVELS - 1, CURVATURE = BANDS, FEATURES = BANDS + 1, NOISE = FEATURES };

enum { CURVATURE_LEVEL = 2, AVERAGING_STEPS = 24 };

/* Smoothing fades in between this noise of the jets, as a share of their sag, and twice as much. */
static const double ROUGH = 0.008;

/* Noise falls off steeply from band to band, and shape does not, so the energies around a vertex tell which
 * filter suits it. Each filter scores their logarithms, and the filters are mixed by the exponentials of the
 * scores. Gains above 1 undo some of the blur. */
typedef struct filter {
    float weights[FEATURES], bias, gains[BANDS];
} filter;

static const filter FILTERS[] = {
#include "curvature/scale_filters.inc"
};

/* How far the jets' noise, as a share of their sag, calls for smoothing. */
static float noise_at(const iso_jet_field *field, int32_t vertex)
{
    if (field->jets[vertex].radius == 0)
        return 0;
    const iso_jet_summary ring = iso_summarize_ring(field, vertex);
    const double noise = ring.noise / (ring.radius * ring.radius);
    return (float)(noise * iso_ramp(noise / ring.curvature, ROUGH, 2 * ROUGH));
}

static void measure_energies(const iso_scales *scales, float noise, double *channels)
{
    const double variance = scales->depth > 0 ? scales->step_variance : 0;
    for (int band = 0; band < BANDS; band++) {
        float difference[3];
        for (int i = 0; i < 3; i++)
            difference[i] = scales->tensors[band][i] - scales->tensors[band + 1][i];
        channels[band] = iso_squared_size(difference) * variance;
    }
    channels[CURVATURE] = iso_squared_size(scales->tensors[CURVATURE_LEVEL]) * variance;
    channels[NOISE] = (double)noise * noise * variance;
}

static void mix_filters(const double *energies, float gains[BANDS])
{
    enum { COUNT = sizeof FILTERS / sizeof *FILTERS };
    float features[FEATURES], scores[COUNT], best = -INFINITY, total = 0;
    for (int i = 0; i < FEATURES; i++)
        features[i] = logf((float)(energies[i] < 1e9 ? energies[i] : 1e9) + 1e-9F);
    for (int f = 0; f < COUNT; f++) {
        scores[f] = FILTERS[f].bias;
        for (int i = 0; i < FEATURES; i++)
            scores[f] += FILTERS[f].weights[i] * features[i];
        best = scores[f] > best ? scores[f] : best;
    }
    for (int f = 0; f < COUNT; f++)
        total += scores[f] = expf(scores[f] - best);
    for (int band = 0; band < BANDS; band++) {
        gains[band] = 0;
        for (int f = 0; f < COUNT; f++)
            gains[band] += scores[f] * FILTERS[f].gains[band];
        gains[band] /= total;
    }
}

/* Of the ball whose tapered weights have the variance of the bands that were taken out. */
static double radius_of(const iso_scales *scales, const float gains[BANDS], const double times[ISO_LEVELS])
{
    double time = times[0];
    for (int band = 0; band < BANDS; band++)
        time += iso_ramp(gains[band], 1, 0) * iso_ramp(scales->depth, band + 1, band + 2) *
                (times[band + 1] - times[band]);
    return sqrt(8 * scales->step_variance * time);
}

static void smooth_jet(iso_jet *jet, const iso_scales *scales, const double *energies,
                       const double times[ISO_LEVELS])
{
    const float share = (float)(iso_ramp(sqrt(energies[NOISE] / energies[CURVATURE]), ROUGH, 2 * ROUGH) *
                                iso_ramp(scales->depth, 0, 1));
    if (share == 0)
        return;
    float gains[BANDS];
    mix_filters(energies, gains);
    double entries[3];
    for (int i = 0; i < 3; i++) {
        float smooth = scales->tensors[BANDS][i];
        for (int band = 0; band < BANDS; band++)
            smooth += gains[band] * (scales->tensors[band][i] - scales->tensors[band + 1][i]);
        entries[i] = jet->tensor[i] + share * (smooth - jet->tensor[i]);
    }
    const iso_vec3 normal = iso_unit(iso_add_scaled(iso_scale(iso_load3f(jet->normal, 0), 1 - share),
                                                    iso_load3f(scales->normal, 0), share));
    iso_set_jet_shape(jet, &(iso_shape){iso_frame_turned(iso_jet_frame(jet), normal),
                                        {entries[0], entries[1], entries[2]}});
    jet->radius += share * ((float)radius_of(scales, gains, times) - jet->radius);
}

static iso_status smooth(const iso_jet_field *field, const float *noise, iso_arena *arena)
{
    iso_diffusion storage, *diffusion = &storage;
    iso_scales *scales = iso_arena_alloc(arena, field->surface->mesh.point_count, sizeof *scales);
    ISO_TRY(iso_diffusion_allocate(diffusion, field->surface, arena));
    ISO_TRY(iso_build_scale_space(diffusion, field->jets, scales));
    ISO_EACH_VERTEX (diffusion)
        measure_energies(&scales[vertex], noise[vertex], diffusion->values[vertex]);
    iso_diffuse(diffusion, AVERAGING_STEPS);
    double times[ISO_LEVELS];
    for (int level = 0; level < ISO_LEVELS; level++)
        times[level] = iso_level_time(level);
    ISO_EACH_VERTEX (diffusion)
        smooth_jet(&field->jets[vertex], &scales[vertex], diffusion->values[vertex], times);
    return iso_progress(field->context, 1);
}

iso_status iso_smooth_rough_jets(const iso_jet_field *field)
{
    const int32_t count = field->surface->mesh.point_count;
    iso_arena arena = {.context = field->context};
    float *noise = iso_arena_alloc(&arena, count, sizeof *noise);
    bool rough = false;
#pragma omp parallel for num_threads(iso_threads(field->context)) reduction(| : rough)
    for (int32_t vertex = 0; vertex < (noise ? count : 0); vertex++)
        rough |= (noise[vertex] = noise_at(field, vertex)) > 0;
    const iso_status status = !noise ? ISO_OUT_OF_MEMORY : rough ? smooth(field, noise, &arena) : ISO_OK;
    iso_arena_free(&arena);
    return status;
}
