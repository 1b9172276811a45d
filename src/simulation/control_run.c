/* The global error, from the difference between runs at two tolerances.
 *
 * The global error of a run is about proportional to its tolerance, and to N^-5 for N steps. So the
 * difference from a run at 16 times the tolerance is mostly that run's error, and bounds ours with
 * a margin of 16. That run takes 16^(-1/5) = 0.57 of our steps.
 *
 * A coarse run, at 256 times the tolerance, takes only 0.33 of them. While errors are small enough
 * to be proportional, 1/32 of its difference bounds ours with a margin of 8. So the control run
 * starts coarse. Once it fails, saves no steps or disagrees with ours, it is refined: it starts
 * again at 16 times the tolerance. A coarse run thus never decides that a value is inaccurate.
 *
 * With diffusion the control run has a Laplacian of lower order, so that it shows the error of the
 * grid too. Only the runs of a discrete model are regular enough to start coarse. */
#include "simulation/control_run.h"

#include "base/digits.h"

/* The tolerance of the control run over ours, and the loosest tolerance at which each kind of run
 * is of use. Past LOOSEST the control run is the tighter one, and its difference gets a margin. */
static const double TOLERANCE_RATIO = 16, LOOSEST = 1e-3, TIGHTER_MARGIN = 4;
static const double COARSE_RATIO = 256, LOOSEST_COARSE = 1e-5, COARSE_MARGIN = 8;

/* The difference passes through zero now and then, so its maximum is kept, and fades by this factor
 * in each step. */
static const double FADING = 0.95;

/* The error of a state that leaves zero is not controlled for an instant, and lasts for a while. */
static const double SETTLING_INSTANTS = 1000;

/* The runs have diverged once they have been apart for this fraction of the time. Briefer partings
 * come from the jumps of a relaxation oscillation, which the two take at slightly different times.
 */
static const double LONG_APART = 1e-4;

/* A difference counts if it is this many rounding errors of a step. */
static const double ROUNDING_MARGIN = 1000;

/* The time at which a solution ends is trusted if its relative error is within this many
 * tolerances, and within MOST_END_ERROR. Otherwise errors have grown until they decide the run, and
 * the time moves only with the logarithm of the tolerance: two runs can then agree on a digit that
 * is wrong. */
static const double END_TOLERANCES = 1000, MOST_END_ERROR = 1e-3;

/* Two drifts of an amplitude, or two numbers of steps, are the same within these fractions. */
static const double SAME_DRIFT = 0.25, SAME_STEPS = 0.25;

enum {
    SPARE_STEPS = 10000, /* that the control run may take beyond TOLERANCE_RATIO times ours */
    TRIAL_STEPS = 64,    /* of ours, after which a coarse run must be saving steps */
};

static tc_status start(tc_control_run *c, bool coarse)
{
    const tc_integrator *it = c->checked->integrator;
    double tolerance = it->stepper.tolerance * (coarse ? COARSE_RATIO : TOLERANCE_RATIO);
    if (tolerance > LOOSEST)
        tolerance = it->stepper.tolerance / TOLERANCE_RATIO;
    tc_history *history = it->stepper.rhs.history;
    c->is_coarse = coarse;
    c->status =
        tc_integrator_init(&c->integrator, history->rougher ? history->rougher : history, 0,
                           (tc_accuracy){tolerance, INFINITY, it->stiffness.method}, &c->context);
    c->integrator.goal = it->goal;
    if (c->status == TC_OK)
        c->status = tc_statistics_init(&c->stats, &c->integrator, c->context.arena);
    c->stats.skips_roots = true;
    return c->status;
}

tc_status tc_control_run_init(tc_control_run *c, tc_statistics *checked)
{
    *c = (tc_control_run){.checked = checked,
                          .context = {.arena = checked->arena, .error = &c->error},
                          .gap = TC_NEW(checked->arena, double, checked->states),
                          .size = TC_NEW(checked->arena, double, checked->states),
                          .increment = TC_NEW(checked->arena, double, checked->states),
                          .parting_time = NAN,
                          .divergence_time = NAN};
    const tc_stepper *s = &checked->integrator->stepper;
    return start(c, s->tolerance * COARSE_RATIO <= LOOSEST_COARSE && s->rhs.model->discrete);
}

/* Replaces a coarse run by a refined one at t = 0. If memory is short, the coarse one stays, with
 * that status. */
static void refine(tc_control_run *c)
{
    tc_control_run coarse = *c;
    if (c->is_coarse && start(c, false) != TC_OK) {
        *c = coarse;
        c->is_coarse = false;
        c->status = TC_NO_MEMORY;
    }
}

static void step(tc_control_run *c)
{
    c->status = tc_integrator_step(&c->integrator);
    if (c->status == TC_OK)
        c->status = tc_statistics_step(&c->stats);
}

/* The ratio of the errors that the steps of the two runs imply. Delays and stability limit the
 * steps too, so it may be far less than the ratio of the tolerances. */
