/* Taking a known equilibrium to the start of a scan. */
#ifndef TC_CHOICE_SCAN_ENTRY_H
#define TC_CHOICE_SCAN_ENTRY_H

#include "hopf/critical.h"

/* Whether a branch passes through the equilibrium x as that parameter moves, with derivatives. A
 * member of a continuum that exists only at this value, as at a rate of 0, lies on none. */
bool tc_lies_on_branch(tc_solver *solver, const double *parameters, const double *x, int parameter);

/* Follows the equilibrium x from `parameters` to scan->from. If the branch ends before that, or is
 * singular there, scan->from moves a little past that place. TC_NO_CONVERGENCE if the branch does
 * not reach the scan at all. scan->to may be NaN. */
tc_status tc_scan_enter(tc_solver *solver, const double *parameters, tc_scan *scan, double *x);

/* Lists the crossings of an equilibrium other than the chosen one, without normal forms and with a
 * bounded effort. An end of NaN is chosen for this equilibrium. Whatever the status, the list holds
 * up to list->reached; it lives in the solver's arena. */
tc_status tc_scan_other(tc_solver *solver, const double *parameters, const double *x, tc_scan scan,
                        unsigned flags, tc_crossings *list);

#endif
