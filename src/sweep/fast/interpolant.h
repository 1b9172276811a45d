/* One factor of the determinant over a segment of the scan:
 *
 *     F(lambda, u) = sum Pm(lambda, u) exp(-lambda (dm + rm u)),    -1 <= u <= 1,
 *
 * with each coefficient a Chebyshev series in u. Each lane is one of its points. */
#ifndef TC_SWEEP_FAST_INTERPOLANT_H
#define TC_SWEEP_FAST_INTERPOLANT_H

#include "sweep/fast/lanes.h"
#include "sweep/fast/quasipolynomial.h"

typedef struct tc_coefficient_series {
    int length;
    double terms[TC_LANES];
    double bounds[3]; /* on it, and on its first two derivatives */
    double error;
} tc_coefficient_series;

typedef struct tc_interpolant {
    const tc_factor *factor;
    int terms, width;       /* coefficient j of Pm is number m * width + j */
    double *delays, *rates; /* the caller fills these in */
    tc_coefficient_series *series;
    double *sizes;
    int longest; /* of the series */
    bool rough;  /* some series has an error well above rounding */

    tc_lanes points;   /* the values of u, rising */
    tc_lanes *cosines; /* [l].at[k]: the weight of point l in term k */

    /* The last evaluation: F at one u, and the derivative of its polynomials. */
    double at;
    tc_polynomial *polynomials, *slopes;
    double *values, *derivatives, *delays_at;
} tc_interpolant;

/* Failure shows in the arena. */
tc_interpolant tc_interpolant_new(const tc_factor *factor, tc_arena *arena);

/* From the expansion's tape, run and measured at the points. False unless the series converge. */
bool tc_interpolant_fit(tc_interpolant *interpolant, const tc_lane_tape *expansion);

tc_quasi tc_interpolant_at(tc_interpolant *interpolant, double u);

/* Any other quantity at u, from its values at the points. */
double tc_interpolant_between(const tc_interpolant *interpolant, const double *values, double u);

/* F at i omega and u, with its derivatives in both. */
typedef struct tc_axis_value {
    tc_complex value, by_omega, by_u;
} tc_axis_value;

tc_axis_value tc_interpolant_evaluate(tc_interpolant *interpolant, double omega, double u);

#endif
