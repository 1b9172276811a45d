/* The characteristic function over a segment of the scan, to within rounding:
 *
 *     F(lambda, u) = sum Pm(lambda, u) exp(-lambda (dm + rm u)),    -1 <= u <= 1,
 *
 * with each coefficient a Chebyshev series in u. Each lane is one of its points. */
#ifndef TC_SWEEP_FAST_INTERPOLANT_H
#define TC_SWEEP_FAST_INTERPOLANT_H

#include "sweep/fast/lanes.h"
#include "sweep/fast/quasipolynomial.h"
#include "sweep/plan.h"

/* The error of a coefficient, as a part of its size. */
#define TC_INTERPOLANT_ERROR 3e-14

typedef struct tc_coefficient_series {
    int length;
    double terms[TC_LANES];
    double bounds[3]; /* on it, and on its first two derivatives */
} tc_coefficient_series;

typedef struct tc_interpolant {
    int terms, width;       /* coefficient j of Pm is number m * width + j */
    double *delays, *rates; /* the caller fills these in */
    tc_coefficient_series *series;
    double *sizes;

    tc_lanes points;   /* the values of u, rising */
    tc_lanes *cosines; /* [l].at[k]: the weight of point l in term k */

    /* The last evaluation: F at one u, and the derivative of its polynomials. */
    double at;
    tc_polynomial *polynomials, *slopes;
    double *values, *derivatives, *delays_at;
} tc_interpolant;

/* Failure shows in the arena. */
tc_interpolant tc_interpolant_new(const tc_plan *plan, tc_arena *arena);

/* From the expansion's tape, run and measured at the points. False unless the series converge. */
bool tc_interpolant_fit(tc_interpolant *interpolant, const tc_lane_tape *expansion);

tc_quasi tc_interpolant_at(tc_interpolant *interpolant, double u);

/* Any other quantity at u, from its values at the points. */
double tc_interpolant_between(const tc_interpolant *interpolant, const double *values, double u);

/* F at i omega and u, with its derivatives in both. */
typedef struct tc_axis_value {
    tc_complex value, by_omega, by_u;
} tc_axis_value;

/* Of the sum of its first `terms` terms. */
tc_axis_value tc_interpolant_evaluate(tc_interpolant *interpolant, int terms, double omega,
                                      double u);

enum { TC_MOST_ZEROS = 64 };

/* A crossing: a zero of F(i omega, u) in the plane of omega >= 0 and u. */
typedef struct tc_zero {
    double u, omega;
    double error; /* of u */
    int change;   /* in the number of unstable roots */
} tc_zero;

/* Starts as {.boxes_left = the effort allowed}. */
typedef struct tc_zeros {
    tc_zero items[TC_MOST_ZEROS]; /* by rising u */
    int count;
    int boxes_left;
} tc_zeros;

/* Adds all those with from <= u <= to, and perhaps some just outside. False if there is doubt: a
 * zero is not simple, or the effort is used up. */
bool tc_zeros_find(tc_zeros *zeros, tc_interpolant *interpolant, double from, double to);

#endif
