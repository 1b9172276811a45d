/* Where a run starts: the states at t < 0, and at t = 0, where they may jump. */
#ifndef TC_SIMULATION_INTEGRATOR_HISTORY_H
#define TC_SIMULATION_INTEGRATOR_HISTORY_H

#include "choice/choice.h"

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
    const tc_model *model;
    const double *parameters;
    const tc_tape *tape;
    double *constant; /* NaN for a state that the tape gives */
    double *initial;  /* the state at t = 0 */
    bool *positive;   /* which states start positive, other than by a kick off zero */
    bool varies, jumps;
    tc_tape slopes; /* of `tape`; its last input is 1 */
    double *inputs, *registers, *slope_registers;
} tc_history;

/* Fills in what the source leaves out from the equilibrium, with a note. */
tc_status tc_history_make(tc_history *history, const tc_history_source *source,
                          const double *parameters, tc_solver *solver, tc_context *context);

/* The states at a time <= 0; at 0, before any jump. */
void tc_history_at(tc_history *history, double time, double *x);
void tc_history_slope_at(tc_history *history, double time, double *slope);

#endif
