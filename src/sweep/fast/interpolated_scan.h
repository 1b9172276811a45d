/* The first loss of stability along any scan, from an interpolant of the characteristic function.
 */
#ifndef TC_SWEEP_FAST_INTERPOLATED_SCAN_H
#define TC_SWEEP_FAST_INTERPOLATED_SCAN_H

#include "spectrum/solver.h"
#include "sweep/cell.h"
#include "sweep/fast/batched_continuation.h"
#include "sweep/fast/zeros.h"

/* What the segments so far have shown. */
typedef struct tc_scan_progress {
    int unstable;       /* TC_IN_DOUBT where the roots have not been followed */
    int at_start;       /* positive if the scan starts unstable; TC_IN_DOUBT before it is known */
    bool ever_feasible; /* anywhere in the scan */
    tc_cell loss;       /* the first at a feasible state or, failing that, the first */
} tc_scan_progress;

/* Scratch memory for one thread. It borrows the first three. */
typedef struct tc_interpolated_scan {
    tc_batched_continuation *continuation;
    tc_lane_tape *expansion;
    tc_solver *solver;
    tc_interpolant *interpolants; /* one for each factor */
    int factors;
    int longest; /* of their series */
    bool rough;  /* one of them is */
    tc_zeros zeros;
    double *parameters, *state, *slope; /* at the start of the segment */
    double *regular_slope;              /* the last before the segments became short */
    double length;
    tc_scan_progress progress;
    double *uncertain_sizes; /* for the coefficients between the last segment and a fold */
    tc_polynomial *uncertain;
    double *point_parameters, *point;
} tc_interpolated_scan;

/* Failure shows in the arena. */
tc_interpolated_scan tc_interpolated_scan_new(tc_batched_continuation *continuation,
                                              tc_lane_tape *expansion, tc_solver *solver,
                                              tc_arena *arena);

/* From the equilibrium x at the start of the plan's scan, where the expansion's polynomials have
 * these delays, growing at these rates. False if the general solver must decide. */
bool tc_interpolated_scan_answer(tc_interpolated_scan *scan, const double *parameters,
                                 const double *x, const double *delays, const double *rates,
                                 tc_cell *cell);

#endif
