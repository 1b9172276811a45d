/* Caputo's equation D^q x = f is the integral equation
 *
 *     x(t) = x(0) + the integral over 0 <= s <= t of (t - s)^(q-1) f(s) / Gamma(q).
 *
 * On a step, f is taken to be the cubic F through its values at Radau's four points. The earlier
 * steps' share H of the integral comes from power_memory.c, and the step's own is exact:
 *
 *     x(t + u h) = H(u) + (u h)^q sum over k of F_k u^k k! / Gamma(q + k + 1).
 *
 * Newton's method solves for those four values, so stiffness does not limit the step. A state of
 * order 1 has H = x(t), and then this is the method Radau IIA. The error is estimated from the
 * defect F - f at the start of the step, and from the misfit of the quartic that is stored for x.
 */
#include "simulation/integrator/fractional.h"

#include "simulation/integrator/algebraic.h"
#include "simulation/integrator/newton_matrix.h"
#include "simulation/integrator/power_memory.h"

enum { NODES = 4, CHECK = NODES, MOST_ITERATIONS = 10 };

/* The start of the step, Radau's points, and one at which the quartic is checked. */
static const double PLACES[NODES + 2] = {
    0, 0.08858795951270395, 0.40946686444073471, 0.78765946176084706, 1, 0.025};
static const double *const RADAU = PLACES + 1;

/* A defect d at the start makes an error of about this times h^q d. */
static const double DEFECT_WEIGHT = 0.1;

/* Newton's method stops at this many allowed errors, and the kernel has this share of the
 * tolerance. */
static const double CONVERGED = 0.03, KERNEL_SHARE = 0.01;

/* The shortest step, in instants. One that is shorter, or does not converge, gets this error. */
static const double SHORTEST = 1e-7, UNSETTLED_ERROR = 32;

/* The rounding of x, as a fraction of x(0) and the integral, which may cancel. */
static const double ROUNDING = 64 * DBL_EPSILON;

struct tc_fractional {
    tc_stepper *stepper;
    tc_power_memory memory;
    double shortest, length; /* of any step, and of the last try */
    double *orders;          /* 0 for a state that has no derivative */
    double (
        *integrals)[NODES + 1][NODES];   /* of each Lagrange polynomial, at each place, over h^q */
    double basis[NODES][TC_PIECE_TERMS]; /* those polynomials */

    /* These are [place * states + state]. */
    double *earlier, *x; /* H and x, at the nodes and the check point */
    double *f, *update;  /* at the nodes */
    double *scales;      /* h^q of each state */
    double (*cubics)[TC_PIECE_TERMS];
    tc_newton_matrix matrix;
};

static void integrate_basis(tc_fractional *fr, int state)
{
    double q = fr->orders[state];
    for (int j = 0; j <= CHECK; j++)
        for (int l = 0; l < NODES; l++) {
            double term = pow(RADAU[j], q) / tgamma(q + 1);
            for (int k = 0; k < NODES; k++) {
                fr->integrals[state][j][l] += fr->basis[l][k] * term;
                term *= RADAU[j] * (k + 1) / (q + k + 1);
            }
        }
}

tc_fractional *tc_fractional_new(tc_stepper *s, double goal, tc_arena *arena)
{
    int n = s->rhs.width;
    tc_fractional *fr = TC_NEW(arena, tc_fractional, 1);
    if (!fr)
        return NULL;
    *fr = (tc_fractional){.stepper = s,
                          .shortest = SHORTEST * s->instant,
                          .integrals = tc_arena_alloc(arena, (size_t)n, sizeof *fr->integrals),
                          .cubics = tc_arena_alloc(arena, (size_t)n, sizeof *fr->cubics)};
    double **vectors[] = {&fr->orders, &fr->earlier, &fr->x, &fr->f, &fr->update, &fr->scales};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = TC_NEW(arena, double, (NODES + 1) * n);
    if (tc_newton_matrix_init(&fr->matrix, s->rhs.model, NODES, arena) != TC_OK)
        return NULL;
    for (int l = 0; l < NODES; l++) {
        fr->basis[l][l] = 1;
        tc_polynomial_through(NODES, RADAU, fr->basis[l]);
    }
    for (int i = 0; i < n; i++) {
        fr->orders[i] = tc_rhs_order(&s->rhs, i);
        integrate_basis(fr, i);
    }
    tc_status status =
        tc_power_memory_init(&fr->memory, n, fr->orders, RADAU[CHECK] * fr->shortest, goal,
                             tc_max(KERNEL_SHARE * s->tolerance, DBL_EPSILON), arena);
    return status == TC_OK ? fr : NULL;
}

