/* The run is repeated from its history, each time four times as long, until it has settled or has
 * become too costly. Rest and cycles are judged by the summary. Motion that does not repeat has
 * settled if two successive runs agree in their ranges, and in how nearly they repeat. The second
 * test tells chaos or a torus from the slow approach to a cycle beside a period doubling.
 * A cycle is checked by one more run, at another tolerance. */
#include "simulation/attractor/attractor.h"

#include <stdlib.h>

#include "simulation/attractor/maxima.h"
#include "simulation/simulation.h"

enum {
    LENGTHENING = 4,
    MOST_RUNS = 7,
    LONG_RUN = 100000,       /* steps, after which no longer run is tried */
    LONG_COSTLY_RUN = 10000, /* the same where steps are costly */
    STATES_A_STEP = 16,      /* a step of a larger model counts as several */
    IRREGULAR_MAXIMA = 200,  /* the most that are given of motion that does not repeat */
    ENOUGH_LOOPS = 100,      /* to show such motion */
    FEWEST_LOOPS = 8,        /* to judge it */
    LONGEST_LAG = 32,        /* in loops, at which it is compared with itself */
};

static const double PRECISE = 1e-6;    /* of its range: the change in a cycle that may remain */
static const double SAME_RANGE = 0.1;  /* the relative shift of its ends between two runs */
static const double SAME_MISMATCH = 2; /* the factor between two runs */

/* The control run of a cycle is this much looser, or tighter if it would pass the loosest. */
static const double CONTROL_FACTOR = 16, LOOSEST_CONTROL = 1e-3;

/* It points into itself, so it must stay where it is. */
typedef struct run {
    tc_arena arena;
    tc_context context;
    tc_simulation simulation;
    tc_maxima *maxima; /* of each typed state, in the second half */
    double mismatch;   /* see least_mismatch */
} run;

static int component_of(const tc_history *history, int state)
{
    return state * history->grid.points + tc_grid_probe(&history->grid);
}

/* How nearly the loops repeat at the best lag; NaN unless the motion is irregular. */
static double least_mismatch(const tc_statistics *stats)
{
    const tc_returns *returns = &stats->returns;
    int loops = tc_returns_loops(returns);
    if (stats->summary.behaviour != TC_BEHAVIOUR_IRREGULAR || loops < FEWEST_LOOPS)
        return NAN;
    double least = INFINITY;
    for (int lag = 1; lag <= LONGEST_LAG && 4 * lag <= loops; lag++)
        least = tc_min(least,
                       tc_returns_mismatch(returns, returns->section.state, loops / 2, lag, least));
    return least;
}

/* The number of runs is not known ahead, so the progress only serves to interrupt. */
static tc_status integrate(run *r, const tc_history *history, tc_progress progress)
{
    tc_integrator *it = &r->simulation.integrator;
    tc_statistics *stats = &r->simulation.stats;
    while (it->stepper.time < it->goal) {
        TC_TRY(tc_integrator_step(it));
        TC_TRY(tc_statistics_step(stats));
        for (int i = 0; 2 * it->stepper.time > it->goal && i < history->typed->states; i++)
            tc_maxima_step(&r->maxima[i], tc_integrator_piece(it), component_of(history, i),
                           tc_statistics_error(stats));
        TC_TRY(tc_integrator_report(it, progress, 0));
    }
    return TC_OK;
}

static tc_status simulate(run *r, tc_history *history, double until, tc_accuracy accuracy,
                          tc_solver *solver, tc_progress progress)
{
    tc_simulation *s = &r->simulation;
    r->maxima = TC_NEW(&r->arena, tc_maxima, history->typed->states);
    TC_TRY(tc_arena_status(&r->arena));
    TC_TRY(
        tc_simulation_init(s, history, (tc_schedule){0, NAN, until}, accuracy, NULL, &r->context));
    tc_status status = integrate(r, history, progress);
    if (s->integrator.halt != TC_HALT_NONE && tc_check_halt(&s->integrator) != TC_OK)
        return TC_NO_MEMORY;
    TC_TRY(status);
    s->stats.progress = progress;
    TC_TRY(tc_summarize(&s->stats, solver));
    r->mismatch = least_mismatch(&s->stats);
    return tc_arena_status(&r->arena);
}

