#include "curvature/scale_space.h"

#include "base/context.h"

#include <string.h>

/* The channels: an area, and a position and a normal that are weighted with it. */
enum { AREA = 0, POSITION = 1, NORMAL = 4 };

/* Plain steps lead to the first level, and a fast cycle to each later one. */
static const int STEPS[ISO_LEVELS] = {4, 4, 6, 9, 13, 20, 30};

enum { NORMAL_LEVEL = 1, RELAXING_STEPS = 3 };

/* A level fades out as its mean normal gets this short. The first one also bears the shrinking of the relaxed
 * surface, so it goes sooner. */
static const double SHORTEST_NORMAL = 0.2;
static const double SHORTEST_FIRST_NORMAL = 0.35;

double iso_level_time(int level)
{
    double time = STEPS[0];
    for (int i = 1; i <= level; i++)
        time += STEPS[i] * (STEPS[i] + 1) / 3.0;
    return time;
}

static void start_relaxing(iso_diffusion *diffusion, int32_t vertex)
{
    const iso_surface *surface = diffusion->surface;
    const int32_t start = surface->first[vertex], end = surface->first[vertex + 1];
    for (int32_t spoke = start; spoke < end; spoke++)
        diffusion->weights[spoke] =
            iso_is_manifold(surface, vertex) ? (float)(ISO_DIFFUSION_RATE / (end - start)) : 0;
    memset(diffusion->values[vertex], 0, sizeof(iso_channels));
    /* A point that no triangle uses need not be finite. */
    if (end > start)
        iso_store3(diffusion->values[vertex] + POSITION, 0, iso_position(surface, vertex));
}

/* Evens out the triangles and rounds off the steps, which would otherwise add area that the surface does not
 * have. With S for a few steps of smoothing, S (2 - S) does so with hardly any shrinking (Tukey's twicing).
 */
static void relax(iso_diffusion *diffusion)
{
    ISO_EACH_VERTEX (diffusion)
        start_relaxing(diffusion, vertex);
    iso_diffuse(diffusion, RELAXING_STEPS);
    ISO_EACH_VERTEX (diffusion) {
        double *position = diffusion->values[vertex] + POSITION;
        if (iso_is_manifold(diffusion->surface, vertex))
            iso_store3(
                position, 0,
                iso_sub(iso_scale(iso_position(diffusion->surface, vertex), 2), iso_load3(position, 0)));
    }
    iso_diffuse(diffusion, RELAXING_STEPS);
}

static iso_vec3 relaxed_edge(const iso_diffusion *diffusion, int32_t vertex, int32_t neighbor)
{
    return iso_sub(iso_load3(diffusion->values[neighbor] + POSITION, 0),
                   iso_load3(diffusion->values[vertex] + POSITION, 0));
}

/* Keeps the weights positive, so that the diffusion is stable, and returns their sum before scaling. */
static double normalize_weights(iso_diffusion *diffusion, int32_t vertex)
{
    const iso_surface *surface = diffusion->surface;
    float *weights = diffusion->weights, sum = 0;
    for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1]; spoke++) {
        const float weight = weights[spoke] > 20 ? 20 : weights[spoke] > 0.02F ? weights[spoke] : 0.02F;
        sum += weights[spoke] = iso_is_manifold(surface, surface->to[spoke]) ? weight : 0;
    }
    for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1] && sum > 0; spoke++)
        weights[spoke] *= (float)ISO_DIFFUSION_RATE / sum;
    return sum;
}

