/* What the benchmarks share. */
#ifndef TC_TESTS_TIMING_H
#define TC_TESTS_TIMING_H

#include "support/support.h"

double seconds_now(void);

/* The least time of one plain dgeev on the Aly-Elettreby model with 20 Chebyshev nodes. */
double time_baseline(void);

/* The median time of `repeats` runs of a command, as run_ok takes it, loading and output included.
 */
double time_command(int repeats, const char *path_or_text, const char *arguments);

/* Prints a time beside its target, which may be 0 for none, and returns whether it is met. */
bool report_time(const char *what, double seconds, double target);

#endif
