#include "simulation/equations/history.h"

#include "model/expression/derive.h"
#include "model/lowering.h"
#include "simulation/equations/formulas.h"

enum { CHECKED_TIMES = 100 };            /* in each delay, at which the history must be finite */
static const double DEFAULT_KICK = 0.01; /* relative to each state */

/* Its multiples are spread evenly modulo 1, and no two are alike. */
static const double GOLDEN_RATIO = 0.6180339887498949;

tc_history_source tc_history_source_of(const tc_model *model)
{
    return (tc_history_source){&model->history, model->has_history, model->initial,
                               tc_guess_of(model), DEFAULT_KICK};
}

/* The tape or its slopes at each point of the grid, for the states that it gives. */
static void run_on_grid(tc_history *history, const tc_tape *tape, double *registers, double time,
                        double *x)
{
    const tc_model *typed = history->typed;
    int points = history->grid.points;
    history->inputs[typed->parameters] = time;
    for (int p = 0; p < points; p++) {
        history->inputs[tc_position_input(typed)] = tc_grid_position(&history->grid, p);
        if (p == 0 || history->has_position)
            tc_tape_rerun(tape, history->inputs, registers);
        for (int i = 0; i < typed->states; i++)
            if (isnan(history->constant[i]))
                x[i * points + p] = registers[tape->outputs[i]];
    }
}

void tc_history_at(tc_history *history, double time, double *x)
{
    tc_vector_copy(history->model->states, history->on_grid, x);
    run_on_grid(history, history->tape, history->registers, time, x);
}

void tc_history_slope_at(tc_history *history, double time, double *slope)
{
    tc_vector_zero(history->model->states, slope);
    if (history->varies)
        run_on_grid(history, &history->slopes, history->slope_registers, time, slope);
}

static bool is_delayed(const tc_model *model, int state)
{
    for (int k = model->states; k < model->arguments; k++)
        if (model->argument_list[k].state == state &&
            model->term_list[model->argument_list[k].term].op->lags)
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
        history->kicks[i] = size * share * (x[i] != 0 ? fabs(x[i]) : steady->state_scale[i]);
        x[i] += history->kicks[i];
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
        if (!source->given[i] && (isnan(source->initial[i]) || is_delayed(model, i)) &&
            model->left_sides[i] != TC_CONSTRAINT)
            tc_note(context, "%s has no history; took its value at %s, %.10g",
                    model->state_names[i], origin, history->constant[i]);
    return TC_OK;
}

/* Looks over the stretch that each delay will read, so that a mistake is found before any output.
 */
static tc_status check_finite(tc_history *history, tc_context *context)
{
    const tc_model *model = history->model;
    const double *lags =
        tc_starting_delays(model, history->parameters, history->initial, context->arena);
    double *x = TC_NEW(context->arena, double, model->states);
    if (!lags || !x)
        return TC_NO_MEMORY;
    for (int term = 0; term < model->terms; term++) {
        double lag = lags[term];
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
    *history = (tc_history){.typed = model,
                            .model = model,
                            .shown = model,
                            .grid.points = 1,
                            .parameters = parameters,
                            .tape = source->tape,
                            .constant = TC_NEW(arena, double, n),
                            .kicks = TC_NEW(arena, double, n),
                            .initial = TC_NEW(arena, double, n),
                            .positive = TC_NEW(arena, bool, n),
                            .varies = tc_tape_reads(source->tape, model->parameters),
                            .has_position = tc_tape_reads(source->tape, tc_position_input(model)),
                            .jumps_to = source->initial,
                            .inputs = TC_NEW(arena, double, tc_position_input(model) + 1),
                            .registers = TC_NEW(arena, double, source->tape->length)};
    if (history->varies)
        TC_TRY(tc_tape_differentiate(&history->slopes, history->tape, TC_USES_TIME, 1, arena));
    history->slope_registers = TC_NEW(arena, double, history->slopes.length);
    if (arena->failed)
        return TC_NO_MEMORY;
    tc_vector_copy(model->parameters, parameters, history->inputs);
    history->inputs[model->parameters + 1] = 1;
    history->on_grid = history->constant;
    tc_tape_run(history->tape, history->inputs, history->registers);
    if (history->varies)
        tc_tape_run(&history->slopes, history->inputs, history->slope_registers);

    const char *missing = NULL;
    for (int i = n - 1; i >= 0; i--) {
        history->positive[i] = true;
        history->gives_unknowns |= source->given[i] && model->left_sides[i] == TC_CONSTRAINT;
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

/* The kicks take the shape of the grid's bump. Added states start from 0. */
static tc_status spread_start(tc_history *history, tc_arena *arena)
{
    int points = history->grid.points;
    const bool *typed_positive = history->positive;
    history->on_grid = TC_NEW(arena, double, history->model->states);
    history->initial = TC_NEW(arena, double, history->model->states);
    history->positive = TC_NEW(arena, bool, history->model->states);
    TC_TRY(tc_arena_status(arena));
    for (int k = 0; k < history->shown->states; k++)
        history->on_grid[k] =
            history->constant[k / points] +
            history->kicks[k / points] * (tc_grid_bump(&history->grid, k % points) - 1);
    tc_history_at(history, 0, history->initial);
    for (int k = 0; k < history->shown->states; k++) {
        if (!isnan(history->jumps_to[k / points]))
            history->initial[k] = history->jumps_to[k / points];
        history->positive[k] = typed_positive[k / points] && history->initial[k] > 0;
    }
    return TC_OK;
}

static tc_status lower_model(tc_history *history, tc_context *context)
{
    tc_model *models = TC_NEW(context->arena, tc_model, 2);
    if (!models)
        return TC_NO_MEMORY;
    TC_TRY(tc_model_lower(models, history->typed, history->parameters, &history->grid, context));
    models[1] = models[0];
    models[1].states = history->typed->states * history->grid.points;
    history->model = &models[0];
    history->shown = &models[1];
    return spread_start(history, context->arena);
}

tc_status tc_history_lower(tc_history *history, int points, tc_context *context)
{
    const tc_model *typed = history->typed;
    if (typed->discrete)
        return TC_OK;
    TC_TRY(tc_model_grid(&history->grid, typed, history->parameters, points, context->arena));
    if (typed->boundary == TC_NO_DOMAIN)
        return lower_model(history, context);
    if (typed->boundary != TC_DIRICHLET && !history->has_position &&
        tc_vector_largest(typed->states, history->kicks) == 0)
        tc_note(context, "the start is uniform in space, so the solution stays so, even if a "
                         "pattern would grow; use x in the history, or --kick 0.01");
    tc_history *rougher = TC_COPY(context->arena, tc_history, history, 1);
    if (!rougher)
        return TC_NO_MEMORY;
    rougher->grid.reach--;
    history->rougher = rougher;
    TC_TRY(lower_model(history, context));
    return lower_model(rougher, context);
}
