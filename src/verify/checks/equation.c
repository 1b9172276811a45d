/* Claims about the coefficients of the characteristic equation, and of h(z). */
#include "verify/check.h"

/* Puts the check where the algebra of its branch was done or, if the coefficients move with the
 * scan and the claim says so, at the claim's own value. Loads the solver there. */
static tc_status go_to_algebra(tc_check *check)
{
    const tc_derivation *d = &check->facts->derivation;
    int scanned = check->claims->scanned;
    TC_TRY(tc_check_derive(check));
    if (!d->fixed && check->claim->sets_scanned) {
        TC_TRY(tc_check_move(check, scanned, check->claim->parameters[scanned]));
    } else {
        check->state = d->state;
        check->parameters = d->parameters;
    }
    return tc_solver_load_or_explain(check->verifier->solver, check->parameters, check->state,
                                     &check->facts->context);
}

static int mode_of(const tc_check *check)
{
    return check->claim->mode >= 0 ? check->claim->mode : check->facts->derivation.algebra.mode;
}

/* Adds where the coefficient was taken, if the claim leaves that open. */
static void say_where(tc_check *check, const char *subject)
{
    const tc_derivation *d = &check->facts->derivation;
    if (!d->fixed && !check->claim->sets_scanned)
        tc_check_say(check, "%s changes with %s, and was taken at %.10g", subject,
                     tc_check_scanned(check), d->parameters[d->scan.parameter]);
    if (d->model->boundary == TC_NO_DOMAIN || check->claim->mode >= 0)
        return;
    bool refuted = check->verdict->kind == TC_CLAIM_REFUTED;
    TC_DECIDE(check, refuted ? TC_CLAIM_INCONCLUSIVE : check->verdict->kind, "that is in mode %d%s",
              mode_of(check), refuted ? "; say which 'mode' is meant" : "");
}

tc_status tc_check_coefficient(tc_check *check)
{
    const tc_derivation *d = &check->facts->derivation;
    const tc_claim *claim = check->claim;
    tc_error *error = check->facts->context.error;
    TC_TRY(go_to_algebra(check));
    tc_algebra a = d->algebra;
    if (check->state != d->state || mode_of(check) != a.mode)
        TC_TRY(tc_algebra_find(check->verifier->solver->system, mode_of(check), d->undelayed, &a,
                               tc_check_arena(check)));
    if (!a.h)
        return TC_FAIL(error, TC_UNCERTAIN, "there is no h(z)%s: %s",
                       tc_algebra_has_h(&a) ? " that is a polynomial" : "",
                       tc_algebra_has_h(&a)
                           ? "it has fractional powers of omega, which 'explain' shows"
                           : tc_algebra_lack_of_h(&a));
    if ((claim->degree > 0 ? claim->degree != a.degree : claim->index > a.degree) || a.h[0] == 0)
        return TC_FAIL(error, TC_UNCERTAIN,
                       "h(z) has degree %d here, so the claim is about another polynomial",
                       a.degree - (a.h[0] == 0));
    /* A neutral h is not monic. A whole polynomial has been divided through, and a single
     * coefficient may have been. */
    int k = a.degree - claim->index;
    double monic = a.h[k] / a.h[0];
    double monic_error = (a.h_errors[k] + fabs(monic) * a.h_errors[0]) / fabs(a.h[0]);
    if (claim->degree > 0 ||
        tc_printed_judge(&claim->printed, monic, monic_error) == TC_CLAIM_CONFIRMED)
        tc_check_compare(check, monic, monic_error);
    else
        tc_check_compare(check, a.h[k], a.h_errors[k]);
    say_where(check, "h");
    return TC_OK;
}

/* A coefficient of the true equation, with the term that it belongs to. */
typedef struct coefficient {
    tc_claimed_term key;
    double value, error;
} coefficient;

typedef struct coefficients {
    coefficient *items;
    int count;
} coefficients;

static coefficient *find_coefficient(const coefficients *list, tc_claimed_term key)
{
    for (coefficient *c = list->items; c < list->items + list->count; c++)
        if (tc_claimed_terms_agree(c->key, key))
            return c;
    return NULL;
}

/* Leaves in the solver's linearization the delays that the claimed equation's probes give. */
static tc_status load_probes(const tc_check *check)
{
    tc_solver *solver = check->verifier->solver;
    double *probes =
        TC_COPY(tc_check_arena(check), double, check->parameters, solver->model->parameters);
    TC_TRY(tc_arena_status(tc_check_arena(check)));
    if (check->claim->sets_scanned)
        probes[check->claims->scanned] = check->claim->parameters[check->claims->scanned];
    for (int k = 0; k < solver->model->parameters; k++)
        probes[k] = check->claim->equation->names_parameter[k] ? tc_probe_value(k) : probes[k];
    tc_steady_evaluate(solver->steady, probes, check->state);
    tc_linearization_read(solver->steady, solver->system);
    return TC_OK;
}

