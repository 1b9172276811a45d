/* What is recorded of a point on a curve: its place, its stability, and l1 where that exists. */
#include "continuation/curves/tracer.h"

/* Roots that are nearer than this part of omega count as one. Rounding splits a double root by the
 * square root of the precision, or about 1e-8. */
static const double RESONANT = 1e-6;

static const double ZERO_VALUE = 1e-16; /* a parameter that counts as zero, over its scale */

double tc_tracer_l1(tc_tracer *t, const double *u, double omega, int mode)
{
    return tc_normal_form_at(t->continuer.normal, tc_continuer_parameters(&t->continuer, u),
                             u + t->curve.x, omega, mode, 0)
        .l1;
}

/* How many roots lie at i frequency. Close to a root of multiplicity m, (det Delta)' / det Delta is
 * m over the distance to it. */
static int roots_at(tc_tracer *t, double frequency, int mode)
{
    double offset = RESONANT * frequency;
    tc_characteristic *delta = t->continuer.solver->spectrum->delta;
    delta->mode = mode;
    tc_evaluation near = tc_characteristic_evaluate(delta, tc_complex_of(offset, frequency));
    return (int)lround(offset * cabs(near.log_slope));
}

double tc_tracer_existing_l1(tc_tracer *t, const double *u, double omega, int mode)
{
    double l1 = tc_tracer_l1(t, u, omega, mode);
    if (isnan(l1) || roots_at(t, omega, mode) > 1)
        return NAN;
    for (int j = 0; j < t->continuer.model->states; j++)
        if (t->continuer.normal->h20[j] != 0)
            return roots_at(t, 2 * omega, 0) + roots_at(t, 2 * omega, 2 * mode) > 0 ? NAN : l1;
    return l1;
}

/* A state often passes zero at a special point, and must not turn it infeasible by its error. At a
 * branch point it may be zero on all of the other branch. */
static bool check_feasibility(tc_tracer *t, const double *u, tc_branch_point *point)
{
    tc_continuer *co = &t->continuer;
    for (int j = 0; point->special != TC_AT_REGULAR && j < co->model->states; j++) {
        bool is_small = fabs(point->state[j]) < co->type->rounding * co->scale[t->curve.x + j];
        bool is_negative = point->state[j] < 0 && tc_keeps_non_negative(co->solver->feasibility, j);
        if (is_small && (is_negative || point->special == TC_AT_BRANCH_POINT))
            point->state[j] = 0;
    }
    return tc_continuer_is_feasible(co, u, point->state);
}

tc_branch_point tc_tracer_describe(tc_tracer *t, const tc_point *point, tc_special special)
{
    int before = t->monitor.here.unstable;
    int after = point == &t->continuer.here ? before : t->monitor.next.unstable;
    tc_branch_point made = tc_branch_point_new(special);
    for (int k = 0; k < t->curve.x; k++)
        made.values[k] = fabs(point->u[k]) < ZERO_VALUE * t->continuer.scale[k] ? 0 : point->u[k];
    made.state =
        TC_COPY(t->context->arena, double, point->u + t->curve.x, t->continuer.model->states);
    made.feasible = made.state && check_feasibility(t, point->u, &made);
    made.unstable = special == TC_AT_REGULAR || after < before ? after : before;
    made.along = special == TC_AT_REGULAR ? INFINITY : point->s;
    if (t->curve.vectors == 2)
        made.omega =
            special == TC_AT_BOGDANOV_TAKENS ? 0 : tc_curve_system_omega(&t->curve, point->u);
    if (t->curve.vectors > 0)
        made.mode = t->curve.mode;
    bool has_zero_root = special == TC_AT_ZERO_HOPF || special == TC_AT_TURING_HOPF;
    if (made.omega > 0 && !has_zero_root && t->monitor.multiplicity == 1)
        made.l1 = tc_tracer_existing_l1(t, point->u, made.omega, made.mode);
    return made;
}

tc_status tc_tracer_record(tc_tracer *t, const tc_point *point, tc_special special)
{
    tc_branch_point made = tc_tracer_describe(t, point, special);
    TC_TRY(tc_tracer_unfold(t, point->u, &made));
    return tc_branch_insert(t->branch, t->first, made, t->context->arena);
}
