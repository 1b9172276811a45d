/* What branch, curve and orbits share. */
#ifndef TC_COMMAND_CONTINUATION_H
#define TC_COMMAND_CONTINUATION_H

#include "command/job/setup.h"
#include "continuation/continuer.h"
#include "report/views/continuation/diagram.h"

extern const tc_option_info tc_option_step, tc_option_max_points, tc_option_hopf;

tc_status tc_job_step_options(tc_job *job, tc_step_options *stepping);

/* Follows the equilibria over the scan, which is widened to take in `include` unless that is NaN.
 * Leaves *report with the same window in both diagrams, and the second still empty. */
tc_status tc_job_equilibria(tc_job *job, tc_step_options stepping, double include,
                            tc_diagram_report **report);

typedef struct tc_starts {
    tc_branch_point *points;
    int count;
} tc_starts;

/* The special points of one kind on the equilibria that an option picks by number, or "all";
 * without it, the first. There may be none. */
tc_status tc_job_starts(tc_job *job, const tc_diagram *equilibria, tc_special kind,
                        tc_starts *starts);

/* TC_NO_CONVERGENCE, with the place and the reason, if a branch could not go on. A branch
 * that ends in rounding gets a note instead. */
tc_status tc_job_check_ends(tc_job *job, const tc_diagram *diagram);

/* The same as a note, where the answer stands without the rest of the branch. */
void tc_job_note_ends(tc_job *job, const tc_diagram *diagram);

#endif
