#include "derivation/feasible_scan.h"

const tc_crossing *tc_scan_first(const tc_crossings *list)
{
    for (int k = 0; k < list->count; k++)
        if (tc_scan_counts(list, &list->items[k]))
            return &list->items[k];
    return NULL;
}

const tc_infeasible *tc_scan_excluded(const tc_crossings *list, double from, double to)
{
    for (int k = 0; k < list->infeasible_count && !tc_crossings_all_infeasible(list); k++)
        if (list->infeasible[k].from < to && list->infeasible[k].to > from)
            return &list->infeasible[k];
    return NULL;
}

/* Cuts the stretch down to its first part that lies within `range` and counts. */
static bool cut(const tc_crossings *list, tc_scan range, tc_scan *stretch)
{
    stretch->from = tc_max(stretch->from, range.from);
    stretch->to = tc_min(stretch->to, range.to);
    for (const tc_infeasible *gap; (gap = tc_scan_excluded(list, stretch->from, stretch->to));) {
        if (gap->from <= stretch->from)
            stretch->from = gap->to;
        else
            stretch->to = gap->from;
    }
    return stretch->from < stretch->to;
}

/* What lies between two stable stretches is unstable wherever it counts. */
bool tc_scan_find_stretch(const tc_crossings *list, bool stable, tc_scan range, tc_scan *found)
{
    double previous = list->scan.from;
    double from = 0;
    double to = 0;
    for (int cursor = 0; tc_crossings_next_stable(list, &cursor, &from, &to); previous = to) {
        *found = (tc_scan){range.parameter, stable ? from : previous, stable ? to : from};
        if (cut(list, range, found))
            return true;
    }
    *found = (tc_scan){range.parameter, previous, list->reached};
    return !stable && cut(list, range, found);
}
