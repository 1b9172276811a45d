/* Claims about lambda' and the normal form at one crossing, in the normalizations that papers use.
 */
#include "verify/check.h"

static const double FORM_ERROR = 1e-10; /* relative */

const char *tc_form_name(int form)
{
    static const char *const names[TC_FORMS] = {
        "in the model's time with |q| = 1", "with time scaled by the delay and q1 = 1",
        "in the model's time with q1 = 1",
        "with time scaled by the delay and q1 = 1, but lambda' left unscaled"};
    return names[form];
}

static void check_criticality(tc_check *check)
{
    const tc_normal_form *f = &check->crossing->form;
    check->verdict->computed = tc_criticality_name(f->criticality);
    check->verdict->kind = tc_verdict_of((int)f->criticality == check->claim->word);
    if (f->criticality == TC_DEGENERATE) {
        TC_DECIDE(check,
                  check->claim->word == TC_DEGENERATE ? TC_CLAIM_CONFIRMED : TC_CLAIM_INCONCLUSIVE,
                  "l1 is zero to within rounding, so it does not decide what is born");
        return;
    }
    tc_check_say(check, "l1 = %.6g, so it is %s", f->l1, check->verdict->computed);
    if (check->verdict->kind == TC_CLAIM_REFUTED && check->claim->word != TC_DEGENERATE &&
        check->crossing->direction < 0)
        tc_check_say(check,
                     "but mu2 = %.6g at this stabilizing crossing, so the claim holds if the "
                     "paper names it by the sign of mu2",
                     f->mu2);
}

/* The quantity in one normalization, and the size of the terms in it. */
static double form_value(const tc_scaled_form *scaled, tc_claim_quantity quantity, double *size)
{
    const tc_normal_form *f = &scaled->form;
    double c1 = cabs(f->c1);
    double rate = cabs(scaled->dlambda);
    double mu2 = c1 / fabs(creal(scaled->dlambda));
    const double values[][2] = {{creal(scaled->dlambda), rate},
                                {cimag(scaled->dlambda), rate},
                                {creal(f->c1), c1},
                                {cimag(f->c1), c1},
                                {f->l1, c1 / scaled->omega},
                                {f->mu2, mu2},
                                {f->beta2, 2 * c1},
                                {f->t2, (c1 + fabs(f->mu2) * rate) / scaled->omega}};
    *size = values[quantity - TC_Q_RE_DLAMBDA][1];
    return values[quantity - TC_Q_RE_DLAMBDA][0];
}

/* C1(0) and omega of one normalization, with another's lambda' put into the formulas. */
static tc_scaled_form mix(tc_complex c1, double omega, tc_complex dlambda)
{
    return (tc_scaled_form){
        .omega = omega, .dlambda = dlambda, .form = tc_normal_form_of(c1, omega, dlambda)};
}

static void compare_forms(tc_check *check, const tc_scaled_form *own, const tc_scaled_form *paper)
{
    const tc_scaled_form forms[TC_FORMS] = {
        *own, *paper, mix(paper->form.c1 / paper->delay, own->omega, own->dlambda),
        mix(paper->form.c1, paper->omega, own->dlambda)};
    const tc_claim *claim = check->claim;
    double *values = check->form_values;
    double sizes[TC_FORMS];
    int best = claim->normalization == TC_PAPER_FORM;
    for (int k = TC_FORMS - 1; k >= 0; k--) {
        values[k] = form_value(&forms[k], claim->quantity, &sizes[k]);
        /* A bound could be met in some normalization by luck: only the two usual ones count. */
        if (claim->normalization == TC_ANY_FORM &&
            (k < 2 || tc_printed_is_number(&claim->printed)) &&
            tc_printed_judge(&claim->printed, values[k], FORM_ERROR * sizes[k]) != TC_CLAIM_REFUTED)
            best = k;
    }
    check->form = best;
    check->unit_state = paper->state;
    check->unit_term = paper->term;
    tc_check_compare(check, values[best], FORM_ERROR * sizes[best]);
    check->verdict->reason = tc_arena_printf(tc_check_arena(check), "%s, %s",
                                             check->verdict->reason, tc_form_name(best));
    if (claim->normalization != TC_ANY_FORM)
        return;
    int other = best == 0;
    if (check->verdict->kind == TC_CLAIM_CONFIRMED && !tc_printed_is_number(&claim->printed) &&
        tc_printed_judge(&claim->printed, values[other], FORM_ERROR * sizes[other]) ==
            TC_CLAIM_REFUTED)
        tc_check_say(check, "but it is %.10g %s, so say which 'normalization' is meant",
                     values[other], tc_form_name(other));
    if (check->verdict->kind != TC_CLAIM_REFUTED)
        return;
    tc_check_say(check, "it is %.10g %s", values[1], tc_form_name(1));
    if (tc_printed_is_number(&claim->printed) && claim->printed.value * values[1] > 0 &&
        claim->quantity >= TC_Q_RE_C1)
        tc_check_say(check, "the sign is right, and another scaling of q would give another size");
}

tc_status tc_check_form(tc_check *check)
{
    const tc_crossing *c = check->crossing;
    tc_claim_quantity quantity = check->claim->quantity;
    tc_scaled_form own;
    tc_scaled_form paper;
    TC_TRY(tc_scaled_forms_at(check->verifier->solver, &check->facts->derivation.crossings, c,
                              check->parameters, &own, &paper));
    double size = 0;
    if (own.q && quantity == TC_Q_CRITICALITY)
        check_criticality(check);
    else if (own.q && isfinite(form_value(&own, quantity, &size)))
        compare_forms(check, &own, &paper);
    else if (!own.q && quantity <= TC_Q_IM_DLAMBDA && isfinite(creal(c->dlambda)) &&
             check->claim->normalization != TC_PAPER_FORM)
        tc_check_compare(check, quantity == TC_Q_RE_DLAMBDA ? creal(c->dlambda) : cimag(c->dlambda),
                         FORM_ERROR * cabs(c->dlambda));
    else
        tc_check_say(check,
                     "the crossing at %s = %.10g is multiple, tangent or resonant, so the "
                     "normal form does not decide",
                     tc_check_scanned(check), c->value);
    return TC_OK;
}
