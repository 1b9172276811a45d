/* What one root does between two stations, judged from the cubic that its real part follows. */
#ifndef TC_HOPF_PASSAGE_H
#define TC_HOPF_PASSAGE_H

#include "spectrum/root.h"

typedef enum tc_passage {
    TC_PASSAGE_UNCLEAR, /* the step is too long to tell */
    TC_PASSAGE_CLEAR,   /* it keeps off the axis */
    TC_PASSAGE_RESTS,   /* it stays on the axis */
    TC_PASSAGE_CROSSES, /* once */
    TC_PASSAGE_TURNS,   /* once, and so crosses at most twice */
    TC_PASSAGE_LEAVES,  /* it starts on the axis */
    TC_PASSAGE_ARRIVES, /* it ends on the axis */
} tc_passage;

/* Re lambda over a step h. */
static inline tc_hermite tc_passage_curve(const tc_root *a, const tc_root *b, double h)
{
    return (tc_hermite){creal(a->value), h * creal(a->rate), creal(b->value), h * creal(b->rate)};
}

/* For a root seen at both ends. Over a `short_step` the signs at the ends decide by themselves. */
tc_passage tc_passage_judge(const tc_root *a, const tc_root *b, double h, bool short_step);

/* For a root seen at one end only: is it too slow to have reached the axis? */
bool tc_passage_is_remote(const tc_root *root, double h);

#endif
