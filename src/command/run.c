/* What every command has in common: check the options, run it, deliver the result. */
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/number.h"
#include "command/result.h"
#include "command/setup.h"

static tc_status check_options(tc_job *job)
{
    tc_error *error = job->context.error;
    const tc_settings *settings = &job->options->settings;
    for (int k = 0; k < settings->count; k++) {
        tc_setting given = settings->items[k];
        const tc_option_info *option =
            tc_command_option_find(&job->command->info, given.name, error);
        if (!option)
            return TC_BAD_INPUT;
        if (option->argument && !given.text)
            return TC_FAIL(error, TC_BAD_INPUT, "--%s needs a value: --%s %s", option->name,
                           option->name, option->argument);
        if (!option->argument && given.text)
            return TC_FAIL(error, TC_BAD_INPUT, "--%s takes no value", option->name);
    }
    int threads = 1;
    return tc_job_integer(job, "threads", 1, 4096, &threads);
}

static const char *format_by_extension(const char *path)
{
    static const char *const formats[][2] = {{".json", "json"}, {".csv", "csv"},
                                             {".txt", "text"},  {".tex", "latex"},
                                             {".html", "html"}, {".htm", "html"}};
    const char *extension = path ? strrchr(path, '.') : NULL;
    for (size_t k = 0; extension && k < sizeof formats / sizeof *formats; k++)
        if (strcasecmp(extension, formats[k][0]) == 0)
            return formats[k][1];
    return NULL;
}

static bool is_same_file(const char *first, const char *second)
{
    struct stat a;
    struct stat b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

static bool is_an_input(const tc_job *job, const char *path)
{
    const char *option = job->command->info.operand_option;
    int cursor = 0;
    for (const char *operand = NULL; option && (operand = tc_job_next(job, option, &cursor));)
        if (is_same_file(path, operand))
            return true;
    return job->model && is_same_file(path, job->model->source.path);
}

static tc_status choose_output(tc_job *job)
{
    const char *path = tc_job_text(job, "output");
    if (path && strcmp(path, "-") == 0)
        path = NULL;
    if (path && is_an_input(job, path))
        return TC_FAIL(job->context.error, TC_BAD_INPUT,
                       "the output would overwrite the input %s; choose another name", path);
    job->output = (tc_output){.path = path, .stream = path ? NULL : job->options->stream};
    const char *choices[] = {tc_job_text(job, "format"), format_by_extension(path),
                             job->command->format, "text"};
    for (int k = 0; !job->format; k++)
        job->format = choices[k];
    return tc_format_check(job->command, job->format, job->context.error);
}

static tc_status prepare(tc_job *job)
{
    if (job->command->info.needs_model && !job->model)
        return TC_FAIL(job->context.error, TC_BAD_INPUT, "%s needs a model",
                       job->command->info.name);
    tc_status status = check_options(job);
    if (status == TC_OK)
        status = choose_output(job);
    return status == TC_OK && job->model ? tc_job_set_up(job) : status;
}

/* A partial result is written too: its text and its JSON say that it is partial. */
static tc_status deliver(tc_result *result)
{
    tc_job *job = &result->job;
    bool wanted = job->data && !job->written && result->status != TC_NO_MEMORY;
    tc_status status = wanted ? tc_output_open(&job->output, &job->context) : TC_OK;
    if (wanted && status == TC_OK && job->output.stream)
        status = tc_result_render(result, job->format, job->output.stream);
    bool keep = status == TC_OK && (wanted || job->written);
    tc_status closed = tc_output_close(&job->output, keep, &result->error);
    return status == TC_OK ? closed : status;
}

static void run_job(tc_result *result)
{
    tc_job *job = &result->job;
    tc_status status = prepare(job);
    if (status == TC_OK)
        status = job->command->run(job);
    result->status =
        tc_error_complete(&result->error, result->arena.failed ? TC_NO_MEMORY : status);
    status = deliver(result);
    if (status != TC_OK)
        result->status = tc_error_complete(&result->error, status);
}

tc_status tc_run(const char *command, const tc_model *model, const tc_options *options,
                 tc_result **result, tc_error *error)
{
    static const tc_options no_options;
    tc_result *made = calloc(1, sizeof *made);
    if (result)
        *result = made;
    if (!made)
        return tc_error_complete(error, TC_NO_MEMORY);
    made->status = TC_BAD_INPUT;
    made->job = (tc_job){.context = {.arena = &made->arena, .error = &made->error},
                         .command = (const tc_command *)tc_command_find(command, &made->error),
                         .options = options ? options : &no_options,
                         .model = model};
    locale_t previous = tc_locale_enter();
    if (made->job.command)
        run_job(made);
    tc_locale_leave(previous);
    made->job.options = &no_options;
    tc_status status = made->status;
    tc_error_set(error, "%s", status == TC_OK ? "" : made->error.message);
    if (!result)
        tc_result_free(made);
    return status;
}
