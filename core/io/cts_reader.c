/* Rows with the same vertex become one node, and simple nodes become part of their arc. */
#include "io/cts.h"

#include "base/context.h"
#include "io/sections.h"

#include <isolith/tree.h>

#include <inttypes.h>
#include <math.h>
#include <string.h>

typedef struct owned_table {
    iso_tree_table table;
    iso_arena arena;
} owned_table;

typedef struct link {
    int64_t contour, low, high;
} link;

typedef struct vertex {
    int64_t id;
    int64_t successor; /* of a simple node */
    double volume;
    int32_t node; /* -1 for a simple node, and while it has no number */
    int32_t arcs_down, arcs_up;
    bool simple;
} vertex;

typedef struct reader {
    iso_context *context;
    iso_arena *scratch, *result;
    iso_sections sections;
    link *up, *down; /* as the lower and as the upper node states them */
    vertex *vertices;
    int64_t up_count, down_count, vertex_count, simple_count;
    bool has_volumes;
} reader;

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static int compare_links(const void *first, const void *second)
{
    const link *a = first, *b = second;
    return 4 * COMPARE(a->contour, b->contour) + 2 * COMPARE(a->low, b->low) + COMPARE(a->high, b->high);
}

static int compare_vertices(const void *a, const void *b)
{
    return COMPARE(((const vertex *)a)->id, ((const vertex *)b)->id);
}

static vertex *find_vertex(const reader *in, int64_t id)
{
    return bsearch(&(vertex){.id = id}, in->vertices, (size_t)in->vertex_count, sizeof(vertex),
                   compare_vertices);
}

static iso_status refuse_vertex(const reader *in, int64_t id, const char *fault)
{
    return iso_fail(in->context, ISO_INVALID_INPUT,
                    "Node %" PRId64 " %s. The file is inconsistent; save it again.", id, fault);
}

static void add_row(reader *in, iso_cts_kind kind, const int64_t *row)
{
    const iso_cts_row *shape = &iso_cts_rows[kind];
    in->vertices[in->vertex_count++] =
        (vertex){.id = row[0], .successor = row[1], .node = -1, .simple = kind == ISO_CTS_SIMPLE};
    for (int i = 0; i < shape->up_count; i++)
        in->up[in->up_count++] = (link){row[shape->up[i][1]], row[0], row[shape->up[i][0]]};
    for (int i = 0; i < shape->down_count; i++)
        in->down[in->down_count++] = (link){row[shape->down[i][1]], row[shape->down[i][0]], row[0]};
}

static iso_status read_rows(reader *in)
{
    void *rows[ISO_CTS_KINDS];
    int64_t counts[ISO_CTS_KINDS], total = 0;
    for (int kind = 0; kind < ISO_CTS_KINDS; kind++) {
        const iso_cts_row *shape = &iso_cts_rows[kind];
        void *count;
        ISO_TRY(iso_section_read(&in->sections, shape->count_marker, ISO_INT32, &(int64_t){1}, in->scratch,
                                 &count));
        total += counts[kind] = *(int32_t *)count;
        if (counts[kind] < 0 || total > INT32_MAX / 4)
            return iso_fail(in->context, ISO_INVALID_INPUT,
                            "'%s:' gives %" PRId64 " nodes, but a tree has 0 to %d. Correct the count.",
                            shape->count_marker, counts[kind], INT32_MAX / 4);
        ISO_TRY(iso_section_read(&in->sections, shape->marker, ISO_INT64,
                                 &(int64_t){counts[kind] * shape->width}, in->scratch, &rows[kind]));
    }
    in->up = iso_arena_alloc(in->scratch, total + counts[ISO_CTS_BIFURCATION], sizeof *in->up);
    in->down = iso_arena_alloc(in->scratch, total + counts[ISO_CTS_JUNCTION], sizeof *in->down);
    in->vertices = iso_arena_alloc(in->scratch, total, sizeof *in->vertices);
    if (in->scratch->failed)
        return ISO_OUT_OF_MEMORY;
    for (iso_cts_kind kind = 0; kind < ISO_CTS_KINDS; kind++) {
        for (int64_t i = 0; i < counts[kind]; i++)
            add_row(in, kind, (int64_t *)rows[kind] + i * iso_cts_rows[kind].width);
        iso_arena_release(in->scratch, rows[kind]);
    }
    in->simple_count = counts[ISO_CTS_SIMPLE];
    return ISO_OK;
}

