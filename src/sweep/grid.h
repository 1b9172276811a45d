/* The sets of a map: x changes slowly, and y fast. */
#ifndef TC_SWEEP_GRID_H
#define TC_SWEEP_GRID_H

#include "sweep/plan.h"

enum { TC_LONGEST_AXIS = 1000000000, TC_LONGEST_LISTED_AXIS = 1 << 16 };
#define TC_MOST_CELLS 1e11

typedef struct tc_grid_axis {
    int parameter; /* -1 for the y of a map along one parameter, whose count is 1 */
    double from, to;
    long count;
    bool logarithmic;
    double *values; /* NULL if there are too many to list */
} tc_grid_axis;

typedef struct tc_grid {
    tc_grid_axis x, y;
} tc_grid;

double tc_grid_value(const tc_grid_axis *axis, long index);

/* The grid must outlive them. Failure shows in the arena. */
tc_sets tc_grid_sets(tc_grid *grid, const tc_model *model, tc_arena *arena);

#endif
