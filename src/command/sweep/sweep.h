/* What map and batch have in common: the plan, the workers, and the stream of rows. */
#ifndef TC_COMMAND_SWEEP_SWEEP_H
#define TC_COMMAND_SWEEP_SWEEP_H

#include "command/job/setup.h"
#include "report/views/sweep.h"
#include "sweep/journal.h"
#include "sweep/sweep.h"

extern const tc_option_info tc_option_resume;

/* Reads the name of a quantity into an empty plan. */
tc_status tc_job_quantity(tc_job *job, const char *name, tc_plan *plan);

/* Begins a plan that has its quantity, and gives it its scan. The caller adds the sets. */
tc_status tc_job_plan(tc_job *job, tc_plan *plan);

/* Sets the base point to the equilibrium that a single run would choose. */
tc_status tc_job_base_point(tc_job *job, tc_plan *plan);

/* The same for an unfinished run in resume format 1. */
tc_status tc_job_format1_base_point(tc_job *job, tc_plan *plan);

/* Computes the report's further columns, with the ranks, threads and first set of `sweep`. `status`
 * is as for tc_sweep_run. */
tc_status tc_job_fill_columns(tc_job *job, tc_sweep_report *report, tc_sweep sweep,
                              tc_status status);

uint64_t tc_hash_text(uint64_t hash, const char *text);

/* Extends the hash of the sets by all else that the rows depend on. It is stored on disk, and a
 * later version must arrive at the same: so it takes in what the user gave, and nothing that was
 * compiled or computed from that. */
uint64_t tc_job_fingerprint(tc_job *job, const tc_plan *plan, int format, uint64_t hash);

/* Computes report->plan.sets, and streams them if the format is CSV. `sets_hash` tells them from
 * any others. Sets job->data only on success, and only on the rank that writes. */
tc_status tc_job_sweep(tc_job *job, tc_sweep_report *report, uint64_t sets_hash);

#endif
