/* The answer for one set of parameters: a cell of a map, or a row of a batch. */
#ifndef TC_SWEEP_CELL_H
#define TC_SWEEP_CELL_H

#include <math.h>
#include <stdbool.h>

#include "base/scalar.h"

/* The name in the column `status`, and what it means. */
#define TC_OUTCOME_LIST(X)                                                                         \
    X(TC_CELL_OK, "ok", "")                                                                        \
    X(TC_CELL_NO_CROSSING, "no_crossing", "stable over the whole scan")                            \
    X(TC_CELL_UNSTABLE_AT_START, "unstable_at_start", "unstable from the start of the scan")       \
    X(TC_CELL_EQUILIBRIUM_ENDS, "equilibrium_ends", "the equilibrium ends inside the scan")        \
    X(TC_CELL_NO_EQUILIBRIUM, "no_equilibrium", "the chosen equilibrium does not reach there")     \
    X(TC_CELL_OTHER_EQUILIBRIUM, "other_equilibrium",                                              \
      "a single run would choose another equilibrium; pick one with --near")                       \
    X(TC_CELL_NO_L1, "no_l1", "stability is lost, but not in a simple Hopf bifurcation")           \
    X(TC_CELL_BAD_DELAY, "bad_delay", "a delay is negative or infinite")                           \
    X(TC_CELL_BAD_ROW, "bad_row", "the row could not be read")                                     \
    X(TC_CELL_NO_CONVERGENCE, "no_convergence", "the numerics could not confirm an answer")        \
    X(TC_CELL_UNDEFINED, "undefined", "the quantity has no finite value there")

#define TC_OUTCOME_ENUMERATOR(outcome, name, meaning) outcome,
typedef enum tc_outcome { TC_OUTCOME_LIST(TC_OUTCOME_ENUMERATOR) TC_OUTCOMES } tc_outcome;
#undef TC_OUTCOME_ENUMERATOR

const char *tc_outcome_name(tc_outcome outcome);
const char *tc_outcome_meaning(tc_outcome outcome);

/* The outcome whose name `text` starts with, or -1. */
int tc_outcome_named(const char *text);

typedef struct tc_cell {
    double value, omega, l1;   /* NaN where there is none, or it was not asked for */
    unsigned char outcome;     /* a tc_outcome */
    unsigned char criticality; /* a tc_criticality */
    bool infeasible; /* the equilibrium that the answer is about; see equilibrium/feasible.h */
    bool switched;   /* that is not on the base point's branch, but is the only one to take */
    bool stateless;  /* the value depends on the parameters alone */
    bool multiple;   /* several roots cross at once, by symmetry; only the fast path says so */
    bool fast;       /* the general solver was not needed */
} tc_cell;

static inline tc_cell tc_cell_without_value(tc_outcome outcome)
{
    return (tc_cell){.value = NAN, .omega = NAN, .l1 = NAN, .outcome = outcome};
}

/* The same, with the mark of its equilibrium. */
static inline tc_cell tc_cell_at_equilibrium(tc_outcome outcome, bool infeasible)
{
    return (tc_cell){NAN, NAN, NAN, .outcome = outcome, .infeasible = infeasible};
}

/* Infinite where a real root crosses, and NaN where none does. */
static inline double tc_cell_period(const tc_cell *cell)
{
    return 2 * TC_PI / cell->omega;
}

static inline bool tc_cell_has_equilibrium(const tc_cell *cell)
{
    return cell->outcome != TC_CELL_NO_EQUILIBRIUM && cell->outcome != TC_CELL_OTHER_EQUILIBRIUM &&
           cell->outcome != TC_CELL_BAD_ROW && !cell->stateless;
}

#endif
