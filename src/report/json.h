/* Our conventions in JSON. Each function returns a new reference. */
#ifndef TC_REPORT_JSON_H
#define TC_REPORT_JSON_H

#include "model/model.h"
#include "report/json_checked.h"

/* null unless finite. */
json_t *tc_json_number(double value);

/* [re, im], or null. */
json_t *tc_json_complex(tc_complex value);

/* null if negative. */
json_t *tc_json_count(int count);

/* null for NULL. Bytes that are not UTF-8 become '?'. */
json_t *tc_json_text(const char *text);

json_t *tc_json_numbers(int count, const double *values);

/* An object by name. */
json_t *tc_json_named(int count, const char *const *names, const double *values);

static inline json_t *tc_json_state(const tc_model *model, const double *x)
{
    return tc_json_named(model->states, model->state_names, x);
}

static inline json_t *tc_json_parameters(const tc_model *model, const double *parameters)
{
    return tc_json_named(model->parameters, model->parameter_names, parameters);
}

#endif
