#include "sweep/grid.h"

#include "model/terms.h"

#include <assert.h>

/* The decimal of at most 12 digits that is within rounding of x, if there is one: a grid in tenths
 * should hold 0.3, and not 0.30000000000000004. */
static double tidy(double x, double size)
{
    double places = 11 - floor(log10(size));
    if (!(fabs(places) <= 22))
        return x;
    double scale = pow(10, fabs(places));
    double decimal = places > 0 ? round(x * scale) / scale : round(x / scale) * scale;
    return fabs(decimal - x) <= 2 * DBL_EPSILON * size ? decimal : x;
}

double tc_grid_value(const tc_grid_axis *axis, long index)
{
    assert(index >= 0 && index < axis->count);
    if (axis->values)
        return axis->values[index];
    if (index == 0 || index == axis->count - 1)
        return index == 0 ? axis->from : axis->to;
    long double part = (long double)index / (axis->count - 1);
    if (axis->logarithmic) {
        double x = (double)(axis->from * powl((long double)axis->to / axis->from, part));
        return tidy(x, fabs(x));
    }
    return tidy((double)((1 - part) * axis->from + part * axis->to),
                (double)((1 - part) * fabs(axis->from) + part * fabs(axis->to)));
}

static void list_values(tc_grid_axis *axis, tc_arena *arena)
{
    double *values =
        axis->count <= TC_LONGEST_LISTED_AXIS ? TC_NEW(arena, double, axis->count) : NULL;
    for (long k = 0; values && k < axis->count; k++)
        values[k] = tc_grid_value(axis, k);
    axis->values = values;
}

static bool read_cell(const void *source, long index, double *parameters)
{
    const tc_grid *grid = source;
    parameters[grid->x.parameter] = tc_grid_value(&grid->x, index / grid->y.count);
    if (grid->y.parameter >= 0)
        parameters[grid->y.parameter] = tc_grid_value(&grid->y, index % grid->y.count);
    return true;
}

tc_sets tc_grid_sets(tc_grid *grid, const tc_model *model, tc_arena *arena)
{
    bool *varies = TC_NEW(arena, bool, model->parameters);
    tc_grid_axis *axes[] = {&grid->x, &grid->y};
    long distinct[] = {1, 1};
    for (int k = 0; varies && k < 2 && axes[k]->parameter >= 0; k++) {
        list_values(axes[k], arena);
        varies[axes[k]->parameter] = true;
        if (tc_parameter_in_equations(model, axes[k]->parameter))
            distinct[k] = axes[k]->count;
    }
    return (tc_sets){.count = grid->x.count * grid->y.count,
                     .varies = varies,
                     .read = read_cell,
                     .source = grid,
                     .run = grid->y.count / distinct[1],
                     .period = distinct[0] * distinct[1]};
}