static bool agree(const run *last, const run *before)
{
    const tc_summary *a = &last->simulation.stats.summary;
    const tc_summary *b = &before->simulation.stats.summary;
    if (!(last->mismatch < SAME_MISMATCH * before->mismatch &&
          before->mismatch < SAME_MISMATCH * last->mismatch))
        return false;
    for (int i = 0; i < last->simulation.stats.states; i++) {
        double shift = tc_max(fabs(a->max[i] - b->max[i]), fabs(a->min[i] - b->min[i]));
        if (a->trends[i] != TC_TREND_STEADY && a->trends[i] != TC_TREND_DYING &&
            shift > SAME_RANGE * (a->max[i] - a->min[i]))
            return false;
    }
    return true;
}

static bool has_settled(const run *last, const run *before)
{
    tc_behaviour behaviour = last->simulation.stats.summary.behaviour;
    return behaviour == TC_BEHAVIOUR_EQUILIBRIUM || behaviour == TC_BEHAVIOUR_STEADY ||
           behaviour == TC_BEHAVIOUR_PERIODIC || agree(last, before);
}

static double error_of_steps(const tc_statistics *stats, int component)
{
    const tc_summary *s = &stats->summary;
    return tc_statistics_error(stats) *
           tc_range_size((tc_range){s->min[component], s->max[component]});
}

/* Whether a longer run would add little to one that has settled. */
static bool is_precise(const tc_statistics *stats)
{
    const tc_summary *s = &stats->summary;
    if (s->behaviour == TC_BEHAVIOUR_IRREGULAR)
        return tc_returns_loops(&stats->returns) >= ENOUGH_LOOPS;
    for (int i = 0; s->behaviour == TC_BEHAVIOUR_PERIODIC && i < stats->states; i++)
        if (s->errors.max[i] > tc_max(PRECISE * (s->max[i] - s->min[i]), error_of_steps(stats, i)))
            return false;
    return true;
}

static bool is_long(const tc_simulation *s)
{
    const tc_history *history = s->integrator.stepper.rhs.history;
    double weight = tc_max(1, (double)history->typed->states / STATES_A_STEP);
    return weight * (double)s->integrator.effort.steps >
           (tc_attractor_is_costly(history->typed) ? LONG_COSTLY_RUN : LONG_RUN);
}

static int by_falling_value(const void *a, const void *b)
{
    return tc_sign(*(const double *)b - *(const double *)a);
}

/* The one value of a state that has no maxima to give, and its error. */
static void give_level(const tc_statistics *stats, int component, tc_state_maxima *result)
{
    const tc_summary *s = &stats->summary;
    if (s->behaviour == TC_BEHAVIOUR_EQUILIBRIUM) {
        double x = s->equilibrium[component];
        *result->values = fabs(x) < TC_SMALLEST_STATE ? 0 : x;
        result->error = s->errors.equilibrium[component];
    } else if (s->trends[component] == TC_TREND_DYING) {
        *result->values = result->error = 0;
    } else if (s->trends[component] == TC_TREND_STEADY) {
        *result->values = stats->integrator->stepper.y[component];
        result->error = s->max[component] - s->min[component] + error_of_steps(stats, component);
    } else {
        *result->values = s->max[component];
    }
}

