/* Judging the second half of a run: first whether it is at an equilibrium, then what each state
 * does, and from that what the whole does. */
#include "simulation/summary/period.h"
#include "simulation/summary/trends.h"

enum {
    HALF = TC_WINDOWS / 2,
    LAST_WINDOWS = TC_WINDOWS / 5, /* in which an equilibrium must hold */
    MOST_CLASSIFIED = 100,         /* states */
};

/* A run is not leaving an equilibrium if its distance has come down to this fraction of the
 * largest. */
static const double CLOSER = 0.9;

/* An oscillation that is extrapolated to keep more than this fraction of its size is nearing a
 * cycle. The slowest decay to an equilibrium, like 1/sqrt(t) at a Hopf point, extrapolates to 0.77.
 */
static const double LASTING_FRACTION = 0.85;

/* The section that was guessed half-way will do if its state moves this fraction as much as any. */
static const double GOOD_ENOUGH = 0.5;

const char *tc_behaviour_name(tc_behaviour behaviour)
{
    static const char *const names[] = {"equilibrium", "steady",    "periodic", "shrinking",
                                        "growing",     "irregular", "drifting", "failed"};
    return names[behaviour];
}

const char *tc_trend_name(tc_trend trend)
{
    static const char *const names[] = {"moving",  "steady",    "repeating", "dying",
                                        "growing", "shrinking", "rising",    "falling"};
    return names[trend];
}

typedef struct analysis {
    tc_statistics *stats;
    tc_summary *summary;
    int states;
    double *nearest; /* the equilibrium that Newton's method finds from the end, or NULL */
    double *typed;   /* the same with one value for each state, if there is a grid */
    bool *wanted;    /* the states that must repeat */
} analysis;

/* From the start of a window to the end of the run. */
static void measure_ranges(const analysis *j, int first)
{
    j->summary->from = tc_statistics_time(j->stats, first);
    j->summary->to = tc_statistics_time(j->stats, TC_WINDOWS);
    for (int i = 0; i < j->states; i++) {
        tc_range range = tc_statistics_range(j->stats, i, first, TC_WINDOWS);
        j->summary->min[i] = range.min;
        j->summary->max[i] = range.max;
    }
}

static bool has_trend(const analysis *j, tc_trend trend)
{
    for (int i = 0; i < j->states; i++)
        if (j->summary->trends[i] == trend)
            return true;
    return false;
}

/* ---- Equilibria ---- */

/* The furthest that the run is from the equilibrium in some windows. A state that is zero there is
 * measured against its largest value. */
static double distance(const analysis *j, int first, int end)
{
    double furthest = 0;
    for (int i = 0; i < j->states; i++) {
        double x = j->nearest[i];
        double peak = j->stats->peak[i];
        tc_range range = tc_statistics_range(j->stats, i, first, end);
        double size = fabs(x) > 4 * DBL_EPSILON * peak ? fabs(x) : peak;
        furthest = tc_max(tc_max(range.max - x, x - range.min) / size, furthest);
    }
    return furthest;
}

/* A delay remembers, so the run must have been near for a whole one, and must not be leaving. */
static bool is_at_equilibrium(const analysis *j)
{
    double delay = j->stats->integrator->stepper.rhs.longest_delay;
    double end = tc_statistics_time(j->stats, TC_WINDOWS);
    double error = tc_statistics_error(j->stats);
    int first = TC_WINDOWS - LAST_WINDOWS;
    while (first > 0 && tc_statistics_time(j->stats, first) > end - delay)
        first--;
    double late = distance(j, first, TC_WINDOWS);
    if (end < delay || late > tc_max(TC_NEAR_EQUILIBRIUM, error))
        return false;
    return late <= error || late < CLOSER * distance(j, 0, TC_WINDOWS);
}

static bool is_any_state_leaving(const analysis *j)
{
    for (int i = 0; i < j->states; i++) {
        double early = tc_range_width(tc_statistics_range(j->stats, i, 0, HALF));
        double late = tc_range_width(tc_statistics_range(j->stats, i, HALF, TC_WINDOWS));
        if (late > early + tc_statistics_error(j->stats) * fabs(j->nearest[i]) + TC_SMALLEST_STATE)
            return true;
    }
    return false;
}

/* A run may linger by an unstable equilibrium, as a population does at zero between outbreaks. It
 * stays only if it has been there all through the second half, and no state is on its way out. */
static bool stays(const analysis *j)
{
    if (j->summary->stability.unstable < 0)
        return !has_trend(j, TC_TREND_GROWING) || !is_any_state_leaving(j);
    return j->summary->stability.unstable == 0 ||
           (!is_any_state_leaving(j) && distance(j, 0, TC_WINDOWS) <= sqrt(TC_NEAR_EQUILIBRIUM));
}

