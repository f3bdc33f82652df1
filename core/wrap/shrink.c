/* The order of the work: close in, approach, tighten, repair. */
#include "base/context.h"
#include "wrap/remesh.h"

/* The sines of 22.5 and 13 degrees. */
#define FINAL_QUALITY 0.383
#define PASSING_QUALITY 0.225
/* Both fall while the skin tightens: first its vertices spread out, then they settle. */
#define FIRST_DAMPING 0.8
#define LAST_DAMPING 0.08
#define FIRST_SLACK 0.1
#define LAST_SLACK 0.005
#define STRIDE 0.4
#define TIGHTENINGS 9
#define LEAST_SINKING 0.01

/* While closing in from afar. */
#define EDGE_PER_GAP 0.7
#define GAP_KEPT 0.87

enum {
    GAP_SAMPLES = 500,
    LEAST_FAR_TRIANGLES = 100,
    MOST_THINNINGS = 24,
    PASSING_APPROACHES = 5,
    MOST_APPROACHES = 200,
    MOST_REPAIRS = 12
};

typedef struct shrinking {
    const iso_scene *scene;
    iso_skin *skin;
    iso_context *context;
    int32_t target;
    int rounds;
} shrinking;

typedef struct summary {
    double volume, area, quality;
} summary;

static summary summarise(const iso_skin *skin)
{
    const iso_mesh mesh = iso_view_of(&skin->mesh);
    summary sums = {.quality = 1};
    for (int32_t i = 0; i < mesh.triangle_count; i++) {
        iso_vec3 t[3], normal;
        iso_mesh_corners(&mesh, i, t);
        const iso_vec3 area = iso_cross(iso_sub(t[1], t[0]), iso_sub(t[2], t[0]));
        sums.volume += iso_dot(area, t[0]) / 6;
        sums.area += iso_length(area) / 2;
        sums.quality = iso_min(sums.quality, iso_measure_triangle(t[0], t[1], t[2], &normal));
    }
    return sums;
}

static iso_status run_round(shrinking *job, iso_round round, double progress)
{
    ISO_TRY(iso_progress(job->context, progress));
    round.seed = job->rounds++;
    return iso_work_on_patches(job->scene, round.seed, iso_remesh_patch, &round, job->context, job->skin);
}

static iso_status run_planned_round(shrinking *job, iso_round round, double target, double adaptivity,
                                    double progress)
{
    ISO_TRY(iso_plan_sizes(job->scene, job->skin, (int32_t)target, adaptivity, job->context, &round));
    return run_round(job, round, progress);
}

static iso_status thin_out(shrinking *job, double target)
{
    const int32_t *count = &job->skin->mesh.triangle_count;
    for (int i = 0; i<MOST_THINNINGS && * count> 1.3 * target; i++) {
        const int32_t before = *count;
        const iso_round round = {.least_quality = PASSING_QUALITY, .slack = FIRST_SLACK, .flips = i > 0};
        ISO_TRY(run_planned_round(job, round, target, 0, 0.2 * target / before));
        if (*count > 0.97 * before)
            break;
    }
    return ISO_OK;
}

static iso_round moving_round(void)
{
    return (iso_round){.least_quality = PASSING_QUALITY,
                       .flips = true,
                       .moves = true,
                       .damping = FIRST_DAMPING,
                       .stride = STRIDE,
                       .slack = FIRST_SLACK};
}

static double farthest_gap(const shrinking *job)
{
    const iso_open_mesh *mesh = &job->skin->mesh;
    double farthest = 0;
    for (int32_t i = 0; i < mesh->point_count; i += 1 + mesh->point_count / GAP_SAMPLES)
        farthest = iso_max(farthest, iso_nearest_triangle(&job->scene->object->tree,
                                                          iso_load3(mesh->points, i), 4 * ISO_REACH)
                                         .distance);
    return farthest - job->scene->clearance;
}

static double triangles_at_gap(const shrinking *job, double gap)
{
    const double edge = EDGE_PER_GAP * gap;
    return iso_max(summarise(job->skin).area / (ISO_EQUILATERAL_AREA * edge * edge), LEAST_FAR_TRIANGLES);
}

/* From afar the skin follows the level sets of the distance, which have no sharp ridges that could turn into
 * fins. It needs only triangles as large as the gap, so each round covers a share of the way. */
static iso_status close_in(shrinking *job)
{
    double gap = farthest_gap(job), target = triangles_at_gap(job, gap);
    ISO_TRY(thin_out(job, iso_min(target, job->target)));
    for (int i = 0; i < MOST_APPROACHES && target < job->target && gap > ISO_ROUNDING; i++) {
        iso_round round = moving_round();
        gap *= GAP_KEPT;
        round.level = job->scene->clearance + gap;
        ISO_TRY(run_planned_round(job, round, target, 0, 0.2));
        target = triangles_at_gap(job, gap);
    }
    return ISO_OK;
}

/* Goes on while the skin sinks by a noticeable share of an edge, or is far from its number of triangles. */
static iso_status approach(shrinking *job)
{

    summary before = summarise(job->skin);
    for (int i = 0; i < MOST_APPROACHES; i++) {
        const int32_t count_before = job->skin->mesh.triangle_count;
        iso_round round = moving_round();
        /* Poor triangles that only meet the target would be split again by the repair. */
        round.least_quality = i < PASSING_APPROACHES ? PASSING_QUALITY : FINAL_QUALITY;
        ISO_TRY(run_planned_round(job, round, job->target, iso_min(i / 2.0, 1), 0.5 - 0.25 * pow(0.9, i)));
        const summary now = summarise(job->skin);
        const int32_t count = job->skin->mesh.triangle_count;
        const double edge = sqrt(now.area / (ISO_EQUILATERAL_AREA * count)),
                     sunk = (before.volume - now.volume) / now.area;
        if (i >= 2 && sunk < LEAST_SINKING * edge && abs(count - count_before) < 0.03 * count)
            break;
        before = now;
    }
    return ISO_OK;
}

static iso_status tighten(shrinking *job)
{
    const int count = TIGHTENINGS;
    for (int i = 0; i < count; i++) {
        const double done = (i + 1.0) / count;
        iso_round round = {.least_quality = done < 0.5 ? 0.3 : FINAL_QUALITY,
                           .flips = true,
                           .moves = true,
                           .damping = FIRST_DAMPING * pow(LAST_DAMPING / FIRST_DAMPING, done),
                           .stride = STRIDE,
                           .slack = FIRST_SLACK * pow(LAST_SLACK / FIRST_SLACK, done),
                           .repair_below = done > 0.5 ? FINAL_QUALITY : 0,
                           .split_above = INFINITY};
        if (done < 0.75)
            ISO_TRY(iso_plan_sizes(job->scene, job->skin, job->target, 1, job->context, &round));
        ISO_TRY(run_round(job, round, 0.5 + 0.45 * done));
    }
    return ISO_OK;
}

static iso_status repair(shrinking *job)
{
    const iso_round round = {.split_above = INFINITY, .slack = 0.02, .repair_below = FINAL_QUALITY};
    for (int i = 0; i < MOST_REPAIRS && summarise(job->skin).quality < FINAL_QUALITY - 0.02; i++)
        ISO_TRY(run_round(job, round, 0.95));
    return ISO_OK;
}

iso_status iso_shrink_skin(const iso_scene *scene, int32_t target, iso_context *context, iso_skin *skin)
{
    shrinking job = {scene, skin, context, target, 0};
    ISO_TRY(close_in(&job));
    ISO_TRY(approach(&job));
    ISO_TRY(tighten(&job));
    return repair(&job);
}