static double error_ratio(const tc_control_run *c)
{
    double r = (double)c->checked->integrator->effort.steps / (double)c->integrator.effort.steps;
    return r * r * r * r * r;
}

/* The factor that turns a difference between the runs into an estimate of our error. */
static double error_factor(const tc_control_run *c)
{
    const tc_integrator *it = c->checked->integrator;
    if (!c->is_coarse)
        return c->integrator.stepper.tolerance < it->stepper.tolerance ? TIGHTER_MARGIN : 1;
    return COARSE_MARGIN / tc_max(tc_min(error_ratio(c), COARSE_RATIO), COARSE_MARGIN);
}

/* Runs on to a time. It gives up if it needs far more steps than the checked run, as it may once it
 * has gone another way. */
static void advance(tc_control_run *c, double time)
{
    long most = (long)TOLERANCE_RATIO * c->checked->integrator->effort.steps + SPARE_STEPS;
    while (c->status == TC_OK && c->integrator.stepper.time < time) {
        step(c);
        if (c->status == TC_OK && c->integrator.effort.steps > most)
            c->status = TC_NO_CONVERGENCE;
        if (c->status != TC_OK && c->status != TC_NO_MEMORY)
            refine(c);
    }
    c->error_factor = error_factor(c);
}

/* The error of our value of a figure, given the control run's. */
static double error_of(const tc_control_run *c, double ours, double theirs)
{
    return isnan(theirs) ? INFINITY : fabs(ours - theirs) * c->error_factor;
}

/* The same for a figure that is no more accurate than one step. */
static double error_within_tolerance(const tc_control_run *c, double ours, double theirs)
{
    return tc_max(error_of(c, ours, theirs),
                  c->checked->integrator->stepper.tolerance * fabs(ours));
}

static inline double value_at(const tc_control_run *c, int state, double time)
{
    const tc_stepper *s = &c->integrator.stepper;
    if (time >= s->time)
        return time == s->time ? s->y[state] : NAN;
    return tc_piece_value(tc_integrator_piece(&c->integrator), state, time);
}

void tc_control_run_errors(tc_control_run *c, double time, const double *x, double *errors)
{
    advance(c, time);
    for (int i = 0; i < c->checked->states; i++) {
        double recent = c->size[i] > 0 ? c->gap[i] / c->size[i] * fabs(x[i]) : 0;
        errors[i] =
            time > 0 ? tc_max(recent, error_within_tolerance(c, x[i], value_at(c, i, time))) : 0;
        if (!isnan(c->parting_time) && errors[i] > TC_DIVERGED * fabs(x[i]))
            errors[i] = INFINITY;
    }
}

/* Whether the runs now differ in a state by more than `limit`, and rounding cannot explain it. */
static inline bool differs(const tc_control_run *c, int state, double theirs, double limit)
{
    const tc_integrator *it = c->checked->integrator;
    const tc_stepper *s = &it->stepper;
    double difference = fabs(s->y[state] - theirs);
    return difference > limit && s->time > SETTLING_INSTANTS * s->instant &&
           difference > ROUNDING_MARGIN *
                            tc_stepper_rounding_error(s, state, tc_integrator_piece(it)->length);
}

/* A difference stops growing when it reaches the size of the motion, and is then no longer
 * proportional to the tolerance. It is well short of that while the runs are within one step. The
 * errors of implicit steps, whose order varies, follow the tolerance too loosely. */
static bool needs_refining(tc_control_run *c)
{
    const tc_integrator *it = c->checked->integrator;
    const tc_stepper *s = &it->stepper;
    bool needs = (it->effort.steps >= TRIAL_STEPS && error_ratio(c) < TOLERANCE_RATIO) ||
                 it->effort.implicit_steps + c->integrator.effort.implicit_steps > 0;
    const tc_piece *piece = tc_integrator_piece(it);
    for (int i = 0; i < c->checked->states; i++) {
        double increment = fabs(s->y[i] - piece->c[i][0]);
        c->increment[i] = tc_max(increment, FADING * c->increment[i]);
        double limit = tc_max(c->increment[i], s->tolerance * c->size[i]);
        needs |= differs(c, i, value_at(c, i, s->time),
                         tc_min(limit, TC_DIVERGED * c->checked->peak[i]));
    }
    return needs;
}

tc_status tc_control_run_step(tc_control_run *c)
{
    const tc_stepper *s = &c->checked->integrator->stepper;
    advance(c, s->time);
    if (c->is_coarse && needs_refining(c)) {
        refine(c);
        advance(c, s->time);
    }
    bool apart = false;
    for (int i = 0; i < c->checked->states; i++) {
        double theirs = value_at(c, i, s->time);
        c->gap[i] = tc_max(error_of(c, s->y[i], theirs), FADING * c->gap[i]);
        c->size[i] = tc_max(fabs(s->y[i]), FADING * c->size[i]);
        apart |= isnan(theirs) || differs(c, i, theirs, TC_DIVERGED * c->checked->peak[i]);
    }
    if (apart) {
        c->parting_time = tc_min(c->parting_time, s->time);
        c->time_apart += tc_integrator_piece(c->checked->integrator)->length;
    }
    if (c->time_apart > LONG_APART * s->time)
        c->divergence_time = c->parting_time;
    return c->status == TC_NO_MEMORY ? TC_NO_MEMORY : TC_OK;
}

