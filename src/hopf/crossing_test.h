/* What one root does between two scan points, judged from the cubic that its real part follows. */
#ifndef TC_HOPF_CROSSING_TEST_H
#define TC_HOPF_CROSSING_TEST_H

#include "spectrum/scan_point.h"

typedef enum tc_root_motion {
    TC_ROOT_UNCLEAR,  /* the step is too long to tell */
    TC_ROOT_OFF_AXIS, /* it keeps off the axis */
    TC_ROOT_RESTS,    /* it stays on the axis */
    TC_ROOT_CROSSES,  /* once */
    TC_ROOT_TURNS,    /* once, and so crosses at most twice */
    TC_ROOT_LEAVES,   /* it starts on the axis */
    TC_ROOT_ARRIVES,  /* it ends on the axis */
} tc_root_motion;

/* Re lambda over a step h. */
static inline tc_hermite tc_real_part_cubic(const tc_root *a, const tc_root *b, double h)
{
    return (tc_hermite){creal(a->value), h * creal(a->rate), creal(b->value), h * creal(b->rate)};
}

/* The cubic's slope, as a cubic itself. */
static inline tc_hermite tc_hermite_derivative(tc_hermite c)
{
    double rise = c.y1 - c.y0;
    return (tc_hermite){c.s0, 6 * rise - 4 * c.s0 - 2 * c.s1, c.s1, 2 * c.s0 + 4 * c.s1 - 6 * rise};
}

/* For root k of a, once the two points are paired. Over a `short_step` the signs at the ends decide
 * by themselves. */
tc_root_motion tc_crossing_test(const tc_scan_point *a, const tc_scan_point *b, int k,
                                bool short_step);

/* In a fractional equation a real root may come out of the branch point at 0, with no trace before.
 * This says whether root k of a paired point may have done so, within a step h. */
bool tc_leaves_branch_point(const tc_scan_point *point, int k, double h);

/* Whether every root of b that has no partner is too slow to have come from the axis. */
bool tc_new_roots_are_remote(const tc_scan_point *a, const tc_scan_point *b);

#endif
