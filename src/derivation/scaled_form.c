/* Measuring time in units of a delay D(p) multiplies the right-hand side by D. So the root is
 * D lambda, its rate is D' lambda + D lambda', and c1 gains a factor D. Since c1 is quadratic in
 * the length of q, dividing q by its first entry divides c1 by |q_1|^2. The signs of Re lambda',
 * l1, mu2 and beta2 survive all this. That of T2 need not: it now describes period / D. */
#include "derivation/derivation.h"

/* An entry of q that is below this share of the largest is rounding error, and is set to zero. */
static const double NEGLIGIBLE_ENTRY = 1e-12;

/* The shortest discrete delay that the scan moves, or else the longest. */
static int choose_unit(const tc_linearization *system)
{
    int moving = 0;
    int longest = 0;
    for (int k = 1; k < system->model->terms; k++) {
        const tc_term *term = &system->model->term_list[k];
        tc_lags lags = tc_term_lags(system, k);
        if (term->op != &tc_discrete_delay || term->inner)
            continue;
        if (lags.mean > tc_term_lags(system, longest).mean)
            longest = k;
        if (lags.mean > 0 && lags.mean_rate != 0 &&
            (!moving || lags.mean < tc_term_lags(system, moving).mean))
            moving = k;
    }
    return moving ? moving : longest;
}

/* Entries are compared in the balanced units, since the model's own may differ by any factor. */
static int first_entry(int n, tc_complex *q, const double *scale)
{
    double largest = 0;
    int first = 0;
    for (int i = 0; i < n; i++)
        largest = tc_max(largest, cabs(q[i]) / scale[i]);
    for (int i = n - 1; i >= 0; i--) {
        if (cabs(q[i]) / scale[i] > NEGLIGIBLE_ENTRY * largest)
            first = i;
        else
            q[i] = 0;
    }
    return first;
}

/* `f` has its delay, and `length` is |q|^2. */
static void rescale(tc_scaled_form *f, const tc_crossing *c, double length, double delay_rate)
{
    f->omega = f->delay * c->omega;
    f->dlambda = f->delay * c->dlambda + tc_complex_of(0, delay_rate * c->omega);
    f->form = tc_normal_form_of(f->delay * length * c->form.c1, f->omega, f->dlambda);
}

tc_status tc_scaled_forms_at(tc_solver *solver, const tc_crossings *list,
                             const tc_crossing *crossing, const double *parameters,
                             tc_scaled_form *own, tc_scaled_form *paper)
{
    assert(parameters[list->scan.parameter] == crossing->value);
    *own = *paper = (tc_scaled_form){0};
    if (isnan(crossing->form.l1))
        return TC_OK;
    tc_arena *arena = solver->arena;
    tc_linearization *system = solver->system;
    int n = solver->model->states;
    const double *x = tc_crossing_state(list, crossing);
    double *direction = TC_NEW(arena, double, solver->model->parameters);
    double *tangent = TC_NEW(arena, double, n);
    tc_complex *q = TC_NEW(arena, tc_complex, n);
    tc_normal_work *work = tc_normal_work_new(solver);
    if (arena->failed)
        return TC_NO_MEMORY;
    tc_normal_form_at(work, parameters, x, crossing->omega, crossing->mode, crossing->dlambda);
    int first = first_entry(n, work->q, solver->spectrum->delta->scale);
    direction[list->scan.parameter] = 1;
    tc_status status =
        tc_linearize_along(solver->steady, parameters, x, direction, tangent, system);
    if (status != TC_OK)
        return status == TC_NO_MEMORY ? status : TC_OK;
    tc_complex entry = work->q[first];
    for (int i = 0; i < n; i++) {
        q[i] = i == first ? 1 : work->q[i] / entry;
        work->q[i] = q[i] * cabs(entry);
    }
    int term = choose_unit(system);
    *own = (tc_scaled_form){.state = first, .delay = 1, .q = work->q};
    *paper = (tc_scaled_form){
        .term = term, .state = first, .delay = term ? tc_term_lags(system, term).mean : 1, .q = q};
    rescale(own, crossing, 1, 0);
    rescale(paper, crossing, 1 / tc_abs_squared(entry), tc_term_lags(system, term).mean_rate);
    return TC_OK;
}
