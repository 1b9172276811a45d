/* Brent's method, from GSL. GSL calls its error handler, which aborts, if it cannot allocate, if
 * the ends have one sign, or if a value is not finite. So its state lives on the stack, and it
 * sees f through a filter that reports a zero whenever the search is to stop. */
#include "base/brent.h"

#include <assert.h>
#include <gsl/gsl_roots.h>

/* At a pole the method falls back on bisection, which needs about 50 steps. */
enum { MOST_ITERATIONS = 120, STATE_DOUBLES = 16 };

typedef struct search {
    double (*f)(double x, void *user);
    void *user;
    tc_bracket bracket;
    double tolerance;
    double x, value; /* of the last call of f */
    bool started, stopped;
} search;

static double filter(double x, void *data)
{
    search *s = data;
    if (!s->started)
        return x == s->bracket.low ? s->bracket.at_low : s->bracket.at_high;
    s->stopped = fabs(x - s->x) <= s->tolerance;
    if (!s->stopped) {
        s->x = x;
        s->value = s->f(x, s->user);
        s->stopped = s->value == 0 || !isfinite(s->value);
    }
    return s->stopped ? 0 : s->value;
}

bool tc_brent(double (*f)(double x, void *user), void *user, tc_bracket b, double tolerance)
{
    double state[STATE_DOUBLES];
    assert(gsl_root_fsolver_brent->size <= sizeof state && tolerance >= 0);
    if (!isfinite(b.at_low) || !isfinite(b.at_high))
        return false;
    if (!(b.low < b.high) || b.at_high == 0 || !tc_bracket_has_zero(b))
        return isfinite(f(fabs(b.at_low) < fabs(b.at_high) ? b.low : b.high, user));
    search s = {f, user, b, tolerance, .x = NAN};
    gsl_function function = {filter, &s};
    gsl_root_fsolver solver = {.type = gsl_root_fsolver_brent, .state = state};
    gsl_root_fsolver_set(&solver, &function, b.low, b.high);
    s.started = true;
    for (int k = 0; k < MOST_ITERATIONS && !s.stopped; k++) {
        gsl_root_fsolver_iterate(&solver);
        if (!s.stopped &&
            solver.x_upper - solver.x_lower <= tolerance + DBL_EPSILON * fabs(solver.root)) {
            filter(solver.root, &s);
            s.stopped = true;
        }
    }
    return s.stopped && isfinite(s.value);
}

typedef struct cubic_search {
    tc_hermite cubic;
    double u; /* where it was last evaluated */
} cubic_search;

static double cubic_value(double u, void *data)
{
    cubic_search *s = data;
    s->u = u;
    return tc_hermite_value(s->cubic, u);
}

double tc_hermite_zero(tc_hermite cubic)
{
    cubic_search s = {cubic, 0};
    tc_brent(cubic_value, &s, (tc_bracket){0, cubic.y0, 1, cubic.y1}, 0);
    return s.u;
}
