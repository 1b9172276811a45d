#include "support/timing.h"

#include <stdlib.h>
#include <time.h>

#include <gsl/gsl_statistics_double.h>

double seconds_now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

double time_command(int repeats, const char *path_or_text, const char *arguments)
{
    double *times = calloc((size_t)repeats, sizeof *times);
    if (!times)
        return NAN;
    for (int k = 0; k < repeats; k++) {
        double start = seconds_now();
        outcome run = run_ok(path_or_text, "%s", arguments);
        release(&run);
        times[k] = seconds_now() - start;
    }
    double median = gsl_stats_median(times, 1, (size_t)repeats);
    free(times);
    return median;
}

bool report_time(const char *what, double seconds, double target)
{
    bool met = target == 0 || seconds <= target;
    printf("%-60s %10.3f ms", what, 1e3 * seconds);
    if (target > 0)
        printf("   (target %g ms%s)", 1e3 * target, met ? "" : ": MISSED");
    printf("\n");
    return met;
}
