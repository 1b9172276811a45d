/* The method of steps, with an adaptive step length. Steps end on the breakpoints, so the solution
 * is smooth within each. With the error e of a step in units of the allowed error, the step is
 * accepted if e <= 1, and a proportional-integral controller proposes the next length:
 *
 *     h' = h SAFETY e^-INTEGRAL (the e before)^PROPORTIONAL.
 *
 * Stiff stretches are left to bdf.c, which has its own controller. An explicit step follows each
 * breakpoint and each failure there. A step of either kind in which an event occurs is cut short. A
 * model with Caputo derivatives takes its steps from fractional.c.
 */
#include "simulation/integrator/integrator.h"

#include <assert.h>

#include "simulation/integrator/algebraic.h"
#include "simulation/integrator/crossing.h"
#include "simulation/integrator/failures.h"

enum {
    ORDER = 5,
    PIECES_A_STEP = 32, /* the most that a delay may bring, so that no brief pulse is passed over */
    IMPLICIT_GROWTH = 15, /* the longest that an implicit step is offered, in last steps */
};

/* The most breakpoints that are followed from t = 0, and from each later jump. */
static const double MOST_FIRST_BREAKPOINTS = 50000, MOST_LATER_BREAKPOINTS = 64;

/* A jump matters if it changes a state by so many allowed errors in a step. */
static const double CLEAR_JUMP = 10;

/* An instant is this fraction of the time scale, and at least so many of the shortest steps. */
static const double INSTANT = 1e-6, STEPS_AN_INSTANT = 1e4;

/* The controller's gains, the limits on its factor, and the least error that it believes. */
static const double SAFETY = 0.85, INTEGRAL = 0.17, PROPORTIONAL = 0.04;
static const double MOST_GROWTH = 5, MOST_SHRINKAGE = 0.1, LEAST_ERROR = 1e-6;

static void pass_breakpoint(tc_integrator *it, int depth)
{
    tc_stepper *s = &it->stepper;
    tc_rhs *rhs = &s->rhs;
    tc_breakpoints_pass(&it->breakpoints, (tc_breakpoint){s->time, depth},
                        tc_past_oldest(&rhs->past));
    for (tc_lag *lag = rhs->lags; depth > 0 && lag < rhs->lags + rhs->model->terms; lag++)
        lag->latest = tc_min(lag->latest, s->time);
    s->has_slope = false; /* it may jump here */
    it->breakpoint_time = s->time;
}

/* A neutral term or a constraint may pass a jump on without smoothing it. */
static bool keeps_jumps(const tc_rhs *rhs)
{
    return rhs->is_neutral || rhs->constraints.unknowns > 0;
}

/* The ends of a kernel pass a jump on as delays do. */
static tc_status start_breakpoints(tc_integrator *it, tc_arena *arena)
{
    const tc_rhs *rhs = &it->stepper.rhs;
    tc_breakpoints *b = &it->breakpoints;
    double *delays = TC_NEW(arena, double, 2 * rhs->model->terms);
    if (!delays)
        return TC_NO_MEMORY;
    *b = (tc_breakpoints){.arena = arena, .delays = delays, .varying = rhs->varying};
    for (const tc_lag *lag = rhs->lags; lag < rhs->lags + rhs->model->terms; lag++) {
        if (lag->source != TC_SOURCE_VARYING && lag->delay > 0)
            delays[b->delay_count++] = lag->delay;
        if (lag->kernel && lag->kernel->to == lag->longest && lag->longest > lag->delay)
            delays[b->delay_count++] = lag->longest;
    }
    for (int i = 0; i < rhs->model->states; i++)
        if (rhs->model->left_sides[i] > 0)
            b->roughness = tc_max(1 - tc_rhs_order(rhs, i), b->roughness);
    int order = !rhs->history->jumps && !keeps_jumps(rhs);
    pass_breakpoint(it, tc_breakpoints_depth(b, order, MOST_FIRST_BREAKPOINTS));
    return tc_arena_status(arena);
}

