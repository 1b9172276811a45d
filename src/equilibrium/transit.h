/* The equations that held totals put into a tc_steady; see totals.h. Each works on the point of the
 * last evaluation. */
#ifndef TC_EQUILIBRIUM_TRANSIT_H
#define TC_EQUILIBRIUM_TRANSIT_H

#include "equilibrium/steady.h"

/* Gk: f, less what f would be if the arguments with that delay were zero. */
void tc_transit_term(tc_steady *work, int term, double *flux);

/* Replaces the redundant rows of f, of its Jacobian and of row_scale by those of value - l . P. */
void tc_transit_equations(tc_steady *work, const double *x);

/* Likewise for f_rate, after a run of the variation. */
void tc_transit_rates(tc_steady *work);

#endif
