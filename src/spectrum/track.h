/* The rightmost roots along a scan, each under one label for as long as it is the same root. */
#ifndef TC_SPECTRUM_TRACK_H
#define TC_SPECTRUM_TRACK_H

#include "spectrum/solver.h"

typedef struct tc_track_point {
    double value; /* of the parameter */
    int branch;   /* from 1; roots that collide end their branches and start new ones */
    tc_complex root;
} tc_track_point;

typedef struct tc_track {
    tc_scan scan;
    tc_track_point *points; /* by value, then rightmost first */
    int count, capacity;
    int branches;
} tc_track;

/* Lists the `roots` rightmost at each of `samples` >= 2 evenly spaced values. x is the equilibrium
 * at the start of the scan. If its branch ends, so does the track, with a note. */
tc_status tc_track_roots(tc_solver *solver, const double *parameters, const double *x, tc_scan scan,
                         int roots, int samples, tc_track *track, tc_context *context);

#endif
