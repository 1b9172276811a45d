/* The global error is about proportional to the tolerance. So the difference from a looser run is
 * mostly that run's error, and bounds ours with a margin, for half the steps. */
#include "simulation/control_run.h"

#include "base/digits.h"

static const double TOLERANCE_RATIO = 16;
static const double LOOSEST = 1e-3; /* a run beyond this is too rough, so a tighter one is taken */
static const double MARGIN = 4;     /* on the difference from a tighter run */

/* The difference passes through zero now and then, so its maximum is kept, and fades by this factor
 * in each step. */
static const double FADING = 0.95;

/* A state that leaves zero goes unjudged for an instant, and carries that error for a while. */
static const double SETTLING_INSTANTS = 1000;

static const double CLEARLY = 1000; /* a difference, in rounding errors of a step */

/* The time at which a solution ends is trusted if its relative error is within this many
 * tolerances, and within MOST_END_ERROR. Otherwise errors have grown until they decide the run, and
 * the time moves only with the logarithm of the tolerance: two runs can then agree on a digit that
 * is wrong. */
static const double END_TOLERANCES = 1000, MOST_END_ERROR = 1e-3;

/* A creep is the solution's own if the runs agree on it within this part. */
static const double SAME_CREEP = 0.25;

/* Runs whose numbers of steps are within this part of each other drain alike. */
static const double SAME_STEPS = 0.25;

enum { SPARE_STEPS = 10000 };

tc_status tc_control_run_init(tc_control_run *c, tc_statistics *subject)
{
    const tc_integrator *it = subject->integrator;
    double looser = it->stepper.tolerance * TOLERANCE_RATIO;
    tc_accuracy accuracy = {looser <= LOOSEST ? looser : it->stepper.tolerance / TOLERANCE_RATIO,
                            INFINITY};
    *c = (tc_control_run){.subject = subject,
                          .context = {.arena = subject->arena, .error = &c->error},
                          .gap = TC_NEW(subject->arena, double, subject->states),
                          .size = TC_NEW(subject->arena, double, subject->states),
                          .divergence_time = NAN};
    tc_status status =
        tc_integrator_init(&c->integrator, it->stepper.rhs.history, 0, accuracy, &c->context);
    c->integrator.goal = it->goal;
    if (status == TC_OK)
        status = tc_statistics_init(&c->stats, &c->integrator, subject->arena);
    c->stats.skips_roots = true;
    return status;
}

static void step(tc_control_run *c)
{
    c->status = tc_integrator_step(&c->integrator);
    if (c->status == TC_OK)
        c->status = tc_statistics_step(&c->stats);
}

/* Returns whether the run got there. It gives up if it needs far more steps than the subject, as it
 * may once it has gone another way. */
static bool advance(tc_control_run *c, double time)
{
    long most = (long)TOLERANCE_RATIO * c->subject->integrator->effort.steps + SPARE_STEPS;
    while (c->status == TC_OK && c->integrator.stepper.time < time) {
        step(c);
        if (c->status == TC_OK && c->integrator.effort.steps > most)
            c->status = TC_NO_CONVERGENCE;
    }
    return c->integrator.stepper.time >= time;
}

/* The error of our value of a figure, given the control run's. */
static double error_of(const tc_control_run *c, double ours, double theirs)
{
    bool tighter = c->integrator.stepper.tolerance < c->subject->integrator->stepper.tolerance;
    return isnan(theirs) ? INFINITY : fabs(ours - theirs) * (tighter ? MARGIN : 1);
}

/* The same for a figure that is no more accurate than one step. */
static double error_within_tolerance(const tc_control_run *c, double ours, double theirs)
{
    return tc_max(error_of(c, ours, theirs),
                  c->subject->integrator->stepper.tolerance * fabs(ours));
}

static double value_at(const tc_control_run *c, int state, double time)
{
    const tc_stepper *s = &c->integrator.stepper;
    if (time >= s->time)
        return time == s->time ? s->y[state] : NAN;
    return tc_piece_value(tc_integrator_piece(&c->integrator), state, time);
}

void tc_control_run_errors(tc_control_run *c, double time, const double *x, double *errors)
{
    advance(c, time);
    for (int i = 0; i < c->subject->states; i++) {
        double recent = c->size[i] > 0 ? c->gap[i] / c->size[i] * fabs(x[i]) : 0;
        errors[i] =
            time > 0 ? tc_max(recent, error_within_tolerance(c, x[i], value_at(c, i, time))) : 0;
        if (!isnan(c->divergence_time) && errors[i] > TC_DIVERGED * fabs(x[i]))
            errors[i] = INFINITY;
    }
}

