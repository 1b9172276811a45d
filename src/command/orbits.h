/* What `orbits` and `curve --of` share. */
#ifndef TC_COMMAND_ORBITS_H
#define TC_COMMAND_ORBITS_H

#include "command/continuation.h"
#include "command/trajectory.h"
#include "continuation/orbits/orbits.h"

extern const tc_option_info tc_option_from_simulation, tc_option_settle_until, tc_option_doublings,
    tc_option_switch_orbits, tc_option_multipliers, tc_option_orbit_tolerance, tc_option_intervals,
    tc_option_degree, tc_option_max_folds;

/* The options that say which orbits are followed, and how. */
#define TC_ORBIT_OPTIONS                                                                           \
    &tc_option_doublings, &tc_option_switch_orbits, &tc_option_from_simulation,                    \
        &tc_option_history, &tc_option_initial, &tc_option_kick, &tc_option_settle_until,          \
        &tc_option_multipliers, &tc_option_orbit_tolerance, &tc_option_intervals,                  \
        &tc_option_degree, &tc_option_max_folds

/* Reads those and --at, and refuses a model whose orbits cannot be followed. */
tc_status tc_job_orbit_options(tc_job *job, const char *who, tc_orbit_options *options);

/* Makes the report as tc_job_equilibria does, and finds the Hopf points or the cycle to start from.
 * Without --hopf it takes the first Hopf point or, with `all`, every one. There may be none. */
tc_status tc_job_orbit_starts(tc_job *job, tc_step_options stepping, double include, bool all,
                              tc_diagram_report **report, tc_orbit_starts *starts);

/* Leaves notes on the accuracy of the diagram's orbits, and fails if a branch could not go on. With
 * --at, it lists the orbits at that value, and fails only if there are none. */
tc_status tc_job_finish_orbits(tc_job *job, tc_diagram_report *report,
                               const tc_orbit_options *options);

/* ---- orbit_curves.c ---- */

extern const tc_option_info tc_option_of, tc_option_curve_at, tc_option_start;

/* `curve --of`, given the range of its second parameter. */
tc_status tc_job_orbit_curves(tc_job *job, tc_scan second);

/* Refuses the options of `curve` that only make sense with --of. */
tc_status tc_job_refuse_orbit_options(tc_job *job);

#endif
