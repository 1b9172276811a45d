/* Which equilibrium the user means. This is the one rule, for every command:
 *
 *  1. The choice is made at the user's parameters. A scan or a map follows that branch.
 *  2. A guess wins, unless it would be carried to an infeasible state while a feasible one exists.
 *  3. Next comes the equilibrium that the file's history leads to, with any total that it sets.
 *  4. Last, of the feasible equilibria that a search finds, the first in the order of
 *     tc_candidates_rank that is stable there or somewhere in the scan or, if none is, the first.
 */
#ifndef TC_CHOICE_CHOICE_H
#define TC_CHOICE_CHOICE_H

#include "spectrum/solver.h"

/* Integrates from the file's history, and leaves in x the state about which the solution settles,
 * and in `content` the history's P of equilibrium/totals.h. A state that has no history takes its
 * value from `fill`, which may be NULL. TC_NO_CONVERGENCE if the file has no history to speak of.
 * Time integration is a later layer, so it is handed in. */
typedef tc_status tc_history_runner(tc_solver *solver, const double *parameters, const double *fill,
                                    double *x, double *content, tc_arena *arena);

/* What the user has said that bears on the choice. */
typedef struct tc_guess {
    const double *state;      /* a rough equilibrium, or NULL; NaN for a state that has none */
    const double *parameters; /* to which that belongs */
    tc_scan scan;             /* with parameter -1 for the default scan; `to` may be NaN */
    tc_history_runner *run_history; /* or NULL to leave the history out */
} tc_guess;

/* The model file's guess and scan. */
static inline tc_guess tc_guess_of(const tc_model *model)
{
    return (tc_guess){.state = model->guess, .parameters = model->defaults, .scan = model->scan};
}

/* Names the branch through a known equilibrium. */
static inline tc_guess tc_guess_at(const double *state, const double *parameters)
{
    return (tc_guess){.state = state, .parameters = parameters, .scan.parameter = -1};
}

typedef enum tc_choice_basis { TC_BY_GUESS, TC_BY_HISTORY, TC_BY_SEARCH } tc_choice_basis;

/* Everything in it lives in the context's arena. */
typedef struct tc_choice {
    tc_choice_basis basis;
    const double *parameters; /* at which it was made */
    double *state;
    tc_equilibria others; /* that are feasible, in rank; none are sought if there is a guess */
} tc_choice;

/* Notes say what was chosen. TC_NO_CONVERGENCE, with the reason, if there is no equilibrium. */
tc_status tc_choose(tc_solver *solver, tc_guess guess, const double *parameters, tc_choice *choice,
                    tc_context *context);

/* The same for a caller that needs only the state. */
tc_status tc_equilibrium_choose(tc_solver *solver, tc_guess guess, const double *parameters,
                                double *x, tc_context *context);

/* Rule 2. Solves at the guess's own parameters, and follows that branch into x. If it ends before
 * `parameters`, or turns infeasible, takes the nearest feasible equilibrium, with a note. */
tc_status tc_guess_resolve(tc_solver *solver, tc_guess guess, const double *parameters, double *x,
                           tc_context *context);

#endif
