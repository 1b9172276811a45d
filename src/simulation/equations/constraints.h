/* The states that have no derivative: those that constraints determine, and those that a formula
 * defines. At each point of a step they follow from the others. */
#ifndef TC_SIMULATION_EQUATIONS_CONSTRAINTS_H
#define TC_SIMULATION_EQUATIONS_CONSTRAINTS_H

#include "simulation/equations/lags.h"

typedef struct tc_constraints {
    int count, unknowns; /* of those states, and of the first of them, which have constraints */
    int *states;
    int *places;       /* of each state among the unknowns; else -1 */
    bool read_kernels; /* some of their equations do */
    bool are_given;    /* the unknowns are taken as they are, as in a history that the user gave */
    double *point;     /* of the last solution */
    double *slope;     /* scratch for its slope */
    double *matrix, *update;
    int *pivots;
    bool failed;              /* the last time */
    double log_size, largest; /* log |determinant| then, and the most that it has been */
} tc_constraints;

tc_status tc_constraints_init(tc_constraints *constraints, const tc_model *model, tc_arena *arena);

/* Reads the past as tc_lags_read does, and solves for the unknowns, starting from those in `point`.
 * Leaves y in `point`, with those in place of its own. On failure they are NaN. */
void tc_constraints_solve(tc_rhs *rhs, double offset, const double *y);

/* Whether the last solution failed, or was close to a place where there is none. */
bool tc_constraints_are_singular(const tc_constraints *constraints);

#endif
