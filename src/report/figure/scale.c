#include "report/figure/scale.h"

#include <math.h>
#include <stdlib.h>

static const double MARGIN = 0.05; /* beyond the data, as a share of their range */

/* A range that is narrower than this, relative to its ends or absolutely, is one value up to
 * rounding. The axis then reaches LONE_VALUE_MARGIN of that value to each side, or 1 about zero. */
static const double NARROWEST_RELATIVE = 1e-11;
static const double NARROWEST = 1e-290;
static const double LONE_VALUE_MARGIN = 0.1;
static const double NEARLY_ZERO = 1e-280;

static const double LARGEST_SHOWN = 1e300; /* so that a range and its margins do not overflow */

/* A line runs away if, for a small share of its way along x, it is many times as high as anywhere
 * else. The axis then ends at twice the height of the rest. */
static const double RUNAWAY_SHARE = 0.1;
static const double RUNAWAY_HEIGHT = 8;

enum {
    SAMPLES = 2048, /* cells of a heat map from which its quantiles are estimated */
    TAIL = 25,      /* the colour bar may leave out one cell in this many at each end */
};

/* What has been seen along an axis, in logarithms if it is logarithmic. */
typedef struct extent {
    const tc_figure_axis *axis;
    double low, high;             /* of everything */
    double loose_low, loose_high; /* of what needs a margin round it */
    bool cut;
} extent;

static double position(bool logarithmic, double value)
{
    return logarithmic ? log10(value) : value;
}

static void take(extent *e, double value, bool loose)
{
    double at = position(e->axis->logarithmic, value);
    if (!(fabs(at) < LARGEST_SHOWN))
        return;
    e->low = fmin(e->low, at);
    e->high = fmax(e->high, at);
    if (loose) {
        e->loose_low = fmin(e->loose_low, at);
        e->loose_high = fmax(e->loose_high, at);
    }
}

static bool is_fixed(const tc_figure_axis *axis, double end)
{
    return axis->from != axis->to && isfinite(position(axis->logarithmic, end));
}

static bool excludes(const tc_figure_axis *axis, double value)
{
    return (is_fixed(axis, axis->from) && value < axis->from) ||
           (is_fixed(axis, axis->to) && value > axis->to);
}

/* A line that runs from left to right is a graph, and may touch the sides. */
static bool is_graph(const tc_series *series)
{
    double last = -INFINITY;
    for (int k = 0; k < series->count; k++) {
        if (series->points[k].x < last)
            return false;
        last = series->points[k].x;
    }
    return series->style <= TC_RIBBON;
}

static void take_series(const tc_series *series, extent *x, extent *y, extent *z)
{
    bool loose = !is_graph(series);
    for (int k = 0; k < series->count; k++) {
        const tc_figure_point *p = &series->points[k];
        if (!isfinite(p->x) || !isfinite(p->y) || excludes(x->axis, p->x))
            continue;
        take(x, p->x, loose);
        if (!excludes(y->axis, p->y))
            take(y, p->y, true);
        take(z, p->z, true);
        if (series->style == TC_RIBBON)
            take(y, p->z, true);
        for (int sign = -1; series->style == TC_ERROR_BARS && sign <= 1; sign += 2)
            take(y, p->y + sign * p->z, true);
    }
}

/* How far the panel's lines go along x while |y| is above the level. */
static double way_above(const tc_panel *panel, double level)
{
    double way = 0;
    for (const tc_series *series = panel->series; series; series = series->next) {
        for (int k = 1; series->style < TC_RIBBON && k < series->count; k++) {
            const tc_figure_point *p = &series->points[k];
            double step = fabs(position(panel->x.logarithmic, p->x) -
                               position(panel->x.logarithmic, p[-1].x));
            if (isfinite(step + p->y + p[-1].y) && !excludes(&panel->x, p->x) &&
                fmin(fabs(p->y), fabs(p[-1].y)) > level)
                way += step;
        }
    }
    return way;
}

static void trim_runaways(const tc_panel *panel, extent *y)
{
    double top = fmax(fabs(y->low), fabs(y->high));
    double allowed = RUNAWAY_SHARE * way_above(panel, 0);
    if (!(allowed > 0 && isfinite(top)) || y->axis->logarithmic)
        return;
    double level = top;
    while (way_above(panel, level / 2) <= allowed)
        level /= 2;
    if (top < RUNAWAY_HEIGHT * level)
        return;
    y->low = y->loose_low = fmax(y->low, -2 * level);
    y->high = y->loose_high = fmin(y->high, 2 * level);
}

