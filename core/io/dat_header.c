/* The .dat headers of OpenQVis, ImageVis3D, Voreen and Inviwo, and of Merz 2002. */
#include "io/raw_volume.h"

#include "base/context.h"
#include "base/memory.h"
#include "io/text.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

typedef enum key {
    RAW_FILE,
    FILE_NAME, /* counts only without RAW_FILE: some headers name themselves with it */
    RESOLUTION,
    FORMAT,
    SPACING,
    ENDIANNESS,
    MODEL,
    BASIS,
    OFFSET = BASIS + 3,
    BYTE_OFFSET,
    TIME_STEPS,
    SLICE_ORDER,
    WORLD,
    KEY_COUNT = WORLD + 4
} key;

static const char *const key_names[KEY_COUNT] = {
    [RAW_FILE] = "objectfilename objectname rawfile",
    [FILE_NAME] = "filename",
    [RESOLUTION] = "resolution dimensions dimension",
    [FORMAT] = "format",
    [SPACING] = "slicethickness spacing",
    [ENDIANNESS] = "byteorder endianess endianness endian",
    [MODEL] = "objectmodel",
    [BASIS] = "basisvector1",
    "basisvector2",
    "basisvector3",
    [OFFSET] = "offset",
    [BYTE_OFFSET] = "byteoffset",
    [TIME_STEPS] = "sequences",
    [SLICE_ORDER] = "sliceorder",
    [WORLD] = "worldvector1",
    "worldvector2",
    "worldvector3",
    "worldvector4",
};

static const char *const type_names[] = {
    [ISO_INT8] = "char schar signedchar int8 sint8 sbyte",
    [ISO_UINT8] = "uchar unsignedchar ubyte byte uint8",
    [ISO_INT16] = "short sshort int16 sint16",
    [ISO_UINT16] = "ushort unsignedshort ushort12 uint12 uint16",
    [ISO_INT32] = "int int32 sint32",
    [ISO_UINT32] = "uint unsignedint uint32",
    [ISO_INT64] = "int64 sint64",
    [ISO_UINT64] = "uint64",
    [ISO_FLOAT32] = "float float32 float16 half",
    [ISO_FLOAT64] = "double float64",
};

typedef struct entry {
    iso_span name, value;
    int line; /* 0 if the header lacks the key */
} entry;

typedef struct entries {
    entry of[KEY_COUNT];
    entry contradiction;
    bool transformed; /* by a matrix that is not the identity */
} entries;

/* A file name may contain a #, so there a comment needs a space on both sides. */
static iso_span without_comment(iso_span value, bool is_file_name)
{
    for (const char *c = value.begin; c < value.end; c++)
        if (*c == '#' && (!is_file_name || (c > value.begin && strchr(" \t", c[-1]) && strchr(" \t", c[1]))))
            value.end = c;
    return iso_trimmed(value);
}

/* Returns how many there are, or -1 if one is no finite number or there are more than `most`. */
static int split_numbers(iso_span rest, const char *separators, double *numbers, int most)
{
    int count = 0;
    for (iso_span word; word = iso_take_word(&rest, separators), !iso_span_is_empty(word); count++) {
        word.end -= word.end[-1] == ',';
        if (count == most || !iso_parse_real(word, &numbers[count]) || !isfinite(numbers[count]))
            return -1;
    }
    return count;
}

/* Commas are decimal commas if that gives the right count, and separators otherwise. */
static bool parse_numbers(iso_span value, double *numbers, int count)
{
    return split_numbers(value, ";xX()[]", numbers, count) == count ||
           split_numbers(value, ",;xX()[]", numbers, count) == count;
}

static bool is_identity_row(iso_span value, int row)
{
    double numbers[4] = {0, 0, 0, row == 3};
    bool same = parse_numbers(value, numbers, 3) || parse_numbers(value, numbers, 4);
    for (int i = 0; i < 4; i++)
        same &= numbers[i] == (i == row);
    return same;
}

static bool same_text(iso_span a, iso_span b)
{
    return a.end - a.begin == b.end - b.begin && !memcmp(a.begin, b.begin, (size_t)(a.end - a.begin));
}

static void add_entry(entries *found, iso_span name, iso_span value, int line)
{
    if (iso_is_one_of(name, "transformmatrix")) {
        const iso_span row = iso_take_word(&value, "");
        found->transformed |= !iso_span_is_empty(row) && !is_identity_row(value, row.end[-1] - '0');
    }
    for (int k = 0; k < KEY_COUNT; k++) {
        if (!iso_is_one_of(name, key_names[k]))
            continue;
        const entry given = {name, without_comment(value, k <= FILE_NAME), line};
        if (!found->of[k].line)
            found->of[k] = given;
        else if (!same_text(found->of[k].value, given.value))
            found->contradiction = given;
        found->transformed |= k >= WORLD && !is_identity_row(given.value, k - WORLD);
    }
}

