#include "support/textbook.h"

#include "support/testing.h"

#include <string.h>

static void sweep(const scene *made, bool downwards, int next[SCENE_VERTICES])
{
    int order[SCENE_VERTICES], heads[SCENE_VERTICES], count = 0;
    for (int vertex = 0; vertex < made->count; vertex++) {
        next[vertex] = -1;
        if (!made->used[vertex])
            continue;
        int place = count++;
        for (; place > 0 && scene_is_below(made, order[place - 1], vertex) == downwards; place--)
            order[place] = order[place - 1];
        order[place] = vertex;
    }
    for (int i = 0; i < count; i++) {
        const int vertex = heads[order[i]] = order[i];
        for (int j = 0; j < i; j++) {
            if (!(downwards ? made->joined_above : made->joined_below)[vertex][order[j]])
                continue;
            int head = order[j];
            while (heads[head] != head)
                head = heads[head];
            if (head != vertex)
                next[head] = vertex;
            heads[head] = heads[order[j]] = vertex;
        }
    }
}

static void merge(textbook *book, int next[2][SCENE_VERTICES])
{
    const int count = book->scene->count;
    int children[2][SCENE_VERTICES] = {{0}};
    for (int side = 0; side < 2; side++)
        for (int vertex = 0; vertex < count; vertex++)
            if (next[side][vertex] >= 0)
                children[side][next[side][vertex]]++;
    for (bool plucked = true; plucked;) {
        plucked = false;
        for (int turn = 0; turn < 2 * count; turn++) {
            const int leaf = turn / 2, side = turn % 2;
            if (children[side][leaf] != 0 || children[!side][leaf] != 1)
                continue;
            children[side][book->parents[leaf] = next[side][leaf]]--;
            for (int vertex = 0; vertex < count; vertex++)
                if (next[!side][vertex] == leaf)
                    next[!side][vertex] = next[!side][leaf];
            next[side][leaf] = next[!side][leaf] = children[0][leaf] = children[1][leaf] = -1;
            plucked = true;
        }
    }
}

void textbook_build(textbook *book, const scene *made)
{
    *book = (textbook){.scene = made};
    int next[2][SCENE_VERTICES] = {{0}};
    sweep(made, true, next[0]);
    sweep(made, false, next[1]);
    for (int vertex = 0; vertex < made->count; vertex++) {
        book->hosts[vertex] = vertex;
        book->ranks[vertex] = -1;
        book->parents[vertex] =
            made->options.type == ISO_CONTOUR_TREE ? -1 : next[made->options.type == ISO_SPLIT_TREE][vertex];
    }
    if (made->options.type == ISO_CONTOUR_TREE)
        merge(book, next);
}

/* Counts the kept neighbours on one side, and gives one of them. */
static int neighbors(const textbook *book, int vertex, bool up, int *one)
{
    int count = 0;
    for (int other = 0; other < book->scene->count; other++)
        if ((book->parents[other] == vertex || book->parents[vertex] == other) &&
            book->hosts[other] == other && scene_is_below(book->scene, vertex, other) == up) {
            *one = other;
            count++;
        }
    return count;
}

int textbook_degree(const textbook *book, int vertex, bool up)
{
    int one;
    return neighbors(book, vertex, up, &one);
}

bool textbook_is_node(const textbook *book, int vertex)
{
    return book->scene->used[vertex] && book->hosts[vertex] == vertex &&
           (textbook_degree(book, vertex, true) != 1 || textbook_degree(book, vertex, false) != 1);
}

int textbook_path(const textbook *book, int from, int to, int path[SCENE_VERTICES])
{
    int places[SCENE_VERTICES], tail[SCENE_VERTICES], count = 0, tail_count = 0;
    memset(places, 0xff, sizeof places);
    for (int vertex = from; vertex >= 0; vertex = book->parents[vertex])
        path[places[vertex] = count++] = vertex;
    for (; places[to] < 0; to = book->parents[to]) {
        require(book->parents[to] >= 0);
        tail[tail_count++] = to;
    }
    for (count = places[to] + 1; tail_count > 0;)
        path[count++] = tail[--tail_count];
    return count;
}