/* Cells reach half a step beyond the grid. */
static void take_grid(extent *e, int count, const double *grid)
{
    double first = position(e->axis->logarithmic, grid[0]);
    double last = position(e->axis->logarithmic, grid[count - 1]);
    double half = count > 1 ? fabs(last - first) / (2 * (count - 1)) : 0;
    e->low = fmin(first, last) - half;
    e->high = fmax(first, last) + half;
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* A few cells near a singularity would leave one colour for all the rest. An end that lies far
 * beyond all but one value in TAIL is brought in, though never as far as zero. */
static void cut_tails(const tc_heat_map *map, extent *z)
{
    double sample[SAMPLES];
    long cells = (long)map->columns * map->rows;
    int count = 0;
    for (long k = 0; k < cells; k += 1 + cells / SAMPLES) {
        sample[count] = position(z->axis->logarithmic, map->values[k]);
        count += isfinite(sample[count]) != 0;
    }
    if (count < TAIL || z->axis->from != z->axis->to)
        return;
    qsort(sample, (size_t)count, sizeof *sample, compare);
    double low = sample[count / TAIL];
    double high = sample[count - 1 - count / TAIL];
    double span = high - low;
    bool has_sign = map->shading == TC_SIGNED;
    if (span > 0 && z->low < low - span && !(has_sign && low >= 0)) {
        z->low = low;
        z->cut = true;
    }
    if (span > 0 && z->high > high + span && !(has_sign && high <= 0)) {
        z->high = high;
        z->cut = true;
    }
}

static void take_map(const tc_heat_map *map, extent *x, extent *y, extent *z)
{
    take_grid(x, map->columns, map->x);
    take_grid(y, map->rows, map->y);
    for (long k = 0; k < (long)map->columns * map->rows; k++)
        take(z, map->values[k], false);
    if (map->shading != TC_COUNTS)
        cut_tails(map, z);
    if (map->shading != TC_CONTINUOUS)
        take(z, 0, false);
    if (map->shading == TC_COUNTS) {
        z->low -= 0.5;
        z->high += 0.5;
    }
}

static tc_scale fit(const extent *e)
{
    const tc_figure_axis *axis = e->axis;
    bool fixed_low = is_fixed(axis, axis->from);
    bool fixed_high = is_fixed(axis, axis->to);
    double low = fixed_low ? position(axis->logarithmic, axis->from) : e->low;
    double high = fixed_high ? position(axis->logarithmic, axis->to) : e->high;
    double margin = MARGIN * (high - low);
    low = fixed_low ? low : fmin(low, e->loose_low - margin);
    high = fixed_high ? high : fmax(high, e->loose_high + margin);
    if (fixed_low != fixed_high && !(low < high)) { /* nothing lies on that side of the given end */
        double end = fixed_low ? low : high;
        low = fixed_low ? end : end - fmax(fabs(end), 1);
        high = fixed_high ? end : end + fmax(fabs(end), 1);
    }
    double size = fmax(fabs(low), fabs(high));
    if (!(high - low > fmax(NARROWEST_RELATIVE * size, NARROWEST))) {
        double middle = isfinite(low) ? low : (isfinite(high) ? high : 0);
        double half =
            fabs(middle) < NEARLY_ZERO || axis->logarithmic ? 1 : LONE_VALUE_MARGIN * fabs(middle);
        low = middle - half;
        high = middle + half;
    }
    return (tc_scale){.from = axis->logarithmic ? pow(10, fmax(low, -307)) : low,
                      .to = axis->logarithmic ? pow(10, fmin(high, 307)) : high,
                      .logarithmic = axis->logarithmic,
                      .whole = axis->whole,
                      .cut = e->cut};
}

void tc_scales_fit(const tc_panel *panel, tc_scale *x, tc_scale *y, tc_scale *z)
{
    const tc_figure_axis *axes[] = {&panel->x, &panel->y, &panel->z};
    extent e[3];
    for (int k = 0; k < 3; k++)
        e[k] = (extent){axes[k], INFINITY, -INFINITY, INFINITY, -INFINITY, false};
    if (panel->map.columns > 0) {
        take_map(&panel->map, e, e + 1, e + 2);
    } else {
        for (const tc_series *series = panel->series; series; series = series->next)
            take_series(series, e, e + 1, e + 2);
        if (panel->trims_runaways)
            trim_runaways(panel, e + 1);
        for (const tc_guide *guide = panel->guides; guide; guide = guide->next)
            if (!guide->vertical)
                take(e + 1, guide->from, true);
    }
    *x = fit(e);
    *y = fit(e + 1);
    *z = fit(e + 2);
    z->whole |= panel->map.shading == TC_COUNTS;
}

/* The least of 1, 2 and 5 times a power of ten that is at least `step`. */
static double round_step(double step)
{
    double power = pow(10, floor(log10(step)));
    double lead = step / power;
    return power * (lead <= 1 ? 1 : (lead <= 2 ? 2 : (lead <= 5 ? 5 : 10)));
}

/* One tick gives no scale, and a narrow panel has no room for closer ones: so the axis is stretched
 * to the nearer of the next two. */
static void reach_second_tick(tc_scale *scale)
{
    double first = ceil(scale->from / scale->step);
    if (scale->whole || scale->logarithmic || floor(scale->to / scale->step) != first)
        return;
    double below = (first - 1.01) * scale->step;
    double above = (first + 1.01) * scale->step;
    if (scale->from - below < above - scale->to)
        scale->from = below;
    else
        scale->to = above;
}

void tc_scale_divide(tc_scale *scale, double most)
{
    if (scale->logarithmic && scale->to > 5 * scale->from) {
        double decades = log10(scale->to) - log10(scale->from);
        scale->decades = decades > 2.5 || (decades > 2 && most < 6) ? (int)ceil(decades / most) : 0;
        scale->step = 0;
        scale->width = 6;
        return;
    }
    double step = round_step((scale->to - scale->from) / fmax(most, 2.5));
    scale->step = scale->whole ? fmax(step, 1) : step;
    reach_second_tick(scale);
    int lead = (int)floor(log10(fmax(fabs(scale->from), fabs(scale->to))));
    int last = (int)floor(log10(scale->step) + 1e-9);
    scale->digits = lead > last ? lead - last + 1 : 1;
    scale->decimals = lead < -4 || lead > 4 ? -1 : (last < 0 ? -last : 0);
    scale->width = scale->from < 0;
    if (scale->decimals < 0)
        scale->width += scale->digits + 5;
    else
        scale->width += (lead > 0 ? lead + 1 : 1) + scale->decimals + (scale->decimals > 0);
}

double tc_scale_fraction(const tc_scale *scale, double value)
{
    double from = position(scale->logarithmic, scale->from);
    return (position(scale->logarithmic, value) - from) /
           (position(scale->logarithmic, scale->to) - from);
}
