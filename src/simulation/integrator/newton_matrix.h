/* The matrix of Newton's method in an implicit step: dense, or sparse if few places are used. */
#ifndef TC_SIMULATION_INTEGRATOR_NEWTON_MATRIX_H
#define TC_SIMULATION_INTEGRATOR_NEWTON_MATRIX_H

#include "base/sparse_lu.h"
#include "model/model.h"

/* A step has `stages` unknown points. Entry e of the model couples each of them to each other. */
typedef struct tc_newton_matrix {
    int states, stages, size;
    double *values;
    int *slots; /* [(e * stages + row stage) * stages + column stage] */
    double *scales;
    tc_pattern pattern; /* these two only if it is sparse */
    tc_sparse_lu *sparse;
    int *pivots;
} tc_newton_matrix;

/* It must stay where it is. Unknown number stage * states + i is state i of that stage. */
tc_status tc_newton_matrix_init(tc_newton_matrix *matrix, const tc_model *model, int stages,
                                tc_arena *arena);

void tc_newton_matrix_clear(tc_newton_matrix *matrix);

static inline double *tc_newton_matrix_entry(tc_newton_matrix *m, int entry, int row_stage,
                                             int column_stage)
{
    return &m->values[m->slots[(entry * m->stages + row_stage) * m->stages + column_stage]];
}

static inline double *tc_newton_matrix_diagonal(tc_newton_matrix *m, int unknown)
{
    return &m->values[m->sparse ? m->pattern.diagonal[unknown] : unknown + m->size * unknown];
}

/* `sizes` are those of the states' errors. Destroys the values. False if it is singular. */
bool tc_newton_matrix_factor(tc_newton_matrix *matrix, const double *sizes);

void tc_newton_matrix_solve(tc_newton_matrix *matrix, double *b);

#endif
