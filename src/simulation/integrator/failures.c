#include "simulation/integrator/failures.h"

#include "base/digits.h"

enum {
    FORECAST_STEPS = 16384, /* between forecasts of the steps that are needed */
    FORECAST_EVENTS = 1024, /* likewise for the events */
    STEPS_AN_EVENT = 10,    /* what locating one costs */
    PATIENCE = 100,      /* a run gets 1/PATIENCE of its most steps before a forecast can stop it */
    ROUGH_DIGITS = 3,    /* of a time that is only the end of some step */
    RESTING_STEPS = 100, /* after which a solution has come to rest on a surface */
};

static const double RECOVERED_STATE = 1e-250; /* a state that underflowed is back at this size */
static const double MOST_BYTES = 1 << 29;     /* of the past */

/* A delay that varies may grow. The past is kept for this many times its longest value so far, and
 * for longer while that takes few bytes. */
static const double DELAY_GROWTH = 2, FEW_BYTES = 1 << 24;

static const char *surface_text(const tc_integrator *it, int surface)
{
    return it->stepper.rhs.switching.surfaces[surface].text;
}

static void explain_step(const tc_integrator *it, const char *when, bool trusted)
{
    const tc_stepper *s = &it->stepper;
    const tc_model *model = s->rhs.model;
    tc_error *error = it->context->error;
    int i = s->worst % model->states;
    const char *name = model->state_names[i];
    const char *solution = trusted ? "the solution" : "the computed solution";
    const tc_constraints *constraints = &s->rhs.constraints;
    if (tc_constraints_are_singular(constraints))
        tc_error_set(error,
                     "the constraint on %s becomes singular %s: it no longer determines that "
                     "state, and %s ends there",
                     model->state_names[constraints->places[i] < 0 ? constraints->states[0] : i],
                     when, solution);
    else if (fabs(s->y[i]) > TC_LARGEST_STATE)
        tc_error_set(error, "%s blows up: %s grows without bound, and overflows at t = %g",
                     solution, name, tc_rounded(s->time, ROUGH_DIGITS));
    else if (it->halt == TC_HALT_UNDEFINED)
        tc_error_set(error, "%s of %s is not finite (NaN or infinite) %s",
                     s->worst == i ? "the equation" : "a derivative of the equation", name, when);
    else if (s->y[i] * s->slopes[0][i] > 0)
        tc_error_set(error, "%s blows up %s: %s grows without bound", solution, when, name);
    else
        tc_error_set(error, "%s ends %s: the rate of %s blows up", solution, when, name);
}

static void explain_event(const tc_integrator *it, const char *when)
{
    const tc_rhs *rhs = &it->stepper.rhs;
    tc_error *error = it->context->error;
    if (it->halt == TC_HALT_NEGATIVE_DELAY)
        tc_error_set(error, "the delay in %.200s %s %s", rhs->model->term_list[it->culprit].text,
                     isfinite(rhs->lags[it->culprit].delay)
                         ? "turns negative, and would look into the future,"
                         : "is not finite",
                     when);
    else if (it->halt == TC_HALT_FORGOTTEN)
        tc_error_set(error, "the delay in %.200s grows beyond the past that was kept %s",
                     rhs->model->term_list[it->culprit].text, when);
    else if (rhs->tangents > 0)
        tc_error_set(
            error,
            "the solution begins to slide along the switch of %.200s %s, and exponents are "
            "not computed for sliding. Replace the switch by a steep tanh",
            surface_text(it, it->culprit), when);
    else
        tc_error_set(error,
                     "the solution would slide along the switches of both %.200s and %.200s %s, "
                     "and only one is supported at a time. Replace one by a steep tanh",
                     surface_text(it, rhs->switching.sliding), surface_text(it, it->culprit), when);
}

void tc_integrator_explain_halt(const tc_integrator *it, int digits)
{
    const tc_stepper *s = &it->stepper;
    tc_arena *arena = it->context->arena;
    const char *when =
        digits ? tc_arena_printf(arena, "at t = %.*g", digits, s->time)
               : tc_arena_printf(arena, "near t = %g", tc_rounded(s->time, TC_LEAST_DIGITS));
    if (it->halt <= TC_HALT_INACCURATE)
        explain_step(it, when, digits > 0);
    else
        explain_event(it, when);
    tc_error_append(
        it->context->error, ". The last state is roughly %s",
        tc_model_describe_digits(s->rhs.history->shown, s->y, NULL, TC_LEAST_DIGITS, arena));
}

/* A population that falls out of the range of doubles, and then grows back from itself, would do so
 * at a time that rounding decides. */
static tc_status check_underflow(tc_integrator *it)
{
    tc_stepper *s = &it->stepper;
    const tc_model *model = s->rhs.model;
    for (int i = 0; i < model->states; i++) {
        double size = fabs(s->y[i]);
        double *since = &it->vanished_time[i];
        if (size < TC_SMALLEST_STATE && size > 0 && isnan(*since) &&
            fabs(tc_integrator_piece(it)->c[i][0]) >= TC_SMALLEST_STATE)
            *since = s->time;
        if (isnan(*since) || size < RECOVERED_STATE || tc_rhs_is_algebraic(&s->rhs, i))
            continue;
        if (tc_rhs_vanishes_with(&s->rhs, i, it->vanished_time))
            return TC_FAIL(
                it->context->error, TC_UNCERTAIN,
                "%s fell below %g near t = %g, out of the range of doubles, and is growing "
                "back at t = %g from what rounding left. Write the equation for its "
                "logarithm",
                model->state_names[i], TC_SMALLEST_STATE, tc_rounded(*since, ROUGH_DIGITS),
                tc_rounded(s->time, ROUGH_DIGITS));
        *since = NAN;
    }
    return TC_OK;
}

