/* Conserved totals. If l . f(x, x, ...) = 0 for every x, the flow conserves l . P, where
 *
 *     P = x(t) + sum over k of the integral of Gk over [t - dk, t]
 *
 * is what the states hold together with what is in transit, and Gk is the part of f that the terms
 * with delay dk bring. The equilibria then form a continuum, with one for each value of the total.
 * While the totals are held, each takes the place of an equation that it makes redundant, so that
 * every function of tc_steady sees a regular system. */
#ifndef TC_EQUILIBRIUM_TOTALS_H
#define TC_EQUILIBRIUM_TOTALS_H

#include "equilibrium/steady.h"

/* Holds the totals at their values at x, which is an equilibrium. Only those count that are still
 * conserved when the parameters move along `direction`, which may be NULL. Returns whether it began
 * to hold any; the caller then releases them. Spoils the last evaluation if the Jacobian is
 * singular, and otherwise leaves it at x, factored. */
bool tc_totals_hold(tc_steady *work, const double *parameters, const double *x,
                    const double *direction);

/* Gives the held totals the values that they have for this P. */
void tc_totals_set(tc_steady *work, const double *content);

static inline void tc_totals_release(tc_steady *work, bool began)
{
    if (began)
        work->totals.count = 0;
}

/* False for a model with a written kernel, a neutral term or a fractional order, whose P is x
 * alone. */
bool tc_transit_is_counted(const tc_model *model);

/* Gk at the constant state x, into `flux`. */
void tc_transit_flux(tc_steady *work, const double *parameters, const double *x, int term,
                     double *flux);

/* Whether the equilibrium x moves with a parameter: the equations read it, or it sets a delay that
 * keeps part of a total in transit. */
bool tc_equilibrium_moves_with(tc_steady *work, const double *parameters, const double *x,
                               int parameter);

/* In the last evaluation, replaces the redundant rows of f, of its Jacobian and of row_scale by
 * those of value - l . P. */
void tc_transit_equations(tc_steady *work, const double *x);

/* Likewise for f_rate, after a run of the variation. */
void tc_transit_rates(tc_steady *work);

#endif
