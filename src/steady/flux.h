/* A way towards an equilibrium from many decades off.
 *
 * Write each equation as gains - losses. In the logarithms of the states, log gains - log losses
 * is nearly piecewise linear, so Newton's method on it crosses decades in a step. */
#ifndef TC_STEADY_FLUX_H
#define TC_STEADY_FLUX_H

#include "steady/steady.h"

typedef struct tc_flux_work tc_flux_work;

tc_flux_work *tc_flux_new(const tc_model *model, tc_arena *arena);

/* Moves the non-zero components of x, keeping their signs, until their equations nearly balance.
 * Returns false if they never do. */
bool tc_flux_balance(tc_flux_work *work, const double *parameters, double *x);

#endif