/* A blow-up at T with the error e in its time makes the runs diverge at about T - e / TC_DIVERGED.
 */
void tc_control_run_explain_halt(tc_control_run *c)
{
    const tc_integrator *it = c->checked->integrator;
    const tc_stepper *other = &c->integrator.stepper;
    double time = it->stepper.time;
    c->divergence_time = c->parting_time;
    refine(c);
    advance(c, tc_min(2 * time, it->goal));
    double error = error_within_tolerance(c, time, other->time);
    double allowed = tc_min(END_TOLERANCES * it->stepper.tolerance, MOST_END_ERROR) * time;
    bool trusted = error <= allowed && !(TC_DIVERGED * (time - c->divergence_time) > allowed);
    /* The time of an overflow depends on the length of the step, and is only given roughly. */
    if (tc_vector_largest(c->checked->states, it->stepper.y) > TC_LARGEST_STATE)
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
                    ". No digit of that time can be trusted, since it moves with the %s: the true "
                    "solution may go on for much longer, or for ever",
                    it->stepper.rhs.history->rougher ? "grid (raise --points)" : "tolerance");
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
    for (int i = 0; i < c->checked->states; i++)
        errors[i] += error_within_tolerance(c, ours[i], theirs[i]);
}

/* Whether the amplitude of a state that repeats drifts steadily, by a little in each cycle. */
static bool drifts(const tc_summary *summary, int state)
{
    return summary->trends[state] == TC_TREND_REPEATING && summary->drift[state].is_steady;
}

/* Numerical dissipation changes with the steps, and a true decay or growth does not. */
static void judge_drift(const tc_control_run *c)
{
    tc_summary *ours = &c->checked->summary;
    double steps = (double)c->checked->integrator->effort.steps;
    if (fabs((double)c->integrator.effort.steps - steps) < SAME_STEPS * steps)
        return;
    for (int i = 0; i < c->checked->states; i++) {
        double drift = ours->drift[i].rate;
        double theirs = c->stats.summary.drift[i].rate;
        if (!drifts(ours, i) || !(fabs(theirs - drift) < SAME_DRIFT * fabs(drift)))
            continue;
        ours->trends[i] = drift > 0 ? TC_TREND_GROWING : TC_TREND_SHRINKING;
        if (ours->behaviour != TC_BEHAVIOUR_GROWING)
            ours->behaviour = drift > 0 ? TC_BEHAVIOUR_GROWING : TC_BEHAVIOUR_SHRINKING;
    }
}

static tc_status summarize(tc_control_run *c, tc_solver *solver)
{
    advance(c, c->checked->integrator->goal);
    c->stats.progress = c->checked->progress;
    if (c->status == TC_OK)
        return tc_summarize(&c->stats, solver);
    return c->status == TC_NO_MEMORY ? TC_NO_MEMORY : TC_OK;
}

/* The dissipation of a coarse run would hide a drift, so that too calls for a refined one. */
static bool summaries_agree(const tc_control_run *c)
{
    const tc_summary *ours = &c->checked->summary;
    bool agree = ours->behaviour == c->stats.summary.behaviour;
    for (int i = 0; i < c->checked->states; i++)
        agree &= ours->trends[i] == c->stats.summary.trends[i] && !drifts(ours, i);
    return agree;
}

tc_status tc_control_run_judge(tc_control_run *c, tc_solver *solver)
{
    tc_summary *ours = &c->checked->summary;
    const tc_summary *theirs = &c->stats.summary;
    bool failed = ours->behaviour == TC_BEHAVIOUR_FAILED;
    tc_status status = failed ? TC_OK : summarize(c, solver);
    if (!failed && status == TC_OK && c->is_coarse && !summaries_agree(c)) {
        refine(c);
        status = summarize(c, solver);
    }
    compare_figures(c, ours->negative_time, theirs->negative_time, ours->errors.negative_time);
    if (failed)
        return TC_OK;
    ours->errors.period += error_within_tolerance(c, ours->period, theirs->period);
    compare_figures(c, ours->min, theirs->min, ours->errors.min);
    compare_figures(c, ours->max, theirs->max, ours->errors.max);
    if (ours->equilibrium && theirs->equilibrium && ours->stability.on_axis != 0)
        compare_figures(c, ours->equilibrium, theirs->equilibrium, ours->errors.equilibrium);
    judge_drift(c);
    return status;
}
