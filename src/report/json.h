/* Our conventions in JSON. Each value that is returned is a new reference. */
#ifndef TC_REPORT_JSON_H
#define TC_REPORT_JSON_H

#include "equilibrium/linearize.h"
#include "report/json_checked.h"

/* null unless finite. */
json_t *tc_json_number(double value);

/* [re, im], or null. */
json_t *tc_json_complex(tc_complex value);

/* null if negative. */
json_t *tc_json_count(int count);

/* null for NULL. Bytes that are not UTF-8 become '?'. */
json_t *tc_json_text(const char *text);

json_t *tc_json_interval(double from, double to);

/* An array, and an object by name; null if `values` is NULL. */
json_t *tc_json_numbers(int count, const double *values);
json_t *tc_json_named(int count, const char *const *names, const double *values);

static inline json_t *tc_json_state(const tc_model *model, const double *x)
{
    return tc_json_named(model->states, model->state_names, x);
}

static inline json_t *tc_json_parameters(const tc_model *model, const double *parameters)
{
    return tc_json_named(model->parameters, model->parameter_names, parameters);
}

/* The matrix of each term, by rows. `scratch` holds one. */
json_t *tc_json_matrices(const tc_linearization *system, double *scratch);

/* Sets "t" and "states", from rows that each hold the time and then the states. */
void tc_json_set_series(json_t *object, const tc_model *model, int count, const double *rows);

#endif
