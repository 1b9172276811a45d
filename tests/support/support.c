#include "support/support.h"

#include <stdlib.h>

void check_close(double actual, double expected, double relative, double absolute, const char *what,
                 const char *file, int line)
{
    if (fabs(actual - expected) <= relative * fabs(expected) + absolute)
        return;
    print_error("%s is %.17g, and not %.17g\n", what, actual, expected);
    _fail(file, line);
}

void check_contains(const char *text, const char *part, const char *file, int line)
{
    if (text && strstr(text, part))
        return;
    print_error("\"%s\" is not in:\n%s\n", part, text ? text : "(null)");
    _fail(file, line);
}

static tc_status load(const char *path_or_text, tc_model **model, tc_error *error)
{
    if (strchr(path_or_text, '='))
        return tc_model_parse(strncmp(path_or_text, "#dde", 4) == 0 ? "test.dde" : "test.cfg",
                              path_or_text, strlen(path_or_text), model, error);
    return tc_model_load(path_or_text, model, error);
}

tc_model *load_model(const char *path_or_text)
{
    tc_model *model = NULL;
    tc_error error;
    if (load(path_or_text, &model, &error) != TC_OK)
        fail_msg("%s", error.message);
    return model;
}

static tc_options *read_options(char **rest)
{
    tc_options *options = tc_options_new();
    assert_non_null(options);
    for (const char *word = strtok_r(NULL, " ", rest); word;) {
        const char *next = strtok_r(NULL, " ", rest);
        const char *value = next && strncmp(next, "--", 2) != 0 ? next : NULL;
        assert_int_equal(tc_options_set(options, word + 2, value), TC_OK);
        word = value ? strtok_r(NULL, " ", rest) : next;
    }
    return options;
}

TC_PRINTF(2, 0)
static outcome run_line(const char *path_or_text, const char *arguments, va_list values)
{
    char line[4096];
    char *rest = NULL;
    vsnprintf(line, sizeof line, arguments, values);
    const char *command = strtok_r(line, " ", &rest);
    tc_options *options = read_options(&rest);

    outcome run = {0};
    size_t size = 0;
    FILE *stream = open_memstream(&run.output, &size);
    assert_non_null(stream);
    tc_options_set_stream(options, stream);
    run.status = path_or_text ? load(path_or_text, &run.model, &run.error) : TC_OK;
    if (run.status == TC_OK)
        run.status = tc_run(command, run.model, options, &run.result, &run.error);
    fclose(stream);
    tc_options_free(options);
    return run;
}

outcome run_command(const char *path_or_text, const char *arguments, ...)
{
    va_list values;
    va_start(values, arguments);
    outcome run = run_line(path_or_text, arguments, values);
    va_end(values);
    return run;
}

outcome run_ok(const char *path_or_text, const char *arguments, ...)
{
    va_list values;
    va_start(values, arguments);
    outcome run = run_line(path_or_text, arguments, values);
    va_end(values);
    if (run.status != TC_OK)
        fail_msg("%s\nin %s", run.error.message, path_or_text ? path_or_text : arguments);
    return run;
}

bool has_note(const outcome *run, const char *part)
{
    for (size_t k = 0; tc_result_note(run->result, k); k++)
        if (strstr(tc_result_note(run->result, k), part))
            return true;
    return false;
}

void release(outcome *run)
{
    tc_result_free(run->result);
    tc_model_free(run->model);
    free(run->output);
    *run = (outcome){0};
}
