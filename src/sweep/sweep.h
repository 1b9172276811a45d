/* Sharing the cells among threads and ranks, and handing them over in order. */
#ifndef TC_SWEEP_SWEEP_H
#define TC_SWEEP_SWEEP_H

#include "sweep/cell.h"
#include "sweep/plan.h"
#include "sweep/ranks.h"

typedef struct tc_sweep {
    const tc_plan *plan;
    const tc_ranks *ranks;
    int threads;
    long first; /* the sets before this one are done already */

    /* Rank 0 calls these on the calling thread, and any failure stops all ranks. */
    tc_status (*deliver)(void *user, long first, long count, tc_cell *cells);
    tc_status (*pause)(void *user, long delivered); /* often, and soon after a delivery */
    void *user;
} tc_sweep;

/* Every rank must call it. `status` is how its preparations went: if not TC_OK, nothing is
 * computed. The other ranks return TC_OK even if rank 0 fails: it has the message. */
tc_status tc_sweep_run(const tc_sweep *sweep, tc_status status);

#endif