static tc_state_maxima maxima_of(const tc_statistics *stats, int component, const tc_maxima *found,
                                 tc_arena *arena)
{
    const tc_summary *s = &stats->summary;
    tc_trend trend = s->trends[component];
    bool has_period = !isnan(s->period);
    int count = has_period ? tc_maxima_in_period(found, s->period)
                           : (int)tc_min(tc_maxima_kept(found), IRREGULAR_MAXIMA);
    bool level = count == 0 || trend == TC_TREND_STEADY || trend == TC_TREND_DYING;
    tc_state_maxima result = {.count = level ? 1 : count, .error = NAN};
    result.values = TC_NEW(arena, double, result.count);
    if (!result.values)
        return result;
    if (s->behaviour == TC_BEHAVIOUR_PERIODIC)
        result.error = s->errors.max[component] + error_of_steps(stats, component);
    if (level)
        give_level(stats, component, &result);
    for (int k = 0; !level && k < count; k++)
        result.values[k] = tc_maxima_at(found, count - 1 - k).value;
    if (has_period)
        qsort(result.values, (size_t)result.count, sizeof(double), by_falling_value);
    return result;
}

/* A population that underflows between outbreaks comes to rest where the true one does not. */
static tc_status check_underflow(const tc_simulation *s, const tc_history *history, tc_error *error)
{
    const tc_summary *summary = &s->stats.summary;
    if (summary->behaviour != TC_BEHAVIOUR_EQUILIBRIUM || summary->stability.unstable <= 0)
        return TC_OK;
    for (int i = 0; i < s->stats.states; i++)
        if (history->positive[i] && !isnan(s->integrator.vanished_time[i]))
            return TC_FAIL(error, TC_NO_CONVERGENCE,
                           "%s fell below %g, which left the run on an unstable equilibrium: write "
                           "the equation for its logarithm",
                           history->shown->state_names[i], TC_SMALLEST_STATE);
    return TC_OK;
}

static tc_status describe(const run *last, const run *before, const tc_history *history,
                          tc_attractor *result, tc_context *context)
{
    const tc_statistics *stats = &last->simulation.stats;
    const tc_summary *s = &stats->summary;
    const tc_grid *grid = &history->grid;
    TC_TRY(check_underflow(&last->simulation, history, context->error));
    *result = (tc_attractor){
        .behaviour = s->behaviour,
        .settled = has_settled(last, before),
        .unstable = s->behaviour == TC_BEHAVIOUR_EQUILIBRIUM ? s->stability.unstable : -1,
        .period = s->behaviour == TC_BEHAVIOUR_PERIODIC ? s->period : NAN,
        .until = last->simulation.schedule.until,
        .position = grid->points > 1 ? tc_grid_position(grid, tc_grid_probe(grid)) : NAN,
        .states = history->typed->states,
        .maxima = TC_NEW(context->arena, tc_state_maxima, history->typed->states),
        .notes = context->notes,
        .note_count = context->note_count};
    for (int i = 0; result->maxima && i < result->states; i++)
        result->maxima[i] =
            maxima_of(stats, component_of(history, i), &last->maxima[i], context->arena);
    return tc_arena_status(context->arena);
}

/* It is the end of a simulation, or a quarter of that if steps are costly. An end that is given is
 * quartered too, to have a run to compare with. */
static tc_status choose_first_end(const tc_attractor_request *request, tc_history *history,
                                  double *until, tc_error *error)
{
    tc_arena scratch = {0};
    tc_context quiet = {.arena = &scratch, .error = error};
    tc_simulation trial;
    tc_status status = tc_simulation_init(&trial, history, (tc_schedule){0, NAN, request->until},
                                          request->accuracy, NULL, &quiet);
    bool shortened = !isnan(request->until) || tc_attractor_is_costly(history->typed);
    *until = trial.schedule.until / (shortened ? LENGTHENING : 1);
    status = scratch.failed ? TC_NO_MEMORY : status;
    tc_arena_release(&scratch);
    return status;
}

static void restart(run *r, tc_error *error)
{
    tc_arena_release(&r->arena);
    *r = (run){.context = {.arena = &r->arena, .error = error}};
}

