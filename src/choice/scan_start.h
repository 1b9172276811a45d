/* The equilibrium with which a scan begins: the one chosen at the user's parameters, followed to
 * the start of the scan. Only if those parameters give no branch to follow, as when they lie past a
 * fold or set a rate to 0, is the choice made at another value in the scan. */
#ifndef TC_CHOICE_SCAN_START_H
#define TC_CHOICE_SCAN_START_H

#include "choice/choice.h"
#include "hopf/critical.h"

/* Sets x to the equilibrium at scan->from, which tc_scan_enter may move. scan->to may be NaN. */
tc_status tc_scan_choose(tc_solver *solver, tc_guess guess, const double *parameters, tc_scan *scan,
                         double *x, tc_choice *choice, tc_context *context);

/* The same, with a note if the start is moved. */
tc_status tc_scan_begin(tc_solver *solver, tc_guess guess, const double *parameters, tc_scan *scan,
                        double *x, tc_choice *choice, tc_context *context);

/* ---- Taking a known equilibrium to the start of a scan: scan_entry.c ---- */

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
