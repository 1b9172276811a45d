/* The only code that calls MPI. An error in it ends the whole job, as is MPI's default. */
#include <mpi.h>
#include <string.h>

#include "sweep/transport.h"

/* MPI starts once in a process. This name on MPI_COMM_SELF records that it was we who started it.
 */
static const char OUR_MARK[] = "taucrit";

static bool is_ours(void)
{
    char name[MPI_MAX_OBJECT_NAME] = "";
    int started = 0;
    int finished = 0;
    int length = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&finished);
    if (started && !finished)
        MPI_Comm_get_name(MPI_COMM_SELF, name, &length);
    return strcmp(name, OUR_MARK) == 0;
}

static bool start(int *rank, int *size)
{
    int started = 0;
    int provided = 0;
    MPI_Initialized(&started);
    if (!started && MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) == MPI_SUCCESS)
        MPI_Comm_set_name(MPI_COMM_SELF, OUR_MARK);
    if (!is_ours())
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

const tc_transport tc_transport_2 = {start, finish, all_agree, broadcast, gather};
