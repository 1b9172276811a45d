/* The kernels that a model writes out in integrals, and the gains of its terms. `inputs` are those
 * of the model's tapes, with the parameters set. The place of t in them is used as scratch. */
#ifndef TC_MODEL_KERNELS_H
#define TC_MODEL_KERNELS_H

#include "model/expression/scope.h"
#include "operator/general_kernel.h"

/* Compiles the density of each such term of the scope's model, into the arena. */
tc_status tc_kernels_compile(const tc_scope *scope, tc_arena *arena, tc_error *error);

/* Fills all of the table but its window. */
void tc_term_expand_kernel(const tc_model *model, int term, double *inputs, tc_kernel_table *table);

/* The same for the rates along block 1. */
void tc_term_expand_kernel_rate(const tc_model *model, int term, double *inputs,
                                const tc_kernel_table *table, tc_kernel_table *rates);

/* g(0) of a term, given inputs from tc_model_steady_inputs. */
double tc_term_gain(const tc_model *model, int term, const double *inputs);

/* Block 1 has the rates of the parameters, and for each argument that of its state. Turns these
 * into the rates of the arguments themselves, and sets those of the masses. */
void tc_model_vary_gains(const tc_model *model, double *inputs);

#endif
