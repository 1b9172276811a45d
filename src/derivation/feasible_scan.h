/* The parts of a scan on which a verdict, a derivation or a proof may rest: those where the
 * equilibrium is feasible. If it is so nowhere, all of the scan counts. */
#ifndef TC_DERIVATION_FEASIBLE_SCAN_H
#define TC_DERIVATION_FEASIBLE_SCAN_H

#include "hopf/crossings.h"

static inline bool tc_scan_counts(const tc_crossings *list, const tc_crossing *crossing)
{
    return crossing->feasible || tc_crossings_all_infeasible(list);
}

/* The first crossing that counts, or NULL. */
const tc_crossing *tc_scan_first(const tc_crossings *list);

/* The first stretch that does not count and has values strictly between these, or NULL. */
const tc_infeasible *tc_scan_excluded(const tc_crossings *list, double from, double to);

static inline bool tc_scan_ends_infeasible(const tc_crossings *list)
{
    return tc_scan_excluded(list, nextafter(list->reached, -INFINITY), INFINITY);
}

/* Whether the equilibrium stops being feasible at this crossing, as when a species dies out. */
static inline bool tc_scan_turns_infeasible(const tc_crossings *list, const tc_crossing *crossing)
{
    return tc_scan_excluded(list, crossing->value, nextafter(crossing->value, INFINITY));
}

/* Finds the first stretch within `range` that counts and is stable, or that counts and is not. */
bool tc_scan_find_stretch(const tc_crossings *list, bool stable, tc_scan range, tc_scan *found);

#endif
