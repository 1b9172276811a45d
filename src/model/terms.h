/* The terms of a model: which operator each applies to the past, and with which operands. Outside
 * this folder and the linearizer, operands are reached only through the operator's table or, by
 * code that has asked whether the model is discrete, as plain delays. */
#ifndef TC_MODEL_TERMS_H
#define TC_MODEL_TERMS_H

#include <assert.h>

#include "model/model.h"

/* TC_BAD_INPUT, naming the first term that is not a discrete delay, if there is one. `who` is the
 * subject of the message, as in "simulate". */
tc_status tc_model_require_discrete(const tc_model *model, const char *who, tc_error *error);

/* Likewise if t is in the model. */
tc_status tc_model_require_autonomous(const tc_model *model, const char *who, tc_error *error);

/* For a discrete model: the tape whose output k is the delay of term k. */
static inline const tc_tape *tc_discrete_delay_tape(const tc_model *model)
{
    assert(model->discrete);
    return &model->operands;
}

/* Whether some lag depends on the parameter. */
static inline bool tc_parameter_sets_lag(const tc_model *model, int parameter)
{
    return tc_tape_reads(&model->operands, parameter);
}

/* The length of the scratch arrays below. */
static inline int tc_term_registers(const tc_model *model)
{
    return model->operands.length + model->terms;
}

/* How the operands of a term depend on a parameter, as tc_tape_degrees says it: 0 not at all, 1
 * affinely, 2 in any other way. Writes one for each term, and returns the highest. */
int tc_term_degrees(const tc_model *model, int parameter, int *degrees);

/* The lags of a term, with no rates, and its operator's margin. */
tc_lags tc_term_lags_at(const tc_model *model, const double *parameters, int term,
                        double *registers);
double tc_term_margin_at(const tc_model *model, const double *parameters, int term,
                         double *registers);

/* The lags of a term after a run of model->jacobian and, unless it is NULL, of model->variation. */
tc_lags tc_term_lags_in(const tc_model *model, int term, const double *jacobian_registers,
                        const double *variation_registers);

/* TC_BAD_INPUT, with the place in the file, if the operands of a term break its requirement, as a
 * negative delay does. */
tc_status tc_model_check_delays(const tc_model *model, const double *parameters, tc_error *error);

#endif