/* Whether a shrinking oscillation is levelling off, as it does outside a stable cycle. */
static bool levels_off(const analysis *j)
{
    const tc_returns *returns = &j->stats->returns;
    int half = (tc_returns_loops(returns) - 1) / 2;
    double width[3];
    for (int k = 0; k < 3; k++)
        width[k] = tc_range_width(tc_returns_range(returns, returns->section.state, k * half, 1));
    double to_come = tc_series_remainder(width[2] - width[1], width[1] - width[0]);
    return width[0] - to_come > LASTING_FRACTION * width[0];
}

static bool is_closing_in(const analysis *j)
{
    tc_behaviour behaviour = j->summary->behaviour;
    if (has_trend(j, TC_TREND_REPEATING) ||
        !(behaviour == TC_BEHAVIOUR_DRIFTING ||
          (behaviour == TC_BEHAVIOUR_SHRINKING && !levels_off(j))))
        return false;
    return distance(j, HALF, TC_WINDOWS) < distance(j, 0, HALF);
}

/* In a large model the roots could cost far more than the run; its stability stays unknown. */
static tc_status classify(const analysis *j, tc_solver *solver)
{
    const double *parameters = j->stats->integrator->stepper.rhs.history->parameters;
    tc_equilibrium equilibrium = {.state = j->typed, .unstable = -1, .on_axis = -1};
    tc_equilibria list = {.items = &equilibrium,
                          .count =
                              solver->model->states <= MOST_CLASSIFIED && !j->stats->skips_roots};
    tc_status status = tc_equilibria_classify(solver, parameters, &list);
    j->summary->stability = (tc_stability){equilibrium.unstable, equilibrium.on_axis};
    return status;
}

/* With a root at zero there may be a line of equilibria. The place on it at which the run will end
 * is then known no better than the distance that is left. */
static void name_equilibrium(const analysis *j)
{
    tc_summary *s = j->summary;
    s->equilibrium = j->nearest;
    for (int i = 0; s->stability.on_axis > 0 && i < j->states; i++) {
        tc_range range = tc_statistics_range(j->stats, i, TC_WINDOWS - LAST_WINDOWS, TC_WINDOWS);
        s->errors.equilibrium[i] = tc_max(range.max - j->nearest[i], j->nearest[i] - range.min);
    }
}

static void settle_at_equilibrium(const analysis *j)
{
    j->summary->behaviour = TC_BEHAVIOUR_EQUILIBRIUM;
    name_equilibrium(j);
    measure_ranges(j, TC_WINDOWS - LAST_WINDOWS);
    for (int i = 0; i < j->states; i++)
        j->summary->trends[i] = TC_TREND_STEADY;
}

/* ---- Motion ---- */

/* How much a state oscillates for its size; 0 if it does not, or does not have this trend. */
static double relative_amplitude(const analysis *j, int state, bool trending)
{
    tc_trend trend = j->summary->trends[state];
    tc_range range = tc_statistics_range(j->stats, state, HALF, TC_WINDOWS);
    if (trend == TC_TREND_STEADY || (trend != TC_TREND_MOVING) != trending ||
        tc_moves_one_way(j->stats, state) ||
        tc_range_width(range) <= tc_statistics_threshold(j->stats, state, range))
        return 0;
    return tc_range_width(range) / j->stats->scale[state];
}

static bool is_central(double level, tc_range range)
{
    return fabs(level - tc_range_middle(range)) < tc_range_width(range) / 4;
}

/* Through the state that oscillates most, of those with no trend if there are any. The level is the
 * equilibrium's if that is central, since a shrinking oscillation crosses it to the end. */
static tc_poincare_section choose_section(const analysis *j)
{
    int best = -1;
    bool trending = false;
    double most = 0;
    for (int round = 0; round < 2 && best < 0; round++) {
        trending = round > 0;
        for (int i = 0; i < j->states; i++)
            if (relative_amplitude(j, i, trending) > most) {
                most = relative_amplitude(j, i, trending);
                best = i;
            }
    }
    if (best < 0)
        return (tc_poincare_section){-1, NAN};
    tc_poincare_section guess = j->stats->returns.section;
    if (guess.state >= 0 && relative_amplitude(j, guess.state, trending) >= GOOD_ENOUGH * most &&
        is_central(guess.level, tc_statistics_range(j->stats, guess.state, 0, TC_QUARTER)) &&
        is_central(guess.level,
                   tc_statistics_range(j->stats, guess.state, TC_WINDOWS - TC_QUARTER, TC_WINDOWS)))
        return guess;
    tc_range range = tc_statistics_range(j->stats, best, HALF, TC_WINDOWS);
    bool central = j->nearest && is_central(j->nearest[best], range);
    return (tc_poincare_section){best, central ? j->nearest[best] : tc_range_middle(range)};
}

