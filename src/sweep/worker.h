/* Computing cells on one thread. A cell's bits depend on the plan and its own parameters alone:
 * never on which cells were computed before it, or beside it. */
#ifndef TC_SWEEP_WORKER_H
#define TC_SWEEP_WORKER_H

#include "sweep/cell.h"
#include "sweep/plan.h"

typedef struct tc_worker tc_worker;

/* Lives in the arena, which it goes on using; NULL if memory is short. */
tc_worker *tc_worker_new(const tc_plan *plan, tc_arena *arena);

/* Answers the sets first, ..., first + count - 1. Fails only for lack of memory. */
tc_status tc_worker_run(tc_worker *worker, long first, long count, tc_cell *cells);

#endif
