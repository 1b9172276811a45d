/* Write each equation as gains - losses. In the logarithms of the states, log(gains / losses) is
 * nearly piecewise linear, so Newton's method on it crosses decades in a step. */
#include "equilibrium/search.h"

enum { ITERATIONS = 40, HALVINGS = 6 };
static const double DIFFERENCE = 1e-6; /* the relative step of the Jacobian, and its shift */
static const double LONGEST_MOVE = 8;  /* in the logarithm of a state */
/* Sums of squares at which to stop, and which is still a good start for the exact method. */
static const double BALANCED = 1e-14, NEARLY_BALANCED = 1e-4;

typedef struct flux {
    double gain, loss;
} flux;

struct tc_log_newton {
    const tc_model *model;
    const double *parameters;
    double *inputs, *registers;
    flux *fluxes;
    int *present, count; /* the non-zero states */
    double *imbalance, *moved, *jacobian, *step, *trial;
    int *pivots;
};

tc_log_newton *tc_log_newton_new(const tc_model *model, tc_arena *arena)
{
    int n = model->states;
    tc_log_newton made = {
        .model = model,
        .inputs = TC_NEW(arena, double, model->block),
        .registers = TC_NEW(arena, double, model->rhs.length),
        .fluxes = TC_NEW(arena, flux, model->rhs.length),
        .present = TC_NEW(arena, int, n),
        .imbalance = TC_NEW(arena, double, n),
        .moved = TC_NEW(arena, double, n),
        .jacobian = TC_NEW(arena, double, (n * n)),
        .step = TC_NEW(arena, double, n),
        .trial = TC_NEW(arena, double, n),
        .pivots = TC_NEW(arena, int, n),
    };
    return arena->failed ? NULL : TC_COPY(arena, tc_log_newton, &made, 1);
}

static flux split(double value)
{
    return value >= 0 ? (flux){value, 0} : (flux){0, -value};
}

static flux product(flux a, flux b)
{
    return (flux){a.gain * b.gain + a.loss * b.loss, a.gain * b.loss + a.loss * b.gain};
}

static flux flux_of(const tc_log_newton *w, int k)
{
    const tc_node *step = &w->model->rhs.steps[k];
    if (step->op <= TC_OP_INPUT || !(step->uses & TC_USES_STATE))
        return split(w->registers[k]);
    flux a = w->fluxes[step->a];
    flux b = w->fluxes[step->b];
    switch (step->op) {
    case TC_OP_ADD:
        return (flux){a.gain + b.gain, a.loss + b.loss};
    case TC_OP_SUBTRACT:
        return (flux){a.gain + b.loss, a.loss + b.gain};
    case TC_OP_NEGATE:
        return (flux){a.loss, a.gain};
    case TC_OP_MULTIPLY:
        return product(a, b);
    case TC_OP_DIVIDE:
        return product(a, split(1 / w->registers[step->b]));
    default:
        return split(w->registers[k]);
    }
}

/* log(gains / losses) for each state present. Returns the sum of their squares. */
static double find_imbalance(tc_log_newton *w, const double *x, double *imbalance)
{
    const tc_tape *rhs = &w->model->rhs;
    tc_model_steady_inputs(w->model, w->parameters, x, w->inputs);
    tc_tape_run(rhs, w->inputs, w->registers);
    for (int k = 0; k < rhs->length; k++)
        w->fluxes[k] = flux_of(w, k);
    double sum = 0;
    for (int i = 0; i < w->count; i++) {
        flux total = w->fluxes[rhs->outputs[w->present[i]]];
        imbalance[i] = total.gain == total.loss ? 0 : log(total.gain / total.loss);
        sum += imbalance[i] * imbalance[i];
    }
    return sum;
}

/* Differences serve, since the exact method takes over afterwards. A small shift of the diagonal
 * gives a direction even where one term swamps an equation. */
static bool find_step(tc_log_newton *w, double *x)
{
    const double h = DIFFERENCE;
    int m = w->count;
    for (int j = 0; j < m; j++) {
        double kept = x[w->present[j]];
        x[w->present[j]] *= 1 + h;
        find_imbalance(w, x, w->moved);
        x[w->present[j]] = kept;
        for (int i = 0; i < m; i++)
            w->jacobian[i + m * j] =
                (w->moved[i] - w->imbalance[i]) / h - (i == j ? DIFFERENCE : 0);
        w->step[j] = -w->imbalance[j];
    }
    if (!(tc_lu_factor(m, w->jacobian, w->pivots) > 0))
        return false;
    tc_lu_solve(m, w->jacobian, w->pivots, w->step);
    return tc_vector_finite(m, w->step);
}

/* Moves x along the step, as far as lowers the imbalance. Returns the new sum of squares, or NaN.
 */
static double descend(tc_log_newton *w, double *x, double before)
{
    double longest = tc_max(LONGEST_MOVE, tc_vector_largest(w->count, w->step));
    tc_vector_copy(w->model->states, x, w->trial);
    for (int halvings = 0; halvings <= HALVINGS; halvings++) {
        double t = ldexp(LONGEST_MOVE / longest, -halvings);
        for (int j = 0; j < w->count; j++)
            x[w->present[j]] = w->trial[w->present[j]] * exp(t * w->step[j]);
        double after = find_imbalance(w, x, w->imbalance);
        if (after <= before)
            return after;
    }
    return NAN;
}

bool tc_log_newton_solve(tc_log_newton *w, const double *parameters, double *x)
{
    w->parameters = parameters;
    w->count = 0;
    for (int j = 0; j < w->model->states; j++)
        if (x[j] != 0)
            w->present[w->count++] = j;
    double squares = find_imbalance(w, x, w->imbalance);
    for (int k = 0; k < ITERATIONS && isfinite(squares); k++) {
        if (squares < BALANCED)
            return true;
        squares = find_step(w, x) ? descend(w, x, squares) : NAN;
    }
    return squares < NEARLY_BALANCED;
}
