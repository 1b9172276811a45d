/* Branches of periodic orbits, and curves of their bifurcations in two parameters. */
#ifndef TC_CONTINUATION_ORBITS_ORBITS_H
#define TC_CONTINUATION_ORBITS_ORBITS_H

#include "continuation/continuer.h"
#include "continuation/orbits/simulated_cycle.h"

typedef struct tc_orbit_options {
    tc_step_options stepping;
    int degree;
    int intervals;    /* 0 to have as many as the tolerance needs */
    double tolerance; /* for each orbit's `error` */
    int multipliers;  /* the least number to find */
    int doublings;    /* how many period doublings deep to follow the doubled branches */
    bool switches;    /* whether to follow the branches that cross at branch points */
    int most_folds;   /* in a row, each with a larger orbit than the last, before a branch ends */
    double at;        /* a value of the last free parameter that gets its orbits; NaN for none */
} tc_orbit_options;

tc_orbit_options tc_orbit_defaults(tc_step_options stepping);

/* Either some simple Hopf points, or a cycle at the window's own parameters. */
typedef struct tc_orbit_starts {
    const tc_branch_point *hopf_points;
    int count;
    const tc_simulated_cycle *cycle;
} tc_orbit_starts;

/* Asks that the bifurcations of one kind be followed in a second parameter. */
typedef struct tc_orbit_curves {
    tc_diagram *diagram; /* its first parameter is that of the orbits */
    tc_special kind;     /* a fold of cycles, a period doubling or a torus point */
    int number;          /* of the one to follow, from 1, in the order found; 0 for all */
    int found;           /* how many the orbits have had */
} tc_orbit_curves;

/* Adds to the diagram the branch of each start, unless an earlier one has ended there. A branch
 * that cannot go on says so in its `ends`, and is no failure here. `curves` may be NULL; otherwise
 * options->at belongs to them. */
tc_status tc_follow_orbits(tc_diagram *diagram, tc_orbit_starts starts,
                           const tc_orbit_options *options, tc_orbit_curves *curves,
                           tc_context *context);

#endif
