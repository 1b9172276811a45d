/* All the frequencies at which y' = A y + M y(t - d) has a root i omega for some delay d. */
#ifndef TC_HOPF_FREQUENCIES_H
#define TC_HOPF_FREQUENCIES_H

#include "base/dense.h"

/* i omega is a root exactly when d = (phase + 2 pi j) / omega, for j = 0, 1, ... */
typedef struct tc_frequency {
    double omega, phase; /* -pi <= phase <= pi */
    int direction;       /* of the root, as d grows: the same for every j */
} tc_frequency;

/* Scratch memory for one thread. The caller fills `undelayed` and `delayed`, which should be
 * balanced; the answer is left in `items`. */
typedef struct tc_frequencies {
    double *undelayed, *delayed;
    tc_frequency *items;
    int count, capacity;

    int states, rank;
    double *b, *c; /* M = B C^T */
    double *matrix;
    int *order_pivots;
    int matrix_capacity, pivot_capacity;
    double least_sharp; /* smaller eigenvalues of the matrix are spoiled by rounding */
    tc_complex *candidates;
    int candidate_capacity;
    tc_complex *resolvent, *transfer, *gains, *near_gains, *column;
    int *pivots;
    tc_dense_work dense;
} tc_frequencies;

/* Lives in the arena; NULL if memory is short. */
tc_frequencies *tc_frequencies_new(int states, tc_arena *arena);

/* Destroys `delayed`. TC_UNCERTAIN if a frequency is nearly double or is lost in rounding, and
 * TC_TOO_LARGE if the problem is: tracking the roots copes with both. */
tc_status tc_frequencies_find(tc_frequencies *work);

#endif
