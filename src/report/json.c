#include "report/json.h"

#include <stdlib.h>

#include "base/encoding.h"

json_t *tc_json_number(double value)
{
    return isfinite(value) ? json_real(value + 0.0) : json_null();
}

json_t *tc_json_complex(tc_complex value)
{
    const double parts[] = {creal(value), cimag(value)};
    return tc_vector_finite(2, parts) ? tc_json_numbers(2, parts) : json_null();
}

json_t *tc_json_count(int count)
{
    return count < 0 ? json_null() : json_integer(count);
}

json_t *tc_json_text(const char *text)
{
    if (!text)
        return json_null();
    if (tc_is_utf8(text, text + strlen(text)))
        return json_string_nocheck(text);
    char *ascii = strdup(text);
    for (char *c = ascii; c && *c; c++)
        if ((unsigned char)*c >= 0x80)
            *c = '?';
    json_t *string = json_string(ascii);
    free(ascii);
    return string;
}

static json_t *every_nth(int count, const double *values, int stride, int first)
{
    json_t *array = json_array();
    for (int k = 0; k < count; k++)
        json_array_append_new(array, tc_json_number(values[first + k * stride]));
    return array;
}

json_t *tc_json_numbers(int count, const double *values)
{
    return values ? every_nth(count, values, 1, 0) : json_null();
}

json_t *tc_json_interval(double from, double to)
{
    return tc_json_numbers(2, (double[]){from, to});
}

json_t *tc_json_named(int count, const char *const *names, const double *values)
{
    if (!values)
        return json_null();
    json_t *object = json_object();
    for (int k = 0; k < count; k++)
        json_object_set_new(object, names[k], tc_json_number(values[k]));
    return object;
}

json_t *tc_json_matrices(const tc_linearization *system, double *scratch)
{
    int n = system->model->states;
    json_t *matrices = json_array();
    for (int term = 0; term < system->model->terms; term++) {
        json_t *rows = json_array();
        tc_linearization_matrix(system, term, scratch);
        for (int i = 0; i < n; i++)
            json_array_append_new(rows, every_nth(n, scratch, n, i));
        json_array_append_new(matrices, rows);
    }
    return matrices;
}

void tc_json_set_series(json_t *object, const tc_model *model, int count, const double *rows)
{
    int width = 1 + model->states;
    json_object_set_new(object, "t", every_nth(count, rows, width, 0));
    json_t *states = tc_json_nest(object, "states", json_object());
    for (int i = 0; i < model->states; i++)
        json_object_set_new(states, model->state_names[i], every_nth(count, rows, width, 1 + i));
}
