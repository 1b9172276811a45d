/* The trend of a state, by tests of monotonicity. The second half of the run is cut into quarters,
 * or its loops into groups, and a trend needs the size, the width or the middle of the state's
 * range to change one way through all of them, by more than errors explain. */
#include "simulation/summary/trends.h"

#include <assert.h>

enum { QUARTERS = TC_WINDOWS / TC_QUARTER, MOST_GROUPS = 12 };

/* The peaks of a chaotic state differ too, but seldom by this factor and in order. */
static const double CLEAR_FACTOR = 4;

/* The steps damp every cycle a little. A smaller relative change than this is no trend. */
static const double DISSIPATION = 1e-5;

typedef double measure(tc_range range);

/* 1 if the measure rises from each range to the next, -1 if it falls, and else 0. */
static int direction(const tc_range *ranges, int count, measure *of)
{
    int sign = tc_sign(of(ranges[1]) - of(ranges[0]));
    for (int k = 2; k < count; k++)
        if (tc_sign(of(ranges[k]) - of(ranges[k - 1])) != sign)
            return 0;
    return sign;
}

static void find_quarters(const tc_statistics *stats, int state, tc_range quarters[QUARTERS])
{
    for (int k = 0; k < QUARTERS; k++)
        quarters[k] = tc_statistics_range(stats, state, k * TC_QUARTER, (k + 1) * TC_QUARTER);
}

bool tc_moves_one_way(const tc_statistics *stats, int state)
{
    tc_range q[QUARTERS];
    find_quarters(stats, state, q);
    double shift = fabs(tc_range_middle(q[QUARTERS - 1]) - tc_range_middle(q[0]));
    return direction(q, QUARTERS, tc_range_middle) != 0 &&
           2 * shift > tc_max(tc_range_width(q[0]), tc_range_width(q[QUARTERS - 1]));
}

/* Sizes are compared first, and only with each other: a population at 1e-50 may be on its way up.
 */
tc_trend tc_trend_of_windows(const tc_statistics *stats, int state)
{
    tc_range q[QUARTERS];
    find_quarters(stats, state, q);
    double first = tc_range_size(q[0]);
    double last = tc_range_size(q[QUARTERS - 1]);
    int growth = direction(q, QUARTERS, tc_range_size);
    if (last < TC_SMALLEST_STATE)
        return stats->peak[state] < TC_SMALLEST_STATE ? TC_TREND_STEADY : TC_TREND_SHRINKING;
    if (growth != 0 && tc_max(first, last) > CLEAR_FACTOR * tc_min(first, last))
        return growth > 0 ? TC_TREND_GROWING : TC_TREND_SHRINKING;
    tc_range early = tc_range_join(q[0], q[1]);
    tc_range late = tc_range_join(q[2], q[3]);
    double width = tc_range_width(late);
    bool settling = width <= TC_NEAR_EQUILIBRIUM * last && 2 * width < tc_range_width(early);
    if (width <= tc_statistics_error(stats) * last || settling)
        return TC_TREND_STEADY;
    if (tc_moves_one_way(stats, state))
        return tc_range_middle(late) > tc_range_middle(early) ? TC_TREND_RISING : TC_TREND_FALLING;
    if (width > tc_statistics_threshold(stats, state, late))
        return TC_TREND_MOVING;
    if (growth > 0 && last - first > TC_NEAR_CYCLE * last)
        return TC_TREND_GROWING;
    return TC_TREND_STEADY;
}

/* The loops are taken in groups that cover all of them, so that neither a beat nor the last few
 * turns of a chaotic spiral pass for a trend. */
tc_trend tc_trend_of_loops(const tc_statistics *stats, int state)
{
    int loops = tc_returns_loops(&stats->returns);
    assert(loops >= 2);
    int count = loops < MOST_GROUPS ? loops : MOST_GROUPS;
    int length = loops / count;
    tc_range groups[MOST_GROUPS] = {{0}};
    for (int k = 0; k < count; k++)
        groups[k] = tc_returns_range(&stats->returns, state, (count - 1 - k) * length, length);
    tc_range last = groups[count - 1];
    double least = tc_min(tc_statistics_error(stats), DISSIPATION) * tc_range_width(last);
    double widening = tc_range_width(last) - tc_range_width(groups[0]);
    double shift = tc_range_middle(last) - tc_range_middle(groups[0]);
    bool widens = fabs(widening) > least && direction(groups, count, tc_range_width) != 0;
    bool shifts = fabs(shift) > least && direction(groups, count, tc_range_middle) != 0;
    if (shifts && fabs(shift) > CLEAR_FACTOR * fabs(widening))
        return shift > 0 ? TC_TREND_RISING : TC_TREND_FALLING;
    if (widens)
        return widening > 0 ? TC_TREND_GROWING : TC_TREND_SHRINKING;
    return TC_TREND_MOVING;
}

/* Whether the size falls about exponentially: by the end, at no less than half its rate at first.
 */
static bool keeps_falling(const tc_statistics *stats, int state)
{
    tc_range q[QUARTERS];
    find_quarters(stats, state, q);
    double last = tc_range_size(q[QUARTERS - 1]);
    if (last < TC_SMALLEST_STATE)
        return true;
    double first_fall = log(tc_range_size(q[0]) / tc_range_size(q[1]));
    double last_fall = log(tc_range_size(q[QUARTERS - 2]) / last);
    return tc_range_size(q[0]) > CLEAR_FACTOR * last && 2 * last_fall > first_fall;
}

/* States die out together if they keep falling, and nothing else feeds them: their equations are
 * zero when they all are. One that is fed will level off, however low. */
tc_status tc_find_dying(tc_statistics *stats)
{
    const tc_rhs *rhs = &stats->integrator->stepper.rhs;
    tc_trend *trends = stats->summary.trends;
    double *since = TC_NEW(stats->arena, double, rhs->width);
    if (!since)
        return TC_NO_MEMORY;
    for (int i = 0; i < rhs->width; i++)
        since[i] = i < stats->states && !tc_rhs_is_algebraic(rhs, i) &&
                           trends[i] == TC_TREND_SHRINKING && keeps_falling(stats, i)
                       ? 0
                       : NAN;
    for (bool dropped = true; dropped;) {
        dropped = false;
        for (int i = 0; i < stats->states; i++)
            if (!isnan(since[i]) && !tc_rhs_vanishes_with(rhs, i, since)) {
                since[i] = NAN;
                dropped = true;
            }
    }
    for (int i = 0; i < stats->states; i++)
        if (!isnan(since[i]))
            trends[i] = TC_TREND_DYING;
    return TC_OK;
}
