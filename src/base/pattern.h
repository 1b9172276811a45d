/* The places of a square matrix that may hold something other than zero. A matrix on a pattern is
 * an array with one number for each place, or slot. */
#ifndef TC_BASE_PATTERN_H
#define TC_BASE_PATTERN_H

#include "base/arena.h"

/* The slots go by columns, and within a column by rows. The diagonal is always among them. */
typedef struct tc_pattern {
    int size, count;
    int *rows, *columns; /* of each slot */
    int *starts;         /* the first slot of each column, and then `count` */
    int *diagonal;       /* the slot of each diagonal entry */
    int *by_rows;        /* all the slots, by rows */
    int *row_starts;     /* the first of each row in that list, and then `count` */
} tc_pattern;

/* Makes the pattern with these places, which may repeat. With no `rows` it is the full one, whose
 * slot i + size j is in row i and column j. */
tc_status tc_pattern_make(tc_pattern *pattern, int size, int count, const int *rows,
                          const int *columns, tc_arena *arena);

/* The slot of a place, or -1. */
int tc_pattern_slot(const tc_pattern *pattern, int row, int column);

/* Numbers the strongly connected components of the graph that has an edge for each slot that is
 * `present`. `scratch` holds count + 7 size + 2 numbers. */
void tc_pattern_components(const tc_pattern *pattern, const bool *present, int *components,
                           int *scratch);

#endif