/* The loops in a cycle of the states that show no trend so far, or 0. */
static int find_period(const analysis *j)
{
    for (int i = 0; i < j->states; i++)
        j->wanted[i] = j->summary->trends[i] == TC_TREND_MOVING;
    return tc_period_find(j->stats, j->wanted);
}

/* Of a state that need not repeat: one that was set aside, or that is small beside its peak. */
static bool repeats_after_all(const analysis *j, int state, int loops)
{
    tc_trend trend = tc_trend_of_windows(j->stats, state);
    tc_range range = tc_statistics_range(j->stats, state, HALF, TC_WINDOWS);
    return (trend == TC_TREND_MOVING || trend == TC_TREND_STEADY) &&
           tc_range_width(range) > tc_statistics_error(j->stats) * tc_range_size(range) &&
           tc_state_repeats(j->stats, state, loops);
}

/* If the states do not all repeat, those that change slowly one way are set aside, and the others
 * may. Returns the loops in their cycle, or 0. */
static int find_repeating_states(const analysis *j)
{
    tc_trend *trends = j->summary->trends;
    int section_state = j->stats->returns.section.state;
    int loops = find_period(j);
    for (int i = 0; loops == 0 && i < j->states; i++)
        if (trends[i] == TC_TREND_MOVING)
            trends[i] = tc_trend_of_loops(j->stats, i);
    if (loops == 0)
        loops = find_period(j);
    for (int i = 0; loops > 0 && i < j->states; i++)
        if (j->wanted[i] || i == section_state || repeats_after_all(j, i, loops))
            trends[i] = TC_TREND_REPEATING;
    return loops;
}

static tc_behaviour behaviour_beside_a_cycle(const analysis *j)
{
    if (has_trend(j, TC_TREND_GROWING))
        return TC_BEHAVIOUR_GROWING;
    if (has_trend(j, TC_TREND_SHRINKING))
        return TC_BEHAVIOUR_SHRINKING;
    bool drifts = has_trend(j, TC_TREND_RISING) || has_trend(j, TC_TREND_FALLING);
    return drifts ? TC_BEHAVIOUR_DRIFTING : TC_BEHAVIOUR_PERIODIC;
}

static tc_behaviour behaviour_of_oscillation(tc_trend trend)
{
    if (trend == TC_TREND_GROWING)
        return TC_BEHAVIOUR_GROWING;
    if (trend == TC_TREND_SHRINKING)
        return TC_BEHAVIOUR_SHRINKING;
    return trend == TC_TREND_MOVING ? TC_BEHAVIOUR_IRREGULAR : TC_BEHAVIOUR_DRIFTING;
}

/* A state is said to die out only beside others that go on as they are. While they still change,
 * so may its rate, as that of a population does between outbreaks. */
static tc_status judge_loops(const analysis *j)
{
    tc_summary *s = j->summary;
    int loops = find_repeating_states(j);
    tc_behaviour behaviour = behaviour_of_oscillation(s->trends[j->stats->returns.section.state]);
    bool drifts = has_trend(j, TC_TREND_GROWING) || has_trend(j, TC_TREND_RISING) ||
                  has_trend(j, TC_TREND_FALLING);
    bool lasting = loops > 0 || behaviour == TC_BEHAVIOUR_IRREGULAR;
    tc_status status = lasting && !drifts ? tc_find_dying(j->stats) : TC_OK;
    s->behaviour = loops > 0 ? behaviour_beside_a_cycle(j) : behaviour;
    tc_period_find_drift(j->stats, loops > 0 ? loops : 1);
    if (loops > 0) {
        tc_period_measure(j->stats, loops);
        tc_period_extrapolate(j->stats, loops);
    } else if (behaviour == TC_BEHAVIOUR_GROWING || behaviour == TC_BEHAVIOUR_SHRINKING) {
        tc_period_measure(j->stats, 1);
    } else {
        measure_ranges(j, 0);
    }
    return status;
}

static tc_status judge_by_a_section(const analysis *j)
{
    const tc_returns *returns = &j->stats->returns;
    tc_poincare_section section = choose_section(j);
    j->summary->behaviour = TC_BEHAVIOUR_DRIFTING;
    measure_ranges(j, HALF);
    if (section.state < 0)
        return TC_OK;
    bool known = section.state == returns->section.state && section.level == returns->section.level;
    tc_status status = known ? TC_OK : tc_statistics_rerun(j->stats, section);
    j->summary->has_loops = status == TC_OK && tc_returns_loops(returns) >= 2;
    return j->summary->has_loops ? judge_loops(j) : status;
}