/* The step's own share of x at a place, for the values `f` at the nodes. */
static double own_share(const tc_fractional *fr, int place, int i, const double *f)
{
    double sum = 0;
    for (int l = 0; l < NODES; l++)
        sum += fr->integrals[i][place][l] * f[l * fr->stepper->rhs.width + i];
    return fr->scales[i] * sum;
}

static void start_try(tc_fractional *fr, double length)
{
    tc_stepper *s = fr->stepper;
    int n = s->rhs.width;
    fr->length = length;
    tc_stepper_begin(s, length);
    tc_rhs_evaluate(&s->rhs, 0, s->y, s->slopes[0]);
    for (int i = 0; i < n; i++)
        fr->scales[i] = fr->orders[i] > 0 ? pow(length, fr->orders[i]) : 0;
    for (int j = 0; j <= CHECK; j++) {
        double *earlier = fr->earlier + j * n;
        tc_power_memory_read(&fr->memory, RADAU[j] * length, earlier);
        for (int i = 0; i < n; i++) {
            bool remembers = fr->orders[i] > 0 && fr->orders[i] < 1;
            earlier[i] += remembers ? s->rhs.history->initial[i] : s->y[i];
            fr->f[j * n + i] = s->slopes[0][i];
        }
    }
}

/* The derivative of F - f(x(F)), with the Jacobian at the start of the step. A state with no
 * derivative is an unknown itself, and has the row of its own equation. */
static bool factor(tc_fractional *fr)
{
    tc_rhs *rhs = &fr->stepper->rhs;
    tc_newton_matrix *m = &fr->matrix;
    tc_newton_matrix_clear(m);
    for (int k = 0; k < m->size; k++)
        *tc_newton_matrix_diagonal(m, k) = rhs->model->left_sides[k % m->states] != TC_CONSTRAINT;
    tc_rhs_linearize(rhs);
    for (int e = 0; e < rhs->model->entries; e++) {
        tc_entry entry = rhs->model->entry_list[e];
        int i = entry.column;
        for (int j = 0; j < NODES; j++) {
            double gain =
                tc_rhs_entry(rhs, e) * tc_lag_share(&rhs->lags[entry.term], RADAU[j] * fr->length);
            for (int l = 0; l < NODES; l++)
                *tc_newton_matrix_entry(m, e, j, l) -=
                    gain * (fr->orders[i] > 0 ? fr->scales[i] * fr->integrals[i][j][l] : j == l);
        }
    }
    return tc_newton_matrix_factor(m, fr->stepper->allowed);
}

/* Near a breakpoint x behaves like a fractional power, which no polynomial follows. An error there
 * is forgotten as fast as it was made, so within an instant it may be larger. */
static void fit_piece(tc_fractional *fr, double age)
{
    tc_stepper *s = fr->stepper;
    int n = s->rhs.width;
    double lenience = tc_max(s->instant / (age + fr->length), 1);
    for (int i = 0; i < n; i++) {
        double *c = tc_stepper_trial(s)->c[i];
        for (int j = 0; j <= CHECK; j++)
            fr->x[j * n + i] = fr->earlier[j * n + i] + own_share(fr, j, i, fr->f);
        if (fr->orders[i] == 0) {
            s->allowed[i] = s->tolerance * fabs(s->y[i]) + s->noise[i];
            continue;
        }
        c[0] = s->y[i];
        for (int j = 0; j < NODES; j++)
            c[j + 1] = fr->x[j * n + i];
        s->next[i] = c[NODES];
        double rounding = fr->orders[i] < 1 ? ROUNDING * fabs(s->rhs.history->initial[i]) : 0;
        s->allowed[i] = s->tolerance * lenience * lenience * tc_vector_largest(TC_PIECE_TERMS, c) +
                        rounding + tc_stepper_rounding_error(s, i, fr->scales[i]);
        tc_polynomial_through(TC_PIECE_TERMS, PLACES, c);
    }
}

