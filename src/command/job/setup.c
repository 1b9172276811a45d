#include "command/job/setup.h"

#include "choice/scan_start.h"
#include "model/expression/expression.h"
#include "model/xppaut.h"
#include "simulation/settle.h"

const tc_option_info tc_option_scan = {"scan", "NAME=FROM:TO",
                                       "the parameter to vary, and its range"};
const tc_option_info tc_option_near = {"near", "STATE=VALUE,...", "a guess of the equilibrium"};

/* Reads the option's assignments into `values`, and their texts into `texts` if given. */
static tc_status assign(tc_job *job, const char *option,
                        int (*find)(const tc_model *, const char *, tc_error *), double *values,
                        const char **texts)
{
    tc_error *error = job->context.error;
    tc_settings assignments;
    tc_status status = tc_job_assignments(job, option, &assignments);
    for (int k = 0; status == TC_OK && k < assignments.count; k++) {
        tc_setting setting = assignments.items[k];
        int index = find(job->model, setting.name, error);
        status = index < 0 ? TC_BAD_INPUT : tc_constant_value(setting.text, &values[index], error);
        if (status != TC_OK)
            tc_error_prepend(error, "--%s %.100s=%.100s: ", option, setting.name, setting.text);
        else if (texts)
            texts[index] = setting.text;
    }
    return status;
}

static tc_status check_kind_of_model(tc_job *job)
{
    const char *name = job->command->info.name;
    if (job->model->source.characteristic.text && job->command->takes_time)
        return TC_REFUSE(
            job, "%s needs the model's equations; a characteristic equation gives only its roots",
            name);
    if (tc_model_is_large(job->model) && !job->command->any_size)
        return TC_FAIL(job->context.error, TC_TOO_LARGE, "%s takes at most %d states", name,
                       TC_MAX_DENSE_STATES);
    if (!job->command->any_operator)
        TC_TRY(tc_model_require_discrete(job->model, name, job->context.error));
    return job->command->takes_time
               ? TC_OK
               : tc_model_require_autonomous(job->model, name, job->context.error);
}

tc_status tc_job_set_up(tc_job *job)
{
    TC_TRY(check_kind_of_model(job));
    const tc_model *model = job->model;
    tc_arena *arena = job->context.arena;
    job->parameters = TC_COPY(arena, double, model->defaults, model->parameters);
    job->parameter_texts = TC_NEW(arena, const char *, model->parameters);
    job->solver = tc_solver_new(model, arena);
    if (arena->failed)
        return TC_NO_MEMORY;
    for (int k = 0; k < model->parameters; k++)
        job->parameter_texts[k] = model->source.parameters.items[k].text;
    tc_xppaut_note_remarks(model, &job->context);
    TC_TRY(assign(job, "set", tc_model_parameter, job->parameters, job->parameter_texts));
    return tc_model_check_delays(model, job->parameters, job->context.error);
}

double *tc_job_parameters_with(tc_job *job, int parameter, double value)
{
    double *parameters =
        TC_COPY(job->context.arena, double, job->parameters, job->model->parameters);
    if (parameters)
        parameters[parameter] = value;
    return parameters;
}

tc_status tc_job_guess(tc_job *job, tc_guess *guess)
{
    const tc_model *model = job->model;
    *guess = tc_guess_of(model);
    guess->run_history = tc_history_settle;
    TC_TRY(tc_job_range(job, "scan", &guess->scan));
    if (!tc_job_text(job, "near"))
        return TC_OK;
    double *state = TC_NEW(job->context.arena, double, model->states);
    if (!state)
        return TC_NO_MEMORY;
    for (int i = 0; i < model->states; i++)
        state[i] = NAN;
    guess->state = state;
    guess->parameters = job->parameters;
    return assign(job, "near", tc_model_state, state, NULL);
}

tc_status tc_job_equilibrium(tc_job *job, const double *parameters, double **x)
{
    tc_guess guess;
    *x = TC_NEW(job->context.arena, double, job->model->states);
    TC_TRY(*x ? tc_job_guess(job, &guess) : TC_NO_MEMORY);
    TC_TRY(tc_model_check_delays(job->model, parameters, job->context.error));
    return tc_equilibrium_choose(job->solver, guess, parameters, *x, &job->context);
}

tc_status tc_job_scan_asked(tc_job *job, tc_scan *scan)
{
    *scan = job->model->scan;
    TC_TRY(tc_job_range(job, "scan", scan));
    if (scan->parameter >= 0)
        return TC_OK;
    *scan = tc_default_scan(job->model, job->parameters, job->context.arena);
    if (scan->parameter < 0 && !job->context.arena->failed)
        return TC_REFUSE(job,
                         "%s: no parameter sets a delay, so say what to vary: --scan NAME=FROM:TO",
                         job->model->source.path);
    return tc_arena_status(job->context.arena);
}

tc_status tc_job_scan(tc_job *job, tc_scan_start *start)
{
    const tc_model *model = job->model;
    tc_arena *arena = job->context.arena;
    tc_guess guess;
    *start =
        (tc_scan_start){.parameters = TC_COPY(arena, double, job->parameters, model->parameters),
                        .state = TC_NEW(arena, double, model->states)};
    tc_scan *scan = &start->scan;
    TC_TRY(arena->failed ? TC_NO_MEMORY : tc_job_scan_asked(job, scan));
    TC_TRY(tc_spectrum_check_size(job->solver->model, job->context.error));
    TC_TRY(tc_job_guess(job, &guess));
    start->asked = *scan;
    tc_status status = tc_scan_begin(job->solver, guess, job->parameters, scan, start->state,
                                     &start->choice, &job->context);
    start->parameters[scan->parameter] = scan->from;
    if (status != TC_OK || !isnan(scan->to))
        return status;
    scan->to = tc_default_scan_end(job->solver, start->parameters, start->state, scan->parameter,
                                   job->parameters[scan->parameter]);
    tc_note(&job->context, "no scan was given; chose --scan %s=%g:%g",
            model->parameter_names[scan->parameter], scan->from, scan->to);
    return tc_arena_status(arena);
}
