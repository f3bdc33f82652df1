/* The union of the empty balls around the outside nodes. Keeping to it closes the mask (Serra 1982). */
#include "base/context.h"
#include "wrap/field.h"

#define NO_BALL 1e30F

/* How many steps the balls are widened, so that they do not hold the surface off hollow edges.
 * With Smoothing, that is just what they should do. */
#define ALLOWANCE 0.9
#define SMOOTHING_ALLOWANCE 0.25

typedef struct parabola {
    float apex, height, start;
} parabola;

/* The lower envelope of parabolas along one line (Felzenszwalb and Huttenlocher 2012). */
static void transform_line(float *line, int64_t stride, int32_t length, parabola *hull)
{
    int32_t count = 0;
    for (int32_t i = 0; i < length; i++) {
        parabola next = {(float)i, line[i * stride], -NO_BALL};
        if (next.height > 0)
            continue;
        for (; count > 0; count--) {
            const parabola last = hull[count - 1];
            next.start = ((next.height - last.height) / (next.apex - last.apex) + next.apex + last.apex) / 2;
            if (next.start > last.start)
                break;
        }
        hull[count++] = next;
    }
    for (int32_t i = 0, k = 0; i < length && count > 0; i++) {
        while (k + 1 < count && hull[k + 1].start < (float)i)
            k++;
        line[i * stride] = iso_minf(line[i * stride],
                                    hull[k].height + ((float)i - hull[k].apex) * ((float)i - hull[k].apex));
    }
}

static iso_status transform_axis(const iso_lattice *lattice, int axis, float *values, iso_context *context)
{
    const int32_t length = lattice->size[axis];
    const int64_t stride = axis == 0 ? 1 : lattice->size[0] * (int64_t)(axis == 1 ? 1 : lattice->size[1]);
    const int64_t lines = iso_node_count(lattice) / length;
    bool failed = false;
#pragma omp parallel num_threads(iso_threads(context)) reduction(| : failed) if (lines > 1000)
    {
        parabola *hull = iso_alloc(context, length, sizeof *hull);
        failed = !hull;
#pragma omp for
        for (int64_t line = 0; line < lines; line++)
            if (hull)
                transform_line(values + line / stride * stride * length + line % stride, stride, length,
                               hull);
        free(hull);
    }
    return failed ? ISO_OUT_OF_MEMORY : ISO_OK;
}

iso_status iso_find_room(const iso_object *object, const iso_distance_field *field, iso_arena *arena,
                         iso_room *room)
{
    const int64_t count = iso_node_count(&field->lattice);
    *room = (iso_room){field->lattice, iso_arena_alloc(arena, count, sizeof(float))};
    if (!room->values)
        return ISO_OUT_OF_MEMORY;
    const double step = field->lattice.step;
    const double widening =
        (object->smoothing > 2 * step ? SMOOTHING_ALLOWANCE : ALLOWANCE) - object->offset / step;
    /* Balls are carried two steps beyond their rim, so that the values can be interpolated across it. */
    const double radius = field->radius / step + 0.5 + widening, lead = 4 * radius + 4;
    for (int64_t node = 0; node < count; node++) {
        const double own = field->distances[node] / step + widening;
        room->values[node] = field->outside[node] ? (float)(-own * own - lead) : NO_BALL;
    }
    for (int axis = 0; axis < 3; axis++)
        ISO_TRY(transform_axis(&field->lattice, axis, room->values, arena->context));
    for (int64_t node = 0; node < count; node++) {
        const double in_balls = -(room->values[node] + lead) / (2 * radius);
        /* The second limit keeps the surface out of the holes that were capped. */
        room->values[node] = (float)iso_clamp(iso_min(in_balls, field->distances[node] / step + 1), -2, 1);
    }
    return ISO_OK;
}

double iso_room_at(const iso_room *room, iso_vec3 point)
{
    const iso_lattice *lattice = &room->lattice;
    const iso_vec3 index = iso_scale(iso_sub(point, lattice->origin), 1 / lattice->step);
    if (!(index.x >= 0 && index.x < lattice->size[0] - 1 && index.y >= 0 && index.y < lattice->size[1] - 1 &&
          index.z >= 0 && index.z < lattice->size[2] - 1))
        return 1;
    const int64_t x = (int64_t)index.x, y = (int64_t)index.y, z = (int64_t)index.z, row = lattice->size[0];
    const double u = index.x - (double)x, v = index.y - (double)y, w = index.z - (double)z;
    double layers[2];
    for (int k = 0; k < 2; k++) {
        const float *near = &room->values[x + row * (y + lattice->size[1] * (z + k))], *far = near + row;
        layers[k] = (1 - v) * ((1 - u) * near[0] + u * near[1]) + v * ((1 - u) * far[0] + u * far[1]);
    }
    return (1 - w) * layers[0] + w * layers[1];
}
