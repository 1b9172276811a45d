/* Reading the result of a simulation. */
#ifndef TC_TESTS_SUPPORT_ROWS_H
#define TC_TESTS_SUPPORT_ROWS_H

#include "support/support.h"

static inline double figure_of(const outcome *run, const char *path)
{
    return tc_result_number(run->result, "%s", path);
}

/* The largest error of the rows of x. */
double row_error(const outcome *run, double (*exact)(double t, double parameter), double parameter);

/* The largest difference between the rows of x in two runs, which have the same times. */
double row_difference(const outcome *first, const outcome *second);

#endif
