/* A state or a definition of a model, such as R0, as a number at an equilibrium. */
#ifndef TC_MODEL_DERIVED_H
#define TC_MODEL_DERIVED_H

#include "model/model.h"

typedef struct tc_derived {
    const char *name;
    bool reads_states; /* and not only parameters */
    tc_tape tape;
    tc_model layout; /* of the tape's inputs: the model, with the terms of this quantity alone */
} tc_derived;

/* Compiles the state or definition of that name, as a user may type it, into the context's arena.
 * *derived is NULL if the model has none. One that depends on t is refused. */
tc_status tc_derived_find(const tc_model *model, const char *name, const tc_derived **derived,
                          tc_context *context);

/* Scratch memory for the functions below; NULL if memory is short. */
double *tc_derived_work(const tc_derived *derived, tc_arena *arena);

/* Its value at the constant solution x, which may be NULL if it reads no state. */
double tc_derived_value(const tc_derived *derived, const double *parameters, const double *x,
                        double *work);

/* An estimate of the rounding error of the value that was last computed in `work`. */
double tc_derived_rounding(const tc_derived *derived, double *work);

#endif