/* Terms whose delays are the same are summed, and all are divided by the leading one. Zeros are
 * kept, so that every delay which occurs has every power. */
static tc_status collect(const tc_check *check, const tc_algebra *a, coefficients *list,
                         double *degree)
{
    TC_TRY(load_probes(check));
    *list = (coefficients){
        TC_NEW(tc_check_arena(check), coefficient, (a->term_count * (a->degree + 1))), 0};
    TC_TRY(tc_arena_status(tc_check_arena(check)));
    for (const tc_quasi_term *t = a->terms; t < a->terms + a->term_count; t++) {
        for (int k = 0; k <= a->degree; k++) {
            tc_claimed_term key = {a->exponents[k],
                                   tc_delay_of_powers(check->verifier->solver->system, t->powers)};
            coefficient *c = find_coefficient(list, key);
            c = c ? c : &list->items[list->count++];
            *c = (coefficient){key, c->value + t->coefficients[k], c->error + t->errors[k]};
        }
    }
    coefficient lead = {0};
    for (coefficient *c = list->items; c < list->items + list->count; c++) {
        c->value = fabs(c->value) > c->error ? c->value : 0;
        lead = c->key.delay == 0 && c->value != 0 && c->key.power > lead.key.power ? *c : lead;
    }
    for (coefficient *c = list->items; lead.value != 0 && c < list->items + list->count; c++) {
        c->value /= lead.value;
        c->error = (c->error + fabs(c->value) * (lead.error + 4 * DBL_EPSILON)) / fabs(lead.value);
    }
    *degree = lead.key.power;
    return TC_OK;
}

/* Why the two equations cannot be laid side by side, or NULL. */
static const char *find_mismatch(const tc_claimed_equation *claimed, const coefficients *list)
{
    bool claims_delay = claimed->partial;
    for (int k = 0; k < claimed->count; k++) {
        claims_delay |= claimed->terms[k].delay != 0;
        if (!find_coefficient(list,
                              (tc_claimed_term){list->items->key.power, claimed->terms[k].delay}))
            return "it has an exponential that the true equation lacks; name each delay as the "
                   "model does";
    }
    for (const coefficient *c = list->items; !claims_delay && c < list->items + list->count; c++)
        if (c->key.delay != 0 && c->value != 0)
            return "it has no exponential, and the true equation has; if it is the one without "
                   "delay, set the delays to 0";
    return NULL;
}

/* The largest coefficient of a term that the claimed equation leaves out. */
static coefficient largest_left_out(const tc_claimed_equation *claimed, const coefficients *list)
{
    coefficient largest = {0};
    for (const coefficient *c = list->items; c < list->items + list->count; c++) {
        bool left_out = true;
        for (int k = 0; k < claimed->count; k++)
            left_out &= !tc_claimed_terms_agree(c->key, claimed->terms[k]);
        largest = left_out && fabs(c->value) > fabs(largest.value) ? *c : largest;
    }
    return largest;
}

tc_status tc_check_equation(tc_check *check)
{
    const tc_claimed_equation *claimed = check->claim->equation;
    tc_error *error = check->facts->context.error;
    tc_algebra a;
    coefficients list;
    double degree = 0;
    TC_TRY(go_to_algebra(check));
    TC_TRY(tc_algebra_find(check->verifier->solver->system, mode_of(check), NULL, &a,
                           tc_check_arena(check)));
    if (a.term_count == 0 || a.has_transform)
        return TC_FAIL(error, TC_UNCERTAIN, "the characteristic equation %s",
                       a.has_transform
                           ? "has the transform of a kernel, and so is no quasi-polynomial"
                           : "is too large to expand");
    TC_TRY(collect(check, &a, &list, &degree));
    if (!tc_claimed_terms_agree((tc_claimed_term){degree, 0},
                                (tc_claimed_term){claimed->degree, 0}))
        return TC_FAIL(error, TC_UNCERTAIN,
                       "the true equation has degree %g, and this one %g; a paper may have divided "
                       "a factor out",
                       degree, claimed->degree);
    if (find_mismatch(claimed, &list))
        return TC_FAIL(error, TC_UNCERTAIN, "%s", find_mismatch(claimed, &list));
    bool others = check->claim->index == claimed->count;
    const coefficient *own =
        others ? NULL : find_coefficient(&list, claimed->terms[check->claim->index]);
    coefficient c = others ? largest_left_out(claimed, &list) : own ? *own : (coefficient){0};
    tc_check_compare(check, c.value, c.value == 0 ? 0 : c.error);
    if (others && c.value != 0)
        tc_check_say(check,
                     "that is the coefficient of lambda^%g %s an exponential, which is left out",
                     c.key.power, c.key.delay != 0 ? "with" : "without");
    say_where(check, "the equation");
    return TC_OK;
}
