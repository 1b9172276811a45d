/* Branches of equilibria in one parameter, and curves of their bifurcations in two. Each is
 * followed in both directions, and added to the diagram in the context's arena. A branch that
 * cannot go on says so in its `ends`, and is no failure here. */
#ifndef TC_CONTINUATION_CURVES_CURVES_H
#define TC_CONTINUATION_CURVES_CURVES_H

#include "continuation/continuer.h"

/* The curves through these points: regular equilibria if one parameter is free, and Hopf points,
 * folds, Turing points or branch points if two are. A curve that the diagram has is not followed
 * again. */
tc_status tc_follow_curves(tc_diagram *diagram, const tc_branch_point *starts, int count,
                           tc_step_options stepping, tc_context *context);

/* Adds to a diagram of equilibria the other branch through each branch point, and so on through
 * theirs. A note names each point at which it cannot. */
tc_status tc_switch_branches(tc_diagram *diagram, tc_step_options stepping, tc_context *context);

/* The normal form z' = i omega z + c1 z |z|^2 + c2 z |z|^4 at a simple Hopf point.
 * Sets c[0] = c1 and c[1] = c2, right after tc_normal_form_at has succeeded with this omega.
 * Re c2 is independent of the choice of coordinates only where Re c1 = 0. */
tc_status tc_normal_form_fifth_order(const tc_normal_work *work, double omega, tc_complex c[2]);

#endif
