#include "simulation/equations/history.h"

#include "model/expression/derive.h"
#include "model/terms.h"

enum { CHECKED_TIMES = 100 };            /* in each delay, at which the history must be finite */
static const double DEFAULT_KICK = 0.01; /* relative to each state */

/* Its multiples are spread evenly modulo 1, and no two are alike. */
static const double GOLDEN_RATIO = 0.6180339887498949;

tc_history_source tc_history_source_of(const tc_model *model)
{
    return (tc_history_source){&model->history, model->has_history, model->initial,
                               tc_guess_of(model), DEFAULT_KICK};
}

void tc_history_at(tc_history *history, double time, double *x)
{
    const tc_tape *tape = history->tape;
    history->inputs[history->model->parameters] = time;
    tc_tape_rerun(tape, history->inputs, history->registers);
    for (int i = 0; i < history->model->states; i++)
        x[i] = isnan(history->constant[i]) ? history->registers[tape->outputs[i]]
                                           : history->constant[i];
}

void tc_history_slope_at(tc_history *history, double time, double *slope)
{
    tc_vector_zero(history->model->states, slope);
    if (!history->varies)
        return;
    history->inputs[history->model->parameters] = time;
    tc_tape_run(&history->slopes, history->inputs, history->slope_registers);
    for (int i = 0; i < history->model->states; i++)
        if (isnan(history->constant[i]))
            slope[i] = history->slope_registers[history->slopes.outputs[i]];
}

static bool is_delayed(const tc_model *model, int state)
{
    for (int k = model->states; k < model->arguments; k++)
        if (model->argument_list[k].state == state)
            return true;
    return false;
}

/* Each state gets its own share of the kick, from 1/2 to 1: equal shares would keep identical
 * units in step, and hide any instability that separates them. */
static void kick(tc_history *history, double size, tc_steady *steady)
{
    double *x = history->constant;
    tc_steady_evaluate(steady, history->parameters, x);
    tc_steady_factor(steady);
    for (int i = 0; i < history->model->states; i++) {
        double share = 1 - fmod(i * GOLDEN_RATIO, 1) / 2;
        history->positive[i] = x[i] > 0;
        x[i] += size * share * (x[i] != 0 ? fabs(x[i]) : steady->state_scale[i]);
    }
}

/* A forced model has as a rule no equilibrium. The choice is made for its equations at t = 0, and
 * the notes on that choice would mislead. */
static tc_status choose_start(tc_history *history, tc_guess guess, tc_solver *solver,
                              tc_context *context)
{
    tc_context quiet = {.arena = context->arena, .error = context->error};
    if (history->model->autonomous)
        return tc_equilibrium_choose(solver, guess, history->parameters, history->constant,
                                     context);
    guess.run_history = NULL;
    tc_status status =
        tc_equilibrium_choose(solver, guess, history->parameters, history->constant, &quiet);
    if (status == TC_NO_CONVERGENCE)
        tc_error_set(context->error, "it found no state at which the rates are zero at t = 0");
    return status;
}

/* Leaves the equilibrium in history->constant, with a kick if the user gave nothing at all. */
static tc_status use_equilibrium(tc_history *history, const tc_history_source *source,
                                 const char *missing, tc_solver *solver, tc_context *context)
{
    const tc_model *model = history->model;
    const char *origin =
        model->autonomous ? "the equilibrium" : "the state at which the rates are zero at t = 0";
    tc_status status = choose_start(history, source->guess, solver, context);
    if (status != TC_OK) {
        tc_error_prepend(context->error,
                         "%s has no history (give one with --history %s=VALUE), and the search "
                         "for a start failed: ",
                         missing, missing);
        return status;
    }
    bool bare = true;
    for (int i = 0; i < model->states; i++)
        bare &= !source->given[i] && isnan(source->initial[i]);
    if (bare) {
        kick(history, source->kick, solver->steady);
        tc_note(context, "started %g%% off %s, from %s; --history sets another start",
                100 * source->kick, origin,
                tc_model_describe_state(model, history->constant, context->arena));
    }
    for (int i = 0; !bare && i < model->states; i++)
        if (!source->given[i] && (isnan(source->initial[i]) || is_delayed(model, i)))
            tc_note(context, "%s has no history; took its value at %s, %.10g",
                    model->state_names[i], origin, history->constant[i]);
    return TC_OK;
}

