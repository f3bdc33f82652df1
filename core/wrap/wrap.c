#include "base/context.h"
#include "wrap/job.h"

#define TOLERANCE 0.15
/* For a second start: thin wires overshoot any target, because a tube of three sides cannot be thinned out.
 */
#define LOWER_AIM 0.88

enum { LEAST_TRIANGLES = 4, MOST_STARTS = 4, MANY_PIECES = 8 };

iso_wrap_options iso_wrap_default_options(void)
{
    return (iso_wrap_options){.range = {1, INFINITY}, .fill_cavities = true, .target_triangles = 5000};
}

iso_status iso_check_wrap_options(const iso_wrap_options *options, iso_context *context)
{
    if (options->target_triangles < 1 || options->target_triangles > ISO_WRAP_MOST_TRIANGLES)
        return iso_fail(context, options->target_triangles < 1 ? ISO_INVALID_INPUT : ISO_TOO_LARGE,
                        "TargetTriangles is %d. Set it to between %d and %d.", options->target_triangles,
                        LEAST_TRIANGLES, ISO_WRAP_MOST_TRIANGLES);
    if (!(options->offset >= 0 && isfinite(options->offset)))
        return iso_fail(context, ISO_INVALID_INPUT, "Offset is %g. Set it to a length of 0 or more.",
                        options->offset);
    if (!(options->smoothing >= 0 && isfinite(options->smoothing)))
        return iso_fail(context, ISO_INVALID_INPUT, "Smoothing is %g. Set it to a length of 0 or more.",
                        options->smoothing);
    if ((unsigned)options->object > ISO_WRAP_EACH_LABEL || (unsigned)options->topology > ISO_WRAP_SPHERE)
        return iso_fail(context, ISO_INVALID_INPUT, "Object or Topology is unknown. Choose a listed value.");
    return ISO_OK;
}

typedef struct relay {
    iso_context *whole;
    double start, width, reached;
} relay;

/* Steps that start again, or only look for an abort, must not turn the progress back. */
static bool relay_progress(void *user, double fraction)
{
    relay *to = user;
    to->reached = iso_max(to->reached, fraction);
    return iso_progress(to->whole, to->start + to->width * to->reached) == ISO_OK;
}

static iso_status run_step(const iso_job *job, iso_piece_step step, int32_t index, relay all, int threads)
{
    iso_piece *piece = &job->pieces[index];
    relay own = {job->context, all.start + all.width * index / job->count, all.width / job->count, 0};
    piece->context = iso_default_context();
    piece->context.threads = threads;
    piece->context.progress = relay_progress;
    piece->context.user = &own;
    iso_status status = iso_progress(&piece->context, 0);
    if (status == ISO_OK)
        status = step(job, piece);
    piece->context.progress = NULL;
    return status;
}

/* Pieces beyond one that failed are skipped, so the same failure is reported on any number of threads. */
iso_status iso_for_each_piece(const iso_job *job, iso_piece_step step, double from, double to)
{
    const int threads = iso_threads(job->context);
    const relay all = {job->context, from, to - from, 0};
    int32_t first_failed = job->count;
    iso_status failure = ISO_OK;
    if (job->count < MANY_PIECES) {
        for (int32_t i = 0; i < job->count && failure == ISO_OK; first_failed = i++)
            failure = run_step(job, step, i, all, threads);
    } else {
#pragma omp parallel for schedule(dynamic) num_threads(threads)
        for (int32_t i = 0; i < job->count; i++) {
            const iso_status status = i < __atomic_load_n(&first_failed, __ATOMIC_RELAXED)
                                          ? run_step(job, step, i, all, 1)
                                          : ISO_OK;
#pragma omp critical(iso_failed_piece)
            if (status != ISO_OK && i < first_failed) {
                __atomic_store_n(&first_failed, i, __ATOMIC_RELAXED);
                failure = status;
            }
        }
    }
    if (failure != ISO_OK && job->count > 1 && failure != ISO_ABORTED)
        return iso_fail(job->context, failure, "Label %lld: %s", (long long)job->pieces[first_failed].label,
                        job->pieces[first_failed].context.message);
    return failure == ISO_OK
               ? ISO_OK
               : iso_fail(job->context, failure, "%s", job->pieces[first_failed].context.message);
}

