/* The first Lyapunov coefficient at many Hopf points at once, for a small model with discrete
 * delays. It takes plain points only, and gives no value where more care is needed. */
#ifndef TC_SWEEP_FAST_BATCHED_NORMAL_FORM_H
#define TC_SWEEP_FAST_BATCHED_NORMAL_FORM_H

#include "model/model.h"
#include "sweep/fast/lanes.h"

/* Scratch memory for one thread. */
typedef struct tc_batched_normal_form tc_batched_normal_form;

/* Lives in the arena; NULL if the model does not suit the lanes, or memory is short. */
tc_batched_normal_form *tc_batched_normal_form_new(const tc_model *model, tc_arena *arena);

/* Gives one lane the equilibrium x, at which i omega is a simple root. */
void tc_batched_normal_form_set(tc_batched_normal_form *work, int lane, const double *parameters,
                                const double *x, double omega);

/* The l1 of each lane, which is not 0; or NaN if tc_normal_form_at must decide. */
tc_lanes tc_batched_l1(tc_batched_normal_form *work);

#endif
