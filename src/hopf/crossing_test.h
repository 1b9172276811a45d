/* What one root does between two scan points, judged from the cubic that its real part follows. */
#ifndef TC_HOPF_CROSSING_TEST_H
#define TC_HOPF_CROSSING_TEST_H

#include "spectrum/root.h"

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

/* For a root seen at both ends. Over a `short_step` the signs at the ends decide by themselves. */
tc_root_motion tc_crossing_test(const tc_root *a, const tc_root *b, double h, bool short_step);

/* For a root seen at one end only: is it too slow to have reached the axis? */
bool tc_root_is_remote(const tc_root *root, double h);

#endif
