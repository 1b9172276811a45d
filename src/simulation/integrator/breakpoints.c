/* The breakpoints of constant delays d1, ..., dm are the sums k1 d1 + ... + km dm with whole ki >=
 * 0. They are built in rounds: each adds every delay to every known sum, and merges equal times. */
#include "simulation/integrator/breakpoints.h"

#include <gsl/gsl_sort_double.h>

/* No round is begun that would form more sums than this. */
enum { MOST_SUMS = 50000 };

static int sort_and_merge(double *times, int count)
{
    int kept = 1;
    gsl_sort(times, 1, (size_t)count);
    for (int k = 1; k < count; k++)
        if (!tc_same_time(times[k], times[kept - 1]))
            times[kept++] = times[k];
    return kept;
}

/* The list begins with 0 while it is built, so that each round keeps the shorter sums. */
tc_status tc_breakpoints_find(tc_breakpoints *breakpoints, const double *delays, int count,
                              int depth, tc_arena *arena)
{
    double *times = TC_NEW(arena, double, 1);
    int known = 1;
    for (int level = 0; times && level < depth && known * count <= MOST_SUMS; level++) {
        double *sums = TC_NEW(arena, double, known *(count + 1));
        if (!sums)
            return TC_NO_MEMORY;
        tc_vector_copy(known, times, sums);
        for (int d = 0; d < count; d++)
            for (int k = 0; k < known; k++)
                sums[known * (d + 1) + k] = times[k] + delays[d];
        times = sums;
        known = sort_and_merge(times, known * (count + 1));
    }
    if (!times)
        return TC_NO_MEMORY;
    *breakpoints = (tc_breakpoints){times + 1, known - 1};
    return TC_OK;
}
