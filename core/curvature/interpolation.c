/* A vertex at the share t of a step a lies outside the true surface by
 *
 *     -t (1 - t) / 2 (f_aa + (1 - 2 t) / 3 f_aaa + ...) / |grad f|,
 *
 * for a field f that rises outward. That is what ripples a scan's surface along its slices, and no fit
 * averages it away. Part of f_aa is the surface's own curvature along a. The rest is the field's profile
 * across the surface, which changes slowly while t jumps from vertex to vertex, so it is found by regression.
 */
#include "curvature/interpolation.h"

#include "curvature/scale_space.h"
#include "curvature/voxel_lattice.h"

#include <string.h>

/* The shape is smoothed over about three edges, and the regression takes in about five. */
enum { PLAIN_STEPS = 3, SHAPE_STEPS = 5, AVERAGING_STEPS = 12 };

/* On a face along the lattice t hardly changes, and says little. So a large correction has to earn its place:
 * this share of its square counts as misfit. */
static const double RESTRAINT = 0.1;

/* The sums of the regression, over the edges around a vertex. */
enum { EVEN_EVEN, EVEN_ODD, ODD_ODD, EVEN_REST, ODD_REST, REST_REST, RAW_RAW, EFFECT };

typedef struct vertex_model {
    float normal[3]; /* zero where there is no model */
    float bend;      /* the error that the curvature makes */
    float even, odd; /* those that a second and a third derivative of 1 along the normal would make */
} vertex_model;

static double longest_step(const iso_voxel_lattice *lattice)
{
    const iso_vec3 *steps = lattice->steps;
    return sqrt(
        fmax(iso_dot(steps[0], steps[0]), fmax(iso_dot(steps[1], steps[1]), iso_dot(steps[2], steps[2]))));
}

static vertex_model model_vertex(const iso_diffusion *diffusion, const iso_voxel_lattice *lattice,
                                 int32_t vertex)
{
    iso_shape shape;
    if (!iso_smoothed_shape(diffusion, vertex, &shape))
        return (vertex_model){0};
    const iso_edge_place place = iso_place_on_edge(lattice, iso_position(diffusion->surface, vertex));
    const iso_vec3 a = iso_to_frame(&shape.frame, lattice->steps[place.axis]);
    const iso_tensor k = shape.tensor;
    const double longest = longest_step(lattice);
    const double t = place.share, factor = -t * (1 - t) / 2;
    vertex_model model = {.bend =
                              (float)(factor * (k.uu * a.x * a.x + 2 * k.uv * a.x * a.y + k.vv * a.y * a.y)),
                          .even = (float)(factor * a.z * a.z),
                          .odd = (float)(factor * (1 - 2 * t) * a.z * a.z * a.z / longest)};
    iso_store3f(model.normal, 0, shape.frame.normal);
    return model;
}

/* On a smooth surface a chord is square to the mean of its ends' normals. So its rise along that mean is the
 * difference between their errors, and a tilt where the normals are off. */
static void sum_edges(const iso_surface *surface, const vertex_model *models, int32_t vertex, double *sums)
{
    enum { X, Y, EVEN, ODD, REST, RAW, TERMS };
    const vertex_model *own = &models[vertex];
    const iso_frame frame = iso_frame_around(iso_load3f(own->normal, 0));
    double products[TERMS][TERMS] = {0};
    for (int32_t spoke = surface->first[vertex]; spoke < surface->first[vertex + 1]; spoke++) {
        const vertex_model *other = &models[surface->to[spoke]];
        const iso_vec3 normal = iso_add(frame.normal, iso_load3f(other->normal, 0));
        const double squared = iso_dot(normal, normal);
        if (squared < 3)
            continue;
        const iso_vec3 chord =
            iso_sub(iso_position(surface, surface->to[spoke]), iso_position(surface, vertex));
        const double rise = iso_dot(chord, normal) / sqrt(squared);
        const double terms[TERMS] = {iso_dot(chord, frame.u),          iso_dot(chord, frame.v),
                                     other->even - own->even,          other->odd - own->odd,
                                     rise - (other->bend - own->bend), rise};
        for (int i = 0; i < TERMS; i++)
            for (int k = 0; k <= i; k++)
                products[i][k] += terms[i] * terms[k];
    }
    for (int tilt = X; tilt <= Y; tilt++) {
        const double inverse = products[tilt][tilt] > 1e-6 * products[X][X] ? 1 / products[tilt][tilt] : 0;
        for (int i = tilt + 1; i < TERMS; i++)
            for (int k = tilt + 1; k <= i; k++)
                products[i][k] -= products[i][tilt] * products[k][tilt] * inverse;
    }
    const iso_channels kept = {products[EVEN][EVEN], products[ODD][EVEN],          products[ODD][ODD],
                               products[REST][EVEN], products[REST][ODD],          products[REST][REST],
                               products[RAW][RAW],   (double)own->even * own->even};
    memcpy(sums, kept, sizeof kept);
}