/* Where nothing moves beside its peak, as after a very large start, the peaks are no measure. */
static tc_status rescale_to_second_half(const analysis *j)
{
    tc_statistics *stats = j->stats;
    for (int i = 0; i < j->states; i++)
        if (j->summary->trends[i] != TC_TREND_STEADY)
            return TC_OK;
    double *scale = TC_NEW(stats->arena, double, j->states);
    if (!scale)
        return TC_NO_MEMORY;
    stats->scale = scale;
    for (int i = 0; i < j->states; i++) {
        scale[i] = tc_range_size(tc_statistics_range(stats, i, 0, TC_WINDOWS));
        j->summary->trends[i] = tc_trend_of_windows(stats, i);
    }
    return TC_OK;
}

/* If the section's own state turns out to drift, another may still repeat. */
static tc_status judge_motion(const analysis *j)
{
    tc_status status = rescale_to_second_half(j);
    if (status == TC_OK)
        status = judge_by_a_section(j);
    bool drifts = j->summary->has_loops && j->summary->behaviour == TC_BEHAVIOUR_DRIFTING &&
                  !has_trend(j, TC_TREND_REPEATING);
    return status == TC_OK && drifts && has_trend(j, TC_TREND_MOVING) ? judge_by_a_section(j)
                                                                      : status;
}

/* Where the equations have no equilibrium to compare it with, a run may still come to rest. */
static void judge_rest(const analysis *j)
{
    const tc_rhs *rhs = &j->stats->integrator->stepper.rhs;
    bool rests =
        !rhs->model->autonomous || rhs->model->has_corners || rhs->model->boundary != TC_NO_DOMAIN;
    for (int i = 0; i < j->states; i++)
        rests &= j->summary->trends[i] == TC_TREND_STEADY ||
                 tc_range_size(tc_statistics_range(j->stats, i, HALF, TC_WINDOWS)) == 0;
    if (!rests || tc_statistics_time(j->stats, HALF) + rhs->longest_delay > j->summary->to)
        return;
    j->summary->behaviour = TC_BEHAVIOUR_STEADY;
    for (int i = 0; i < j->states; i++)
        j->summary->trends[i] = TC_TREND_STEADY;
}

/* One that is uniform in space. A forced model has none, and the roots of either piece say nothing
 * of a state that slides along a switch. */
static bool find_nearest(const analysis *j, tc_solver *solver)
{
    const tc_stepper *s = &j->stats->integrator->stepper;
    const tc_grid *grid = &s->rhs.history->grid;
    if (!s->rhs.model->autonomous || s->rhs.switching.sliding >= 0)
        return false;
    for (int i = 0; grid->boundary != TC_DIRICHLET && i < solver->model->states; i++)
        j->typed[i] = s->y[i * grid->points];
    if (tc_steady_solve(solver->steady, s->rhs.history->parameters, j->typed) != TC_OK)
        return false;
    for (int k = 0; k < j->states; k++)
        j->nearest[k] = j->typed[k / grid->points];
    return true;
}

tc_status tc_summarize(tc_statistics *stats, tc_solver *solver)
{
    analysis j = {.stats = stats,
                  .summary = &stats->summary,
                  .states = stats->states,
                  .nearest = TC_NEW(stats->arena, double, stats->states),
                  .typed = TC_NEW(stats->arena, double, solver->model->states),
                  .wanted = TC_NEW(stats->arena, bool, stats->states)};
    if (!j.wanted || !j.nearest || !j.typed)
        return TC_NO_MEMORY;
    for (int i = 0; i < j.states; i++)
        j.summary->trends[i] = tc_trend_of_windows(stats, i);
    if (!find_nearest(&j, solver))
        j.nearest = NULL;
    bool resting = j.nearest && is_at_equilibrium(&j);
    tc_status status = resting ? classify(&j, solver) : TC_OK;
    if (resting && stays(&j)) {
        settle_at_equilibrium(&j);
        return status;
    }
    if (status == TC_OK)
        status = judge_motion(&j);
    if (status != TC_OK)
        j.summary->behaviour = TC_BEHAVIOUR_FAILED;
    if (j.summary->behaviour == TC_BEHAVIOUR_DRIFTING)
        judge_rest(&j);
    if (status == TC_OK && j.nearest && is_closing_in(&j)) {
        status = classify(&j, solver);
        if (j.summary->stability.unstable == 0)
            name_equilibrium(&j);
    }
    return status;
}
