/* The functions of t alone in a model, such as a season or a pulse. While the states are at rest
 * nothing else keeps a step from passing over one. */
#ifndef TC_SIMULATION_EQUATIONS_FORCING_H
#define TC_SIMULATION_EQUATIONS_FORCING_H

#include "model/model.h"

typedef struct tc_forcing {
    tc_tape tape; /* its outputs are those functions */
    int time_input;
    double *inputs, *before, *after;
} tc_forcing;

tc_status tc_forcing_init(tc_forcing *forcing, const tc_model *model, const double *parameters,
                          tc_arena *arena);

/* Halves the length of a step from `time`, down to `least`, until it resolves those functions. */
double tc_forcing_shorten(tc_forcing *forcing, double time, double length, double least);

#endif
