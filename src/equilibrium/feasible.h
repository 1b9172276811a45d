/* Which signs the states can have. A state vector is feasible if nothing in it is negative that the
 * flow keeps non-negative, as it keeps a population or a concentration. */
#ifndef TC_EQUILIBRIUM_FEASIBLE_H
#define TC_EQUILIBRIUM_FEASIBLE_H

#include "model/model.h"

/* For one thread. It samples the flow when it is first asked something that needs it. */
typedef struct tc_feasibility tc_feasibility;

/* Lives in the arena; NULL if memory is short. */
tc_feasibility *tc_feasibility_new(const tc_model *model, tc_arena *arena);

/* These two describe the model at its file's parameters. A state has both signs if it can pass
 * through zero in both directions, as an angle does. A population that is harvested at a constant
 * rate is neither: it can fall through zero, but never returns. */
bool tc_keeps_non_negative(tc_feasibility *feasibility, int state);
bool tc_has_both_signs(tc_feasibility *feasibility, int state);

/* Costs nothing if no component of x is negative, and one evaluation of the model otherwise. */
bool tc_is_feasible(tc_feasibility *feasibility, const double *parameters, const double *x);

#endif
