/* A square sparse matrix, built a row at a time and factored by KLU or, if a kernel has filled it,
 * by LAPACK. */
#ifndef TC_CONTINUATION_ORBITS_COLLOCATION_SPARSE_H
#define TC_CONTINUATION_ORBITS_COLLOCATION_SPARSE_H

#include <suitesparse/klu.h>

#include "base/arena.h"

/* Starts as {.arena = arena}, and must be released. */
typedef struct tc_sparse {
    tc_arena *arena;
    int size, rows, count;
    int *starts, *columns;
    int *slots; /* where each column was last put */
    double *values, *row_factors;
    const double *scales;
    bool same_pattern; /* so far, as that of the last factors */
    int start_capacity, column_capacity, slot_capacity, value_capacity, factor_capacity;

    bool is_factored, is_dense;
    double *dense;
    int *pivots;
    int dense_capacity, pivot_capacity;

    klu_common common;
    klu_symbolic *symbolic;
    klu_numeric *numeric;
} tc_sparse;

/* `scales` gives the size of each unknown, and must last as long as the factors are used. */
tc_status tc_sparse_begin(tc_sparse *matrix, int size, int most_entries, const double *scales);

/* Adds to an entry of the current row. */
static inline void tc_sparse_add(tc_sparse *a, int column, double value)
{
    if (a->slots[column] < a->starts[a->rows]) {
        a->same_pattern &= a->columns[a->count] == column;
        a->columns[a->count] = column;
        a->values[a->count] = 0;
        a->slots[column] = a->count++;
    }
    a->values[a->slots[column]] += value;
}

void tc_sparse_end_row(tc_sparse *matrix);

/* TC_NO_CONVERGENCE if it is singular or not finite. */
tc_status tc_sparse_factor(tc_sparse *matrix);
void tc_sparse_solve(tc_sparse *matrix, double *b);
void tc_sparse_solve_transposed(tc_sparse *matrix, double *b);

void tc_sparse_release(tc_sparse *matrix);

#endif
