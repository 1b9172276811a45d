/* The scale of a free parameter p on a range of width W is
 *
 *     min(W, max(SCALE_PER_SIZE |p|, least)),
 *
 * so steps are relative to p itself, except near zero. There the model's sensitivity to p sets
 * `least`. */
#include "continuation/window.h"

/* The scale of a parameter, in multiples of its value or its unit. The usual longest step, 0.02,
 * then changes the parameter by a sixth. */
static const double SCALE_PER_SIZE = 8;

/* The scale near zero, as a part of a range that ends there. Such a range often spans decades. */
static const double SCALE_NEAR_ZERO = 0.03;

/* The least unit, as a part of the parameter's own value. An equation whose terms all but vanish
 * at the starting point would otherwise make the unit vanish with them. */
static const double LEAST_UNIT = 1e-3;

/* A term that is zero, or does not vary, sets no length. */
static double shorten(double length, double size, double rate)
{
    return size > 0 && size < length * fabs(rate) ? size / fabs(rate) : length;
}

/* The least change in a parameter that alters an equation or an entry of the Jacobian by the size
 * of its terms, or a delay by itself plus the model's shortest time. Infinite if there is none. */
static double sensitive_change(tc_solver *solver, int parameter, const double *parameters,
                               const double *x)
{
    const tc_model *model = solver->model;
    tc_steady *steady = solver->steady;
    double *direction = TC_NEW(solver->arena, double, model->parameters);
    double change = INFINITY;
    if (!direction || tc_solver_load(solver, parameters, x) != TC_OK)
        return change;
    direction[parameter] = 1;
    tc_steady_vary(steady, direction, NULL);
    const int *rates = model->variation.outputs;
    for (int i = 0; i < model->states; i++)
        change = shorten(change, steady->row_scale[i], steady->varied[*rates++]);
    for (int e = 0; e < model->entries; e++)
        change = shorten(change, solver->system->sizes[e], steady->varied[*rates++]);
    for (int t = 0; t < model->terms; t++) {
        tc_lags lags = tc_term_lags_in(model, t, steady->registers, steady->varied);
        change = shorten(change, lags.longest + 1 / solver->spectrum->delta->norm, lags.speed);
    }
    return change;
}

void tc_window_add(tc_window *window, tc_scan range, tc_solver *solver, const double *parameters,
                   const double *x)
{
    assert(window->count < 2);
    double own = fabs(window->parameters[range.parameter]);
    double unit = sensitive_change(solver, range.parameter, parameters, x);
    if (own > 0)
        unit = tc_max(tc_min(unit, own), LEAST_UNIT * own);
    window->ranges[window->count] = range;
    window->units[window->count++] = isfinite(unit) ? unit : 1;
}

double tc_window_scale(const tc_window *window, int k, double value)
{
    assert(k >= 0 && k < window->count);
    tc_scan range = window->ranges[k];
    double width = range.to - range.from;
    double near_zero = range.from * range.to < 0 ? width : SCALE_NEAR_ZERO * width;
    double least = tc_min(SCALE_PER_SIZE * window->units[k], near_zero);
    return tc_min(tc_max(SCALE_PER_SIZE * fabs(value), least), width);
}
