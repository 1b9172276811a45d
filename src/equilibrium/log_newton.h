/* A way towards an equilibrium from many decades off.
 *
 * Write each equation as gains - losses. In the logarithms of the states, log gains - log losses
 * is nearly piecewise linear, so Newton's method on it crosses decades in a step. */
#ifndef TC_EQUILIBRIUM_LOG_NEWTON_H
#define TC_EQUILIBRIUM_LOG_NEWTON_H

#include "equilibrium/steady.h"

typedef struct tc_log_newton tc_log_newton;

tc_log_newton *tc_log_newton_new(const tc_model *model, tc_arena *arena);

/* Moves the non-zero components of x, keeping their signs, until their equations nearly balance.
 * Returns false if they never do. */
bool tc_log_newton_solve(tc_log_newton *work, const double *parameters, double *x);

#endif
