/* Expressions in a model's names that are given after it was loaded: a history, or the axes of a
 * figure. */
#ifndef TC_SIMULATION_INTEGRATOR_FORMULAS_H
#define TC_SIMULATION_INTEGRATOR_FORMULAS_H

#include "model/model.h"

/* The tapes read parameters | t | arguments, as the model's do, but with arguments of their own. */
typedef struct tc_formulas {
    tc_tape values, delays;
    const tc_argument *argument_list;
    int arguments;
} tc_formulas;

/* `allowed` is the kinds of input that they may use (TC_USES_...). A message names no place. */
tc_status tc_formulas_compile(tc_formulas *formulas, const tc_model *model,
                              const char *const *texts, int count, unsigned allowed,
                              tc_context *context);

/* The longest lag of each term at t = 0, new in the arena; NULL if memory is short. A delay that
 * depends on the states takes them to be the constants x, or 0 if that is NULL. */
double *tc_starting_delays(const tc_model *model, const double *parameters, const double *x,
                           tc_arena *arena);

#endif
