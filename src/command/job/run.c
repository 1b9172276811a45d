/* What every command has in common: check the options, run it, deliver the result. */
#include <stdlib.h>

#include "base/memory.h"
#include "base/number.h"
#include "command/job/figure_options.h"
#include "command/job/result.h"
#include "command/job/setup.h"

static tc_status check_options(tc_job *job)
{
    if (job->options->arena.failed)
        return TC_NO_MEMORY; /* an option was lost, even if its caller did not notice */
    const tc_settings *settings = &job->options->settings;
    for (int k = 0; k < settings->count; k++) {
        tc_setting given = settings->items[k];
        const tc_option_info *option =
            tc_command_option_find(&job->command->info, given.name, job->context.error);
        if (!option)
            return TC_BAD_INPUT;
        if (option->argument && !given.text)
            return TC_REFUSE(job, "--%s needs a value: --%s %s", option->name, option->name,
                             option->argument);
        if (!option->argument && given.text)
            return TC_REFUSE(job, "--%s takes no value", option->name);
    }
    return tc_job_integer(job, "threads", 1, 4096, &job->threads);
}

static tc_status prepare(tc_job *job)
{
    if (job->command->info.needs_model && !job->model)
        return TC_REFUSE(job, "%s needs a model", job->command->info.name);
    TC_TRY(check_options(job));
    TC_TRY(tc_job_choose_destinations(job));
    TC_TRY(tc_format_check(job->command, job->format, job->context.error));
    if (!job->model)
        return TC_OK;
    TC_TRY(tc_memory_reserve_blas());
    return tc_job_set_up(job);
}

/* A partial result is written too: its text and its JSON say that it is partial. */
static tc_status deliver(tc_result *result)
{
    tc_job *job = &result->job;
    bool wanted = job->data && !job->written && result->status != TC_NO_MEMORY;
    tc_status status = wanted ? tc_output_open(&job->output, &job->context) : TC_OK;
    if (wanted && status == TC_OK && job->output.stream)
        status = tc_result_render(result, job->format, job->output.stream);
    bool keep = status == TC_OK && (wanted || job->written) && result->status != TC_NO_MEMORY;
    tc_status closed = tc_output_close(&job->output, keep, &result->error);
    return status == TC_OK ? closed : status;
}

/* The numbers are out by now. A failure of the analysis matters more than one of the figure. */
static void draw(tc_result *result)
{
    tc_job *job = &result->job;
    bool stopped = result->status == TC_NO_MEMORY || result->status == TC_INTERRUPTED;
    if (!job->data || stopped || !tc_job_text(job, "plot"))
        return;
    tc_error error = {""};
    tc_status status = tc_job_plot(job, job, &error);
    if (status != TC_OK && result->status != TC_OK) {
        tc_note(&job->context, "%s", error.message);
    } else if (status != TC_OK) {
        result->status = status;
        result->error = error;
    }
}

/* A failure that the arena remembers outranks any other outcome, which it may have caused. */
static void check_arena(tc_result *result)
{
    if (result->arena.failed)
        result->status = tc_error_complete(&result->error, TC_NO_MEMORY);
}

static void run_job(tc_result *result)
{
    tc_job *job = &result->job;
    tc_status status = prepare(job);
    if (status == TC_OK)
        status = job->command->run(job);
    result->status = tc_error_complete(&result->error, status);
    if (job->data && tc_job_text(job, "plot"))
        tc_job_prepare_figure(job); /* now, since it may leave notes for the output */
    check_arena(result);
    status = deliver(result);
    if (status != TC_OK)
        result->status = tc_error_complete(&result->error, status);
    draw(result);
    check_arena(result);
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

static tc_status plot_again(tc_job *job, tc_job *request)
{
    if (!job->data || !job->command->view->figure)
        return TC_REFUSE(request, "the result has no figure");
    TC_TRY(check_options(request));
    const tc_settings *settings = &request->options->settings;
    for (int k = 0; k < settings->count; k++)
        if (!tc_is_figure_option(settings->items[k].name))
            return TC_REFUSE(request, "--%s is not an option of the figure",
                             settings->items[k].name);
    if (!tc_job_text(request, "plot"))
        return TC_REFUSE(request, "name the figure's file with the option plot");
    TC_TRY(tc_job_check_figure(request));
    return tc_job_plot(job, request, request->context.error);
}

tc_status tc_result_plot(tc_result *result, const tc_options *options, tc_error *error)
{
    tc_arena arena = {0};
    tc_error message = {""};
    tc_job request = {.context = {.arena = &arena, .error = &message},
                      .command = result->job.command,
                      .options = options,
                      .model = result->job.model};
    locale_t previous = tc_locale_enter();
    tc_status status = plot_again(&result->job, &request);
    tc_locale_leave(previous);
    status = tc_error_complete(&message, arena.failed ? TC_NO_MEMORY : status);
    tc_arena_release(&arena);
    tc_error_set(error, "%s", status == TC_OK ? "" : message.message);
    return status;
}
