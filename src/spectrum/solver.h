/* From parameters and an equilibrium to its stability. */
#ifndef TC_SPECTRUM_SOLVER_H
#define TC_SPECTRUM_SOLVER_H

#include "equilibrium/feasible.h"
#include "equilibrium/search.h"
#include "spectrum/spectrum.h"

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

#endif
