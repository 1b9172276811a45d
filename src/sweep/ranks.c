#include "sweep/ranks.h"

#include <limits.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/module.h"

enum { PIECE_SIZE = 1 << 15 };
enum { SHARING_INPUT = 1 }; /* stands where a job has its hash */

static const tc_module mpi = {"taucrit-mpi.so", "src/sweep", TC_TRANSPORT_SYMBOL,
                              .has_plugins = true};

static long setting(const char *name)
{
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : 0;
}

/* Open MPI's mpirun, or srun with a plugin that lets MPI start. */
static bool is_launched(void)
{
    return setting("OMPI_COMM_WORLD_SIZE") > 1 ||
           (setting("SLURM_STEP_NUM_TASKS") > 1 && (getenv("PMIX_RANK") || getenv("PMI_RANK")));
}

/* Leaves a single rank with no transport if there is no launcher, or MPI is not ours to use. */
static tc_status start(tc_ranks *ranks, tc_context *context)
{
    *ranks = (tc_ranks){.size = 1};
    if (!is_launched())
        return TC_OK;
    const tc_transport *transport = tc_module_load(&mpi);
    if (!transport)
        return TC_FAIL(
            context->error, TC_BAD_INPUT,
            "started as one of several MPI ranks, but %s/%s cannot be loaded. Build with "
            "-Dmpi=enabled, or run without the launcher",
            tc_module_folder, mpi.file);
    if (transport->start(&ranks->rank, &ranks->size))
        ranks->transport = transport;
    return TC_OK;
}

/* Every rank begins each meeting with this, so they all learn if one has come for something else.
 */
static bool agree_on(tc_ranks *ranks, unsigned long job, tc_context *context)
{
    if (!ranks->transport || ranks->transport->all_agree(job))
        return ranks->transport;
    *ranks = (tc_ranks){.size = 1, .transport = ranks->transport};
    tc_note(context, "the MPI ranks were given different jobs, so each does its own");
    return false;
}

tc_status tc_ranks_join(tc_ranks *ranks, unsigned long job, tc_context *context)
{
    tc_status status = start(ranks, context);
    agree_on(ranks, job, context);
    return status;
}

/* It goes in pieces, so that a rank which does not keep it can take part without the memory. */
static tc_status broadcast_input(const tc_ranks *ranks, tc_input *input)
{
    size_t size = input->size;
    ranks->transport->broadcast(&size, sizeof size);
    bool receives = input->size == 0 && size > 0;
    if (receives) {
        free(input->bytes);
        *input = (tc_input){malloc(size), size};
    }
    bool in_place = ranks->rank == 0 || (receives && input->bytes);
    char unwanted[PIECE_SIZE];
    for (size_t done = 0; done < size; done += PIECE_SIZE)
        ranks->transport->broadcast(in_place ? input->bytes + done : unwanted,
                                    size - done < PIECE_SIZE ? (int)(size - done) : PIECE_SIZE);
    return input->bytes ? TC_OK : TC_NO_MEMORY;
}

tc_status tc_ranks_share_input(tc_input *input, tc_context *context)
{
    tc_ranks ranks;
    tc_status status = start(&ranks, context);
    if (agree_on(&ranks, SHARING_INPUT, context))
        return broadcast_input(&ranks, input);
    tc_ranks_leave(&ranks);
    return status;
}

void tc_ranks_leave(tc_ranks *ranks)
{
    if (ranks->transport)
        ranks->transport->finish();
    ranks->transport = NULL;
}

int tc_default_threads(void)
{
    if (setting("OMP_NUM_THREADS") > 0)
        return (int)(setting("OMP_NUM_THREADS") < INT_MAX ? setting("OMP_NUM_THREADS") : INT_MAX);
    long neighbours = setting("OMPI_COMM_WORLD_LOCAL_SIZE");
    long share = sysconf(_SC_NPROCESSORS_ONLN) / (neighbours > 1 ? neighbours : 1);
    return share >= omp_get_num_procs() ? omp_get_num_procs() : share > 1 ? (int)share : 1;
}