/* It counts as far as it explains the roughness around the vertex. */
static double error_of(const vertex_model *model, const double *sums, double most)
{
    const double restraint = RESTRAINT * fabs(sums[EFFECT]);
    const double ee = sums[EVEN_EVEN] + restraint, eo = sums[EVEN_ODD],
                 oo = sums[ODD_ODD] + RESTRAINT * restraint;
    const double determinant = ee * oo - eo * eo;
    if (!(determinant > 0))
        return 0;
    const double even = (oo * sums[EVEN_REST] - eo * sums[ODD_REST]) / determinant;
    const double odd = (ee * sums[ODD_REST] - eo * sums[EVEN_REST]) / determinant;
    const double left = sums[REST_REST] - even * sums[EVEN_REST] - odd * sums[ODD_REST];
    const double error = model->bend + even * model->even + odd * model->odd;
    return iso_ramp(left / sums[RAW_RAW], 1, 0.8) * fmax(-most, fmin(error, most));
}

static iso_status correct(iso_surface *surface, const iso_voxel_lattice *lattice, iso_arena *scratch)
{
    const int32_t count = surface->mesh.point_count;
    iso_diffusion storage, *diffusion = &storage;
    vertex_model *models = iso_arena_alloc(scratch, count, sizeof *models);
    ISO_TRY(iso_diffusion_allocate(diffusion, surface, scratch));
    double *points = iso_arena_alloc(&surface->arena, count, 3 * sizeof *points);
    if (!points)
        return ISO_OUT_OF_MEMORY;
    const double most = longest_step(lattice) / 4;
    iso_start_scale_space(diffusion);
    iso_diffuse(diffusion, PLAIN_STEPS);
    iso_diffuse_fast(diffusion, SHAPE_STEPS);
    ISO_TRY(iso_progress(scratch->context, 0.5));
    ISO_EACH_VERTEX (diffusion)
        models[vertex] = model_vertex(diffusion, lattice, vertex);
    ISO_EACH_VERTEX (diffusion)
        sum_edges(surface, models, vertex, diffusion->values[vertex]);
    iso_diffuse(diffusion, PLAIN_STEPS);
    iso_diffuse_fast(diffusion, AVERAGING_STEPS);
    ISO_EACH_VERTEX (diffusion)
        iso_store3(points, vertex,
                   iso_add_scaled(iso_position(surface, vertex), iso_load3f(models[vertex].normal, 0),
                                  -error_of(&models[vertex], diffusion->values[vertex], most)));
    surface->mesh.points = points;
    return iso_progress(scratch->context, 1);
}

iso_status iso_undo_interpolation(iso_surface *surface)
{
    iso_arena scratch = {.context = surface->arena.context};
    iso_voxel_lattice lattice;
    bool found;
    ISO_TRY(iso_find_voxel_lattice(surface, scratch.context, &lattice, &found));
    const iso_status status = found ? correct(surface, &lattice, &scratch) : ISO_OK;
    iso_arena_free(&scratch);
    return status;
}
