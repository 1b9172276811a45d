/* The LU factors of a real matrix that has the shape of a model's Jacobian. It is dense, with slot
 * i + n j in row i and column j, unless the model is large. */
#ifndef TC_EQUILIBRIUM_FACTORS_H
#define TC_EQUILIBRIUM_FACTORS_H

#include "base/dense.h"
#include "base/sparse_lu.h"
#include "model/model.h"

typedef struct tc_factors {
    const tc_pattern *pattern;
    double *values; /* the matrix; dense factors take its place */
    int *pivots;
    tc_sparse_lu *sparse; /* or NULL */
} tc_factors;

/* The arena shows a failure. */
static inline tc_factors tc_factors_new(const tc_model *model, tc_arena *arena)
{
    bool large = tc_model_is_large(model);
    const tc_pattern *pattern = large ? &model->pattern : &model->full_pattern;
    return (tc_factors){pattern, TC_NEW(arena, double, pattern->count),
                        TC_NEW(arena, int, model->states),
                        large ? tc_sparse_lu_new(pattern, arena) : NULL};
}

/* Returns the smallest |pivot|. If that is 0, do not go on to the functions below. */
static inline double tc_factors_compute(tc_factors *f)
{
    return f->sparse ? tc_sparse_lu_factor_real(f->sparse, f->values)
                     : tc_lu_factor(f->pattern->size, f->values, f->pivots);
}

static inline void tc_factors_solve(const tc_factors *f, double *b)
{
    if (f->sparse)
        tc_sparse_lu_solve_real(f->sparse, b);
    else
        tc_lu_solve(f->pattern->size, f->values, f->pivots, b);
}

/* Of the determinant. */
static inline int tc_factors_sign(const tc_factors *f)
{
    return f->sparse ? tc_sign(creal(tc_sparse_lu_determinant(f->sparse)))
                     : tc_lu_sign(f->pattern->size, f->values, f->pivots);
}

#endif
