/* The processes that share a sweep. Rank 0 writes the result. */
#ifndef TC_SWEEP_RANKS_H
#define TC_SWEEP_RANKS_H

#include "base/message.h"
#include "sweep/transport.h"

typedef struct tc_ranks {
    int rank, size;                /* 0 and 1 for a process that works alone */
    const tc_transport *transport; /* NULL if MPI was not started */
} tc_ranks;

/* Joins the other processes of the launcher, if there are any and all have the same `job`. */
tc_status tc_ranks_join(tc_ranks *ranks, unsigned long job, tc_context *context);

typedef struct tc_input {
    char *bytes; /* from malloc */
    size_t size;
} tc_input;

/* mpirun gives its standard input to rank 0 alone. This copies what that rank has read to each rank
 * that has read nothing. It comes before tc_ranks_join, and does nothing without a launcher. */
tc_status tc_ranks_share_input(tc_input *input, tc_context *context);

void tc_ranks_leave(tc_ranks *ranks);

/* The cores that this process may use, less those that are due to other ranks on its machine. */
int tc_default_threads(void);

#endif