/* Cotangent weights spread a value evenly in space, however the triangles lie. Writes to the spare values. */
static void measure_fan(iso_diffusion *diffusion, int32_t vertex)
{
    const iso_surface *surface = diffusion->surface;
    const int32_t start = surface->first[vertex], end = surface->first[vertex + 1];
    double *out = memset(diffusion->spare[vertex], 0, sizeof(iso_channels)), area = 0;
    if (!iso_is_manifold(surface, vertex))
        return;
    memset(diffusion->weights + start, 0, sizeof(float) * (end - start));
    iso_vec3 normal = {0, 0, 0}, moment = {0, 0, 0};
    for (int32_t spoke = start; spoke < end && surface->next[spoke] >= 0; spoke++) {
        const iso_vec3 a = relaxed_edge(diffusion, vertex, surface->to[spoke]);
        const iso_vec3 b = relaxed_edge(diffusion, vertex, surface->next[spoke]), cross = iso_cross(a, b);
        const double size = iso_length(cross), inverse = size > 0 ? 1 / size : 0, ab = iso_dot(a, b);
        diffusion->weights[spoke] += (float)((iso_dot(b, b) - ab) * inverse);
        diffusion->weights[spoke + 1 < end ? spoke + 1 : start] += (float)((iso_dot(a, a) - ab) * inverse);
        area += size;
        normal = iso_add(normal, cross);
        moment = iso_add_scaled(moment, iso_add(a, b), size / 3);
    }
    const double sum = normalize_weights(diffusion, vertex), factor = sum > 0 ? 1 / sum : 0;
    out[AREA] = area * factor;
    iso_store3(
        out + POSITION, 0,
        iso_scale(iso_add_scaled(moment, iso_load3(diffusion->values[vertex] + POSITION, 0), area), factor));
    iso_store3(out + NORMAL, 0, iso_scale(normal, factor));
}

/* The symmetric map that best takes the steps to the neighbours into the changes of the normal. */
static iso_tensor differentiate(const iso_diffusion *diffusion, int32_t vertex, const iso_frame *frame)
{
    const iso_surface *surface = diffusion->surface;
    const double *own = diffusion->values[vertex];
    const iso_vec3 position = iso_scale(iso_load3(own + POSITION, 0), 1 / own[AREA]);
    const iso_vec3 normal = iso_scale(iso_load3(own + NORMAL, 0), 1 / own[AREA]);
    double xx = 0, xy = 0, yy = 0, xa = 0, mixed = 0, yb = 0;
    for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1]; spoke++) {
        /* Both differences are times the neighbour's area, which saves a division and skips an empty one. */
        const double *other = diffusion->values[surface->to[spoke]];
        const iso_vec3 step = iso_add_scaled(iso_load3(other + POSITION, 0), position, -other[AREA]);
        const iso_vec3 turn = iso_add_scaled(iso_load3(other + NORMAL, 0), normal, -other[AREA]);
        const double x = iso_dot(step, frame->u), y = iso_dot(step, frame->v);
        const double a = iso_dot(turn, frame->u), b = iso_dot(turn, frame->v);
        xx += x * x;
        xy += x * y;
        yy += y * y;
        xa += x * a;
        mixed += y * a + x * b;
        yb += y * b;
    }
    const double determinant = xx * yy - xy * xy;
    if (!(determinant > 1e-9 * (xx + yy) * (xx + yy)))
        return ISO_NO_TENSOR;
    const double uv = (mixed * xx * yy - xy * (xa * yy + yb * xx)) / ((xx + yy) * determinant);
    return (iso_tensor){(xa - xy * uv) / xx, uv, (yb - xy * uv) / yy};
}

/* From where the diffusion has taken the vertex. */
static iso_vec3 way_back(const iso_diffusion *diffusion, int32_t vertex)
{
    const double *own = diffusion->values[vertex];
    return iso_add_scaled(iso_position(diffusion->surface, vertex), iso_load3(own + POSITION, 0),
                          -1 / own[AREA]);
}

