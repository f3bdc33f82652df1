/* The tree that a saved data set carries. The input is a list of edits to the arrays of a sound tree. */
#include "fuzzing.h"

#include <isolith/tree.h>

enum { SIDE = 4, EDIT_BYTES = 4 };

static iso_field sample_field(void)
{
    static uint8_t values[SIDE * SIDE * SIDE];
    for (int i = 0; i < SIDE * SIDE * SIDE; i++)
        values[i] = (uint8_t)(i * i * 7 % 23);
    const iso_grid grid = iso_unit_grid(SIDE, SIDE, SIDE);
    return iso_image_field(&grid, &(iso_array){values, ISO_UINT8, sizeof values});
}

static const iso_simplified_tree *sound_tree(const iso_field *field, iso_boundary boundary,
                                             iso_context *context)
{
    static iso_simplified_tree *trees[2];
    if (!trees[boundary]) {
        iso_tree_options options = iso_tree_default_options();
        const iso_simplify_options simplify = iso_simplify_default_options();
        options.boundary = boundary;
        iso_tree *tree;
        require(iso_tree_build(field, &options, context, &tree) == ISO_OK);
        require(iso_tree_simplify(tree, &simplify, context, &trees[boundary]) == ISO_OK);
        iso_tree_free(tree);
    }
    return trees[boundary];
}

static size_t size_of(iso_array array)
{
    return (size_t)array.count * iso_type_size(array.type);
}

/* In a block of exactly its size, so that the sanitizer sees any read beyond it. */
static iso_array copy_of(iso_array array, iso_type type, int64_t count)
{
    iso_array copy = {NULL, type, count};
    void *bytes = calloc(size_of(copy) + !count, 1);
    require(bytes);
    memcpy(bytes, array.data, size_of(array) < size_of(copy) ? size_of(array) : size_of(copy));
    copy.data = bytes;
    return copy;
}

/* Changes an array's length and type, or one of its bytes. */
static void edit(iso_array *array, const uint8_t *bytes)
{
    const iso_array old = *array;
    if (bytes[0] >= 224) {
        *array = copy_of(old, bytes[1] <= ISO_FLOAT64 ? (iso_type)bytes[1] : old.type, bytes[2]);
        free((void *)old.data);
    } else if (old.count > 0) {
        ((uint8_t *)old.data)[(size_t)(bytes[1] << 8 | bytes[2]) % size_of(old)] = bytes[3];
    }
}

static bool are_equal(iso_array a, iso_array b)
{
    return a.count == b.count && (a.count == 0 || (a.type == b.type && !memcmp(a.data, b.data, size_of(a))));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    iso_context context = iso_default_context();
    const iso_field field = sample_field();
    iso_array sound[ISO_STORED_ARRAYS], arrays[ISO_STORED_ARRAYS];
    iso_simplified_tree_arrays(sound_tree(&field, size % 2 ? ISO_CLOSED : ISO_OPEN, &context), sound);
    for (int i = 0; i < ISO_STORED_ARRAYS; i++)
        arrays[i] = copy_of(sound[i], sound[i].type, sound[i].count);
    for (; size >= EDIT_BYTES; data += EDIT_BYTES, size -= EDIT_BYTES)
        edit(&arrays[data[0] % ISO_STORED_ARRAYS], data);

    iso_stored_tree stored;
    const bool used = accepted(iso_stored_tree_open(arrays, &context, &stored), &context) &&
                      accepted(iso_stored_tree_fits(&stored, &field, &context), &context);
    bool unchanged = true;
    for (int i = 0; i < ISO_STORED_ARRAYS; i++) {
        unchanged &= are_equal(arrays[i], sound[i]);
        free((void *)arrays[i].data);
    }
    require(used == unchanged);
    return 0;
}
