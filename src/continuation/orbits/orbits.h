/* The periodic orbits that are born at Hopf points. */
#ifndef TC_CONTINUATION_ORBITS_ORBITS_H
#define TC_CONTINUATION_ORBITS_ORBITS_H

#include "continuation/continuer.h"

typedef struct tc_orbit_options {
    tc_step_options stepping;
    int degree;
    int intervals;    /* 0 to have as many as the tolerance needs */
    double tolerance; /* for each orbit's `error` */
    int multipliers;  /* the least number to find */
    int doublings;    /* how many period doublings deep to follow the doubled branches */
    int most_folds;   /* in a row, each with a larger orbit than the last, before a branch ends */
    double at;        /* orbits at this value of the parameter get a profile; NaN for none */
} tc_orbit_options;

tc_orbit_options tc_orbit_defaults(tc_step_options stepping);

/* Adds to the diagram the branch of each of these simple Hopf points, unless an earlier one has
 * ended there. A branch that cannot go on says so in its `ends`, and is no failure here. */
tc_status tc_follow_orbits(tc_diagram *diagram, const tc_branch_point *starts, int count,
                           const tc_orbit_options *options, tc_context *context);

#endif
