/* Newton's method for an equilibrium, x <- x - t J^-1 f. The damping factor t is the largest of
 * 1, 1/2, ... for which the next correction, with the same J, is shorter (Deuflhard's natural
 * monotonicity test). It has converged when the backward error is down to rounding. */
#include "equilibrium/steady.h"

enum { ITERATIONS = 200, HALVINGS = 14 };
static const double NEARLY_SOLVED = 1e-6; /* below this backward error, no step is damped */
/* A state is on its way to zero if its steps stay this large beside it, and it has either fallen
 * this far below its peak, or fallen less far but by a leap. */
static const double STILL_MOVING = 0.05, VANISHED = 1e-24, COLLAPSED = 1e-8, LEAP = 1e-3;

static double scaled_norm(const tc_steady *w, const double *step)
{
    double sum = 0;
    for (int j = 0; j < w->model->states; j++)
        sum += (step[j] / w->state_scale[j]) * (step[j] / w->state_scale[j]);
    return sqrt(sum);
}

/* Moves x by the largest t = 1, 1/2, ... of the step that passes Deuflhard's test: the next
 * correction, with the same Jacobian, is shorter. *error is the backward error, before and after.
 */
static tc_status damped_move(tc_steady *w, const double *parameters, double *x, double *error)
{
    int n = w->model->states;
    double length = scaled_norm(w, w->step);
    for (int halvings = 0; halvings <= HALVINGS; halvings++) {
        double t = ldexp(1, -halvings);
        for (int j = 0; j < n; j++)
            w->trial[j] = x[j] + t * w->step[j];
        double trial_error = tc_steady_evaluate(w, parameters, w->trial);
        bool better =
            isfinite(trial_error) && (*error < NEARLY_SOLVED || trial_error < NEARLY_SOLVED);
        if (isfinite(trial_error) && !better) {
            tc_vector_copy(n, w->f, w->correction);
            better = tc_steady_backsolve(w, w->correction) == TC_OK &&
                     scaled_norm(w, w->correction) < (1 - t / 4) * length;
        }
        if (better) {
            tc_vector_copy(n, w->trial, x);
            *error = trial_error;
            return TC_OK;
        }
    }
    return TC_NO_CONVERGENCE;
}

/* A component on its way to zero never converges in relative terms. It collapses fast at a simple
 * root, and by a fixed ratio a step at a multiple one, where the residual may be spent before that.
 */
static bool tends_to_zero(const tc_steady *w, const double *x, int j, bool spent)
{
    double size = fabs(x[j]);
    double move = fabs(w->step[j]);
    if (size == 0 || move < STILL_MOVING * size)
        return false;
    return spent || w->start[j] == 0 || size <= VANISHED * w->peak[j] ||
           (size <= COLLAPSED * w->peak[j] && size <= LEAP * move);
}

void tc_steady_try(tc_steady *w, const double *parameters, double *x, double *error)
{
    int n = w->model->states;
    if (memcmp(w->trial, x, (size_t)n * sizeof *x) == 0)
        return;
    double reached = tc_steady_evaluate(w, parameters, w->trial);
    if (reached <= TC_SOLVED)
        tc_vector_copy(n, w->trial, x);
    else
        reached = tc_steady_evaluate(w, parameters, x);
    if (error)
        *error = reached;
}

static tc_status iterate(tc_steady *w, const double *parameters, double *x)
{
    int n = w->model->states;
    for (int j = 0; j < n; j++)
        w->start[j] = w->peak[j] = fabs(x[j]);
    double previous = INFINITY;
    double error = tc_steady_evaluate(w, parameters, x);
    for (int k = 0; k < ITERATIONS && isfinite(error); k++) {
        if (error <= DBL_EPSILON || (error <= TC_SOLVED && error > previous / 2))
            return TC_OK;
        previous = error;
        tc_steady_factor(w);
        tc_vector_copy(n, w->f, w->step);
        TC_TRY(tc_steady_backsolve(w, w->step));
        TC_TRY(damped_move(w, parameters, x, &error));
        bool spent = error <= TC_SOLVED && error > previous / 4;
        for (int j = 0; j < n; j++) {
            w->peak[j] = tc_max(w->peak[j], fabs(x[j]));
            w->trial[j] = tends_to_zero(w, x, j, spent) ? 0 : x[j];
        }
        tc_steady_try(w, parameters, x, &error);
    }
    return error <= TC_SOLVED ? TC_OK : TC_NO_CONVERGENCE;
}

tc_status tc_steady_solve(tc_steady *w, const double *parameters, double *x)
{
    TC_TRY(iterate(w, parameters, x));
    /* A state that should be zero may be left with a rounding error from the others. A negative one
     * would make the equilibrium infeasible. */
    for (int j = 0; j < w->model->states; j++)
        w->trial[j] = x[j] < 0 && -x[j] < TC_SOLVED / 10 * w->state_scale[j] ? 0 : x[j];
    tc_steady_try(w, parameters, x, NULL);
    return TC_OK;
}
