/* A model in the form that time integration takes, at given parameters. Its equations are plain
 * functions of their arguments, with no operator on a formula, and `jacobian` has their derivatives
 * at any point of a solution.
 *
 * - State i at point p of the grid is state number i * points + p. Added states follow these.
 * - A kernel acts on one state. The formula under it becomes an added state, which its equation
 *   defines.
 * - A derivative with no delay becomes an added state, with a constraint.
 *
 * Only the counts, the lists, `left_sides`, `rhs` and `jacobian` describe the new model. It has no
 * other tape, and an added state need not have an argument of its own. */
#ifndef TC_MODEL_LOWERING_H
#define TC_MODEL_LOWERING_H

#include "model/grid.h"

/* The left side of an added state that is equal to its equation's value. */
enum { TC_DEFINED = -2 };

/* The new model lives in the context's arena, and borrows from `model`. */
tc_status tc_model_lower(tc_model *lowered, const tc_model *model, const double *parameters,
                         const tc_grid *grid, tc_context *context);

/* The grid of so many points for a model, with or without a domain. */
tc_status tc_model_grid(tc_grid *grid, const tc_model *model, const double *parameters, int points,
                        tc_arena *arena);

#endif
