/* Pseudo-transient continuation: linearly implicit Euler steps on x' = f(x, x, ...),
 *
 *     (I - h J) dx = h f,
 *
 * under control of the local error. Near an equilibrium h grows without bound, and the step becomes
 * Newton's. Long steps damp an oscillation, so the tolerance is loosened as the steps go on, and a
 * cycle then shrinks to its centre. They would damp a real unstable mode too, and so stop at a
 * saddle; a step is therefore refused unless det(I - h J) > 0. */
#include "equilibrium/steady.h"

enum {
    MOST_STEPS = 4000,
    STEPS_PER_DOUBLING = 200, /* of the tolerance */
    SETTLED_STEPS = 25,       /* so many in a row at the fastest growth of h end the run */
};
static const double FIRST_TOLERANCE = 0.01, LAST_TOLERANCE = 0.3;
static const double FASTEST_GROWTH = 3, SHRINKAGE = 0.3;
static const double NEGLIGIBLE = 1e-4;     /* of a state's peak: below it, errors are absolute */
static const double NEARLY_SOLVED = 1e-10; /* a backward error */

typedef struct relaxation {
    tc_steady *steady;
    const double *parameters;
    int states;
    bool *held; /* these states do not move */
    double *f, *jacobian, *scale, *peak, *move, *error, *next;
    tc_factors factors;
} relaxation;

static relaxation relaxation_new(tc_steady *work, const double *parameters, tc_arena *arena)
{
    int n = work->model->states;
    relaxation r = {.steady = work,
                    .parameters = parameters,
                    .states = n,
                    .held = TC_NEW(arena, bool, n),
                    .jacobian = TC_NEW(arena, double, work->factors.pattern->count),
                    .factors = tc_factors_new(work->model, arena)};
    double **vectors[] = {&r.f, &r.scale, &r.peak, &r.move, &r.error, &r.next};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = TC_NEW(arena, double, n);
    return r;
}

/* Takes f and J from the last evaluation, which was at x. Returns the backward error of the states
 * that move. */
static double load(relaxation *r, const double *x)
{
    const tc_steady *w = r->steady;
    double error = 0;
    tc_vector_copy(r->factors.pattern->count, w->jacobian, r->jacobian);
    for (int j = 0; j < r->states; j++) {
        r->f[j] = r->held[j] ? 0 : w->f[j];
        r->peak[j] = tc_max(r->peak[j], fabs(x[j]));
        r->scale[j] = r->peak[j] > 0 ? tc_max(fabs(x[j]), NEGLIGIBLE * r->peak[j]) : 1;
        if (r->f[j] != 0)
            error = tc_max(error, fabs(r->f[j]) / w->row_scale[j]);
    }
    return error;
}

/* Factors I - h J in units of the scales, and returns whether its determinant is positive. An
 * absent species stays absent, however fast it would grow. */
static bool factor(relaxation *r, const double *x, double h)
{
    const tc_pattern *p = r->factors.pattern;
    for (int slot = 0; slot < p->count; slot++) {
        int i = p->rows[slot];
        int j = p->columns[slot];
        bool still = r->held[i] || (i == j && x[i] == 0 && r->f[i] == 0);
        r->factors.values[slot] =
            (i == j) - (still ? 0 : h * r->jacobian[slot] * r->scale[j] / r->scale[i]);
    }
    return tc_factors_compute(&r->factors) > 0 && tc_factors_sign(&r->factors) > 0;
}

static void solve(relaxation *r, double *b)
{
    for (int j = 0; j < r->states; j++)
        b[j] /= r->scale[j];
    tc_factors_solve(&r->factors, b);
    for (int j = 0; j < r->states; j++)
        b[j] *= r->scale[j];
}

/* Steps into r->next, and returns the relative local error, h (f(next) - f(x)) / 2 filtered by the
 * same matrix. It is infinite for a step that is refused. */