/* Between equal edge lengths, which would starve small labels, and equal numbers. */
static double weight_of(const iso_object *object)
{
    const double size = iso_length(object->half_size) * 1e-2 + object->offset;
    return pow((object->area + size * size) / object->frame.scale / object->frame.scale, 2.0 / 3);
}

static void share_triangles(const iso_job *job)
{
    double total = 0;
    for (int32_t i = 0; i < job->count; i++)
        total += weight_of(&job->pieces[i].object);
    /* Each label first gets enough for a rough solid. */
    const double target = job->options->target_triangles, base = iso_min(32, target / job->count);
    for (int32_t i = 0; i < job->count; i++)
        job->pieces[i].target = (int32_t)iso_max(
            LEAST_TRIANGLES,
            0.5 + base + (target - base * job->count) * weight_of(&job->pieces[i].object) / total);
}

static void free_surface(iso_scene *scene, iso_skin *skin)
{
    iso_arena_free(&scene->arena);
    iso_free_skin(skin);
}

static iso_status make_surface(const iso_job *job, iso_piece *piece, double coarseness, iso_scene *scene,
                               iso_skin *skin)
{
    iso_context *context = &piece->context;
    *scene = (iso_scene){.arena = {.context = context}, .object = &piece->object};
    ISO_TRY(iso_start_skin(scene, job->options, piece->target, coarseness, skin));
    const double aim = coarseness > 1 ? LOWER_AIM * piece->target : piece->target;
    return iso_shrink_skin(scene, (int32_t)ceil(aim), context, skin);
}

/* Where parts and tunnels use up the triangles, a coarser start closes some of them. */
static iso_status wrap_piece(const iso_job *job, iso_piece *piece)
{
    ISO_TRY(make_surface(job, piece, 1, &piece->scene, &piece->skin));
    const double most = (1 + TOLERANCE) * piece->target + (job->count > 1 ? 4 : 0);
    for (int start = 1; start < MOST_STARTS && piece->skin.mesh.triangle_count > most; start++) {
        iso_scene scene;
        iso_skin skin = {0};
        const iso_status status = make_surface(job, piece, pow(2, start * start), &scene, &skin);
        if (status == ISO_OK && skin.mesh.triangle_count < piece->skin.mesh.triangle_count) {
            free_surface(&piece->scene, &piece->skin);
            piece->scene = scene;
            piece->skin = skin;
        } else {
            free_surface(&scene, &skin);
            ISO_TRY(status);
        }
    }
    return ISO_OK;
}

static iso_status improve_piece(const iso_job *job, iso_piece *piece)
{
    (void)job;
    ISO_TRY(iso_refine_volume(&piece->object.frame, &piece->volume));
    return iso_remove_slivers(&piece->scene, &piece->skin, &piece->volume);
}

static iso_status verify_piece(const iso_job *job, iso_piece *piece)
{
    const iso_mesh mesh = iso_view_of(&piece->skin.mesh);
    bool valid;
    ISO_TRY(iso_verify_skin(&piece->scene, &mesh, &piece->context, &valid));
    if (valid && job->options->mesher)
        ISO_TRY(iso_connect_volume(&mesh, &piece->volume, &valid));
    if (!valid)
        return iso_fail(
            &piece->context, ISO_FAILED,
            "The mesh failed its final check, and is withheld. Try another TargetTriangles or Offset.");
    return ISO_OK;
}

static void warn_of_count(const iso_job *job, int32_t count)
{
    const int32_t target = job->options->target_triangles;
    if (count > (1 + TOLERANCE) * target)
        iso_warn(job->context,
                 "The object needs %d triangles to be enclosed, more than TargetTriangles (%d).", count,
                 target);
    else if (count < (1 - TOLERANCE) * target && count > 0)
        iso_warn(job->context, "The wrap has only %d triangles, fewer than TargetTriangles (%d).", count,
                 target);
}

