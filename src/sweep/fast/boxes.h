/* Whether F(i omega, u) may vanish in a box, for one box in each lane. */
#ifndef TC_SWEEP_FAST_BOXES_H
#define TC_SWEEP_FAST_BOXES_H

#include "sweep/fast/interpolant.h"

/* The coefficients of one power of omega, in polynomials that bound the error of a function and
 * its second derivatives. */
typedef struct tc_power_bounds {
    double noise, by_omega_twice, by_both, by_u_twice;
} tc_power_bounds;

typedef struct tc_box_bounds {
    int degree;
    tc_power_bounds whole[TC_MOST_COEFFICIENTS + 1];
    tc_power_bounds first[TC_MOST_COEFFICIENTS + 1]; /* with the delayed terms taken for noise */
    double top;                                      /* no zero has a higher frequency */
} tc_box_bounds;

/* For -1 <= u <= to. */
void tc_box_bounds_find(tc_box_bounds *bounds, const tc_interpolant *f, double to);

typedef struct tc_boxes {
    int count;
    tc_lanes omega, u;           /* the centres */
    tc_lanes half_omega, half_u; /* the distances to the sides */

    /* The results. The tangent plane at its centre maps a box to a parallelogram. */
    tc_lanes is_empty;                      /* 0 if the box may have a zero */
    tc_lanes span_omega, span_u, area;      /* half of each side, and a quarter of the area */
    tc_lanes holds_step;                    /* 0 unless the plane vanishes in the box */
    tc_lanes remainder, bend_omega, bend_u; /* how far F may be from the plane; each side's share */
} tc_boxes;

/* The lanes past the count may be read, and must hold numbers. */
void tc_boxes_test(tc_boxes *boxes, const tc_interpolant *f, const tc_box_bounds *bounds);

#endif
