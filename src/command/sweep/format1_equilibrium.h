/* The anchor of an unfinished run in resume format 1. Its remaining rows must belong to the same
 * equilibrium as those on disk, so this keeps the rule by which that was chosen, and never changes.
 */
#ifndef TC_COMMAND_SWEEP_FORMAT1_EQUILIBRIUM_H
#define TC_COMMAND_SWEEP_FORMAT1_EQUILIBRIUM_H

#include "command/job/setup.h"
#include "sweep/plan.h"

/* Sets plan->anchor and plan->anchor_parameters. */
tc_status tc_job_former_anchor(tc_job *job, tc_plan *plan);

#endif
