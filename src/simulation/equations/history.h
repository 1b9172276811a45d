/* Where a run starts: the states at t < 0, and at t = 0, where they may jump. */
#ifndef TC_SIMULATION_INTEGRATOR_HISTORY_H
#define TC_SIMULATION_INTEGRATOR_HISTORY_H

#include "choice/choice.h"
#include "model/grid.h"

/* What the user gave. It holds for any parameters. */
typedef struct tc_history_source {
    const tc_tape *tape;   /* each state as a function of the parameters and t */
    const bool *given;     /* which of its outputs count */
    const double *initial; /* NaN for a state with no jump */
    tc_guess guess;        /* of the equilibrium, for states that have no history */
    double kick;           /* how far off it they start, relative to their size */
} tc_history_source;

/* The model file's. */
tc_history_source tc_history_source_of(const tc_model *model);

/* The history at one set of parameters, for one thread. */
typedef struct tc_history {
    const tc_model *typed;
    const tc_model *model; /* that is integrated; see tc_history_lower */
    const tc_model *shown; /* the same with only the states that a user sees, which come first */
    tc_grid grid;
    struct tc_history *rougher; /* on the same grid, with a Laplacian of lower order; or NULL */

    const double *parameters;
    const tc_tape *tape;
    double *constant;       /* of each typed state; NaN for one that the tape gives */
    double *kicks;          /* the part of that which is a kick */
    double *on_grid;        /* the same for each state of `model` */
    const double *jumps_to; /* the source's `initial` */
    double *initial;        /* the state at t = 0 */
    bool *positive;         /* which states start positive, other than by a kick off zero */
    bool varies, has_position, jumps;
    bool gives_unknowns; /* the user gave it for a state that has a constraint */
    tc_tape slopes;      /* of `tape`; the input after t is 1 */
    double *inputs, *registers, *slope_registers;
} tc_history;

/* Fills in what the source leaves out from the equilibrium, with a note. */
tc_status tc_history_make(tc_history *history, const tc_history_source *source,
                          const double *parameters, tc_solver *solver, tc_context *context);

/* Readies a model that is not discrete for integration, with so many points if it has a domain.
 * Until then, and for any other model, `model` and `shown` are the typed one. */
tc_status tc_history_lower(tc_history *history, int points, tc_context *context);

/* The states at a time <= 0; at 0, before any jump. */
void tc_history_at(tc_history *history, double time, double *x);
void tc_history_slope_at(tc_history *history, double time, double *slope);

#endif
