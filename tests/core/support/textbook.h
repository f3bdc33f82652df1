/* The contour tree as the textbook has it: sort every vertex, sweep twice, pluck leaves, prune one at a time.
 */
#ifndef ISOLITH_TESTS_TEXTBOOK_H
#define ISOLITH_TESTS_TEXTBOOK_H

#include "support/scenes.h"

/* A tree over all of a scene's vertices. */
typedef struct textbook {
    const scene *scene;
    int parents[SCENE_VERTICES]; /* -1 for a root or an unused vertex */
    int hosts[SCENE_VERTICES];   /* the kept vertex that each hangs on, or itself */
    int ranks[SCENE_VERTICES];   /* per pruned vertex: how many branches were pruned before its own */
    int pruned_count;
} textbook;

void textbook_build(textbook *book, const scene *made);
void textbook_prune(textbook *book, const iso_simplify_options *options);

/* Among the kept vertices. */
int textbook_degree(const textbook *book, int vertex, bool up);
bool textbook_is_node(const textbook *book, int vertex);

/* Lists the vertices from one to the other, and returns their number. */
int textbook_path(const textbook *book, int from, int to, int path[SCENE_VERTICES]);

#endif