static entries find_entries(const char *text)
{
    entries found = {0};
    iso_span rest = iso_span_of(text);
    for (int line = 1; !iso_span_is_empty(rest); line++) {
        iso_span value = iso_take_until(&rest, '\n');
        const iso_span whole = value, name = iso_take_until(&value, ':');
        if (name.end < whole.end) {
            add_entry(&found, iso_trimmed(name), value, line);
            continue;
        }
        /* A key that has lost its colon must not pass for a title. */
        value = whole;
        const iso_span word = iso_take_word(&value, "=\"");
        if (iso_is_one_of(word, "slicethickness byteorder endianess"))
            add_entry(&found, word, (iso_span){value.begin + (*value.begin == '='), value.end}, line);
    }
    return found;
}

static iso_status refuse(const entry *given, const char *expected, iso_context *context)
{
    return iso_fail(context, ISO_INVALID_INPUT, "Line %d gives %.*s as '%.*s'. Write %s.", given->line,
                    ISO_SHOWN(given->name), ISO_SHOWN(given->value), expected);
}

static iso_status refuse_missing(const char *example, iso_context *context)
{
    return iso_fail(context, ISO_INVALID_INPUT, "The header is incomplete. Add a line such as '%s'.",
                    example);
}

static iso_status read_raw_name(const entries *found, iso_dat_header *header, iso_context *context)
{
    const entry *given = &found->of[found->of[RAW_FILE].line ? RAW_FILE : FILE_NAME];
    if (!given->line)
        return refuse_missing("ObjectFileName: volume.raw", context);
    const size_t length = (size_t)(given->value.end - given->value.begin);
    if (length == 0 || length >= sizeof header->raw_file)
        return refuse(given, "the name of the raw file", context);
    memcpy(header->raw_file, given->value.begin, length);
    for (char *c = header->raw_file; (c = strchr(c, '\\'));)
        *c = '/';
    return ISO_OK;
}

static iso_status read_resolution(const entry *given, iso_grid *grid, iso_context *context)
{
    if (!given->line)
        return refuse_missing("Resolution: 256 256 128", context);
    double size[3];
    if (!parse_numbers(given->value, size, 3))
        return refuse(given, "three whole numbers", context);
    for (int axis = 0; axis < 3; axis++)
        if (size[axis] < 1 || size[axis] >= INT32_MAX || size[axis] != floor(size[axis]))
            return refuse(given, "three whole numbers from 1 to 2147483646", context);
    *grid = iso_unit_grid((int64_t)size[0], (int64_t)size[1], (int64_t)size[2]);
    return ISO_OK;
}

static iso_status read_format(const entry *given, iso_volume_layout *layout, iso_context *context)
{
    if (!given->line)
        return refuse_missing("Format: UCHAR", context);
    iso_span name = given->value;
    if (name.end - name.begin > 4 && iso_is_one_of((iso_span){name.begin, name.begin + 3}, "vec") &&
        strchr("234", name.begin[3])) {
        layout->components = name.begin[3] - '0';
        name.begin += 4;
    }
    layout->half_precision = iso_is_one_of(name, "float16 half");
    for (layout->type = ISO_INT8; layout->type <= ISO_FLOAT64; layout->type++)
        if (iso_is_one_of(name, type_names[layout->type]))
            return ISO_OK;
    return refuse(given,
                  "one of UCHAR, CHAR, USHORT, SHORT, UINT, INT, UINT64, INT64, FLOAT16, FLOAT, DOUBLE",
                  context);
}

static iso_status read_count(const entry *given, int64_t least, int64_t *count, iso_context *context)
{
    if (given->line && (!iso_parse_integer(given->value, count) || *count < least))
        return refuse(given, least ? "a whole number above 0" : "a number of bytes", context);
    return ISO_OK;
}

static iso_status read_storage(const entries *found, iso_dat_header *header, iso_context *context)
{
    static const char *const models[] = {"la", "rgb", "rgba"};
    const entry *order = &found->of[ENDIANNESS], *model = &found->of[MODEL];
    iso_volume_layout *layout = &header->layout;
    layout->big_endian = order->line && iso_is_one_of(order->value, "big bigendian msb");
    if (order->line && !layout->big_endian && !iso_is_one_of(order->value, "little littleendian lsb"))
        return refuse(order, "LittleEndian or BigEndian", context);
    for (int i = 0; i < 3 && model->line; i++)
        if (iso_is_one_of(model->value, models[i]))
            header->model_components = i + 2;
    ISO_TRY(read_count(&found->of[BYTE_OFFSET], 0, &layout->offset, context));
    return read_count(&found->of[TIME_STEPS], 1, &layout->time_steps, context);
}

