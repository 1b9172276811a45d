/* What stands between square brackets in an XPPAUT file. */
#ifndef TC_MODEL_READ_ODE_INDEX_H
#define TC_MODEL_READ_ODE_INDEX_H

#include <stdbool.h>

/* The values that the index j takes, up or down. */
typedef struct tc_ode_range {
    long first, last;
    bool given;
} tc_ode_range;

/* Reads "first..last]", and moves past it. */
bool tc_ode_read_range(const char **text, tc_ode_range *range);

/* Reads a formula and the "]" after it, and moves past them. The formula has integers, + - * and
 * brackets, and j unless that is NULL. */
bool tc_ode_read_index(const char **text, const long *j, long *index);

/* Whether XPPAUT takes an index that was read at this place for the arithmetic that it shows. */
bool tc_ode_index_is_portable(const char *text);

#endif