tc_status tc_integrator_init(tc_integrator *it, tc_history *history, int tangents,
                             tc_accuracy accuracy, tc_context *context)
{
    assert(accuracy.tolerance > 0 && tangents >= 0);
    tc_arena *arena = context->arena;
    *it = (tc_integrator){.goal = INFINITY,
                          .longest_step = DBL_MAX,
                          .context = context,
                          .most_steps = accuracy.most_steps,
                          .effort = {.stiff_time = NAN, .sliding_time = NAN},
                          .vanished_time = TC_NEW(arena, double, history->model->states)};
    tc_rhs *rhs = &it->stepper.rhs;
    TC_TRY(tc_stepper_init(&it->stepper, history, tangents, accuracy.tolerance, arena));
    if (!history->model->discrete)
        TC_TRY(tc_algebraic_start(&it->stepper, context));
    TC_TRY(tc_events_init(&it->events, rhs, arena));
    TC_TRY(tc_forcing_init(&it->forcing, history->model, history->parameters, arena));
    for (int i = 0; i < history->model->states; i++)
        it->vanished_time[i] = NAN;
    double rate = tc_rhs_rate(rhs);
    double fallback = rhs->longest_delay > 0 ? rhs->longest_delay : 1;
    it->time_scale = rate > 0 ? 1 / rate : fallback;
    it->memory = rhs->reach;
    it->proposal = it->time_scale * pow(accuracy.tolerance, 1.0 / ORDER) / 2;
    it->stiffness = tc_stiffness_start(accuracy.method, rhs);
    return start_breakpoints(it, arena);
}

/* ---- Trying a step ---- */

static double next_stop(const tc_integrator *it)
{
    double next = tc_breakpoints_next(&it->breakpoints);
    return next < it->goal && !tc_same_time(next, it->goal) ? next : it->goal;
}

/* As much of a length as passes over nothing that the delays or the forcing bring. */
static double limit_length(tc_integrator *it, double length)
{
    const tc_stepper *s = &it->stepper;
    double limit = tc_min(it->longest_step, tc_lags_longest_step(&s->rhs, s->time, PIECES_A_STEP));
    length = tc_forcing_shorten(&it->forcing, s->time, tc_min(length, limit), s->instant);
    return tc_max(length, tc_stepper_shortest(s));
}

/* Where a step of about this length should end. It leaves no very short step before a stop, and
 * does not pay for iteration to go only a little further than a delay. */
