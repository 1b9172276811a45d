/* The only code that calls MPI. An error in it ends the whole job, as is MPI's default. */
#include <mpi.h>

#include "sweep/transport.h"

static bool start(int *rank, int *size)
{
    int started = 0;
    int provided = 0;
    MPI_Initialized(&started);
    if (started || MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS)
        return false;
    MPI_Comm_rank(MPI_COMM_WORLD, rank);
    MPI_Comm_size(MPI_COMM_WORLD, size);
    return true;
}

static void finish(void)
{
    MPI_Finalize();
}

static bool all_agree(unsigned long value)
{
    unsigned long bits[] = {value, ~value};
    MPI_Allreduce(MPI_IN_PLACE, bits, 2, MPI_UNSIGNED_LONG, MPI_BOR, MPI_COMM_WORLD);
    return (bits[0] & bits[1]) == 0;
}

static void broadcast(void *bytes, int size)
{
    MPI_Bcast(bytes, size, MPI_BYTE, 0, MPI_COMM_WORLD);
}

static void gather(void *bytes, int size)
{
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Gather(rank == 0 ? MPI_IN_PLACE : bytes, size, MPI_BYTE, bytes, size, MPI_BYTE, 0,
               MPI_COMM_WORLD);
}

const tc_transport tc_transport_1 = {start, finish, all_agree, broadcast, gather};
