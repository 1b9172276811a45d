/* The lengths in which the unknowns of a curve are measured, and the normalization of its vectors.
 */
#include "continuation/curves/curve_system.h"

static const double STATE_WEIGHT = 0.1; /* a state may change three times as fast as a parameter */

/* The scale of a state. */
static const double OF_NATURAL = 3;     /* divides the change that alters an equation */
static const double MOST_OF_PEAK = 100; /* its bounds, over the largest value so far */
static const double LEAST_OF_PEAK = 0.1;
static const double OF_TANGENT = 0.05;  /* at zero, times its rate in the parameters */
static const double LEAST_SPEED = 1e-6; /* of the parameters, for that to mean anything */

/* A state is measured against the change in it that alters some equation by its own size. Where
 * all of those vanish, its past or its tangent must do. */
static void scale_states(tc_curve_system *cs)
{
    tc_continuer *co = cs->continuer;
    const tc_model *model = co->model;
    double *scale = co->scale + cs->x;
    double speed = 0;
    for (int k = 0; k < cs->x; k++)
        speed += fabs(co->here.tangent[k]) / tc_window_scale(&co->window, k, co->here.u[k]);
    for (int j = 0; j < model->states; j++)
        scale[j] = INFINITY;
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        double change = cs->steady->row_scale[at.row] / cs->system->sizes[e];
        if (change > 0)
            scale[at.column] = tc_min(change, scale[at.column]);
    }
    for (int j = 0; j < model->states; j++) {
        double size = fabs(co->here.u[cs->x + j]);
        double natural = isfinite(scale[j]) ? scale[j] / OF_NATURAL : 0;
        if (cs->peaks[j] == 0 && natural == 0 && speed > LEAST_SPEED &&
            cs->kind != TC_BRANCH_POINT_CURVE)
            cs->peaks[j] = OF_TANGENT * fabs(co->here.tangent[cs->x + j]) / speed;
        cs->peaks[j] = tc_max(cs->peaks[j], size);
        if (cs->peaks[j] > 0)
            natural = tc_min(natural, MOST_OF_PEAK * cs->peaks[j]);
        scale[j] = tc_max(tc_max(size, natural), LEAST_OF_PEAK * cs->peaks[j]);
        scale[j] = scale[j] > 0 ? scale[j] : 1;
        co->weight[cs->x + j] = STATE_WEIGHT / sqrt(model->states);
    }
}

/* Divides q by its largest entry, which is then the one to hold. */
static void normalize_vectors(tc_curve_system *cs)
{
    tc_continuer *co = cs->continuer;
    int n = co->model->states;
    double *a = co->here.u + cs->a;
    double *b = co->here.u + cs->b;
    double omega = tc_curve_system_omega(cs, co->here.u);
    const double *scale = co->scale + cs->x;
    tc_complex largest = 0;
    for (int j = 0; j < n; j++) {
        tc_complex entry = tc_complex_of(a[j], omega > 0 ? omega * b[j] : 0) / scale[j];
        if (tc_abs_squared(entry) > tc_abs_squared(largest)) {
            largest = entry;
            cs->held = j;
        }
    }
    for (int j = 0; j < n; j++) {
        tc_complex q = tc_complex_of(a[j], omega > 0 ? omega * b[j] : 0) / largest;
        a[j] = creal(q);
        co->scale[cs->a + j] = scale[j];
        if (omega > 0) {
            b[j] = cimag(q) / omega;
            co->scale[cs->b + j] = tc_max(fabs(b[j]), scale[j] / sqrt(co->scale[cs->k]));
        }
    }
}

/* A fractional equation is singular at k = 0, so there k is measured against itself. */
tc_status tc_curve_system_rescale(tc_curve_system *cs)
{
    tc_continuer *co = cs->continuer;
    if (!tc_curve_system_evaluate(cs, co->here.u, cs->system))
        return TC_NO_CONVERGENCE;
    scale_states(cs);
    if (cs->vectors == 2) {
        double *peak = &cs->peaks[co->model->states];
        *peak = tc_max(*peak, co->here.u[cs->k]);
        co->scale[cs->k] =
            tc_max(co->here.u[cs->k], co->model->fractional ? 0 : LEAST_OF_PEAK * *peak);
        co->weight[cs->k] = STATE_WEIGHT / 4;
    }
    if (cs->kind == TC_BRANCH_POINT_CURVE)
        TC_TRY(tc_branch_point_find_vectors(cs));
    if (cs->vectors > 0)
        normalize_vectors(cs);
    if (cs->kind == TC_BRANCH_POINT_CURVE)
        return tc_branch_point_rescale(cs);
    return TC_OK;
}

void tc_curve_system_row_sizes(const tc_curve_system *cs, double *sizes)
{
    const tc_model *model = cs->steady->model;
    const double *scale = cs->continuer->scale + cs->x;
    int n = model->states;
    tc_vector_zero(n, sizes);
    for (int e = 0; e < model->entries; e++)
        sizes[model->entry_list[e].row] +=
            cs->system->sizes[e] * scale[model->entry_list[e].column];
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++)
            sizes[i] = tc_max(sizes[i], fabs(cs->steady->jacobian[i + n * j]) * scale[j]);
        sizes[i] = sizes[i] > 0 ? sizes[i] : scale[i];
    }
}
