/* The stability of equilibria, and the choice of one. */
#ifndef TC_SPECTRUM_EQUILIBRIA_H
#define TC_SPECTRUM_EQUILIBRIA_H

#include "spectrum/spectrum.h"
#include "steady/feasible.h"
#include "steady/search.h"

/* The workspaces that go from parameters to roots, for one thread. */
typedef struct tc_solver {
    const tc_model *model;
    tc_arena *arena;
    tc_steady *steady;
    tc_linearization *system;
    tc_spectrum *spectrum;
    tc_feasibility *feasibility;
} tc_solver;

/* Lives in the arena; NULL if memory is short. */
tc_solver *tc_solver_new(const tc_model *model, tc_arena *arena);

/* Linearizes at the equilibrium x, and loads the result into solver->spectrum. */
tc_status tc_solver_load(tc_solver *solver, const double *parameters, const double *x);

/* The same for a user, who is told what went wrong. */
tc_status tc_solver_load_or_explain(tc_solver *solver, const double *parameters, const double *x,
                                    tc_context *context);

/* Fills in `unstable` and `on_axis`, leaving -1 where they cannot be found. */
tc_status tc_equilibria_classify(tc_solver *solver, const double *parameters,
                                 tc_equilibria *equilibria);

/* A rough equilibrium, and the parameters that it belongs to. */
typedef struct tc_guess {
    const double *state; /* NULL for none; NaN for a state that has none */
    const double *parameters;
} tc_guess;

/* The equilibrium at `parameters` on the branch through the guess, which has a state. */
tc_status tc_equilibrium_through(tc_solver *solver, tc_guess guess, const double *parameters,
                                 double *x, tc_context *context);

/* Tells of the equilibria with negative states, if the flow can reach such states. */
void tc_note_negative_equilibria(tc_solver *solver, const double *parameters, tc_context *context);

/* The equilibrium at `parameters` that the user means: the one on the branch through the guess or,
 * with no guess, the most sensible one that a search finds. Notes say which was chosen. */
tc_status tc_equilibrium_choose(tc_solver *solver, tc_guess guess, const double *parameters,
                                double *x, tc_context *context);

#endif