/* Each link must be stated by both of its nodes, which also shows that they exist. */
static iso_status match_links(reader *in)
{
    qsort(in->up, (size_t)in->up_count, sizeof(link), compare_links);
    qsort(in->down, (size_t)in->down_count, sizeof(link), compare_links);
    for (int64_t i = 0; i < in->up_count || i < in->down_count; i++) {
        const int order = i >= in->down_count ? -1
                          : i >= in->up_count ? 1
                                              : compare_links(&in->up[i], &in->down[i]);
        if (order != 0)
            return refuse_vertex(in, order < 0 ? in->up[i].low : in->down[i].high,
                                 "names a neighbour that does not name it in turn");
    }
    return ISO_OK;
}

static iso_status merge_vertices(reader *in)
{
    qsort(in->vertices, (size_t)in->vertex_count, sizeof(vertex), compare_vertices);
    int64_t kept = 0;
    for (const vertex *v = in->vertices; v < in->vertices + in->vertex_count; v++)
        if (kept == 0 || in->vertices[kept - 1].id != v->id)
            in->vertices[kept++] = *v;
        else if (v->simple || in->vertices[kept - 1].simple)
            return refuse_vertex(in, v->id, "is a simple node, but has several rows");
    in->vertex_count = kept;
    return ISO_OK;
}

static iso_status read_volumes(reader *in)
{
    void *numbers;
    int64_t count = -1;
    ISO_TRY(iso_section_read(&in->sections, "Volumes", ISO_FLOAT64, &count, in->scratch, &numbers));
    in->has_volumes = count > 0;
    for (int64_t i = 0; i < count; i += 3) {
        const double *entry = (double *)numbers + i;
        const bool sound =
            i + 3 <= count && entry[0] == -1 && fabs(entry[1]) < 0x1p53 && entry[1] == floor(entry[1]);
        vertex *owner = sound ? find_vertex(in, (int64_t)entry[1]) : NULL;
        if (!owner)
            return iso_fail(in->context, ISO_INVALID_INPUT,
                            "Entry %" PRId64
                            " of 'Volumes:' is not -1, a node and a volume. Save the file again.",
                            i / 3 + 1);
        owner->volume += entry[2];
    }
    /* These two serve only the program of the thesis, but show that the file is whole. */
    ISO_TRY(iso_section_read(&in->sections, "Seed Cells", ISO_INT64, &(int64_t){-1}, in->scratch, &numbers));
    return iso_section_read(&in->sections, "Zeros", ISO_INT64, &(int64_t){-1}, in->scratch, &numbers);
}

/* In the appendix's order, or else by vertex. */
static iso_status number_nodes(reader *in, iso_tree_table *table)
{
    int64_t count = in->vertex_count - in->simple_count;
    void *order = NULL;
    if (iso_section_body(&in->sections, iso_cts_columns[0].marker))
        ISO_TRY(iso_section_read(&in->sections, iso_cts_columns[0].marker, ISO_INT64, &count, in->scratch,
                                 &order));
    int64_t *ids = iso_arena_zeroed(in->result, count, sizeof *ids);
    if (!ids)
        return ISO_OUT_OF_MEMORY;
    for (int64_t i = 0; i < (order ? count : in->vertex_count); i++) {
        vertex *v = order ? find_vertex(in, ((int64_t *)order)[i]) : &in->vertices[i];
        if (order && (!v || v->simple || v->node >= 0))
            return refuse_vertex(in, ((int64_t *)order)[i], "of 'Node Order:' has no row, or comes twice");
        if (v->simple)
            continue;
        v->node = table->node_count++;
        ids[v->node] = v->id < 0 ? ISO_OUTSIDE : v->id;
    }
    table->node_vertices = ids;
    return ISO_OK;
}

