/* At a distance e from the critical value, a small oscillation grows or decays at the rate
 * r = |Re lambda'| e. The distance is chosen to make r times the period GROWTH_PER_PERIOD, and the
 * length of the run to be a fixed multiple of 1 / r. */
#include "command/page/sides.h"

static const double GROWTH_PER_PERIOD = 0.2;

/* The distance is at most these shares of the way to the next crossing, and of the way to zero. */
static const double SHARE_OF_ROOM = 0.5;
static const double SHARE_OF_VALUE = 0.25;

/* The room that is assumed, as a share of the scan, beside a crossing at the very end of it. */
static const double ROOM_AT_END = 0.1;

enum {
    E_FOLDINGS_BELOW = 8,  /* enough for a departure to vanish from the figure */
    E_FOLDINGS_ABOVE = 12, /* more, since it must first grow and then settle on the cycle */
    MOST_PERIODS = 120,    /* more would merge into a solid band */
};

/* A short decimal that differs from `value` by a tenth of `scale` at most. */
static double shorten(double value, double scale)
{
    double unit = pow(10, floor(log10(scale / 5)));
    return round(value / unit) * unit;
}

/* The distance to the nearest other crossing on that side, or to the end of what is known. */
static double room_beside(const tc_crossings *list, int side)
{
    double value = list->items[list->critical].value;
    for (int k = list->critical; k >= 0 && k < list->count; k += side)
        if (list->items[k].value != value)
            return fabs(list->items[k].value - value);
    double room = fabs((side < 0 ? list->scan.from : list->reached) - value);
    return room > 0 ? room : ROOM_AT_END * (list->scan.to - list->scan.from);
}

/* Far enough for the linear rate Re lambda' e to show within some tens of periods, and near enough
 * for the normal form to describe what is seen. */
tc_side tc_side_choose(const tc_crossings *list, double side)
{
    const tc_crossing *c = &list->items[list->critical];
    double period = 2 * TC_PI / c->omega;
    double slope = fabs(creal(c->dlambda));
    double distance = SHARE_OF_ROOM * room_beside(list, tc_sign(side));
    if (list->scan.from * list->scan.to >= 0 && c->value != 0)
        distance = fmin(distance, SHARE_OF_VALUE * fabs(c->value));
    if (c->omega > 0)
        distance = fmin(distance, GROWTH_PER_PERIOD / (slope * period));
    distance *= fabs(side);
    double until = (side < 0 ? E_FOLDINGS_BELOW : E_FOLDINGS_ABOVE) / (slope * distance);
    if (c->omega > 0)
        until = fmin(fmax(until, TC_FEWEST_PERIODS * period), MOST_PERIODS * period);
    return (tc_side){shorten(c->value + copysign(distance, side), distance), shorten(until, until)};
}

const tc_crossing *tc_side_regained(const tc_crossings *list)
{
    bool all = tc_crossings_all_infeasible(list);
    for (int k = list->critical + 1; k < list->count; k++)
        if ((all || list->items[k].feasible) && list->items[k].unstable_before > 0 &&
            list->items[k].unstable_after == 0)
            return &list->items[k];
    return NULL;
}

double tc_side_far_end(const tc_crossings *list)
{
    double value = list->items[list->critical].value;
    double distance = fmax(value - list->scan.from, fabs(value));
    const tc_crossing *regained = tc_side_regained(list);
    if (regained)
        distance = fmax(distance, 1.5 * (regained->value - value));
    return shorten(value + distance, distance);
}
