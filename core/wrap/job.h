/* A wrap in progress: one piece per label, each taken through the same steps. */
#ifndef ISOLITH_WRAP_JOB_H
#define ISOLITH_WRAP_JOB_H

#include "wrap/skin.h"
#include "wrap/volume.h"

typedef struct iso_piece {
    iso_context context; /* its own, so that pieces can run side by side */
    int64_t label;
    int32_t target;
    iso_object object;
    iso_scene scene;
    iso_skin skin;
    iso_volume volume;
} iso_piece;

typedef struct iso_job iso_job;
typedef iso_status (*iso_piece_step)(const iso_job *job, iso_piece *piece);

struct iso_job {
    const iso_wrap_options *options;
    iso_context *context;
    iso_piece *pieces;
    int32_t count;
    const int64_t *labels;
    const void *source;         /* for make_object */
    iso_piece_step make_object; /* sets a piece's object */
};

iso_status iso_check_wrap_options(const iso_wrap_options *options, iso_context *context);

/* Needs all of the job but its pieces. */
iso_status iso_run_wrap_job(iso_job *job, iso_wrap **wrap);

/* The step fills this part of the progress. */
iso_status iso_for_each_piece(const iso_job *job, iso_piece_step step, double from, double to);

/* Has the mesher fill all skins at once, and checks its answer. */
iso_status iso_fill_pieces(const iso_job *job);

iso_status iso_collect_wrap(const iso_job *job, iso_wrap *wrap);

#endif
