/* The CCP4 map format and its successor MRC2014 (Cheng et al. 2015). */
#include <isolith/volume_file.h>

#include "base/context.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* Places in the header, in words of four bytes. */
enum {
    COUNTS = 0,
    MODE = 3,
    STARTS = 4,
    INTERVALS = 7,
    LENGTHS = 10,
    ANGLES = 13,
    AXES = 16,
    EXTENSION_BYTES = 23,
    SKEW_FLAG = 24,
    IMOD_STAMP = 38,
    IMOD_FLAGS = 39,
    ORIGIN = 49,
    MAP_STAMP = 52
};

typedef struct map_header {
    const unsigned char *bytes;
    bool big_endian;
} map_header;

static int32_t word(map_header header, int place)
{
    uint32_t value = 0;
    for (int i = 0; i < 4; i++)
        value |= (uint32_t)header.bytes[4 * place + i] << 8 * (header.big_endian ? 3 - i : i);
    return (int32_t)value;
}

static double real(map_header header, int place)
{
    const int32_t bits = word(header, place);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static bool names_each_axis(map_header header)
{
    int named = 0;
    for (int k = 0; k < 3; k++)
        named |= word(header, AXES + k) >= 1 && word(header, AXES + k) <= 3 ? 1 << word(header, AXES + k) : 0;
    return named == 14;
}

/* The machine stamp is often wrong, while the axis numbers make sense in only one byte order. */
static map_header header_of(const void *bytes)
{
    return (map_header){bytes, names_each_axis((map_header){bytes, true})};
}

static bool has_stamp(const void *bytes)
{
    return !memcmp((const char *)bytes + sizeof(int32_t) * MAP_STAMP, "MAP", 3);
}

bool iso_density_map_recognize(const void *bytes, size_t size)
{
    return (size >= sizeof(int32_t) * (AXES + 3) && names_each_axis(header_of(bytes))) ||
           (size >= sizeof(int32_t) * (MAP_STAMP + 1) && has_stamp(bytes));
}

static iso_status read_mode(map_header header, iso_volume_layout *layout, iso_context *context)
{
    const int32_t mode = word(header, MODE);
    const bool unsigned_bytes = word(header, IMOD_STAMP) == 1146047817 && !(word(header, IMOD_FLAGS) & 1);
    layout->half_precision = mode == 12;
    layout->components = mode == 3 || mode == 4 ? 2 : 1;
    if (mode == 0)
        layout->type = unsigned_bytes ? ISO_UINT8 : ISO_INT8;
    else if (mode == 1 || mode == 3)
        layout->type = ISO_INT16;
    else if (mode == 2 || mode == 4 || mode == 12)
        layout->type = ISO_FLOAT32;
    else if (mode == 6)
        layout->type = ISO_UINT16;
    else
        return iso_fail(
            context, ISO_INVALID_INPUT,
            "The header gives mode %d, but only 0 to 4, 6 and 12 are read. Save the map in mode 2.", mode);
    return ISO_OK;
}

/* Right angles stay exact, so that such a map has exactly the world's axes. Some programs write 0 for them.
 */
static double cosine(double degrees)
{
    return degrees == 90 || degrees == 0 ? 0 : cos(degrees * (M_PI / 180));
}

/* The crystallographers' convention: a lies along x, and b in the xy plane. */
static iso_status read_cell(map_header header, iso_grid *grid, iso_context *context)
{
    const double angles[3] = {real(header, ANGLES), real(header, ANGLES + 1), real(header, ANGLES + 2)};
    const double cos_beta = cosine(angles[1]), cos_gamma = cosine(angles[2]);
    const double sin_gamma = sqrt(1 - cos_gamma * cos_gamma);
    const double c_y = (cosine(angles[0]) - cos_beta * cos_gamma) / sin_gamma;
    const double edges[3][3] = {
        {1, 0, 0}, {cos_gamma, sin_gamma, 0}, {cos_beta, c_y, sqrt(1 - cos_beta * cos_beta - c_y * c_y)}};
    if (!(edges[2][2] > 1e-6))
        return iso_fail(context, ISO_INVALID_INPUT,
                        "No cell has the angles %g, %g and %g. Correct the header.", angles[0], angles[1],
                        angles[2]);
    for (int k = 0; k < 3; k++) {
        const double length = real(header, LENGTHS + k);
        const int32_t intervals = word(header, INTERVALS + k);
        if (!isfinite(length) || length < 0 || intervals < 0)
            return iso_fail(context, ISO_INVALID_INPUT,
                            "The cell has an edge of length %g with %d intervals. Correct the header.",
                            length, intervals);
        if (length == 0 || intervals == 0)
            iso_warn(context, "The header lacks the size of the cell, so the spacing is taken as 1.");
        for (int axis = 0; axis < 3; axis++)
            grid->step[k][axis] = edges[k][axis] * (length > 0 && intervals > 0 ? length / intervals : 1);
    }
    return ISO_OK;
}

/* Microscopy programs place a map by its origin, crystallographic ones by its start indices. */
static void read_origin(map_header header, iso_volume_layout *layout)
{
    double start[3] = {0}, origin[3];
    bool has_origin = false;
    for (int k = 0; k < 3; k++) {
        start[layout->axes[k]] = word(header, STARTS + k);
        origin[k] = real(header, ORIGIN + k);
        has_origin |= origin[k] != 0 && has_stamp(header.bytes);
    }
    if (!has_origin)
        iso_grid_position(&layout->grid, start[0], start[1], start[2], origin);
    memcpy(layout->grid.origin, origin, sizeof origin);
}

iso_status iso_density_map_parse(const void *bytes, size_t size, iso_context *context,
                                 iso_volume_layout *layout)
{
    *layout = (iso_volume_layout){.time_steps = 1};
    if (size < ISO_DENSITY_MAP_HEADER)
        return iso_fail(
            context, ISO_INVALID_INPUT,
            "Expected a header of %d bytes, but found %zu bytes. The file is cut short; copy it again.",
            ISO_DENSITY_MAP_HEADER, size);
    const map_header header = header_of(bytes);
    if (!names_each_axis(header))
        return iso_fail(context, ISO_INVALID_INPUT,
                        "The header gives the axis order %d, %d, %d, where 1, 2 and 3 must each occur. "
                        "Check that it is a CCP4 or MRC map.",
                        word(header, AXES), word(header, AXES + 1), word(header, AXES + 2));
    layout->big_endian = header.big_endian;
    layout->offset = ISO_DENSITY_MAP_HEADER + (int64_t)word(header, EXTENSION_BYTES);
    for (int k = 0; k < 3; k++) {
        layout->axes[k] = word(header, AXES + k) - 1;
        layout->grid.size[layout->axes[k]] = word(header, COUNTS + k);
        if (word(header, COUNTS + k) < 1 || layout->offset < ISO_DENSITY_MAP_HEADER)
            return iso_fail(
                context, ISO_INVALID_INPUT,
                "The header gives %d x %d x %d samples after %" PRId64 " bytes. Correct the header.",
                word(header, COUNTS), word(header, COUNTS + 1), word(header, COUNTS + 2), layout->offset);
    }
    ISO_TRY(read_mode(header, layout, context));
    ISO_TRY(read_cell(header, &layout->grid, context));
    read_origin(header, layout);
    if (word(header, SKEW_FLAG) == 1)
        iso_warn(context,
                 "The map's skew transformation is not applied. Place it with the Transform filter.");
    return iso_grid_check(&layout->grid, context);
}
