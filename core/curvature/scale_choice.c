#include "curvature/scale_choice.h"

#include <string.h>

/* The channels hold the energy of each band between levels, of the curvature itself, and of the jets' noise.
 * Times the variance of a step, they have no unit. */
enum { CURVATURE = ISO_LEVELS - 1, NOISE };

enum { CURVATURE_LEVEL = 2, AVERAGING_STEPS = 24, SURROUNDING_STEPS = 24 };

/* Smoothing fades in between this noise of the jets, as a share of their sag, and twice as much. */
static const double ROUGH = 0.008;

/* Noise falls off steeply from band to band, and shape does not, so the energies around a vertex tell which
 * filter suits it. A network with one hidden layer scores the filters, which are then mixed by the
 * exponentials of their scores. Gains above 1 undo some of the blur. */
enum { UNITS = 32, FILTERS = 16 };

/* The last row of each layer holds its biases. */
static const struct {
    float units[ISO_FEATURES + 1][UNITS], scores[UNITS + 1][FILTERS], gains[ISO_BANDS][FILTERS];
} NETWORK = {
#include "curvature/scale_filters.inc"
};

static float noise_at(const iso_jet_field *field, int32_t vertex)
{
    if (field->jets[vertex].radius == 0)
        return 0;
    const iso_jet_summary ring = iso_summarize_ring(field, vertex);
    const double noise = ring.noise / (ring.radius * ring.radius);
    /* On a plane, noise and sag are both rounding errors. */
    return (float)(noise * iso_ramp(noise / (ring.curvature + 1e-5 / ring.radius), ROUGH, 2 * ROUGH));
}

static void measure_energies(const iso_scales *scales, float noise, double *channels)
{
    const double variance = scales->depth > 0 ? scales->step_variance : 0;
    for (int level = 0; level + 1 < ISO_LEVELS; level++) {
        float difference[3];
        for (int i = 0; i < 3; i++)
            difference[i] = scales->tensors[level][i] - scales->tensors[level + 1][i];
        channels[level] = iso_squared_size(difference) * variance;
    }
    channels[CURVATURE] = iso_squared_size(scales->tensors[CURVATURE_LEVEL]) * variance;
    channels[NOISE] = (double)noise * noise * variance;
}

void iso_find_noise(const iso_jet_field *field, float *noise)
{
#pragma omp parallel for num_threads(iso_threads(field->context))
    for (int32_t vertex = 0; vertex < field->surface->mesh.point_count; vertex++)
        noise[vertex] = noise_at(field, vertex);
}

static float log_energy(double energy)
{
    return logf((float)(energy < 1e3 ? energy : 1e3) + 1e-9F);
}

static void keep_energies(double *channels, float *energies)
{
    for (int channel = 0; channel < ISO_CHANNELS; channel++) {
        energies[channel] = (float)channels[channel];
        channels[channel] = log_energy(channels[channel]);
    }
}

iso_status iso_measure_scales(const iso_jet_field *field, const float *noise, iso_arena *arena,
                              iso_scale_measures *measures)
{
    iso_diffusion storage, *diffusion = &storage;
    measures->noise = noise;
    measures->scales = iso_arena_alloc(arena, field->surface->mesh.point_count, sizeof(iso_scales));
    measures->energies = iso_arena_alloc(arena, field->surface->mesh.point_count, sizeof *measures->energies);
    ISO_TRY(iso_diffusion_allocate(diffusion, field->surface, arena));
    ISO_TRY(iso_build_scale_space(diffusion, field->jets, measures->scales));
    ISO_EACH_VERTEX (diffusion)
        measure_energies(&measures->scales[vertex], measures->noise[vertex], diffusion->values[vertex]);
    iso_diffuse(diffusion, AVERAGING_STEPS);
    /* One step of a mask looks like a crease. Only the steps around it tell them apart. */
    ISO_EACH_VERTEX (diffusion)
        keep_energies(diffusion->values[vertex], measures->energies[vertex]);
    iso_diffuse_fast(diffusion, SURROUNDING_STEPS);
    measures->surroundings = diffusion->values;
    return iso_progress(field->context, 1);
}

float iso_scale_features(const iso_scale_measures *measures, int32_t vertex, float features[ISO_FEATURES])
{
    const float *energies = measures->energies[vertex];
    const double noise = measures->noise[vertex];
    const iso_scales *scales = &measures->scales[vertex];
    for (int channel = 0; channel < ISO_CHANNELS; channel++) {
        *features++ = log_energy(energies[channel]);
        *features++ = (float)measures->surroundings[vertex][channel];
    }
    *features++ = log_energy(noise * noise * scales->step_variance + 0.01 * energies[NOISE]);
    *features++ = scales->drift;
    *features = scales->depth;
    return (float)(iso_ramp(sqrtf(energies[NOISE] / energies[CURVATURE]), ROUGH, 2 * ROUGH) *
                   iso_ramp(scales->depth, 0, 1));
}

