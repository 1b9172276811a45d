/* The method of steps, with an adaptive step length. Steps end on the breakpoints, so the solution
 * is smooth within each. With the error e of a step in units of the allowed error, the step is
 * accepted if e <= 1, and a proportional-integral controller proposes the next length:
 *
 *     h' = h SAFETY e^-INTEGRAL (the e before)^PROPORTIONAL. */
#include "simulation/integrator/integrator.h"

#include <assert.h>

#include "base/digits.h"

enum {
    ORDER = 5,
    SAMPLE_STEPS = 16,      /* between estimates of rounding and stiffness */
    FORECAST_STEPS = 16384, /* between forecasts of the steps that are needed */
    PATIENCE = 100,   /* a run gets 1/PATIENCE of its most steps before a forecast can stop it */
    ROUGH_DIGITS = 3, /* of a time that is only the end of some step */
};

static const double INSTANT = 1e-6;           /* of the time scale */
static const double RECOVERED_STATE = 1e-250; /* a state that underflowed is back at this size */
static const double MOST_BYTES = 1 << 29;     /* of the past */

/* The shortest step is this fraction of the time, and an instant is at least so many of those. */
static const double SHORTEST_STEP = 8 * DBL_EPSILON, STEPS_AN_INSTANT = 1e4;

/* The controller's gains, the limits on its factor, and the least error that it believes. */
static const double SAFETY = 0.85, INTEGRAL = 0.17, PROPORTIONAL = 0.04;
static const double MOST_GROWTH = 5, MOST_SHRINKAGE = 0.1, LEAST_ERROR = 1e-6;

tc_status tc_integrator_init(tc_integrator *it, tc_history *history, int tangents,
                             tc_accuracy accuracy, tc_context *context)
{
    assert(accuracy.tolerance > 0 && tangents >= 0);
    *it = (tc_integrator){.goal = INFINITY,
                          .longest_step = DBL_MAX,
                          .context = context,
                          .most_steps = accuracy.most_steps,
                          .effort.stiff_time = NAN,
                          .vanished_time = TC_NEW(context->arena, double, history->model->states)};
    tc_rhs *rhs = &it->stepper.rhs;
    tc_status status =
        tc_stepper_init(&it->stepper, history, tangents, accuracy.tolerance, context->arena);
    if (status != TC_OK)
        return status;
    for (int i = 0; i < history->model->states; i++)
        it->vanished_time[i] = NAN;
    double rate = tc_rhs_rate(rhs);
    double fallback = rhs->longest_delay > 0 ? rhs->longest_delay : 1;
    it->time_scale = rate > 0 ? 1 / rate : fallback;
    it->memory = rhs->longest_delay;
    it->proposal = it->time_scale * pow(accuracy.tolerance, 1.0 / ORDER) / 2;
    return tc_breakpoints_find(&it->breakpoints, rhs->delays, history->model->terms,
                               ORDER + history->jumps, context->arena);
}

/* ---- Failures ---- */

