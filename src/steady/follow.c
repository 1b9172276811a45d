/* Following one branch of equilibria as the parameters move. */
#include "steady/steady.h"

enum { MOST_STEPS = 5000 };
static const double SHORTEST_STEP = 1e-12;

/* Two points lie on one branch if their slopes explain the way between them. A long move must be
 * nearly straight, or it could pass over a pair of folds. */
static bool same_branch(const tc_steady *w, const double *x, double h)
{
    for (int j = 0; j < w->model->states; j++) {
        if (x[j] == 0 && w->slope[j] == 0 && h <= 1e-6)
            continue; /* leaving zero as a high power looks the same at every step size */
        tc_hermite path = {x[j], h * w->slope[j], w->next[j], h * w->next_slope[j]};
        double move = tc_max(fabs(path.y1 - path.y0), tc_max(fabs(path.s0), fabs(path.s1)));
        double scale = tc_max(w->last_scale[j], w->state_scale[j]);
        double size = tc_max(fabs(path.y0), fabs(path.y1));
        if (x[j] != 0 && fabs(path.y1) > fabs(path.y0) &&
            w->state_scale[j] > tc_max(1e11 * size, (1 + 1e-6) * w->last_scale[j]))
            return false; /* so near a pole, rounding would let it through to the other infinity */
        double bend = move <= 0.3 * scale ? 0.03 : 1e-4;
        if (!(tc_hermite_defect(path) <= bend * move + 1e-7 * size + 1e-13 * scale))
            return false;
    }
    return true;
}

/* Predicts by Euler's method, and corrects at w->between, into w->next. */
static tc_status try_step(tc_steady *w, const double *x, double h)
{
    for (int j = 0; j < w->model->states; j++)
        w->next[j] = x[j] + h * w->slope[j];
    tc_status status = tc_steady_solve(w, w->between, w->next);
    if (status == TC_OK)
        status = tc_steady_tangent(w, w->between, w->next, w->direction, w->next_slope);
    return status == TC_OK && !same_branch(w, x, h) ? TC_NO_CONVERGENCE : status;
}

tc_status tc_steady_follow(tc_steady *w, const double *from, const double *to, double *x,
                           double *reached)
{
    int n = w->model->states;
    bool moves = false;
    for (int k = 0; k < w->model->parameters; k++) {
        w->direction[k] = to[k] - from[k];
        moves |= to[k] != from[k] && tc_tape_reads(&w->model->rhs, k);
    }
    double s = moves ? 0 : 1;
    double h = 1;
    tc_status status = moves ? tc_steady_tangent(w, from, x, w->direction, w->slope) : TC_OK;
    tc_vector_copy(n, w->state_scale, w->last_scale);
    for (int steps = 0; status == TC_OK && s < 1; steps++) {
        double target = tc_min(s + h, 1);
        for (int k = 0; k < w->model->parameters; k++)
            w->between[k] = target == 1 ? to[k] : from[k] + target * w->direction[k];
        status = try_step(w, x, target - s);
        h = (target - s) *
            (status == TC_OK ? 1.7 : 0.37); /* not round: folds are at round values */
        if (status == TC_OK) {
            s = target;
            tc_vector_copy(n, w->next, x);
            tc_vector_copy(n, w->next_slope, w->slope);
            tc_vector_copy(n, w->state_scale, w->last_scale);
        }
        if (status != TC_NO_MEMORY && s < 1)
            status = h > SHORTEST_STEP && steps < MOST_STEPS ? TC_OK : TC_NO_CONVERGENCE;
    }
    if (reached)
        *reached = s;
    return status;
}
