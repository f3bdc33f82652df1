/* Contours of a field: whole level sets, or single contours followed from the seeds of a tree. */
#ifndef ISOLITH_CONTOUR_H
#define ISOLITH_CONTOUR_H

#include <isolith/tree.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum iso_seed_mode {
    ISO_SEED_LEVEL,  /* every contour at each isovalue; with a pruned tree, those on its arcs */
    ISO_SEED_ARCS,   /* the contour of each of `arcs`; needs a tree */
    ISO_SEED_LEAVES, /* a contour around each extremum; needs a tree */
    ISO_SEED_POINTS  /* the contour nearest to each of `seed_points` */
} iso_seed_mode;

typedef enum iso_leaf_type { ISO_MAXIMA, ISO_MINIMA, ISO_MAXIMA_AND_MINIMA } iso_leaf_type;

typedef struct iso_contour_options {
    iso_seed_mode mode;

    /* The solid is where the field is at or above the isovalue. Without any, the level is the middle of the
     * range, the middle of each arc, or the value at each seed point. Arcs take one for all, or one each. */
    const double *isovalues;
    int32_t isovalue_count;

    const int32_t *arcs;
    int32_t arc_count;
    const double *seed_points; /* x, y, z each */
    int32_t seed_point_count;
    iso_leaf_type leaf_type;
    double leaf_fraction; /* from the leaf's saddle (0) to its extremum (1) */

    iso_interpolant interpolant; /* a tree brings its own */
    iso_boundary boundary;       /* likewise */
    int32_t
        stride; /* every n-th sample of a grid, for levels and seed points; a tree's arcs are then unused */
    bool normals;
    bool sources;
} iso_contour_options;

iso_contour_options iso_contour_default_options(void);

typedef struct iso_contour {
    double isovalue;
    double area;            /* of a line: its length */
    double enclosed_volume; /* of a line: the area inside it; NaN unless closed */
    int32_t arc;            /* -1 if it lies on none */
    int32_t genus;          /* -1 unless closed */
    int32_t first_point, point_count, first_cell, cell_count;
    bool closed;
    bool cavity; /* a closed surface with the solid outside it */
} iso_contour;

/* Each array is a block of its own: to keep one, take it and set its pointer to NULL. */
typedef struct iso_contours {
    int32_t cell_size; /* 3 for triangles; 2 for segments, from 2D data; 1 for points, from 1D data */
    int32_t point_count, cell_count, contour_count;
    double *points;
    float *normals; /* unit, against the gradient; NULL unless asked for */
    int32_t *cells; /* counter-clockwise seen from outside the solid; a segment has it on its left */
    iso_contour *contours;

    /* If asked for: each point is the weighted sum of `source_count` samples. */
    int32_t source_count;
    int32_t *source_samples;
    double *source_weights;
} iso_contours;

/* `tree` may be NULL; otherwise it must fit the field. */
iso_status iso_contours_extract(const iso_field *field, const iso_stored_tree *tree,
                                const iso_contour_options *options, iso_context *context,
                                iso_contours **contours);
void iso_contours_free(iso_contours *contours);

typedef struct iso_spectrum_row {
    double isovalue;
    double area;            /* of the contours that ISO_SEED_LEVEL gives */
    double enclosed_volume; /* of the whole solid, up to the data's boundary */
    int32_t contours;
} iso_spectrum_row;

/* Fills the caller's rows: one for each of the options' isovalues, whose number `row_count` must then be, or
 * else for the middle of each of `row_count` equal parts of the range. The mode is not read. */
iso_status iso_contour_spectrum(const iso_field *field, const iso_stored_tree *tree,
                                const iso_contour_options *options, int32_t row_count, iso_context *context,
                                iso_spectrum_row *rows);

#ifdef __cplusplus
}
#endif

#endif
