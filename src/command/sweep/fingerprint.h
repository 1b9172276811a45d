/* What tells one map or batch from another, for --resume. */
#ifndef TC_COMMAND_SWEEP_FINGERPRINT_H
#define TC_COMMAND_SWEEP_FINGERPRINT_H

#include "command/job/setup.h"
#include "sweep/journal.h"
#include "sweep/plan.h"

uint64_t tc_hash_text(uint64_t hash, const char *text);

/* Extends the hash of the sets by all else that the rows depend on. It is stored on disk, and a
 * later version must arrive at the same: so it takes in what the user gave, and nothing that was
 * compiled or computed from that. */
uint64_t tc_job_fingerprint(tc_job *job, const tc_plan *plan, int format, uint64_t hash);

#endif
