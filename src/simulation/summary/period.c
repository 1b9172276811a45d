/* The period, from the returns to a Poincare section. It spans the fewest loops after which the
 * returns and the ranges repeat. A run nears a stable cycle geometrically, so if a figure changed
 * by a over one half of the record and by b over the next, b^2 / (a - b) is still to come (Aitken's
 * extrapolation). */
#include "simulation/summary/period.h"

#include "simulation/summary/trends.h"

static const double UNCHANGED = 1e-5;   /* a change of this fraction of the range counts as none */
static const double LARGEST_SCALE = 10; /* of a mismatch, in ranges, however loose the tolerance */
static const double LATE_RETURN = 1.01; /* in periods: by then the next return is overdue */

/* Two loops that are each near one cycle may be twice as far apart, and that is only an estimate.
 */
static const double SAME_LOOP = 4 * TC_NEAR_CYCLE;

/* Of a figure's last change: the most that is taken to be still to come, and a margin on that. */
static const double MOST_TO_COME = 100, MARGIN = 2;

/* A steady drift is a change of more than a tolerance in each loop and so many in all, which is the
 * same within this fraction over both halves of the record. */
static const double LEAST_DRIFT = 10, STEADY_DRIFT = 0.05;

/* The length against which differences in a state are measured: its range, or more if errors would
 * not be small beside that. */
static double mismatch_scale(const tc_statistics *stats, int state)
{
    tc_range range = tc_statistics_range(stats, state, TC_WINDOWS / 2, TC_WINDOWS);
    double width = tc_range_width(range);
    double threshold = tc_statistics_threshold(stats, state, range);
    return tc_min(tc_max(width, threshold / TC_NEAR_CYCLE), LARGEST_SCALE * width);
}

static double duration(const tc_returns *returns, int back, int loops)
{
    return tc_returns_time(returns, back) - tc_returns_time(returns, back + loops);
}

/* How far the last cycle is from the one `cycles` before it, in the state or in its duration. */
static double mismatch(const tc_statistics *stats, int state, int loops, int cycles, double enough)
{
    const tc_returns *returns = &stats->returns;
    double length = mismatch_scale(stats, state);
    double stretch = duration(returns, cycles * loops, loops) / duration(returns, 0, loops) - 1;
    double gap = tc_returns_mismatch(returns, state, loops, cycles * loops, enough * length);
    return tc_max(gap / length, fabs(stretch));
}

/* How many cycles lie between the last and the middle one, and between that and the first. */
static int half_of_cycles(const tc_returns *returns, int loops)
{
    return (tc_returns_loops(returns) / loops - 1) / 2;
}

/* Near a Hopf point each cycle is much like the last long before the run has settled. So the change
 * over the two halves of the record is continued as a geometric series, and what is still to come
 * must be small. A change that errors can explain counts as none. */
bool tc_state_repeats(const tc_statistics *stats, int state, int loops)
{
    int half = half_of_cycles(&stats->returns, loops);
    double neighbour = mismatch(stats, state, loops, 1, TC_NEAR_CYCLE);
    if (!(neighbour <= TC_NEAR_CYCLE))
        return false;
    if (half == 0)
        return neighbour <= UNCHANGED;
    double second = mismatch(stats, state, loops, half, INFINITY);
    double first = mismatch(stats, state, loops, 2 * half, INFINITY) - second;
    return second <= tc_max(UNCHANGED, tc_min(tc_statistics_error(stats), TC_NEAR_CYCLE)) ||
           tc_series_remainder(first, second) <= TC_NEAR_CYCLE;
}

static bool is_like_the_last(const tc_statistics *stats, int state, int loops)
{
    return mismatch(stats, state, loops, 1, SAME_LOOP) <= SAME_LOOP;
}

