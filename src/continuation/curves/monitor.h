/* Watching the roots of the equilibria on a locus, other than those that define it. */
#ifndef TC_CONTINUATION_CURVES_MONITOR_H
#define TC_CONTINUATION_CURVES_MONITOR_H

#include "continuation/curves/curve_system.h"
#include "spectrum/scan_point.h"

typedef struct tc_sighting {
    tc_roots all;
    tc_scan_point others; /* rates are along the tangent */
    int unstable;         /* -1 if the roots are not known */
} tc_sighting;

typedef struct tc_monitor {
    tc_curve_system *locus;
    tc_solver *solver;
    tc_sighting here, next, probe; /* at the stepper's points of those names */
    long effort;                   /* the roots found so far, and one for each search */
} tc_monitor;

/* Allocates from the solver's arena, and leaves failure to show there. */
tc_monitor tc_monitor_new(tc_curve_system *locus, tc_solver *solver);

/* Finds the roots near the axis and right of it, starting from those of `here`. */
tc_status tc_monitor_see(tc_monitor *lookout, const tc_point *point, tc_sighting *sighting);

/* Leaves the roots of a point unknown. */
void tc_sighting_forget(tc_sighting *sighting);

/* TC_UNCERTAIN unless it is plain what each root did from `here` to `next`, and at most one
 * crossed the axis. */
tc_status tc_monitor_judge(tc_monitor *lookout);

/* Makes `next` the new `here`, whose tangent has been divided by `length`. */
void tc_monitor_move_on(tc_monitor *lookout, double length);

/* The root of that rank from the right, counting from 0 with multiplicity and conjugates; NULL if
 * it is far from the axis. */
const tc_root *tc_sighting_root(const tc_sighting *sighting, int rank);

/* A test owned by the lookout: the real part of that root. It is continuous however the roots
 * collide or overtake each other. Leaves the roots of a probe in lookout->probe. */
double tc_monitor_growth(void *lookout, const tc_point *point, int rank);

#endif
