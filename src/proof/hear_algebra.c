/* Claims about the equilibrium and about h(z). */
#include "proof/hearing.h"

/* How far the rounding of each equation can move state i; negative if the point is degenerate. */
static double equilibrium_error(tc_steady *steady, const double *parameters, const double *x, int i,
                                double *scratch)
{
    int n = steady->model->states;
    double error = 4 * DBL_EPSILON * fabs(x[i]);
    tc_steady_evaluate(steady, parameters, x);
    tc_steady_factor(steady);
    for (int row = 0; !steady->singular && row < n; row++) {
        tc_vector_zero(n, scratch);
        scratch[row] = fabs(steady->f[row]) + 8 * DBL_EPSILON * steady->row_scale[row];
        error += tc_steady_backsolve(steady, scratch) == TC_OK ? fabs(scratch[i]) : INFINITY;
    }
    return steady->singular ? -1 : error;
}

/* If the claim is part of a whole vector: the equilibrium, ours or not, that has all its digits. */
static const double *find_claimed_equilibrium(const tc_hearing *h)
{
    tc_steady *steady = h->court->solver->steady;
    const tc_claim *first = h->claim - (h->claim->whole ? h->claim->index : 0);
    int n = steady->model->states;
    double *x = h->claim->whole ? TC_NEW(tc_hearing_arena(h), double, n) : NULL;
    for (int i = 0; x && i < n; i++)
        x[i] = first[i].printed.value;
    if (!x || tc_steady_solve(steady, h->claim->parameters, x) != TC_OK)
        return NULL;
    for (int i = 0; i < n; i++)
        if (!tc_printed_is_number(&first[i].printed) ||
            tc_printed_judge(&first[i].printed, x[i], 1e-13 * fabs(x[i])) != TC_CLAIM_CONFIRMED)
            return NULL;
    return x;
}

static bool differ(int n, const double *x, const double *y)
{
    for (int i = 0; i < n; i++)
        if (fabs(x[i] - y[i]) > 1e-7 * (fabs(x[i]) + fabs(y[i])))
            return true;
    return false;
}

tc_status tc_hear_equilibrium(tc_hearing *h)
{
    const tc_claim *claim = h->claim;
    const tc_model *model = h->court->solver->model;
    double *ours = NULL;
    double *scratch = TC_NEW(tc_hearing_arena(h), double, model->states);
    tc_status status = scratch ? tc_hearing_equilibrium(h, claim->parameters, &ours) : TC_NO_MEMORY;
    if (status != TC_OK)
        return status;
    const double *claimed = find_claimed_equilibrium(h);
    bool other = claimed && differ(model->states, claimed, ours);
    const double *x = other ? claimed : ours;
    double value = x[claim->index];
    double error =
        equilibrium_error(h->court->solver->steady, claim->parameters, x, claim->index, scratch);
    h->state = x;
    h->elsewhere = other;
    tc_hearing_compare(h, value, error < 0 ? 1e-7 * fabs(value) : error);
    if (error < 0 && h->verdict->ruling == TC_CLAIM_REFUTED)
        TC_RULE(h, TC_CLAIM_INCONCLUSIVE,
                "but the equilibrium is degenerate, or one of a continuum");
    if (other)
        tc_note(h->court->context,
                "the claimed equilibrium %s exists, but the other claims are judged at %s; choose "
                "it with --near, or with the file's 'equilibrium'",
                tc_model_describe_state(model, x, tc_hearing_arena(h)),
                tc_model_describe_state(model, ours, tc_hearing_arena(h)));
    return TC_OK;
}

/* Where the matrices move with the scan, a claim may say at which value it means them. */
static tc_status algebra_at_claim(tc_hearing *h, tc_algebra *algebra)
{
    const tc_court *court = h->court;
    double *x = NULL;
    tc_status status = tc_hearing_equilibrium(h, h->claim->parameters, &x);
    if (status == TC_OK)
        status = tc_solver_load_or_explain(court->solver, h->claim->parameters, x, court->context);
    return status == TC_OK ? tc_algebra_find(court->solver->system, h->facts->derivation.instant,
                                             algebra, tc_hearing_arena(h))
                           : status;
}

tc_status tc_hear_coefficient(tc_hearing *h)
{
    const tc_derivation *d = &h->facts->derivation;
    tc_status status = tc_hearing_derive(h);
    tc_algebra algebra = d->algebra;
    if (status == TC_OK && !d->fixed && h->claim->sets_scanned)
        status = algebra_at_claim(h, &algebra);
    if (status != TC_OK)
        return status;
    if (!algebra.h)
        return TC_FAIL(h->court->context->error, TC_UNCERTAIN, "%s",
                       algebra.part_count == 1  ? "no delay acts on the roots, so there is no h(z)"
                       : algebra.part_count > 2 ? "the characteristic equation has several "
                                                  "exponentials, so there is no h(z)"
                                                : "h(z) is too large to expand");
    int k = algebra.degree - h->claim->index;
    tc_hearing_compare(h, algebra.h[k], algebra.h_errors[k]);
    if (!d->fixed && !h->claim->sets_scanned)
        tc_hearing_say(h, "h changes with %s, and was taken at %.10g", tc_hearing_scanned(h),
                       d->parameters[d->scan.parameter]);
    return TC_OK;
}