static iso_status run_steps(const iso_job *job, iso_wrap *wrap)
{
    const double surface_end = job->options->mesher ? 0.55 : 0.95;
    ISO_TRY(iso_for_each_piece(job, job->make_object, 0, 0.1));
    share_triangles(job);
    ISO_TRY(iso_for_each_piece(job, wrap_piece, 0.1, surface_end));
    if (job->options->mesher && job->count > 0) {
        const iso_stage whole = iso_current_stage(job->context);
        iso_enter_stage(job->context, whole, surface_end, 0.7);
        const iso_status status = iso_fill_pieces(job);
        iso_enter_stage(job->context, whole, 0, 1);
        ISO_TRY(status);
        ISO_TRY(iso_for_each_piece(job, improve_piece, 0.7, 0.95));
    }
    ISO_TRY(iso_for_each_piece(job, verify_piece, 0.95, 1));
    ISO_TRY(iso_collect_wrap(job, wrap));
    warn_of_count(job, wrap->triangle_count);
    return ISO_OK;
}

iso_status iso_run_wrap_job(iso_job *job, iso_wrap **wrap)
{
    job->pieces = iso_alloc_zeroed(job->context, job->count, sizeof *job->pieces);
    if (!job->pieces)
        return ISO_OUT_OF_MEMORY;
    for (int32_t i = 0; i < job->count; i++) {
        iso_piece *piece = &job->pieces[i];
        piece->label = job->labels[i];
        piece->object.arena.context = piece->volume.context = &piece->context;
    }
    *wrap = iso_alloc_zeroed(job->context, 1, sizeof **wrap);
    const iso_status status = *wrap ? run_steps(job, *wrap) : ISO_OUT_OF_MEMORY;
    for (iso_piece *piece = job->pieces; piece < job->pieces + job->count; piece++) {
        iso_free_volume(&piece->volume);
        free_surface(&piece->scene, &piece->skin);
        iso_arena_free(&piece->object.arena);
    }
    free(job->pieces);
    if (status != ISO_OK) {
        iso_wrap_free(*wrap);
        *wrap = NULL;
    }
    return status;
}

static iso_status make_surface_object(const iso_job *job, iso_piece *piece)
{
    const iso_mesh *surface = (const iso_mesh *)job->source + (piece - job->pieces);
    if (surface->triangle_count > INT32_MAX / 16)
        return iso_fail(&piece->context, ISO_TOO_LARGE,
                        "The surface has more than %d triangles. Decimate it.", INT32_MAX / 16);
    ISO_TRY(iso_mesh_check(surface, &piece->context));
    return iso_object_of_surface(surface, job->options, &piece->object);
}

iso_status iso_wrap_surfaces(const iso_mesh *surfaces, const int64_t *labels, int32_t count,
                             const iso_wrap_options *options, iso_context *context, iso_wrap **wrap)
{
    *wrap = NULL;
    ISO_TRY(iso_check_wrap_options(options, context));
    if (count < 0 || count > ISO_WRAP_MOST_LABELS)
        return iso_fail(context, ISO_TOO_LARGE, "There are %d surfaces. Give at most %d.", count,
                        ISO_WRAP_MOST_LABELS);
    iso_mesh *filled = iso_alloc(context, count, sizeof(iso_mesh) + sizeof(int64_t));
    if (!filled)
        return ISO_OUT_OF_MEMORY;
    int64_t *filled_labels = (int64_t *)(filled + count);
    iso_job job = {options, context, NULL, 0, filled_labels, filled, make_surface_object};
    for (int32_t i = 0; i < count; i++)
        if (surfaces[i].triangle_count != 0) {
            filled[job.count] = surfaces[i];
            filled_labels[job.count++] = labels ? labels[i] : i + 1;
        }
    const iso_status status = iso_run_wrap_job(&job, wrap);
    free(filled);
    return status;
}
