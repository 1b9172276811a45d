#include "command/page/sides.h"

#define GROWTH_PER_PERIOD 0.2
enum { E_FOLDINGS_BELOW = 8, E_FOLDINGS_ABOVE = 12, FEWEST_PERIODS = 15, MOST_PERIODS = 120 };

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
    return room > 0 ? room : 0.1 * (list->scan.to - list->scan.from);
}

/* Far enough for the linear rate Re lambda' e to show within some tens of periods, and near enough
 * for the normal form to describe what is seen. */
tc_side tc_side_choose(const tc_crossings *list, double side)
{
    const tc_crossing *c = &list->items[list->critical];
    double period = 2 * TC_PI / c->omega;
    double slope = fabs(creal(c->dlambda));
    double distance = 0.5 * room_beside(list, tc_sign(side));
    if (list->scan.from * list->scan.to >= 0 && c->value != 0)
        distance = fmin(distance, 0.25 * fabs(c->value));
    if (c->omega > 0)
        distance = fmin(distance, GROWTH_PER_PERIOD / (slope * period));
    distance *= fabs(side);
    double until = (side < 0 ? E_FOLDINGS_BELOW : E_FOLDINGS_ABOVE) / (slope * distance);
    if (c->omega > 0)
        until = fmin(fmax(until, FEWEST_PERIODS * period), MOST_PERIODS * period);
    return (tc_side){shorten(c->value + copysign(distance, side), distance), shorten(until, until)};
}

const tc_crossing *tc_side_regained(const tc_crossings *list)
{
    for (int k = list->critical + 1; k < list->count; k++)
        if (list->items[k].unstable_before > 0 && list->items[k].unstable_after == 0)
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