/* Looks over the stretch that each delay will read, so that a mistake is found before any output.
 */
static tc_status check_finite(tc_history *history, tc_context *context)
{
    const tc_model *model = history->model;
    double *registers = TC_NEW(context->arena, double, tc_term_registers(model));
    double *x = TC_NEW(context->arena, double, model->states);
    if (!registers || !x)
        return TC_NO_MEMORY;
    for (int term = 0; term < model->terms; term++) {
        history->inputs[model->parameters] = 0;
        double lag = tc_term_lags_at(model, history->inputs, term, registers).longest;
        for (int k = history->varies && lag > 0 ? CHECKED_TIMES : 0; k >= 0; k--) {
            double time = 0 - lag * k / CHECKED_TIMES;
            tc_history_at(history, time, x);
            for (int a = 0; a < model->arguments; a++) {
                tc_argument argument = model->argument_list[a];
                if (argument.term == term && !isfinite(x[argument.state]))
                    return TC_FAIL(context->error, TC_BAD_INPUT,
                                   "the history of %s is not finite at t = %g",
                                   model->state_names[argument.state], time);
            }
        }
    }
    return TC_OK;
}

static void set_initial_state(tc_history *history, const tc_history_source *source)
{
    tc_history_at(history, 0, history->initial);
    for (int i = 0; i < history->model->states; i++) {
        if (!isnan(source->initial[i])) {
            history->jumps |= history->initial[i] != source->initial[i];
            history->initial[i] = source->initial[i];
        }
        history->positive[i] &= history->initial[i] > 0;
    }
}

tc_status tc_history_make(tc_history *history, const tc_history_source *source,
                          const double *parameters, tc_solver *solver, tc_context *context)
{
    const tc_model *model = solver->model;
    tc_arena *arena = context->arena;
    int n = model->states;
    *history = (tc_history){.model = model,
                            .parameters = parameters,
                            .tape = source->tape,
                            .constant = TC_NEW(arena, double, n),
                            .initial = TC_NEW(arena, double, n),
                            .positive = TC_NEW(arena, bool, n),
                            .varies = tc_tape_reads(source->tape, model->parameters),
                            .inputs = TC_NEW(arena, double, model->parameters + 2),
                            .registers = TC_NEW(arena, double, source->tape->length)};
    if (history->varies)
        TC_TRY(tc_tape_differentiate(&history->slopes, history->tape, TC_USES_TIME, 1, arena));
    history->slope_registers = TC_NEW(arena, double, history->slopes.length);
    if (arena->failed)
        return TC_NO_MEMORY;
    tc_vector_copy(model->parameters, parameters, history->inputs);
    history->inputs[model->parameters + 1] = 1;
    tc_tape_run(history->tape, history->inputs, history->registers);

    const char *missing = NULL;
    for (int i = n - 1; i >= 0; i--) {
        history->positive[i] = true;
        if (!source->given[i] && (isnan(source->initial[i]) || is_delayed(model, i)))
            missing = model->state_names[i];
    }
    tc_status status = missing ? use_equilibrium(history, source, missing, solver, context) : TC_OK;
    for (int i = 0; i < n; i++)
        if (source->given[i])
            history->constant[i] = NAN;
        else if (!isnan(source->initial[i]) && !is_delayed(model, i))
            history->constant[i] = source->initial[i];
    set_initial_state(history, source);
    return status == TC_OK ? check_finite(history, context) : status;
}