static iso_status read_spacing(const entry *given, iso_grid *grid, iso_context *context)
{
    double spacing[3] = {1, 1, 1};
    if (given->line &&
        (!parse_numbers(given->value, spacing, 3) || !spacing[0] || !spacing[1] || !spacing[2]))
        return refuse(given, "three numbers other than 0, with spaces between them", context);
    for (int axis = 0; axis < 3; axis++)
        grid->step[axis][axis] = spacing[axis];
    return ISO_OK;
}

/* As in Inviwo, the vectors span the whole block, whose samples lie in the middles of its cells. */
static iso_status read_basis(const entries *found, iso_grid *grid, iso_context *context)
{
    for (int k = 0; k < 3; k++) {
        const entry *given = &found->of[BASIS + k];
        double edge[3];
        if (!given->line)
            return iso_fail(context, ISO_INVALID_INPUT, "BasisVector%d is missing. Give all three.", k + 1);
        if (!parse_numbers(given->value, edge, 3))
            return refuse(given, "three numbers", context);
        for (int axis = 0; axis < 3; axis++) {
            grid->step[k][axis] = edge[axis] / (double)grid->size[k];
            grid->origin[axis] += (grid->step[k][axis] - (found->of[OFFSET].line ? 0 : edge[axis])) / 2;
        }
    }
    return ISO_OK;
}

static iso_status read_placement(const entries *found, iso_grid *grid, iso_context *context)
{
    const entry *offset = &found->of[OFFSET], *order = &found->of[SLICE_ORDER];
    if (offset->line && !parse_numbers(offset->value, grid->origin, 3))
        return refuse(offset, "a position of three numbers; bytes to skip are given as ByteOffset", context);
    if (found->of[BASIS].line || found->of[BASIS + 1].line || found->of[BASIS + 2].line)
        ISO_TRY(read_basis(found, grid, context));
    else
        ISO_TRY(read_spacing(&found->of[SPACING], grid, context));
    if (found->transformed || (order->line && !iso_is_one_of(order->value, "+z")))
        iso_warn(context, "The header's WorldVector, TransformMatrix or SliceOrder is not applied. "
                          "Place the volume with the Transform filter.");
    return iso_grid_check(grid, context);
}

static iso_status read_header(const char *text, iso_dat_header *header, iso_context *context)
{
    const entries found = find_entries(text);
    if (found.contradiction.line)
        return refuse(&found.contradiction, "it once: an earlier line says otherwise", context);
    ISO_TRY(read_raw_name(&found, header, context));
    ISO_TRY(read_resolution(&found.of[RESOLUTION], &header->layout.grid, context));
    ISO_TRY(read_format(&found.of[FORMAT], &header->layout, context));
    ISO_TRY(read_storage(&found, header, context));
    return read_placement(&found, &header->layout.grid, context);
}

iso_status iso_dat_parse(const void *bytes, size_t size, iso_context *context, iso_dat_header *header)
{
    *header = (iso_dat_header){.layout = {.components = 1, .axes = {0, 1, 2}, .time_steps = 1}};
    if (size > ISO_DAT_LARGEST_HEADER)
        return iso_fail(context, ISO_TOO_LARGE,
                        "A header has at most %d bytes. Open the short text file that describes the samples.",
                        ISO_DAT_LARGEST_HEADER);
    char *text = iso_decode_text(bytes, size, context);
    const iso_status status = text ? read_header(text, header, context) : ISO_OUT_OF_MEMORY;
    free(text);
    return status;
}

bool iso_dat_recognize(const void *bytes, size_t size)
{
    iso_context context = iso_default_context();
    char *text = iso_decode_text(bytes, size, &context);
    const entries found = find_entries(text ? text : "");
    free(text);
    return found.of[RAW_FILE].line || (found.of[RESOLUTION].line && found.of[FORMAT].line);
}

iso_status iso_dat_fit(iso_dat_header *header, int64_t raw_size, iso_context *context)
{
    iso_volume_layout *layout = &header->layout, coloured = *layout;
    coloured.components = header->model_components;
    if (layout->components == 1 && coloured.components > 1 && iso_volume_file_size(&coloured) == raw_size)
        *layout = coloured;
    if (iso_volume_file_size(layout) == raw_size)
        return ISO_OK;
    return iso_refuse_file_size(layout, raw_size,
                                raw_size < iso_volume_file_size(layout)
                                    ? "The raw file is cut short, or Resolution or Format is wrong."
                                    : "Check Resolution and Format, or skip leading bytes with ByteOffset.",
                                context);
}