/* Solves with Newton's matrix, and returns the largest change in x, in allowed errors. */
static double solve(tc_fractional *fr)
{
    tc_stepper *s = fr->stepper;
    int n = s->rhs.width;
    double largest = 0;
    tc_newton_matrix_solve(&fr->matrix, fr->update);
    for (int i = 0; i < n; i++)
        for (int j = 0; fr->orders[i] > 0 && j < NODES; j++) {
            double change = fabs(own_share(fr, j, i, fr->update)) / s->allowed[i];
            if (!isnan(largest) && !(change <= largest)) {
                largest = change;
                s->worst = i;
            }
        }
    return largest;
}

static double improve(tc_fractional *fr)
{
    tc_rhs *rhs = &fr->stepper->rhs;
    int n = rhs->width;
    for (int j = 0; j < NODES; j++)
        tc_rhs_evaluate(rhs, RADAU[j] * fr->length, fr->x + j * n, fr->update + j * n);
    for (int k = 0; k < NODES * n; k++)
        fr->update[k] -= fr->f[k];
    double change = solve(fr);
    for (int k = 0; k < NODES * n; k++)
        fr->f[k] += fr->orders[k % n] > 0 ? fr->update[k] : 0;
    return change;
}

/* Both estimates pass through Newton's matrix, which damps them as stiff equations do. */
static double estimate_error(tc_fractional *fr)
{
    tc_stepper *s = fr->stepper;
    int n = s->rhs.width;
    for (int i = 0; i < n; i++) {
        tc_vector_zero(TC_PIECE_TERMS, fr->cubics[i]);
        for (int l = 0; l < NODES; l++)
            for (int k = 0; k < NODES; k++)
                fr->cubics[i][k] += fr->f[l * n + i] * fr->basis[l][k];
        double misfit = fr->x[CHECK * n + i] - tc_quartic(tc_stepper_trial(s)->c[i], RADAU[CHECK]);
        double defect = DEFECT_WEIGHT * (fr->cubics[i][0] - s->slopes[0][i]);
        double both = fr->orders[i] > 0 ? defect + copysign(misfit / fr->scales[i], defect) : 0;
        for (int j = 0; j < NODES; j++)
            fr->update[j * n + i] = both;
    }
    return solve(fr);
}

double tc_fractional_try(tc_fractional *fr, double length, double age)
{
    tc_stepper *s = fr->stepper;
    start_try(fr, length);
    fit_piece(fr, age);
    if ((length < fr->shortest && age > 0) || !factor(fr))
        return UNSETTLED_ERROR;
    double change = INFINITY;
    for (int iteration = 1;; iteration++) {
        double before = change;
        change = improve(fr);
        fit_piece(fr, age);
        bool converged = change <= CONVERGED;
        tc_fit fit = {change, 0};
        if (converged || s->rhs.dependence > 0)
            fit = tc_algebraic_fit(s, converged ? estimate_error(fr) : change);
        if (isnan(fit.error) || (converged && s->rhs.dependence * fit.moved <= 1))
            return fit.error;
        if (iteration == MOST_ITERATIONS || (!converged && iteration > 2 && change > before))
            return UNSETTLED_ERROR;
    }
}

void tc_fractional_accept(tc_fractional *fr)
{
    double length = tc_stepper_trial(fr->stepper)->length;
    for (int i = 0; i < fr->stepper->rhs.width; i++)
        tc_quartic_cut(fr->cubics[i], length / fr->length);
    tc_power_memory_add(&fr->memory, length, fr->cubics);
}
