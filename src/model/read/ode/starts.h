/* Where a solution starts, by XPPAUT's rules: x(0)=f(t) gives the history and the value at 0, and
 * `init` only that value. Of two lines the later counts, and what no line gives is 0. */
#ifndef TC_MODEL_READ_ODE_STARTS_H
#define TC_MODEL_READ_ODE_STARTS_H

#include "model/names.h"
#include "model/read/reader.h"

/* Starts as {0}. */
typedef struct tc_ode_starts {
    tc_names indices;
    struct tc_ode_start *items;
    int capacity;
} tc_ode_starts;

tc_status tc_ode_set_start(const tc_reader *reader, tc_ode_starts *starts, tc_setting setting,
                           bool is_history);

/* Fills in the source's `history` and `initial`, once it has its equations. */
tc_status tc_ode_write_starts(const tc_reader *reader, tc_ode_starts *starts);

#endif
