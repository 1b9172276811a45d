/* The linear equation y' = sum Mk y(t - dk) about an equilibrium. */
#ifndef TC_EQUILIBRIUM_LINEARIZE_H
#define TC_EQUILIBRIUM_LINEARIZE_H

#include "equilibrium/steady.h"

/* The matrices are sparse: one number for each entry of model->entry_list. Rates are total
 * derivatives as the parameters move along a direction, and the equilibrium with them. */
typedef struct tc_linearization {
    const tc_model *model;
    double *values, *rates;
    double *sizes; /* of the terms that were summed into each value */
    double *delays, *delay_rates;
} tc_linearization;

/* Lives in the arena; NULL if memory is short. */
tc_linearization *tc_linearization_new(const tc_model *model, tc_arena *arena);

/* Sets the rates to zero. TC_NO_CONVERGENCE if f has no finite derivative at x, and TC_BAD_INPUT
 * if a delay is negative or not finite. */
tc_status tc_linearize(tc_steady *work, const double *parameters, const double *x,
                       tc_linearization *system);

/* The same with the rates along `direction`. Gives the tangent of the branch too. */
tc_status tc_linearize_along(tc_steady *work, const double *parameters, const double *x,
                             const double *direction, double *tangent, tc_linearization *system);

/* The dense matrix of one term, by columns. */
void tc_linearization_matrix(const tc_linearization *system, int term, double *matrix);

#endif
