/* The base point of an unfinished run in resume format 1. Its remaining rows must belong to the
 * same equilibrium as those on disk, so this keeps the rule that chose it, and never changes. */
#ifndef TC_COMMAND_SWEEP_FORMAT1_EQUILIBRIUM_H
#define TC_COMMAND_SWEEP_FORMAT1_EQUILIBRIUM_H

#include "command/job/setup.h"
#include "sweep/plan.h"

/* Sets plan->base_state and plan->base_parameters. */
tc_status tc_job_format1_base_point(tc_job *job, tc_plan *plan);

#endif
