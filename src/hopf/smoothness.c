/* A formula has a narrow feature only where the argument of some function in it changes quickly: a
 * Gaussian's exponent runs through zero, or a denominator through a minimum. Such an argument
 * varies smoothly itself, however narrow the feature is. So a few samples of the step, taken along
 * the cubic through the equilibria at its ends, show whether the step could pass over one. */
#include "hopf/tracking.h"

#include "model/expression/corners.h"

enum { PARTS = 4 };                          /* into which the samples divide a step */
static const double LARGEST_RATIO = 3;       /* of a denominator, from one sample to the next */
static const double LARGEST_MISFIT = 0.2;    /* of a coefficient to its cubic, over its move */
static const double LARGEST_RESIDUAL = 1e-3; /* the backward error of the cubic as an equilibrium */
static const double ROUNDING = 1e-9;         /* of a coefficient's size */
static const double TINY = 1e-280;           /* smaller numbers have lost digits to underflow */

/* A change of sign is a pole or is removable, and neither can hide. */
static bool denominator_leaps(double before, double after)
{
    double larger = tc_max(fabs(before), fabs(after));
    double smaller = tc_min(fabs(before), fabs(after));
    return (before > 0) == (after > 0) && smaller > TINY && larger < 1 / TINY &&
           larger > LARGEST_RATIO * smaller;
}

static bool some_argument_leaps(const tc_steady *steady, const double *before)
{
    const tc_tape *tape = &steady->model->jacobian;
    const double *after = steady->registers;
    for (const tc_node *step = tape->steps; step < tape->steps + tape->length; step++) {
        if (step->op == TC_OP_DIVIDE && denominator_leaps(before[step->b], after[step->b]))
            return true;
        if (step->op == TC_OP_POWER && after[step->b] < 0 && !(step->uses & TC_USES_STATE) &&
            denominator_leaps(before[step->a], after[step->a]))
            return true;
        if (tc_has_features(step->op) &&
            tc_argument_leaps(step->op, before[step->a], after[step->a]))
            return true;
    }
    return steady->model->has_corners && tc_tape_corner_between(tape, before, after, steady->marks);
}

static bool keeps_to(tc_hermite c, double u, double value, double size)
{
    double move = tc_max(fabs(c.y1 - c.y0), tc_max(fabs(c.s0), fabs(c.s1)));
    return fabs(tc_hermite_value(c, u) - value) <= LARGEST_MISFIT * move + ROUNDING * size + TINY;
}

/* Judges the last evaluation, a part u of the way from p to q. */
static bool coefficients_fit(const tc_steady *steady, const tc_linearization *p,
                             const tc_linearization *q, double h, double u)
{
    const tc_model *model = steady->model;
    const int *outputs = model->jacobian.outputs + model->states;
    bool fit = true;
    for (int e = 0; fit && e < model->entries; e++) {
        tc_hermite c = {p->values[e], h * p->rates[e], q->values[e], h * q->rates[e]};
        fit = keeps_to(c, u, steady->registers[outputs[e]], p->sizes[e] + q->sizes[e]);
    }
    for (int k = 1; fit && k < model->terms; k++) {
        tc_lags a = tc_term_lags(p, k);
        tc_lags b = tc_term_lags(q, k);
        tc_hermite c = {a.mean, h * a.mean_rate, b.mean, h * b.mean_rate};
        fit = keeps_to(c, u, tc_term_lags_in(model, k, steady->registers, NULL).mean, c.y0 + c.y1);
    }
    return fit;
}

/* A state that leaves zero as a high power of the parameter misses its cubic by the same relative
 * amount in a step of any length. */
static bool leaves_zero_flatly(const tc_scan_point *a, const tc_scan_point *b)
{
    for (int j = 0; j < a->system->model->states; j++)
        if (a->state[j] == 0 && a->tangent[j] == 0 && b->state[j] != 0)
            return true;
    return false;
}

bool tc_step_is_smooth(tc_tracking *m)
{
    const tc_scan_point *a = &m->here;
    const tc_scan_point *b = &m->next;
    tc_steady *steady = m->path.solver->steady;
    const tc_tape *tape = &steady->model->jacobian;
    for (int k = 0; !m->affine && k <= PARTS; k++) {
        double u = (double)k / PARTS;
        tc_scan_points_interpolate(a, b, u, m->scratch);
        m->path.parameters[m->path.parameter] = a->value + u * (b->value - a->value);
        double residual = tc_steady_evaluate(steady, m->path.parameters, m->scratch);
        if (k > 0 && some_argument_leaps(steady, m->registers))
            return false;
        if (k > 0 && k < PARTS && !leaves_zero_flatly(a, b) &&
            !(residual <= LARGEST_RESIDUAL &&
              coefficients_fit(steady, a->system, b->system, b->value - a->value, u)))
            return false;
        tc_vector_copy(tape->length, steady->registers, m->registers);
    }
    return true;
}