static const char *stiff_advice(const tc_integrator *it)
{
    return it->stiffness.method == TC_METHOD_EXPLICIT && it->stepper.rhs.tangents == 0
               ? "Use simulate with --method stiff"
               : "Replace the fastest states by their steady values (if those are stable)";
}

/* Gives up on a run that cannot end in reasonable time, once it has had a fair try. One that is
 * not stiff needs its steps, and may have many more. */
static tc_status forecast_steps(tc_integrator *it)
{
    double time = it->stepper.time;
    double mean_step = (time - it->forecast_time) / FORECAST_STEPS;
    double needed = isfinite(it->goal) ? it->effort.steps + (it->goal - time) / mean_step : 0;
    bool stiff = 2 * it->stiff_samples * TC_SAMPLE_STEPS > FORECAST_STEPS;
    if (stiff && isnan(it->effort.stiff_time))
        it->effort.stiff_time = it->forecast_time;
    it->forecast_time = time;
    it->forecast_steps = it->effort.steps;
    it->stiff_samples = 0;
    if (it->effort.steps < it->most_steps / PATIENCE ||
        needed <= it->most_steps * (stiff ? 1 : PATIENCE))
        return TC_OK;
    tc_error_set(it->context->error,
                 "%s at t = %g: steps of %.2g would need %.2g of them to reach t = %g. %s, "
                 "shorten the run, or raise --max-steps",
                 stiff ? "the equations are too stiff" : "the solution changes too fast",
                 tc_rounded(time, ROUGH_DIGITS), mean_step, needed, it->goal,
                 stiff ? stiff_advice(it) : "Look for a near-discontinuity");
    return TC_NO_CONVERGENCE;
}

static tc_status make_room(tc_integrator *it)
{
    tc_past *past = &it->stepper.rhs.past;
    double time = it->stepper.time;
    const tc_rhs *rhs = &it->stepper.rhs;
    double bytes = (double)(past->end - past->first) * (double)tc_piece_size(past->width);
    if (rhs->varying == 0)
        tc_past_forget(past, time - it->memory);
    else if (rhs->tangents > 0 || bytes > FEW_BYTES)
        tc_past_forget(past, time - tc_max(it->memory, DELAY_GROWTH * rhs->longest_delay));
    long held = past->end - past->first;
    if (held == past->capacity && 2.0 * held * tc_piece_size(past->width) > MOST_BYTES)
        return TC_FAIL(it->context->error, TC_NO_CONVERGENCE,
                       "the equations are too stiff or too fast at t = %g: the longest delay "
                       "spans more than %ld steps, which is too many to keep. %s",
                       tc_rounded(time, ROUGH_DIGITS), held, stiff_advice(it));
    return tc_past_new_piece(past) ? TC_OK : TC_NO_MEMORY;
}

/* The pieces on the two sides have different Jacobians, and rounding would choose between them. */
static tc_status check_rest(const tc_integrator *it)
{
    const tc_stepper *s = &it->stepper;
    const tc_events *e = &it->events;
    if (s->rhs.tangents == 0 || e->resting_steps < RESTING_STEPS ||
        s->time - e->resting_time <= 2 * s->rhs.longest_delay)
        return TC_OK;
    return TC_FAIL(it->context->error, TC_NO_CONVERGENCE,
                   "from about t = %g the solution lies on the corner of %.200s, where the "
                   "equations have no derivative, and so it has no exponents",
                   tc_rounded(e->resting_time, ROUGH_DIGITS), surface_text(it, e->resting_surface));
}

/* Gives up if events come too fast for the run to end. */
static tc_status forecast_events(tc_integrator *it)
{
    const tc_stepper *s = &it->stepper;
    double interval = (s->time - it->event_time) / FORECAST_EVENTS;
    double needed = isfinite(it->goal) ? STEPS_AN_EVENT * (it->goal - s->time) / interval : 0;
    it->event_time = s->time;
    it->forecast_events = it->effort.events;
    if (interval * FORECAST_EVENTS > s->instant && needed <= it->most_steps)
        return TC_OK;
    if (it->culprit < 0)
        return TC_FAIL(it->context->error, TC_NO_CONVERGENCE,
                       "near t = %g a delay crosses back and forth over a jump in the past, and "
                       "the solution cannot go on. Give a history without that jump",
                       tc_rounded(s->time, ROUGH_DIGITS));
    if (interval * FORECAST_EVENTS <= s->instant)
        return TC_FAIL(it->context->error, TC_NO_CONVERGENCE,
                       "the solution chatters near t = %g: %.200s switches without end while time "
                       "stands almost still. Replace the switch by a steep tanh",
                       tc_rounded(s->time, ROUGH_DIGITS), surface_text(it, it->culprit));
    return TC_FAIL(it->context->error, TC_NO_CONVERGENCE,
                   "the solution chatters near t = %g: %.200s switches every %.2g. Replace the "
                   "switch by a steep tanh, shorten the run, or raise --max-steps",
                   tc_rounded(s->time, ROUGH_DIGITS), surface_text(it, it->culprit), interval);
}

tc_status tc_integrator_check(tc_integrator *it)
{
    if (it->halt != TC_HALT_NONE) {
        tc_integrator_explain_halt(it, 0);
        return TC_NO_CONVERGENCE;
    }
    if (it->effort.steps >= it->forecast_steps + FORECAST_STEPS)
        TC_TRY(forecast_steps(it));
    if (it->effort.steps > 0)
        TC_TRY(check_underflow(it));
    if (it->effort.events >= it->forecast_events + FORECAST_EVENTS)
        TC_TRY(forecast_events(it));
    TC_TRY(check_rest(it));
    return make_room(it);
}
