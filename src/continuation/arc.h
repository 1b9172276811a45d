/* Points within a step, on the arc from continuer->here to continuer->next. Each search leaves its
 * answer in continuer->trial. */
#ifndef TC_CONTINUATION_ARC_H
#define TC_CONTINUATION_ARC_H

#include "base/brent.h"
#include "continuation/continuer.h"

/* A function that changes sign at a special point. It is NaN on failure. */
typedef struct tc_test_function {
    double (*value)(void *owner, const tc_point *point, int which);
    void *owner;
    int which;
} tc_test_function;

/* The values of a test at both ends of the step. */
tc_bracket tc_arc_bracket(tc_continuer *continuer, tc_test_function test);

/* The point of the curve at s. */
tc_status tc_arc_point(tc_continuer *continuer, double s, tc_point *point);

/* Finds the zero of a continuous test, to the precision of the problem. */
tc_status tc_arc_locate(tc_continuer *continuer, tc_test_function test, tc_bracket bracket);

/* The same over the whole step, for a smooth test at whose zero the Jacobian may be singular. */
tc_status tc_arc_locate_singular(tc_continuer *continuer, tc_test_function test);

/* Improves a zero that has just been located, for a smooth test that is rounded to exactly zero in
 * a small band. It is interpolated from points outside that band. */
tc_status tc_arc_refine_zero(tc_continuer *continuer, tc_test_function test);

/* Whether the arc passes through a point, as far as the unknowns with a weight can tell. */
bool tc_arc_passes(tc_continuer *continuer, const double *target);

/* A test for folds, owned by the continuer: the tangent's part in the first parameter. */
double tc_arc_fold_test(void *continuer, const tc_point *point, int which);

#endif