static double choose_end(const tc_integrator *it, double length)
{
    double time = it->stepper.time;
    double left = next_stop(it) - time;
    double delay = it->stepper.rhs.shortest_delay;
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

static double try_length(tc_integrator *it, double length)
{
    return it->fractional
               ? tc_fractional_try(it->fractional, length, it->stepper.time - it->breakpoint_time)
               : tc_stepper_try(&it->stepper, length);
}

/* A solution may reach a switch with no finite derivatives, as that of x' = -sqrt(max(x, 0)) does.
 * If one is so near that only rounding is left of the time, the step to it goes unjudged. */
static double try_to_reach_event(tc_integrator *it)
{
    tc_stepper *s = &it->stepper;
    int worst = s->worst;
    double end = choose_end(it, STEPS_AN_INSTANT * tc_stepper_shortest(s));
    if (s->rhs.switching.count > 0 && !isnan(try_length(it, end - s->time)) &&
        isfinite(tc_events_locate(&it->events, s))) {
        it->halt = TC_HALT_NONE;
        return end;
    }
    s->worst = worst;
    return NAN;
}

/* Returns the end of an accurate step, or NaN after a halt. */
static double try_one_step(tc_integrator *it)
{
    tc_stepper *s = &it->stepper;
    double length = limit_length(it, it->proposal);
    for (bool rejected = false;; rejected = true) {
        double end = choose_end(it, length);
        double error = try_length(it, end - s->time);
        if (error <= 1) {
            propose(it, end - s->time, error, rejected);
            return end;
        }
        it->effort.rejected++;
        length = (end - s->time) * tc_max(SAFETY * pow(error, -1.0 / ORDER), MOST_SHRINKAGE);
        if (!(length >= tc_stepper_shortest(s))) {
            it->halt = isnan(error) ? TC_HALT_UNDEFINED : TC_HALT_INACCURATE;
            return try_to_reach_event(it);
        }
    }
}

/* Returns its end, or NaN if this step is to be explicit. */
static double try_implicit(tc_integrator *it)
{
    tc_stepper *s = &it->stepper;
    if (!it->stiffness.implicit || s->time == it->breakpoint_time || tc_stepper_is_leaving_zero(s))
        return NAN;
    if (!it->bdf)
        it->bdf = tc_bdf_new(s, it->context->arena);
    if (!it->bdf) {
        it->context->arena->failed = true;
        return NAN;
    }
    if (!it->was_implicit)
        tc_bdf_restart(it->bdf);
    double longest = limit_length(it, IMPLICIT_GROWTH * tc_integrator_piece(it)->length);
    return tc_bdf_step(it->bdf, longest, next_stop(it), &it->effort.rejected);
}

/* ---- Accepting it ---- */

static void sample(tc_integrator *it, double length)
{
    tc_stepper *s = &it->stepper;
    bool implicit = it->stiffness.implicit || it->fractional;
    double rate = implicit ? tc_rhs_rate(&s->rhs) : tc_stepper_rate(s);
    it->stiff_samples += !it->was_implicit && !it->fractional && length * rate > TC_STIFF_PRODUCT;
    tc_stepper_estimate_noise(s, length, implicit ? rate : 0);
    tc_stiffness_sample(&it->stiffness, s, length, length * rate, it->goal - s->time);
    if (it->stiffness.implicit && it->stiffness.method == TC_METHOD_AUTO)
        it->effort.stiff_time = tc_min(it->effort.stiff_time, s->time);
}

/* In the first step after a breakpoint: follows it afresh if a state or its slope has jumped there.
 */
static void renew_breakpoint(tc_integrator *it)
{
    const tc_stepper *s = &it->stepper;
    const tc_piece *before = tc_integrator_piece(it);
    const tc_piece *after = tc_stepper_trial(s);
    for (int i = 0; i < s->rhs.width; i++) {
        double jump = fabs(after->c[i][0] - tc_quartic(before->c[i], 1));
        double kink = fabs(after->c[i][1] / after->length -
                           tc_quartic_slope(before->c[i], 1) / before->length);
        if (jump + kink * tc_max(after->length, before->length) > CLEAR_JUMP * s->allowed[i]) {
            int depth = tc_breakpoints_depth(&it->breakpoints, 1, MOST_LATER_BREAKPOINTS);
            tc_breakpoints_pass(&it->breakpoints, (tc_breakpoint){s->time, depth},
                                tc_past_oldest(&s->rhs.past));
            return;
        }
    }
}

/* `depth` is that of the breakpoint that an event has made at the end, or -1. */
static void accept(tc_integrator *it, double end, int depth)
{
    tc_stepper *s = &it->stepper;
    it->effort.steps++;
    it->effort.implicit_steps += it->was_implicit;
    if (s->time > 0 && s->time == it->breakpoint_time && keeps_jumps(&s->rhs))
        renew_breakpoint(it);
    if (it->fractional)
        tc_fractional_accept(it->fractional);
    tc_stepper_accept(s, end);
    s->has_slope = !it->was_implicit;
    int reached = tc_breakpoints_reach(&it->breakpoints, end);
    if (depth >= 0 || reached >= 0)
        pass_breakpoint(it, depth > reached ? depth : reached);
}

/* These two act on the events that were located, and return the depth of their breakpoint. */
static int change_switches(tc_integrator *it, double time, double *y)
{
    tc_stepper *s = &it->stepper;
    tc_crossed crossed = tc_cross_surfaces(&it->events, s, y);
    bool slides = s->rhs.switching.sliding >= 0;
    it->culprit = crossed.surface;
    if (crossed.surface < 0)
        return 0;
    it->effort.switches++;
    if (slides)
        it->effort.sliding_time = tc_min(it->effort.sliding_time, time);
    if (crossed.sticks || (slides && s->rhs.tangents > 0))
        it->halt = TC_HALT_SLIDING;
    return tc_breakpoints_depth(&it->breakpoints, crossed.order, MOST_LATER_BREAKPOINTS);
}

static int cross_breakpoints(tc_integrator *it, double offset, int depth)
{
    tc_rhs *rhs = &it->stepper.rhs;
    for (int term = 0; rhs->varying > 0 && term < rhs->model->terms; term++) {
        tc_lag *lag = &rhs->lags[term];
        double time = rhs->time + offset - tc_max(lag->delay, 0);
        bool negative = tc_lag_event_occurs(&it->events, rhs, term, TC_LAG_NEGATIVE);
        bool falls = tc_lag_event_occurs(&it->events, rhs, term, TC_LAG_FALLS);
        if (negative || (falls && time < tc_past_oldest(&rhs->past))) {
            it->halt = negative ? TC_HALT_NEGATIVE_DELAY : TC_HALT_FORGOTTEN;
            it->culprit = term;
        } else if (falls || tc_lag_event_occurs(&it->events, rhs, term, TC_LAG_RISES)) {
            int made = tc_breakpoints_cross(&it->breakpoints, lag, time);
            depth = made > depth ? made : depth;
        }
    }
    return depth;
}

/* Ends the step at an event. One at its very start leaves nothing of it. */
static void stop_at_event(tc_integrator *it, double offset, double end)
{
    tc_stepper *s = &it->stepper;
    double resolution = it->events.resolution;
    bool at_end = end - s->time - offset < resolution;
    bool at_start = offset <= resolution && !at_end;
    tc_events_read(&it->events, s, offset);
    int depth = change_switches(it, s->time + offset, it->events.point);
    depth = cross_breakpoints(it, offset, depth);
    if (at_start) {
        int n = s->rhs.model->states;
        tc_vector_copy(s->rhs.width - n, it->events.point + n, s->y + n);
        pass_breakpoint(it, depth);
        return;
    }
    end = at_end ? end : s->time + offset;
    tc_stepper_cut(s, end - s->time, it->events.point, resolution);
    accept(it, end, depth);
}

/* Takes a step, unless it halts or meets an event at once. */
static void attempt(tc_integrator *it)
{
    tc_stepper *s = &it->stepper;
    double end = try_implicit(it);
    it->was_implicit = !isnan(end);
    if (!it->was_implicit)
        end = try_one_step(it);
    if (isnan(end))
        return;
    if (it->effort.steps % TC_SAMPLE_STEPS == 0)
        sample(it, end - s->time);
    double offset = it->events.count > 0 ? tc_events_locate(&it->events, s) : INFINITY;
    if (isinf(offset)) {
        accept(it, end, -1);
        return;
    }
    stop_at_event(it, offset, end);
    it->effort.events++;
}

tc_status tc_integrator_step(tc_integrator *it)
{
    tc_stepper *s = &it->stepper;
    s->instant = tc_max(INSTANT * tc_min(it->time_scale, it->goal),
                        STEPS_AN_INSTANT * tc_stepper_shortest(s));
    if (s->rhs.model->fractional && !it->fractional)
        it->fractional = tc_fractional_new(s, it->goal, it->context->arena);
    TC_TRY(tc_arena_status(it->context->arena));
    for (long steps = it->effort.steps; steps == it->effort.steps;) {
        TC_TRY(tc_integrator_check(it));
        attempt(it);
    }
    return tc_arena_status(it->context->arena);
}
