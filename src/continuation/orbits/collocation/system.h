/* The equations of any kind of model, in the one form that collocation takes:
 *
 *     x' = F(arguments)   for a state with a differential equation,
 *     0  = F(arguments)   for every other variable,
 *
 * where an argument is one variable at the present, at a delay, or under a kernel. The variables
 * are the model's states, followed by one for each formula under a kernel, each delay that depends
 * on the states, each derivative that is read, and each conserved total. So nothing is nested. */
#ifndef TC_CONTINUATION_ORBITS_COLLOCATION_SYSTEM_H
#define TC_CONTINUATION_ORBITS_COLLOCATION_SYSTEM_H

#include "equilibrium/steady.h"

/* A number that must keep its sign along an orbit: the argument of a corner, or a delay. */
typedef struct tc_guard {
    const char *text; /* as typed */
    bool is_delay;
} tc_guard;

/* The tapes read blocks of `block` inputs, of which the second is a direction:
 *
 *     parameters | t | the side of each guard | arguments
 *
 * A side is 1 or 0. It stands for the step in a corner, so F is one smooth piece of the model. */
typedef struct tc_orbit_system {
    const tc_model *model;
    int variables, arguments, entries, guards;
    int first_side, first_argument, block;
    tc_argument *argument_list; /* the first model->states of them are the undelayed states */
    tc_entry *entry_list;       /* sorted by row */
    int *row_starts;            /* in that list */
    tc_guard *guard_list;
    int *derivatives;     /* for each state, the variable that is its derivative; else 0 */
    int *delay_variables; /* for each term, the variable that is its delay; else 0 */
    bool *reads_term;     /* whether some argument does */
    bool is_neutral;      /* a variable with no derivative depends on such a one at a delay */

    /* The mean of each of these variables over a period is a conserved total. The total makes the
     * equation of one state redundant. */
    int totals, *total_variables, *redundant_rows;
    const double *laws; /* as in tc_totals */

    tc_tape values, variation; /* F, and its derivative along the parameters */
    tc_tape jacobian;          /* F, then the entries */
    tc_tape watched;           /* F, then the guards */
    tc_tape constants,
        constant_rates; /* the operands of the terms, with 0 for a delay that moves */
    int longest_tape;
} tc_orbit_system;

/* TC_BAD_INPUT, naming the reason, for a model whose orbits cannot be collocated. */
tc_status tc_orbits_check_model(const tc_model *model, const char *who, tc_error *error);

/* Whether the part of a total that is in transit is known for every term of the model. */
bool tc_orbits_can_hold_totals(const tc_model *model);

tc_status tc_orbit_system_init(tc_orbit_system *system, const tc_model *model,
                               const tc_totals *totals, tc_arena *arena);

static inline bool tc_is_differential(const tc_orbit_system *system, int variable)
{
    return variable < system->model->states &&
           system->model->left_sides[variable] == TC_FIRST_DERIVATIVE;
}

static inline bool tc_is_kernel(const tc_model *model, int term)
{
    return model->term_list[term].op != &tc_discrete_delay;
}

/* After a run of system->watched: marks the guards that count, which are the delays and the corners
 * outside pieces that do not hold. `needed` has an entry for each register. */
void tc_orbit_system_mark_guards(const tc_orbit_system *system, const double *registers,
                                 bool *needed, bool *counts);

#endif
