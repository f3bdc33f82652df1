/* The object's signed distance field, on a lattice as fine as the triangle budget can follow. */
#ifndef ISOLITH_WRAP_FIELD_H
#define ISOLITH_WRAP_FIELD_H

#include "wrap/object.h"

typedef struct iso_lattice {
    int32_t size[3];
    iso_vec3 origin;
    double step;
} iso_lattice;

typedef struct iso_distance_field {
    iso_arena arena; /* owns all of the below */
    iso_lattice lattice;
    double radius;    /* of the ball that explores the outside */
    float *distances; /* negative inside; exact up to radius + step, and cut off there */
    uint8_t *outside; /* 1 where the ball's centre can be */
    double *cavities; /* a point in each cavity that is kept */
    int32_t cavity_count;
} iso_distance_field;

/* Where the surface may sink to: positive in the balls around the outside nodes, negative beyond them. */
typedef struct iso_room {
    iso_lattice lattice;
    float *values;
} iso_room;

iso_lattice iso_lattice_around(const iso_object *object, double step);

/* Needs the field's arena to be set. */
iso_status iso_sample_field(const iso_object *object, double step, bool fill_cavities,
                            iso_distance_field *field);

iso_status iso_find_room(const iso_object *object, const iso_distance_field *field, iso_arena *arena,
                         iso_room *room);

double iso_room_at(const iso_room *room, iso_vec3 point);

/* Adds up, per node, how often the object's solid parts wind around it. `windings` starts at zero. */
void iso_count_windings(const iso_object *object, const iso_lattice *lattice, int16_t *windings);

static inline int64_t iso_node_count(const iso_lattice *lattice)
{
    return (int64_t)lattice->size[0] * lattice->size[1] * lattice->size[2];
}

static inline iso_vec3 iso_lattice_point(const iso_lattice *lattice, iso_vec3 index)
{
    return iso_add_scaled(lattice->origin, index, lattice->step);
}

#endif
