/* Reading the results of branch, curve and orbits. */
#ifndef TC_TESTS_SPECIAL_H
#define TC_TESTS_SPECIAL_H

#include "support/support.h"

/* The kinds of the special points, joined by spaces, must be these. */
#define assert_kinds(run, expected) check_kinds(run, expected, __FILE__, __LINE__)
void check_kinds(const outcome *run, const char *expected, const char *file, int line);

/* A number of the special point with that index, or of a point; -1 is the last point. */
double special_number(const outcome *run, int index, const char *key);
double point_number(const outcome *run, int index, const char *key);

/* How many special points are of this kind. Sets *last to the index of the last, if there is one.
 */
int count_kind(const outcome *run, const char *kind, int *last);

int point_count(const outcome *run);

/* Why the first branch ends: side 0 is its first point, and side 1 its last. */
const char *end_of(const outcome *run, int side);

#endif
