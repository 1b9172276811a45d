/* The terms of a model: which operator each applies to the past, and with which operands. Outside
 * this folder and the linearizer, operands are reached only through the operator's table or, by
 * code that has asked whether the model is discrete, as plain delays. */
#ifndef TC_MODEL_TERMS_H
#define TC_MODEL_TERMS_H

#include <assert.h>

#include "model/model.h"

#define TC_NOT_UNIFORM_ADVICE                                                                      \
    "with a Dirichlet boundary only the zero state is uniform in space, and no other can be "      \
    "analysed. For one that varies, write the model on a grid as an indexed network, u[1..N]"

/* TC_BAD_INPUT, naming what keeps the model from being discrete, if anything does. `who` is the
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
    return tc_tape_reads(&model->lags, parameter);
}

/* Whether the equations of an equilibrium do. A mere lag or order does not count. */
bool tc_parameter_in_equations(const tc_model *model, int parameter);

/* Whether it is x' = f with no derivative in f, and has no domain. */
bool tc_model_is_retarded(const tc_model *model);

/* How many of the operators of a term are this one. */
int tc_term_count(const tc_model *model, int term, const tc_operator *op);

/* Whether the own operators of two terms, apart from their inner ones, are known to be the same. */
bool tc_terms_share_operator(const tc_model *model, int a, int b);

/* Whether a reader is shown the matrix of the term. That of a Caputo derivative belongs to the left
 * sides, and some terms only serve others. */
bool tc_term_has_matrix(const tc_model *model, int term);

/* The lags of one operator after another. */
static inline tc_lags tc_lags_sum(tc_lags a, tc_lags b)
{
    return (tc_lags){a.longest + b.longest, a.speed + b.speed, a.mean + b.mean,
                     a.mean_rate + b.mean_rate};
}

/* The length of the scratch arrays below. */
static inline int tc_term_registers(const tc_model *model)
{
    return model->operands.length + model->terms;
}

/* How the operands of a term depend on a parameter, as tc_tape_degrees says it: 0 not at all, 1
 * affinely, 2 in any other way. Writes one for each term, and returns the highest. */
int tc_term_degrees(const tc_model *model, int parameter, int *degrees);

/* The lags of a term's own operator, with no rates, and its margin. No operand may depend on t or
 * on a state. */
tc_lags tc_term_lags_at(const tc_model *model, const double *parameters, int term,
                        double *registers);
double tc_term_margin_at(const tc_model *model, const double *parameters, int term,
                         double *registers);

/* The lags of a term after a run of model->jacobian and, unless it is NULL, of model->variation. */
tc_lags tc_term_lags_in(const tc_model *model, int term, const double *jacobian_registers,
                        const double *variation_registers);

/* TC_BAD_INPUT, with the place in the file, if the operands of a term break its requirement, as a
 * negative delay does. Delays that depend on the states are passed over. */
tc_status tc_model_check_delays(const tc_model *model, const double *parameters, tc_error *error);

/* The same for every term, after a run of model->jacobian. */
tc_status tc_model_check_delays_in(const tc_model *model, const double *jacobian_registers,
                                   tc_error *error);

#endif