/* Pruning flattens: a vertex counts upwards at no less than the saddle of any pit that held it. */
typedef struct pruner {
    textbook *book;
    iso_measure measure;
    bool is_full_node[SCENE_VERTICES];
    double levels[2][SCENE_VERTICES]; /* for upward and downward branches */
    double measures[SCENE_VERTICES];  /* of the branch that each vertex was last pruned with */
} pruner;

typedef struct leaf {
    double key[3]; /* measure, weight, nodes without weight */
    int tip, saddle;
    bool up, members[SCENE_VERTICES];
} leaf;

/* Returns whether the vertex is a leaf that may be pruned. */
static bool follow_leaf(const textbook *book, int tip, leaf *found)
{
    int above = -1, below = -1;
    if (book->hosts[tip] != tip ||
        neighbors(book, tip, true, &above) + neighbors(book, tip, false, &below) != 1)
        return false;
    *found = (leaf){.tip = tip, .saddle = tip, .up = below >= 0};
    do {
        found->members[found->saddle] = true;
        neighbors(book, found->saddle, !found->up, &found->saddle);
    } while (!textbook_is_node(book, found->saddle));
    return textbook_degree(book, found->saddle, found->up) > 1;
}

static void measure_leaf(const pruner *work, leaf *found)
{
    const scene *made = work->book->scene;
    const double base = made->values[found->saddle];
    double hypervolume = 0;
    for (int vertex = 0; vertex < made->count; vertex++) {
        if (!found->members[work->book->hosts[vertex]])
            continue;
        hypervolume += made->weights[vertex] * fabs(work->levels[!found->up][vertex] - base);
        found->key[0] = fmax(found->key[0], work->measures[vertex]);
        found->key[1] += made->weights[vertex];
        found->key[2] += work->is_full_node[vertex] && made->weights[vertex] == 0;
    }
    const double own[] = {hypervolume, fabs(made->values[found->tip] - base), found->key[1]};
    found->key[0] = fmax(found->key[0], found->tip == made->count - 1 ? INFINITY : own[work->measure]);
}

static bool is_smaller(const scene *made, const leaf *a, const leaf *b)
{
    for (int i = 0; i < 3; i++)
        if (a->key[i] != b->key[i])
            return a->key[i] < b->key[i];
    return scene_is_below(made, a->tip, b->tip);
}

static void remove_leaf(pruner *work, const leaf *smallest)
{
    textbook *book = work->book;
    for (int vertex = 0; vertex < book->scene->count; vertex++) {
        if (!smallest->members[book->hosts[vertex]])
            continue;
        if (book->hosts[vertex] == vertex)
            book->ranks[vertex] = book->pruned_count;
        book->hosts[vertex] = smallest->saddle;
        work->measures[vertex] = smallest->key[0];
        work->levels[smallest->up][vertex] = book->scene->values[smallest->saddle];
    }
    book->pruned_count++;
}

static int count_branches(const textbook *book)
{
    int count = 0;
    for (int vertex = 0; vertex < book->scene->count; vertex++) {
        const int up = textbook_degree(book, vertex, true), down = textbook_degree(book, vertex, false);
        count +=
            (up > 1 ? up - 1 : 0) + (down > 1 ? down - 1 : 0) + (book->parents[vertex] < 0 && up + down > 0);
    }
    return count;
}

void textbook_prune(textbook *book, const iso_simplify_options *options)
{
    const scene *made = book->scene;
    pruner work = {.book = book, .measure = options->measure};
    for (int vertex = 0; vertex < made->count; vertex++) {
        work.is_full_node[vertex] = textbook_is_node(book, vertex);
        work.levels[0][vertex] = work.levels[1][vertex] = made->values[vertex];
    }
    for (int branches = count_branches(book);; branches--) {
        leaf smallest = {.tip = -1}, found;
        for (int tip = 0; tip < made->count; tip++) {
            if (!work.is_full_node[tip] || !follow_leaf(book, tip, &found))
                continue;
            measure_leaf(&work, &found);
            if (smallest.tip < 0 || is_smaller(made, &found, &smallest))
                smallest = found;
        }
        const bool too_many = options->maximum_branches > 0 && branches > options->maximum_branches;
        if (smallest.tip < 0 || (!too_many && smallest.key[0] >= options->threshold))
            return;
        remove_leaf(&work, &smallest);
    }
}