static double try_step(relaxation *r, const double *x, double h)
{
    int n = r->states;
    if (!factor(r, x, h))
        return INFINITY;
    for (int j = 0; j < n; j++)
        r->move[j] = h * r->f[j];
    solve(r, r->move);
    for (int j = 0; j < n; j++) {
        r->next[j] = x[j] + r->move[j];
        if (x[j] * r->f[j] > 0 && x[j] * r->next[j] < 0)
            return INFINITY; /* a growing state has been thrown through zero */
    }
    if (!isfinite(tc_steady_evaluate(r->steady, r->parameters, r->next)))
        return INFINITY;
    for (int j = 0; j < n; j++)
        r->error[j] = r->held[j] ? 0 : h / 2 * (r->steady->f[j] - r->f[j]);
    solve(r, r->error);
    double error = 0;
    for (int j = 0; j < n; j++)
        if (r->peak[j] > 0)
            error = tc_max(error, fabs(r->error[j]) / tc_max(r->scale[j], fabs(r->next[j])));
    return error;
}

static double first_step(const relaxation *r)
{
    double rate = 0;
    for (int j = 0; j < r->states; j++)
        rate = tc_max(rate, fabs(r->jacobian[r->factors.pattern->diagonal[j]]) +
                                (r->peak[j] > 0 ? fabs(r->f[j]) / r->peak[j] : 0));
    return rate > 0 ? FIRST_TOLERANCE / rate : FIRST_TOLERANCE;
}

static bool settles(relaxation *r, double *x)
{
    if (!isfinite(tc_steady_evaluate(r->steady, r->parameters, x)))
        return false;
    double residual = load(r, x);
    double h = first_step(r);
    int settled = 0;
    for (int step = 0; step < MOST_STEPS; step++) {
        if (residual < NEARLY_SOLVED || settled == SETTLED_STEPS)
            return true;
        double tolerance =
            tc_min(ldexp(FIRST_TOLERANCE, step / STEPS_PER_DOUBLING), LAST_TOLERANCE);
        double error = try_step(r, x, h);
        double growth = tc_max(tc_min(0.8 * sqrt(tolerance / error), FASTEST_GROWTH), SHRINKAGE);
        settled = growth == FASTEST_GROWTH ? settled + 1 : 0;
        h *= growth;
        if (error <= tolerance) {
            tc_vector_copy(r->states, r->next, x);
            residual = load(r, x);
        }
    }
    return false;
}

tc_status tc_steady_relax(tc_steady *work, const double *parameters, double *x, tc_arena *arena)
{
    relaxation r = relaxation_new(work, parameters, arena);
    if (arena->failed)
        return TC_NO_MEMORY;
    if (!settles(&r, x))
        return TC_NO_CONVERGENCE;
    /* The states that have died out are set to zero, if the rest is then an equilibrium. */
    for (int j = 0; j < r.states; j++) {
        bool died =
            fabs(x[j]) < NEARLY_SOLVED * r.peak[j] &&
            fabs(r.f[j]) > NEGLIGIBLE * fabs(r.jacobian[r.factors.pattern->diagonal[j]] * x[j]);
        r.next[j] = died ? 0 : x[j];
    }
    if (tc_steady_solve(work, parameters, r.next) != TC_OK)
        return tc_steady_solve(work, parameters, x);
    tc_vector_copy(r.states, r.next, x);
    return TC_OK;
}

/* Whether no equation felt the level of this state, in the last evaluation. */
static bool acts_on_none(const tc_steady *work, int state)
{
    const int *starts = work->factors.pattern->starts + state;
    return tc_vector_largest(starts[1] - starts[0], work->jacobian + starts[0]) == 0;
}

int tc_steady_find_drift(tc_steady *work, const double *parameters, double *x, double *rate,
                         tc_arena *arena)
{
    relaxation r = relaxation_new(work, parameters, arena);
    int n = r.states;
    if (arena->failed || !isfinite(tc_steady_evaluate(work, parameters, x)))
        return -1;
    for (int j = 0; j < n; j++)
        r.held[j] = acts_on_none(work, j);
    if (!settles(&r, x))
        return -1;
    tc_steady_evaluate(work, parameters, x);
    for (int j = 0; j < n; j++) {
        *rate = work->f[j];
        if (r.held[j] && fabs(*rate) > NEARLY_SOLVED * work->row_scale[j] && acts_on_none(work, j))
            return j;
    }
    return -1;
}
