/* The linear equation E y' = sum Mk Lk y about an equilibrium, where Lk is the operator of term k.
 */
#ifndef TC_EQUILIBRIUM_LINEARIZE_H
#define TC_EQUILIBRIUM_LINEARIZE_H

#include "equilibrium/steady.h"
#include "model/terms.h"

/* The matrices are sparse: one number for each entry of model->entry_list. Rates are total
 * derivatives as the parameters move along a direction, and the equilibrium with them. */
typedef struct tc_linearization {
    const tc_model *model;
    double *values, *rates;
    double *sizes;                    /* of the terms that were summed into each value */
    double *operands, *operand_rates; /* private: use the functions below */
} tc_linearization;

/* Lives in the arena; NULL if memory is short. */
tc_linearization *tc_linearization_new(const tc_model *model, tc_arena *arena);

/* Sets the rates to zero. TC_NO_CONVERGENCE if f has no finite derivative at x, and TC_BAD_INPUT
 * if an operand breaks its requirement, as a negative delay does. */
tc_status tc_linearize(tc_steady *work, const double *parameters, const double *x,
                       tc_linearization *system);

/* The same with the rates along `direction`. Gives the tangent of the branch too. */
tc_status tc_linearize_along(tc_steady *work, const double *parameters, const double *x,
                             const double *direction, double *tangent, tc_linearization *system);

/* Sets the message for either failure, from the last evaluation, and passes the status on. */
tc_status tc_linearize_explain(tc_steady *work, tc_status status, tc_context *context);

/* Take the values from the last evaluation, and the rates from the last tc_steady_vary, and return
 * whether they are finite. A negative delay passes, so that a step of a curve can straddle zero. */
bool tc_linearization_read(const tc_steady *work, tc_linearization *system);
bool tc_linearization_read_rates(const tc_steady *work, tc_linearization *system);

/* Sets to zero the operands that rounding has left just below it. */
void tc_linearization_clip(tc_linearization *system);

/* The operators' tables, applied to the operands of one term. `mode` is the number of the mode in
 * space, and 0 for a model with no domain. */

tc_transfer tc_term_transfer(const tc_linearization *system, int term, tc_complex lambda, int mode);
tc_bounds tc_term_bounds(const tc_linearization *system, int term, tc_region region, int mode);
tc_lags tc_term_lags(const tc_linearization *system, int term);
double tc_term_margin(const tc_linearization *system, int term);
double tc_term_growth(const tc_linearization *system, int term);
double tc_term_abscissa(const tc_linearization *system, int term);

/* The operands and the g of a term's own operator, apart from its inner terms. */
static inline const double *tc_term_operands(const tc_linearization *system, int term)
{
    return system->operands + system->model->term_list[term].first_operand;
}

tc_transfer tc_own_transfer(const tc_linearization *system, int term, tc_complex lambda, int mode);

/* For a discrete model: the delay of each term, and its rate. */

static inline const double *tc_discrete_delays(const tc_linearization *system)
{
    assert(system->model->discrete);
    return system->operands;
}

static inline const double *tc_discrete_delay_rates(const tc_linearization *system)
{
    assert(system->model->discrete);
    return system->operand_rates;
}

/* The dense matrix of one term, by columns. */
void tc_linearization_matrix(const tc_linearization *system, int term, double *matrix);

/* That of the present, with the rows of the identity for the equations that are no constraints. It
 * is singular where the constraints do not determine their states. */
void tc_constraint_matrix(const tc_linearization *system, double *matrix);

#endif