/* A level that has grown larger than the part, so that its normals cancel, fades into the one before. */
static void read_level(const iso_diffusion *diffusion, const iso_jet *jet, int32_t vertex, int level,
                       iso_scales *scales)
{
    const double *own = diffusion->values[vertex];
    const iso_vec3 sum = iso_load3(own + NORMAL, 0);
    const double length = iso_length(sum);
    if (level == 0) {
        *scales = (iso_scales){.step_variance = (float)(own[AREA] * ISO_DIFFUSION_RATE * 2 / 3)};
        memcpy(scales->normal, jet->normal, sizeof jet->normal);
    }
    const float *before = level ? scales->tensors[level - 1] : jet->tensor;
    memcpy(scales->tensors[level], before, sizeof scales->tensors[level]);
    const double shortest = level ? SHORTEST_NORMAL : SHORTEST_FIRST_NORMAL;
    const double own_trust = iso_ramp(length / own[AREA], shortest, shortest + 0.2);
    const double inherited = level ? iso_ramp(scales->depth, level - 1, level) : jet->radius > 0;
    const double trust = own_trust < inherited ? own_trust : inherited;
    if (trust == 0)
        return;
    const iso_frame frame = iso_frame_turned(iso_jet_frame(jet), iso_scale(sum, 1 / length));
    const iso_tensor tensor = differentiate(diffusion, vertex, &frame);
    if (!(fabs(tensor.uu) + fabs(tensor.uv) + fabs(tensor.vv) < 1e15))
        return;
    const double entries[3] = {tensor.uu, tensor.uv, tensor.vv};
    for (int i = 0; i < 3; i++)
        scales->tensors[level][i] += (float)(trust * (entries[i] - before[i]));
    scales->depth += (float)trust;
    const iso_vec3 slide = iso_tangential(way_back(diffusion, vertex), frame.normal);
    const double drift = iso_dot(slide, slide) / (scales->step_variance * iso_level_time(level));
    scales->drift += (float)(trust * (iso_ramp(drift, 0, 2) - scales->drift));
    if (level <= NORMAL_LEVEL)
        iso_store3f(scales->normal, 0,
                    iso_add_scaled(iso_scale(iso_load3f(scales->normal, 0), 1 - trust), frame.normal, trust));
}

bool iso_smoothed_shape(const iso_diffusion *diffusion, int32_t vertex, iso_shape *shape)
{
    const double *own = diffusion->values[vertex];
    const iso_vec3 sum = iso_load3(own + NORMAL, 0);
    const double length = iso_length(sum);
    if (!(length > 2 * SHORTEST_FIRST_NORMAL * own[AREA]))
        return false;
    const iso_frame frame = iso_frame_around(iso_scale(sum, 1 / length));
    const iso_tensor k = differentiate(diffusion, vertex, &frame);
    const iso_vec3 back = iso_to_frame(&frame, way_back(diffusion, vertex));
    const iso_vec3 turned = {k.uu * back.x + k.uv * back.y, k.uv * back.x + k.vv * back.y, 1};
    *shape = (iso_shape){iso_frame_turned(frame, iso_unit(iso_from_frame(&frame, turned))), k};
    return iso_dot(turned, turned) < 2;
}

void iso_start_scale_space(iso_diffusion *diffusion)
{
    relax(diffusion);
    ISO_EACH_VERTEX (diffusion)
        measure_fan(diffusion, vertex);
    iso_channels *measured = diffusion->spare;
    diffusion->spare = diffusion->values;
    diffusion->values = measured;
}

iso_status iso_build_scale_space(iso_diffusion *diffusion, const iso_jet *jets, iso_scales *scales)
{
    iso_start_scale_space(diffusion);
    for (int level = 0; level < ISO_LEVELS; level++) {
        ISO_TRY(iso_progress(diffusion->context, (level + 1.0) / (ISO_LEVELS + 1)));
        if (level == 0)
            iso_diffuse(diffusion, STEPS[0]);
        else
            iso_diffuse_fast(diffusion, STEPS[level]);
        ISO_EACH_VERTEX (diffusion)
            read_level(diffusion, &jets[vertex], vertex, level, &scales[vertex]);
    }
    return ISO_OK;
}