void tc_integrator_explain_halt(const tc_integrator *it, int digits)
{
    const tc_stepper *s = &it->stepper;
    const tc_model *model = s->rhs.model;
    tc_error *error = it->context->error;
    tc_arena *arena = it->context->arena;
    int i = s->worst % model->states;
    const char *name = model->state_names[i];
    const char *solution = digits ? "the solution" : "the computed solution";
    const char *when =
        digits ? tc_arena_printf(arena, "at t = %.*g", digits, s->time)
               : tc_arena_printf(arena, "near t = %g", tc_rounded(s->time, TC_LEAST_DIGITS));
    if (fabs(s->y[i]) > TC_LARGEST_STATE)
        tc_error_set(error, "%s blows up: %s grows without bound, and overflows at t = %g",
                     solution, name, tc_rounded(s->time, ROUGH_DIGITS));
    else if (it->halt == TC_HALT_UNDEFINED)
        tc_error_set(error, "%s of %s is not finite (NaN or infinite) %s",
                     s->worst == i ? "the equation" : "a derivative of the equation", name, when);
    else if (s->y[i] * s->slopes[0][i] > 0)
        tc_error_set(error, "%s blows up %s: %s grows without bound", solution, when, name);
    else
        tc_error_set(error, "%s ends %s: the rate of %s blows up", solution, when, name);
    tc_error_append(error, ". The last state is roughly %s",
                    tc_model_describe_digits(model, s->y, NULL, TC_LEAST_DIGITS, arena));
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
        if (isnan(*since) || size < RECOVERED_STATE)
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

static const char STIFF_ADVICE[] =
    "Replace the fastest states by their steady values (if those are stable)";

/* Gives up on a run that cannot end in reasonable time, once it has had a fair try. One that is
 * not stiff needs its steps, and may have many more. */
static tc_status forecast_steps(tc_integrator *it)
{
    double time = it->stepper.time;
    double mean_step = (time - it->forecast_time) / FORECAST_STEPS;
    double needed = isfinite(it->goal) ? it->effort.steps + (it->goal - time) / mean_step : 0;
    bool stiff = 2 * it->stiff_samples * SAMPLE_STEPS > FORECAST_STEPS;
    if (stiff && isnan(it->effort.stiff_time))
        it->effort.stiff_time = it->forecast_time;
    it->forecast_time = time;
    it->stiff_samples = 0;
    if (it->effort.steps < it->most_steps / PATIENCE ||
        needed <= it->most_steps * (stiff ? 1 : PATIENCE))
        return TC_OK;
    tc_error_set(it->context->error,
                 "%s at t = %g: steps of %.2g would need %.2g of them to reach t = %g. %s, "
                 "shorten the run, or raise --max-steps",
                 stiff ? "the equations are too stiff" : "the solution changes too fast",
                 tc_rounded(time, ROUGH_DIGITS), mean_step, needed, it->goal,
                 stiff ? STIFF_ADVICE : "Look for a near-discontinuity");
    return TC_NO_CONVERGENCE;
}

static tc_status make_room(tc_integrator *it)
{
    tc_past *past = &it->stepper.rhs.past;
    double time = it->stepper.time;
    tc_past_forget(past, time - it->memory);
    long held = past->end - past->first;
    if (held == past->capacity && 2.0 * held * tc_piece_size(past->width) > MOST_BYTES)
        return TC_FAIL(it->context->error, TC_NO_CONVERGENCE,
                       "the equations are too stiff or too fast at t = %g: the longest delay "
                       "spans more than %ld steps, which is too many to keep. %s",
                       tc_rounded(time, ROUGH_DIGITS), held, STIFF_ADVICE);
    return tc_past_new_piece(past) ? TC_OK : TC_NO_MEMORY;
}

/* ---- Steps ---- */

static double next_stop(const tc_integrator *it)
{
    double next = it->breakpoints.count > 0 ? it->breakpoints.times[0] : INFINITY;
    return next < it->goal && !tc_same_time(next, it->goal) ? next : it->goal;
}

/* Where a step of about this length should end. It leaves no very short step before a stop, and
 * does not pay for iteration to go only a little further than a delay. */
static double choose_end(const tc_integrator *it, double length)
{
    const tc_rhs *rhs = &it->stepper.rhs;
    double time = it->stepper.time;
    double left = next_stop(it) - time;
    double delay = INFINITY;
    for (int term = 0; term < rhs->model->terms; term++)
        if (rhs->delays[term] > 0)
            delay = tc_min(delay, rhs->delays[term]);
    if (length > delay && length < 2 * delay)
        length = delay;
    if (left <= length || tc_same_time(time + length, next_stop(it)))
        return next_stop(it);
    return time + tc_min(length, left / 2);
}

/* A step that was cut short for another reason says little against the length proposed before. */
static void propose(tc_integrator *it, double length, double error, bool after_rejection)
{
    double log_error = log(tc_max(error, LEAST_ERROR));
    double factor = SAFETY * exp(PROPORTIONAL * it->last_log_error - INTEGRAL * log_error);
    double proposal = length * tc_min(factor, after_rejection ? 1 : MOST_GROWTH);
    bool cut_short = !after_rejection && factor > 1 && length < it->proposal;
    it->proposal = cut_short ? tc_max(proposal, it->proposal) : proposal;
    it->last_log_error = log_error;
}

static void accept(tc_integrator *it, double end, double error, bool after_rejection)
{
    tc_stepper *s = &it->stepper;
    double length = end - s->time;
    bool sampled = it->effort.steps++ % SAMPLE_STEPS == 0;
    if (sampled) {
        it->stiff_samples += tc_stepper_is_stiff(s, length);
        tc_rhs_rounding_error(&s->rhs, length, s->noise);
    }
    tc_stepper_accept(s, end);
    propose(it, length, error, after_rejection);
    while (it->breakpoints.count > 0 &&
           (*it->breakpoints.times < end || tc_same_time(*it->breakpoints.times, end))) {
        it->breakpoints.times++;
        it->breakpoints.count--;
        s->has_slope = false; /* it may jump here */
    }
}

tc_status tc_integrator_step(tc_integrator *it)
{
    tc_stepper *s = &it->stepper;
    bool due = it->effort.steps > 0 && it->effort.steps % FORECAST_STEPS == 0;
    tc_status status = due ? forecast_steps(it) : TC_OK;
    if (status == TC_OK && it->effort.steps > 0)
        status = check_underflow(it);
    if (status == TC_OK)
        status = make_room(it);
    if (status != TC_OK)
        return status;
    double shortest = tc_max(SHORTEST_STEP * s->time, DBL_MIN);
    double limit = tc_min(it->longest_step, tc_rhs_longest_step(&s->rhs, s->time));
    double length = tc_max(tc_min(it->proposal, limit), shortest);
    s->instant = tc_max(INSTANT * tc_min(it->time_scale, it->goal), STEPS_AN_INSTANT * shortest);
    for (bool rejected = false;; rejected = true) {
        double end = choose_end(it, length);
        double error = tc_stepper_try(s, end - s->time);
        if (error <= 1) {
            accept(it, end, error, rejected);
            return TC_OK;
        }
        it->effort.rejected++;
        length = (end - s->time) * tc_max(SAFETY * pow(error, -1.0 / ORDER), MOST_SHRINKAGE);
        if (!(length >= shortest)) {
            it->halt = isnan(error) ? TC_HALT_UNDEFINED : TC_HALT_INACCURATE;
            tc_integrator_explain_halt(it, 0);
            return TC_NO_CONVERGENCE;
        }
    }
}
