/* Points within a step, on the arc from stepper->here to stepper->next. Each search leaves its
 * answer in stepper->probe. */
#ifndef TC_CONTINUATION_ARC_H
#define TC_CONTINUATION_ARC_H

#include "continuation/stepper.h"

/* A number that changes sign at a special point. It is NaN on failure. */
typedef struct tc_watched {
    double (*value)(void *owner, const tc_point *point, int which);
    void *owner;
    int which;
} tc_watched;

/* Its values at two places on the arc. */
typedef struct tc_bracket {
    double low, at_low, high, at_high;
} tc_bracket;

static inline bool tc_bracket_has_zero(tc_bracket b)
{
    return (b.at_low > 0 && b.at_high <= 0) || (b.at_low < 0 && b.at_high >= 0);
}

/* Over the whole step. */
tc_bracket tc_arc_bracket(tc_continuer *stepper, tc_watched test);

/* The point of the curve at s. */
tc_status tc_arc_probe(tc_continuer *stepper, double s, tc_point *point);

/* Finds the zero of a continuous test, to the precision of the problem. */
tc_status tc_arc_locate(tc_continuer *stepper, tc_watched test, tc_bracket bracket);

/* The same over the whole step, for a smooth test at whose zero the Jacobian may be singular. */
tc_status tc_arc_locate_singular(tc_continuer *stepper, tc_watched test);

/* Whether the arc passes through a point, as far as the unknowns with a weight can tell. */
bool tc_arc_passes(tc_continuer *stepper, const double *target);

/* Ends the step at the probe. */
void tc_arc_cut(tc_continuer *stepper);

/* A test for folds, owned by the stepper: the tangent's part in the first parameter. */
double tc_arc_turning(void *stepper, const tc_point *point, int which);

#endif
