/* The equilibrium with which a scan begins: the one chosen at the user's parameters, followed to
 * the start of the scan. Only if those parameters give no branch to follow, as when they lie past a
 * fold or set a rate to 0, is the choice made at another value in the scan. */
#ifndef TC_CHOICE_SCAN_START_H
#define TC_CHOICE_SCAN_START_H

#include "choice/choice.h"
#include "choice/scan_entry.h"

/* Sets x to the equilibrium at scan->from, which tc_scan_enter may move. scan->to may be NaN. */
tc_status tc_scan_choose(tc_solver *solver, tc_guess guess, const double *parameters, tc_scan *scan,
                         double *x, tc_choice *choice, tc_context *context);

/* The same, with a note if the start is moved. */
tc_status tc_scan_begin(tc_solver *solver, tc_guess guess, const double *parameters, tc_scan *scan,
                        double *x, tc_choice *choice, tc_context *context);

#endif
