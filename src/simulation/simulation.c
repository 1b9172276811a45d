#include "simulation/simulation.h"

#include "base/digits.h"

enum {
    DEFAULT_ROWS = 1000,    /* about; rounding the spacing up gives fewer, so more are asked for */
    DEFAULT_DELAYS = 100,   /* the length of a run, or as many time scales */
    ROWS_A_PERIOD = 4,      /* fewer hide an oscillation */
    NOTABLE_STEPS = 100000, /* stiffness that costs fewer gets no note */
    ROWS_A_REPORT = 4096,   /* of progress */
    NOTED_DIGITS = 6,       /* the most of a time in a note */
    ROUGH_DIGITS = 3,       /* of a time that is only the end of some step */
};

static const double EXTRA_ROWS = 1.5, MOST_ROWS = 1e12;

/* A row within this fraction of the end is the last row, but for rounding. */
static const double TIME_ROUNDING = 1e-14;

/* A run with diffusion and no delay lasts some 15 times as long as the slowest mode needs. */
static const double DIFFUSION_SHARE = 0.05;

/* Of a stiff model, the shortest time scale says little, and the delay much. On a grid it is that
 * of diffusion between two points. */
static tc_status complete_schedule(tc_schedule *s, const tc_integrator *it, tc_context *context)
{
    if (isnan(s->until)) {
        double delay = it->stepper.rhs.longest_delay;
        double points = delay > 0 ? 1 : it->stepper.rhs.history->grid.points;
        double scale =
            tc_max(delay, 2 * it->time_scale * tc_max(DIFFUSION_SHARE * points * points, 1));
        s->until = s->from + tc_round_up(DEFAULT_DELAYS * scale);
        tc_note(context, "no end was given; chose --until %g", s->until);
    }
    if (!(s->from < s->until && isfinite(s->until)))
        return TC_FAIL(context->error, TC_BAD_INPUT, "--from %g must be less than --until %g",
                       s->from, s->until);
    if (isnan(s->every))
        s->every = tc_round_up((s->until - s->from) / DEFAULT_ROWS / EXTRA_ROWS);
    if (!(s->until / s->every <= MOST_ROWS))
        return TC_FAIL(context->error, TC_BAD_INPUT, "--every %g is too short for --until %g",
                       s->every, s->until);
    return TC_OK;
}

tc_status tc_simulation_init(tc_simulation *s, tc_history *history, tc_schedule schedule,
                             tc_accuracy accuracy, const tc_quantities *quantities,
                             tc_context *context)
{
    *s = (tc_simulation){.schedule = schedule,
                         .row = TC_NEW(context->arena, double, 1 + history->shown->states),
                         .row_errors = TC_NEW(context->arena, double, 1 + history->shown->states),
                         .last_row_time = NAN};
    tc_status status = tc_integrator_init(&s->integrator, history, 0, accuracy, context);
    if (status == TC_OK)
        status = complete_schedule(&s->schedule, &s->integrator, context);
    s->integrator.goal = s->schedule.until;
    if (status == TC_OK)
        status = tc_statistics_init(&s->stats, &s->integrator, context->arena);
    if (status == TC_OK && quantities)
        status =
            tc_plot_samples_init(&s->samples, quantities, schedule.from, &s->integrator, context);
    return status;
}

tc_status tc_simulation_estimate_errors(tc_simulation *s)
{
    s->control = TC_NEW(s->stats.arena, tc_control_run, 1);
    return s->control ? tc_control_run_init(s->control, &s->stats) : TC_NO_MEMORY;
}

/* Counts in units of the last decimal of `every`, so that the row after 0.2 is at 0.3, and not at
 * 0.30000000000000004. */
static double row_time(const tc_schedule *s, long row)
{
    double unit = 1;
    for (int decimals = 0; decimals < 16; decimals++) {
        double every = round(s->every * unit);
        double from = round(s->from * unit);
        if (every / unit == s->every && from / unit == s->from)
            return (from + (double)row * every) / unit;
        unit *= 10;
    }
    return s->from + (double)row * s->every;
}

static void fill_row(tc_simulation *s, double time)
{
    const tc_stepper *stepper = &s->integrator.stepper;
    s->row[0] = s->last_row_time = time;
    for (int i = 0; i < s->stats.states; i++)
        s->row[1 + i] = time == stepper->time
                            ? stepper->y[i]
                            : tc_piece_value(tc_integrator_piece(&s->integrator), i, time);
    if (s->control)
        tc_control_run_errors(s->control, time, s->row + 1, s->row_errors + 1);
    s->rows++;
}

static tc_status give_row(tc_simulation *s, double time, tc_row_sink sink)
{
    fill_row(s, time);
    return sink.take(sink.user, s->row);
}

/* The rows up to the present, but for the very last. *next is the time of the one that is due. */
static tc_status give_rows(tc_simulation *s, double *next, tc_row_sink sink, tc_progress progress)
{
    const tc_schedule *schedule = &s->schedule;
    double last = schedule->until * (1 - TIME_ROUNDING);
    tc_status status = TC_OK;
    while (status == TC_OK && *next <= s->integrator.stepper.time && *next < last) {
        status = give_row(s, *next, sink);
        if (status == TC_OK && progress.report && s->rows % ROWS_A_REPORT == 0)
            status = progress.report(progress.user, *next / schedule->until);
        *next = row_time(schedule, s->rows);
    }
    return status;
}