static bool holds_for_all(const tc_statistics *stats, const bool *wanted, int loops,
                          bool (*test)(const tc_statistics *, int, int))
{
    bool holds = test(stats, stats->returns.section.state, loops);
    for (int i = 0; holds && i < stats->states; i++)
        holds = !wanted[i] || test(stats, i, loops);
    return holds;
}

/* A run that nears its cycle from alternate sides repeats sooner in two loops than in one. That is
 * no doubled period, so a cycle whose parts are alike is cut down to one of them. */
int tc_period_find(const tc_statistics *stats, const bool *wanted)
{
    const tc_returns *returns = &stats->returns;
    int most = tc_returns_loops(returns) / 2;
    int loops = 1;
    while (loops <= most && !holds_for_all(stats, wanted, loops, tc_state_repeats))
        loops++;
    double waited = stats->integrator->goal - tc_returns_time(returns, 0);
    if (loops > most || waited >= LATE_RETURN * duration(returns, 0, loops))
        return 0;
    for (int divisor = 1; divisor < loops; divisor++)
        if (loops % divisor == 0 && holds_for_all(stats, wanted, divisor, is_like_the_last))
            return divisor;
    return loops;
}

void tc_period_measure(tc_statistics *stats, int loops)
{
    tc_summary *s = &stats->summary;
    s->from = tc_returns_time(&stats->returns, loops);
    s->to = tc_returns_time(&stats->returns, 0);
    s->period = s->to - s->from;
    for (int i = 0; i < stats->states; i++) {
        tc_range range = tc_returns_range(&stats->returns, i, 0, loops);
        s->min[i] = range.min;
        s->max[i] = range.max;
    }
}

/* The cycles at which a figure is compared. */
enum { LAST, PREVIOUS, MIDDLE, FIRST, COMPARED };

static double change_to_come(const double figure[COMPARED])
{
    double second = fabs(figure[LAST] - figure[MIDDLE]);
    double first = fabs(figure[MIDDLE] - figure[FIRST]);
    double rest =
        first > second ? tc_min(tc_series_remainder(first, second), MOST_TO_COME * second) : second;
    return MARGIN * tc_max(rest, fabs(figure[LAST] - figure[PREVIOUS]));
}

void tc_period_extrapolate(tc_statistics *stats, int loops)
{
    const tc_returns *returns = &stats->returns;
    tc_summary *s = &stats->summary;
    int half = half_of_cycles(returns, loops) * loops;
    const int back[COMPARED] = {0, loops, half, 2 * half};
    double periods[COMPARED];
    for (int k = 0; k < COMPARED; k++)
        periods[k] = duration(returns, back[k], loops);
    s->errors.period = change_to_come(periods);
    for (int i = 0; i < stats->states; i++) {
        if (s->trends[i] != TC_TREND_REPEATING)
            continue;
        double min[COMPARED];
        double max[COMPARED];
        for (int k = 0; k < COMPARED; k++) {
            tc_range range = tc_returns_range(returns, i, back[k], loops);
            min[k] = range.min;
            max[k] = range.max;
        }
        s->errors.min[i] = change_to_come(min);
        s->errors.max[i] = change_to_come(max);
    }
}

void tc_period_find_drift(tc_statistics *stats, int loops)
{
    const tc_returns *returns = &stats->returns;
    int half = half_of_cycles(returns, loops) * loops;
    for (int i = 0; half > 0 && i < stats->states; i++) {
        tc_range last = tc_returns_range(returns, i, 0, loops);
        double middle = tc_range_width(tc_returns_range(returns, i, half, loops));
        double first = middle - tc_range_width(tc_returns_range(returns, i, 2 * half, loops));
        double second = tc_range_width(last) - middle;
        double least =
            tc_max(LEAST_DRIFT, half) * stats->integrator->stepper.tolerance * tc_range_size(last);
        stats->summary.drift[i] = (tc_amplitude_drift){
            second / middle / duration(returns, 0, half),
            fabs(second) > least && fabs(second - first) < STEADY_DRIFT * fabs(second)};
    }
}
