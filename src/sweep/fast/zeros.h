/* The crossings in a segment of a scan: the zeros of F(i omega, u) with omega >= 0. */
#ifndef TC_SWEEP_FAST_ZEROS_H
#define TC_SWEEP_FAST_ZEROS_H

#include "sweep/fast/interpolant.h"

enum { TC_MOST_ZEROS = 64, TC_MOST_PENDING_BOXES = 32 * TC_LANES };

typedef struct tc_zero {
    double u, omega;
    double error; /* of u */
    int change;   /* in the number of unstable roots */
    const tc_factor *factor;
} tc_zero;

typedef struct tc_axis_box {
    double omega, u;           /* the centre */
    double half_omega, half_u; /* the distances to its sides */
} tc_axis_box;

/* Starts as {.boxes_left = the effort allowed}. */
typedef struct tc_zeros {
    tc_zero items[TC_MOST_ZEROS]; /* by rising u */
    int count;
    int boxes_left;
    tc_axis_box pending[TC_MOST_PENDING_BOXES];
} tc_zeros;

/* Adds all those with from <= u <= *to, and perhaps some others. With `first_only`, *to is lowered
 * to a little past the first. False if there is doubt: a zero is not simple, or the effort is used
 * up. */
bool tc_zeros_find(tc_zeros *zeros, tc_interpolant *interpolant, double from, double *to,
                   bool first_only);

#endif
