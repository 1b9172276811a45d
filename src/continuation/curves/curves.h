/* Branches of equilibria in one parameter, and curves of their bifurcations in two. Each is
 * followed in both directions, and added to the diagram in the context's arena. A branch that
 * cannot go on says so in its `ends`, and is no failure here. */
#ifndef TC_CONTINUATION_CURVES_CURVES_H
#define TC_CONTINUATION_CURVES_CURVES_H

#include "continuation/continuer.h"

/* The branch through the equilibrium x, where the free parameter has this value. */
tc_status tc_follow_equilibria(tc_diagram *diagram, double value, const double *x,
                               tc_step_options stepping, tc_context *context);

/* The curves through points of such a branch: all folds, or all simple Hopf points. Each has the
 * values of both free parameters. No curve is followed twice. */
tc_status tc_follow_curves(tc_diagram *diagram, const tc_branch_point *starts, int count,
                           tc_step_options stepping, tc_context *context);

#endif