tc_status tc_control_run_step(tc_control_run *c)
{
    const tc_integrator *it = c->subject->integrator;
    const tc_stepper *s = &it->stepper;
    double length = tc_integrator_piece(it)->length;
    advance(c, s->time);
    for (int i = 0; i < c->subject->states; i++) {
        double theirs = value_at(c, i, s->time);
        double gap = error_of(c, s->y[i], theirs);
        c->gap[i] = tc_max(gap, FADING * c->gap[i]);
        c->size[i] = tc_max(fabs(s->y[i]), FADING * c->size[i]);
        bool differs = fabs(s->y[i] - theirs) > TC_DIVERGED * c->subject->peak[i] &&
                       gap > CLEARLY * tc_stepper_floor(s, i, length) &&
                       s->time > SETTLING_INSTANTS * s->instant;
        if (isnan(c->divergence_time) && (differs || isnan(theirs)))
            c->divergence_time = s->time;
    }
    return c->status == TC_NO_MEMORY ? TC_NO_MEMORY : TC_OK;
}

/* A blow-up at T with the error e in its time makes the runs part at about T - e / TC_DIVERGED. */
void tc_control_run_explain_halt(tc_control_run *c)
{
    const tc_integrator *it = c->subject->integrator;
    const tc_stepper *other = &c->integrator.stepper;
    double time = it->stepper.time;
    advance(c, tc_min(2 * time, it->goal));
    double error = error_within_tolerance(c, time, other->time);
    double allowed = tc_min(END_TOLERANCES * it->stepper.tolerance, MOST_END_ERROR) * time;
    bool trusted = error <= allowed && !(TC_DIVERGED * (time - c->divergence_time) > allowed);
    /* The time of an overflow depends on the length of the step, and is only given roughly. */
    if (tc_vector_largest(c->subject->states, it->stepper.y) > TC_LARGEST_STATE)
        trusted = tc_max(time - c->divergence_time, error) <= TC_DIVERGED * time;
    if (trusted) {
        c->end_error = error;
        c->divergence_time = NAN;
        tc_integrator_explain_halt(it, tc_digits(time, error, TC_MOST_DIGITS));
        return;
    }
    c->end_error = INFINITY;
    c->divergence_time = tc_min(c->divergence_time, time);
    tc_error_append(it->context->error,
                    ". No digit of that time can be trusted, since it moves with the tolerance: "
                    "the true solution may go on for much longer, or for ever");
}

tc_status tc_check_halt(const tc_integrator *halted)
{
    tc_arena scratch = {0};
    tc_statistics stats;
    tc_control_run control;
    tc_status status = tc_statistics_init(&stats, halted, &scratch);
    if (status == TC_OK)
        status = tc_control_run_init(&control, &stats);
    if (status == TC_OK)
        tc_control_run_explain_halt(&control);
    tc_arena_release(&scratch);
    return status;
}

static void compare_figures(const tc_control_run *c, const double *ours, const double *theirs,
                            double *errors)
{
    for (int i = 0; i < c->subject->states; i++)
        errors[i] += error_within_tolerance(c, ours[i], theirs[i]);
}

/* The drain of the steps changes with the tolerance, and a true decay or growth does not. */
static void judge_creep(const tc_control_run *c)
{
    tc_summary *ours = &c->subject->summary;
    double steps = (double)c->subject->integrator->effort.steps;
    if (fabs((double)c->integrator.effort.steps - steps) < SAME_STEPS * steps)
        return;
    for (int i = 0; i < c->subject->states; i++) {
        double creep = ours->creep[i].rate;
        double theirs = c->stats.summary.creep[i].rate;
        if (ours->trends[i] != TC_TREND_REPEATING || !ours->creep[i].is_steady ||
            !(fabs(theirs - creep) < SAME_CREEP * fabs(creep)))
            continue;
        ours->trends[i] = creep > 0 ? TC_TREND_GROWING : TC_TREND_SHRINKING;
        if (ours->behaviour != TC_BEHAVIOUR_GROWING)
            ours->behaviour = creep > 0 ? TC_BEHAVIOUR_GROWING : TC_BEHAVIOUR_SHRINKING;
    }
}

tc_status tc_control_run_judge(tc_control_run *c, tc_solver *solver)
{
    tc_summary *ours = &c->subject->summary;
    const tc_summary *theirs = &c->stats.summary;
    compare_figures(c, ours->negative_time, theirs->negative_time, ours->errors.negative_time);
    if (ours->behaviour == TC_BEHAVIOUR_FAILED)
        return TC_OK;
    c->stats.progress = c->subject->progress;
    tc_status status = c->status == TC_OK ? tc_summarize(&c->stats, solver) : TC_OK;
    ours->errors.period += error_within_tolerance(c, ours->period, theirs->period);
    compare_figures(c, ours->min, theirs->min, ours->errors.min);
    compare_figures(c, ours->max, theirs->max, ours->errors.max);
    if (ours->equilibrium && theirs->equilibrium && ours->stability.on_axis != 0)
        compare_figures(c, ours->equilibrium, theirs->equilibrium, ours->errors.equilibrium);
    judge_creep(c);
    return status;
}
