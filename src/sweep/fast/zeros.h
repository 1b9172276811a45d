/* All the crossings of an interpolant: the zeros of F(i omega, u) in the plane of omega >= 0 and u.
 */
#ifndef TC_SWEEP_FAST_ZEROS_H
#define TC_SWEEP_FAST_ZEROS_H

#include "sweep/fast/interpolant.h"

enum { TC_MOST_ZEROS = 64 };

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