/* The layout gives a junction one volume for all the arcs below it, which get equal shares. */
static iso_status join_arcs(reader *in, iso_tree_table *table)
{
    int32_t *ends = iso_arena_zeroed(in->result, in->up_count, 2 * sizeof *ends);
    double *volumes = iso_arena_zeroed(in->result, in->up_count, sizeof *volumes);
    int64_t *regular = iso_arena_zeroed(in->result, in->up_count, sizeof *regular);
    if (in->result->failed)
        return ISO_OUT_OF_MEMORY;
    for (const link *l = in->up; l < in->up + in->up_count; l++)
        find_vertex(in, l->high)->arcs_down += l->low != l->high;
    int64_t arc = 0, passed = 0;
    for (const link *l = in->up; l < in->up + in->up_count; l++) {
        vertex *low = find_vertex(in, l->low), *high = find_vertex(in, l->high);
        if (low->simple || low == high)
            continue;
        for (; high->simple; high = find_vertex(in, high->successor), passed++, regular[arc]++)
            volumes[arc] += high->volume;
        volumes[arc] += high->volume / high->arcs_down;
        low->arcs_up++;
        ends[2 * arc] = low->node;
        ends[2 * arc++ + 1] = high->node;
    }
    if (passed != in->simple_count)
        return iso_fail(in->context, ISO_INVALID_INPUT,
                        "Some simple nodes form a loop. Save the file again.");
    table->arc_count = (int32_t)arc;
    table->arc_nodes = ends;
    table->arc_volumes = in->has_volumes ? volumes : NULL;
    table->arc_regular_vertices = passed ? regular : NULL;
    return iso_tree_table_check(table, in->scratch);
}

static iso_status classify_nodes(reader *in, iso_tree_table *table)
{
    int32_t *types = iso_arena_alloc(in->result, table->node_count, sizeof *types);
    if (!types)
        return ISO_OUT_OF_MEMORY;
    for (const vertex *v = in->vertices; v < in->vertices + in->vertex_count; v++)
        if (!v->simple)
            types[v->node] = !v->arcs_down ? ISO_MINIMUM : v->arcs_up ? ISO_SADDLE : ISO_MAXIMUM;
    table->node_types = types;
    return ISO_OK;
}

static iso_status read_appendix(reader *in, iso_tree_table *table)
{
    void *numbers;
    if (!iso_section_body(&in->sections, iso_cts_columns[0].marker))
        return ISO_OK;
    for (const iso_cts_column *column = iso_cts_columns + 1; column < iso_cts_columns + ISO_CTS_COLUMNS;
         column++) {
        int64_t count = iso_cts_column_length(column, table);
        if (!iso_section_body(&in->sections, column->marker))
            continue;
        ISO_TRY(iso_section_read(&in->sections, column->marker, column->type, &count, in->result, &numbers));
        memcpy((char *)table + column->member, &numbers, sizeof numbers);
    }
    return iso_section_read(&in->sections, "End", ISO_INT32, &(int64_t){0}, in->scratch, &numbers);
}

static bool has_title(const char *text)
{
    iso_span rest = iso_span_of(text);
    for (int line = 0; line < 10; line++)
        if (iso_is_one_of(iso_trimmed(iso_take_until(&rest, '\n')), "contourtreesavefile"))
            return true;
    return false;
}

static iso_status read_tree(reader *in, const char *text, iso_tree_table *table)
{
    if (!has_title(text))
        return iso_fail(in->context, ISO_INVALID_INPUT,
                        "It does not start with '" ISO_CTS_TITLE "'. Choose a saved contour tree.");
    ISO_TRY(iso_sections_split(text, in->context, &in->sections));
    ISO_TRY(read_rows(in));
    ISO_TRY(match_links(in));
    ISO_TRY(merge_vertices(in));
    ISO_TRY(read_volumes(in));
    ISO_TRY(number_nodes(in, table));
    ISO_TRY(join_arcs(in, table));
    ISO_TRY(classify_nodes(in, table));
    return read_appendix(in, table);
}

iso_status iso_cts_read(const void *bytes, size_t size, iso_context *context, iso_tree_table **table)
{
    *table = NULL;
    owned_table *owned = iso_alloc_zeroed(context, 1, sizeof *owned);
    if (!owned)
        return ISO_OUT_OF_MEMORY;
    owned->arena.context = context;
    iso_arena scratch = {.context = context};
    reader in = {.context = context, .scratch = &scratch, .result = &owned->arena};
    char *text = iso_decode_text(bytes, size, context);
    const iso_status status = text ? read_tree(&in, text, &owned->table) : ISO_OUT_OF_MEMORY;
    free(text);
    iso_arena_free(&scratch);
    if (status == ISO_OK)
        *table = &owned->table;
    else
        iso_cts_free(&owned->table);
    return status;
}

void iso_cts_free(iso_tree_table *table)
{
    if (table)
        iso_arena_free(&((owned_table *)table)->arena);
    free(table);
}