/* A control run that has not quite settled has no period, and is judged by its maxima alone. */
static bool differs(const tc_statistics *stats, const tc_summary *control)
{
    const tc_summary *s = &stats->summary;
    bool differ = control->behaviour == TC_BEHAVIOUR_PERIODIC &&
                  fabs(control->period - s->period) > TC_DIVERGED * s->period;
    for (int i = 0; i < stats->states; i++)
        differ |= s->trends[i] == TC_TREND_REPEATING &&
                  fabs(control->max[i] - s->max[i]) > TC_DIVERGED * (s->max[i] - s->min[i]);
    return differ || control->behaviour == TC_BEHAVIOUR_IRREGULAR;
}

/* The errors of the steps can make a cycle of their own, as where a state hugs a value that is not
 * zero. A control run that fails shows that too. */
static tc_status check_cycle(const run *last, run *control, tc_accuracy accuracy, tc_solver *solver,
                             tc_progress progress, tc_attractor *result)
{
    const tc_simulation *s = &last->simulation;
    double looser = CONTROL_FACTOR * accuracy.tolerance;
    accuracy.tolerance = looser <= LOOSEST_CONTROL ? looser : accuracy.tolerance / CONTROL_FACTOR;
    restart(control, last->context.error);
    tc_status status = simulate(control, s->integrator.stepper.rhs.history, s->schedule.until,
                                accuracy, solver, progress);
    if (status == TC_NO_MEMORY || status == TC_INTERRUPTED)
        return status;
    result->inaccurate = status != TC_OK || differs(&s->stats, &control->simulation.stats.summary);
    for (int i = 0; result->inaccurate && i < result->states; i++)
        result->maxima[i].error = NAN;
    return TC_OK;
}

static tc_status find(const void *asked, const double *parameters, tc_solver *solver,
                      tc_progress progress, void *result, tc_context *context)
{
    const tc_attractor_request *request = asked;
    tc_history history;
    TC_TRY(tc_model_check_delays(solver->model, parameters, context->error));
    TC_TRY(tc_history_make(&history, &request->source, parameters, solver, context));
    TC_TRY(tc_history_lower(&history, request->grid_points, context));
    run runs[2] = {{.mismatch = NAN}, {.mismatch = NAN}};
    double until = NAN;
    TC_TRY(choose_first_end(request, &history, &until, context->error));
    tc_status status = TC_OK;
    for (int k = 0, done = false; !done; k++) {
        run *last = &runs[k % 2];
        run *before = &runs[1 - k % 2];
        restart(last, context->error);
        status = simulate(last, &history, until, request->accuracy, solver, progress);
        if (status != TC_OK)
            break;
        const tc_simulation *s = &last->simulation;
        bool suffices = has_settled(last, before) && is_precise(&s->stats);
        done = isnan(request->until) ? suffices || is_long(s) || k + 1 == MOST_RUNS : k == 1;
        if (done)
            status = describe(last, before, &history, result, context);
        if (done && status == TC_OK && s->stats.summary.behaviour == TC_BEHAVIOUR_PERIODIC)
            status = check_cycle(last, before, request->accuracy, solver, progress, result);
        until *= LENGTHENING;
    }
    tc_arena_release(&runs[0].arena);
    tc_arena_release(&runs[1].arena);
    return status;
}

static void keep(void *result, tc_arena *arena)
{
    tc_attractor *a = result;
    a->maxima = TC_COPY(arena, tc_state_maxima, a->maxima, a->states);
    for (int i = 0; a->maxima && i < a->states; i++)
        a->maxima[i].values = TC_COPY(arena, double, a->maxima[i].values, a->maxima[i].count);
    a->notes = a->note_count ? TC_COPY(arena, const char *, a->notes, a->note_count) : NULL;
    for (int k = 0; a->notes && k < a->note_count; k++)
        a->notes[k] = tc_arena_printf(arena, "%s", a->notes[k]);
}

tc_status tc_attractor_along(const tc_attractor_request *request, const tc_model *model,
                             const double *parameters, tc_progress progress, tc_point_scan *scan,
                             tc_arena *arena)
{
    TC_TRY(tc_point_scan_lay(scan, sizeof(tc_attractor), arena));
    return tc_point_scan_run(scan, (tc_point_task){find, request, keep}, model, parameters,
                             progress, arena);
}
