#include "support/reading.h"
#include "model/terms.h"

tc_model *read_bytes(const char *name, const char *bytes, size_t size)
{
    tc_model *model = NULL;
    tc_error error;
    if (tc_model_parse(name, bytes, size, &model, &error) != TC_OK)
        fail_msg("%s", error.message);
    return model;
}

tc_model *read_text(const char *name, const char *text)
{
    return read_bytes(name, text, strlen(text));
}

void assert_refused(const char *name, refusal expected, tc_status status)
{
    tc_model *model = NULL;
    tc_error error;
    tc_status found = tc_model_parse(name, expected.text, strlen(expected.text), &model, &error);
    if (found != status)
        fail_msg("status %d (%s) for:\n%.300s", found, error.message, expected.text);
    assert_null(model);
    char place[64];
    snprintf(place, sizeof place, expected.line ? "%s:%d: " : "%s: ", name, expected.line);
    assert_contains(error.message, place);
    assert_contains(error.message, expected.cause);
    assert_contains(error.message, expected.advice);
}

void assert_all_refused(const char *name, const refusal *table, int count)
{
    for (int k = 0; k < count; k++)
        assert_refused(name, table[k], TC_BAD_INPUT);
}

double tape_value(const tc_tape *tape, const double *inputs, int output)
{
    double *registers = test_calloc((size_t)tape->length, sizeof *registers);
    tc_tape_run(tape, inputs, registers);
    double value = registers[tape->outputs[output]];
    test_free(registers);
    return value;
}

/* f[row] along a made-up solution, in which each state is its own function of time. */
static double right_hand_side(const tc_model *model, int row)
{
    double *inputs = test_calloc((size_t)model->block, sizeof *inputs);
    tc_vector_copy(model->parameters, model->defaults, inputs);
    for (int k = 0; k < model->arguments; k++) {
        tc_argument argument = model->argument_list[k];
        double delay = tape_value(tc_discrete_delay_tape(model), model->defaults, argument.term);
        inputs[model->first_argument + k] = 0.6 + 0.3 * sin(1 + argument.state - 0.7 * delay);
    }
    double value = tape_value(&model->rhs, inputs, row);
    test_free(inputs);
    return value;
}

void assert_same_model(tc_model *actual, const tc_model *expected)
{
    assert_int_equal(actual->states, expected->states);
    assert_int_equal(actual->parameters, expected->parameters);
    assert_int_equal(actual->terms, expected->terms);
    for (int k = 0; k < expected->parameters; k++) {
        assert_string_equal(actual->parameter_names[k], expected->parameter_names[k]);
        assert_close(actual->defaults[k], expected->defaults[k], 1e-15, 0);
    }
    for (int i = 0; i < expected->states; i++) {
        assert_string_equal(actual->state_names[i], expected->state_names[i]);
        assert_close(right_hand_side(actual, i), right_hand_side(expected, i), 1e-14, 1e-15);
    }
    tc_model_free(actual);
}