ISO_VECTORIZED static void score_filters(const float features[ISO_FEATURES], float scores[FILTERS])
{
    float units[UNITS], sums[FILTERS];
    memcpy(units, NETWORK.units[ISO_FEATURES], sizeof units);
    for (int i = 0; i < ISO_FEATURES; i++)
#pragma omp simd
        for (int unit = 0; unit < UNITS; unit++)
            units[unit] += NETWORK.units[i][unit] * features[i];
    for (int unit = 0; unit < UNITS; unit++)
        units[unit] /= 1 + fabsf(units[unit]);
    memcpy(sums, NETWORK.scores[UNITS], sizeof sums);
    for (int unit = 0; unit < UNITS; unit++)
#pragma omp simd
        for (int filter = 0; filter < FILTERS; filter++)
            sums[filter] += NETWORK.scores[unit][filter] * units[unit];
    memcpy(scores, sums, sizeof sums);
}

static void mix_filters(const float features[ISO_FEATURES], float gains[ISO_BANDS])
{
    float scores[FILTERS], best = -INFINITY, total = 0;
    score_filters(features, scores);
    for (int filter = 0; filter < FILTERS; filter++)
        best = scores[filter] > best ? scores[filter] : best;
    for (int filter = 0; filter < FILTERS; filter++)
        total += scores[filter] = expf(scores[filter] - best);
    for (int band = 0; band < ISO_BANDS; band++) {
        gains[band] = 0;
        for (int filter = 0; filter < FILTERS; filter++)
            gains[band] += scores[filter] * NETWORK.gains[band][filter];
        gains[band] /= total;
    }
}

/* Of the ball whose tapered weights have the variance of the bands that were taken out. */
static double radius_of(const iso_scales *scales, const float gains[ISO_BANDS],
                        const double times[ISO_LEVELS])
{
    double time = times[0];
    for (int level = 1; level < ISO_LEVELS; level++)
        time += iso_ramp(gains[level], 0.7, 0.3) * iso_ramp(scales->depth, level, level + 1) *
                (times[level] - times[level - 1]);
    return sqrt(8 * scales->step_variance * time);
}

static void smooth_jet(iso_jet *jet, const iso_scale_measures *measures, int32_t vertex,
                       const double times[ISO_LEVELS])
{
    const iso_scales *scales = &measures->scales[vertex];
    float features[ISO_FEATURES], gains[ISO_BANDS];
    const float share = iso_scale_features(measures, vertex, features);
    if (share == 0)
        return;
    mix_filters(features, gains);
    double entries[3];
    for (int i = 0; i < 3; i++) {
        float removed = (1 - gains[0]) * (jet->tensor[i] - scales->tensors[0][i]);
        for (int level = 1; level < ISO_LEVELS; level++)
            removed += (1 - gains[level]) * (scales->tensors[level - 1][i] - scales->tensors[level][i]);
        entries[i] = jet->tensor[i] - share * removed;
    }
    const double smoothed = share * iso_ramp(gains[0], 1, 0);
    const iso_vec3 normal = iso_unit(iso_add_scaled(iso_scale(iso_load3f(jet->normal, 0), 1 - smoothed),
                                                    iso_load3f(scales->normal, 0), smoothed));
    iso_set_jet_shape(jet, &(iso_shape){iso_frame_turned(iso_jet_frame(jet), normal),
                                        {entries[0], entries[1], entries[2]}});
    jet->radius += (float)(smoothed * (radius_of(scales, gains, times) - jet->radius));
}

iso_status iso_filter_jets(const iso_jet_field *field, const float *noise)
{
    iso_arena arena = {.context = field->context};
    iso_scale_measures measures;
    const iso_status status = iso_measure_scales(field, noise, &arena, &measures);
    if (status == ISO_OK) {
        double times[ISO_LEVELS];
        for (int level = 0; level < ISO_LEVELS; level++)
            times[level] = iso_level_time(level);
#pragma omp parallel for schedule(dynamic, 4096) num_threads(iso_threads(field->context))
        for (int32_t vertex = 0; vertex < field->surface->mesh.point_count; vertex++)
            smooth_jet(&field->jets[vertex], &measures, vertex, times);
    }
    iso_arena_free(&arena);
    return status;
}
