/* What map and batch have in common: the plan, the workers, and the stream of rows. */
#ifndef TC_COMMAND_SWEEP_SWEEP_H
#define TC_COMMAND_SWEEP_SWEEP_H

#include <stdint.h>

#include "command/job/setup.h"
#include "report/views/sweep.h"

extern const tc_option_info tc_option_resume;

/* Begins a plan, with its scan. The caller adds the sets. */
tc_status tc_job_plan(tc_job *job, tc_map_quantity quantity, tc_plan *plan);

/* Sets the base point to the equilibrium that a single run would choose. */
tc_status tc_job_base_point(tc_job *job, tc_plan *plan);

/* Computes report->plan.sets, and streams them if the format is CSV. `sets_hash` tells them from
 * any others. Sets job->data only on success, and only on the rank that writes. */
tc_status tc_job_sweep(tc_job *job, tc_sweep_report *report, const tc_row_writer *writer,
                       uint64_t sets_hash);

#endif
