/* The equilibrium with which a scan begins.
 *
 * The start of a scan is often a poor place to choose one: a rate of 0 makes every state an
 * equilibrium, a delay of 0 leaves no juveniles, and the branch that the user means may begin only
 * further on. Then it is chosen inside the scan, and carried back. */
#ifndef TC_HOPF_SCAN_START_H
#define TC_HOPF_SCAN_START_H

#include "spectrum/equilibria.h"

/* Sets x to the equilibrium at scan->from. If the branch does not reach back so far, moves
 * scan->from to where it does, with a note. scan->to may be NaN; `parameters` holds the present
 * value of the scanned one. */
tc_status tc_scan_begin(tc_solver *solver, tc_guess guess, const double *parameters, tc_scan *scan,
                        double *x, tc_context *context);

#endif
