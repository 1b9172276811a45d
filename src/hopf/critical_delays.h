/* Crossings when the scanned parameter is only a delay. The equilibrium and the matrices are then
 * fixed, and each crossing frequency gives a sequence of delays 2 pi / omega apart. */
#ifndef TC_HOPF_CRITICAL_DELAYS_H
#define TC_HOPF_CRITICAL_DELAYS_H

#include "hopf/crossings.h"
#include "hopf/frequencies.h"
#include "spectrum/scan_point.h"

/* Scratch memory for one thread. */
typedef struct tc_critical_delays {
    tc_path path;
    tc_scan_point point;
    tc_frequencies *frequencies;
    int *degrees;
    int term;      /* one that has the delay, or 0 if the delay does not matter */
    double origin; /* the delay is delay_at_origin + rate (parameter - origin) */
    double delay_at_origin, rate;
} tc_critical_delays;

/* Lives in the solver's arena; NULL if memory is short. */
tc_critical_delays *tc_critical_delays_new(tc_solver *solver);

/* Finds sequences->frequencies at the equilibrium x. TC_UNCERTAIN if the method does not apply (the
 * parameter must move just one delay, affinely, and there must be no other), or is in doubt. */
tc_status tc_critical_delays_prepare(tc_critical_delays *sequences, const double *parameters,
                                     int parameter, const double *x);

/* After that, fills the list, which has been reset to the scan. Counts of the roots at both ends
 * must confirm it, or the status is TC_UNCERTAIN. Of a scan with too many crossings it lists the
 * first, and list->reached says how far. */
tc_status tc_critical_delays_list(tc_critical_delays *sequences, unsigned flags,
                                  tc_crossings *list);

#endif