static void note_states(const tc_simulation *s)
{
    const tc_integrator *it = &s->integrator;
    const tc_model *model = it->stepper.rhs.history->shown;
    const tc_summary *summary = &s->stats.summary;
    int points = it->stepper.rhs.history->grid.points;
    for (int first = 0; first < model->states; first += points) {
        int i = first; /* on a grid, the point at which it happens first */
        for (int k = first; k < first + points; k++)
            i = summary->negative_time[k] < tc_min(summary->negative_time[i], INFINITY) ? k : i;
        double time = summary->negative_time[i];
        double error = summary->errors.negative_time[i];
        if (it->stepper.rhs.history->positive[i] && isnan(time) && !isnan(it->vanished_time[i]) &&
            summary->behaviour != TC_BEHAVIOUR_FAILED)
            tc_note(it->context, "%s fell below %g near t = %g, and is as good as zero from there",
                    model->state_names[i], TC_SMALLEST_STATE,
                    tc_rounded(it->vanished_time[i], ROUGH_DIGITS));
        if (isnan(time))
            continue;
        bool doubtful =
            s->control && (error > TC_DIVERGED * time || time >= s->control->divergence_time);
        tc_note(it->context, "%s started positive and went negative at t = %.*g%s",
                model->state_names[i], tc_digits(time, doubtful ? time : error, NOTED_DIGITS), time,
                doubtful ? ", but the errors of the steps may have caused that" : "");
    }
}

static void note_doubts(const tc_simulation *s)
{
    const tc_integrator *it = &s->integrator;
    const tc_summary *summary = &s->stats.summary;
    note_states(s);
    if (s->control && !isnan(s->control->divergence_time) && it->stepper.rhs.history->rougher)
        tc_note(it->context,
                "from about t = %g the values are not accurate: a run with rougher differences in "
                "space differs by over %g%%. Raise --points",
                tc_rounded(s->control->divergence_time, TC_LEAST_DIGITS), 100 * TC_DIVERGED);
    else if (s->control && !isnan(s->control->divergence_time))
        tc_note(it->context,
                "from about t = %g the values are not accurate: a run at the tolerance %.2g "
                "differs by over %g%%. A tighter --tolerance puts that off, but where errors grow "
                "exponentially, as in chaos, only a little",
                tc_rounded(s->control->divergence_time, TC_LEAST_DIGITS),
                s->control->integrator.stepper.tolerance, 100 * TC_DIVERGED);
    if (summary->behaviour == TC_BEHAVIOUR_FAILED)
        return;
    if (!isnan(it->effort.sliding_time))
        tc_note(it->context,
                "at t = %g the solution began to slide along a switch, whose two sides both lead "
                "into it. While it slides, it follows the mixture of them that keeps it there "
                "(Filippov's solution)",
                tc_rounded(it->effort.sliding_time, ROUGH_DIGITS));
    if (!isnan(it->effort.stiff_time) &&
        it->effort.steps - it->effort.implicit_steps > NOTABLE_STEPS)
        tc_note(it->context,
                "the equations are stiff from about t = %.3g: that cost time (%ld steps), but not "
                "accuracy",
                it->effort.stiff_time, it->effort.steps);
    if (s->rows > DEFAULT_ROWS / 2 && ROWS_A_PERIOD * s->schedule.every > summary->period)
        tc_note(it->context,
                "rows %g apart cannot show a cycle of %g; to see it, shorten --every, and skip "
                "the start with --from",
                s->schedule.every, tc_rounded(summary->period, TC_LEAST_DIGITS));
}

/* The last row of a run that stopped early. */
static void finish_early(tc_simulation *s, tc_row_sink sink)
{
    bool is_new = s->last_row_time != s->integrator.stepper.time;
    if (is_new)
        fill_row(s, s->integrator.stepper.time);
    if (s->control && s->integrator.halt != TC_HALT_NONE) {
        tc_control_run_explain_halt(s->control);
        s->row_errors[0] = s->control->end_error;
    }
    if (is_new)
        sink.take(sink.user, s->row);
}

tc_status tc_simulation_run(tc_simulation *s, tc_solver *solver, tc_row_sink sink,
                            tc_progress progress)
{
    tc_integrator *it = &s->integrator;
    const double *time = &it->stepper.time;
    double next = s->schedule.from;
    tc_status status = give_rows(s, &next, sink, progress);
    while (status == TC_OK && *time < it->goal) {
        status = tc_integrator_step(it);
        if (status != TC_OK)
            break;
        if (s->samples.bins)
            tc_plot_samples_step(&s->samples);
        status = tc_statistics_step(&s->stats);
        if (status == TC_OK)
            status = give_rows(s, &next, sink, progress);
        if (status == TC_OK && s->control)
            status = tc_control_run_step(s->control);
        if (status == TC_OK)
            status = tc_integrator_report(it, progress, *time / it->goal);
    }
    if (status == TC_OK)
        status = give_row(s, *time, sink);
    else if (status == TC_NO_CONVERGENCE || status == TC_UNCERTAIN)
        finish_early(s, sink);
    s->stats.progress = progress;
    if (status == TC_OK)
        status = tc_summarize(&s->stats, solver);
    tc_status checked = s->control ? tc_control_run_judge(s->control, solver) : TC_OK;
    note_doubts(s);
    return status == TC_OK ? checked : status;
}
