/* Monitoring the roots of the equilibria on a curve, other than those that define it. */
#ifndef TC_CONTINUATION_CURVES_MONITOR_H
#define TC_CONTINUATION_CURVES_MONITOR_H

#include "continuation/curves/curve_system.h"
#include "spectrum/scan_point.h"

typedef struct tc_root_set {
    tc_roots all;
    tc_scan_point others; /* rates are along the tangent */
    int unstable;         /* -1 if the roots are not known */
} tc_root_set;

typedef struct tc_monitor {
    tc_curve_system *curve;
    tc_solver *solver;
    tc_root_set here, next, trial; /* at the continuer's points of those names */
    int multiplicity;              /* of the roots that define the curve */
    int mode;                      /* that tc_monitor_growth looks at */
    bool is_obstructed;            /* the last search was, by the essential spectrum */
    long cost;                     /* the roots found so far, and one for each search */
} tc_monitor;

/* Finds the roots near the axis and right of it, starting from those of `here`. */
tc_status tc_monitor_find_roots(tc_monitor *monitor, const tc_point *point, tc_root_set *set);

/* TC_UNCERTAIN unless each root can be tracked from `here` to `next`, and at most one
 * crossed the axis. */
tc_status tc_monitor_check_step(tc_monitor *monitor);

/* Makes `next` the new `here`, whose tangent has been divided by `length`. */
void tc_monitor_accept_step(tc_monitor *monitor, double length);

/* The number of unstable roots in one mode. */
int tc_root_set_unstable(const tc_root_set *set, int mode);

/* The root of that rank from the right in one mode, counting from 0 with multiplicity and
 * conjugates; NULL if it is far from the axis. */
const tc_root *tc_root_set_at_rank(const tc_root_set *set, int mode, int rank);

/* A test owned by the monitor: the real part of that root. It is continuous however the roots
 * collide or overtake each other. Leaves the roots of a trial point in monitor->trial. */
double tc_monitor_growth(void *monitor, const tc_point *point, int rank);

#endif
