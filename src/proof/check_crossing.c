/* Claims about one crossing: where it is, its frequency and direction, and its normal form. */
#include "proof/check.h"

static const double FORM_ERROR = 1e-10; /* relative, for the normal form */

static bool is_position(tc_quantity quantity)
{
    return quantity == TC_Q_CRITICAL || quantity == TC_Q_CROSSING;
}

static bool lies_in_scan(const tc_printed *printed, const tc_crossings *list)
{
    if (printed->form == TC_PRINTED_BELOW)
        return printed->value > list->scan.from && printed->value <= list->reached;
    return tc_printed_is_number(printed) && printed->value >= list->scan.from &&
           printed->high <= list->reached;
}

/* The crossing that best fits the number; NULL if one outside the scan might fit better. */
static const tc_crossing *nearest_crossing(const tc_crossings *list, const tc_printed *printed)
{
    double middle = printed->low + (printed->high - printed->low) / 2;
    const tc_crossing *best = NULL;
    for (int k = 0; k < list->count; k++)
        if (!best || fabs(list->items[k].value - middle) < fabs(best->value - middle))
            best = &list->items[k];
    bool fits = best && tc_printed_judge(printed, best->value, 1e-12 * fabs(best->value)) !=
                            TC_CLAIM_REFUTED;
    return fits || lies_in_scan(printed, list) ? best : NULL;
}

static const tc_crossing *find_crossing(const tc_derivation *d, const tc_claim *claim)
{
    const tc_crossings *list = &d->crossings;
    if (claim->index == TC_ANY_CROSSING)
        return nearest_crossing(list, &claim->printed);
    if (claim->index == 0)
        return claim->quantity == TC_Q_CRITICAL && list->critical < 0 ? NULL : d->focus;
    if (!claim->on_ladder)
        return claim->index <= list->count ? &list->items[claim->index - 1] : NULL;
    /* Where the matrices or several delays move, no frequency comes back. */
    bool laddered = list->by_ladder || d->rate > 0;
    int rungs = 0;
    for (const tc_crossing *c = d->focus; c && c < list->items + list->count; c++)
        if ((!laddered || fabs(c->omega - d->focus->omega) <= 1e-8 * c->omega) &&
            ++rungs == claim->index)
            return c;
    return NULL;
}

/* Whether the scan is of a delay, and a crossing before its start would change which one is meant.
 * For the first loss of stability, only an earlier loss would. */
static bool scan_starts_late(const tc_check *check)
{
    const tc_derivation *d = &check->facts->derivation;
    tc_scan skipped = {d->scan.parameter, d->rate > 0 ? tc_max(0, -d->offset / d->rate) : 0,
                       d->scan.from};
    if (skipped.to <= skipped.from || !tc_tape_reads(&d->model->delays, d->scan.parameter))
        return false;
    /* The user did not ask for this stretch, so its notes and failures are dropped. */
    tc_error error = {0};
    tc_context context = {.arena = tc_check_arena(check), .error = &error};
    tc_verifier verifier = *check->verifier;
    verifier.context = &context;
    tc_check aside = {.verifier = &verifier, .claim = check->claim};
    tc_crossings before = {0};
    tc_check_survey(&aside, skipped, false, &before);
    bool about_loss = check->claim->quantity == TC_Q_CRITICAL ||
                      (check->claim->index == 0 && d->crossings.critical >= 0);
    return about_loss ? before.critical >= 0 : before.count > 0;
}

/* Whether the ladders show that what the scan lacks comes past its end. */
static bool comes_later(const tc_derivation *d, tc_quantity quantity)
{
    const tc_crossings *list = &d->crossings;
    int unstable = list->unstable_at_start;
    for (int k = 0; list->items && k < list->count; k++)
        unstable += tc_crossing_change(&list->items[k]);
    for (int k = 0; d->rate > 0 && k < d->root_count; k++)
        if (quantity != TC_Q_CRITICAL || (unstable == 0 && d->roots[k].direction > 0))
            return true;
    return false;
}

static void say_how_far(tc_check *check)
{
    const tc_derivation *d = &check->facts->derivation;
    if (d->doubt)
        tc_check_say(check, "%s", d->doubt);
    else if (d->crossings.branch_ends)
        tc_check_say(check, "the equilibrium ends there");
    else
        tc_check_say(check, "widen the range with --scan");
}

static void check_absence(tc_check *check)
{
    const tc_claim *claim = check->claim;
    const tc_crossings *list = &check->facts->derivation.crossings;
    const char *name = tc_check_scanned(check);
    bool denied = claim->printed.form == TC_PRINTED_NONE;
    bool later = denied && comes_later(&check->facts->derivation, claim->quantity);
    bool decided = denied ? list->reached >= list->scan.to && !later
                          : is_position(claim->quantity) && lies_in_scan(&claim->printed, list);
    if (decided || list->every_delay) {
        check->verdict->kind = denied ? TC_CLAIM_CONFIRMED : TC_CLAIM_REFUTED;
        check->verdict->computed = "none";
    }
    if (list->every_delay)
        tc_check_say(check, "the equilibrium is %s for every delay %s",
                     list->unstable_at_start ? "unstable" : "stable", name);
    else if (claim->quantity == TC_Q_CRITICAL)
        tc_check_say(check,
                     "the equilibrium is %s at %s = %.10g, and stability is not lost up to %.10g",
                     list->unstable_at_start ? "already unstable"
                     : list->marginal        ? "marginal"
                                             : "stable",
                     name, list->scan.from, list->reached);
    else
        tc_check_say(check, "%s from %.10g to %.10g has %d crossing%s", name, list->scan.from,
                     list->reached, list->count, list->count == 1 ? "" : "s");
    if (later)
        tc_check_say(check, "but roots reach the axis further on");
    if (check->verdict->kind == TC_CLAIM_INCONCLUSIVE)
        say_how_far(check);
}

/* The errors of the crossing's value and frequency, from the noise in its root. */
static void estimate_errors(const tc_check *check, double *of_value, double *of_omega)
{
    const tc_derivation *d = &check->facts->derivation;
    const tc_crossing *c = check->crossing;
    tc_solver *solver = check->verifier->solver;
    const double *parameters = tc_derivation_parameters(d, c->value, tc_check_arena(check));
    tc_root root = {.value = tc_complex_of(0, c->omega)};
    *of_value = 1e-6 * (c->value != 0 ? fabs(c->value) : d->scan.to - d->scan.from);
    *of_omega = 1e-6 * c->omega;
    if (!parameters || creal(c->dlambda) == 0 || !isfinite(creal(c->dlambda)) ||
        tc_solver_load(solver, parameters, tc_crossing_state(&d->crossings, c)) != TC_OK ||
        tc_root_polish(solver->spectrum->delta, 1e-6 * solver->spectrum->delta->norm, &root) !=
            TC_OK)
        return;
    double noise = 4 * root.noise + cabs(root.value - tc_complex_of(0, c->omega));
    *of_value = noise / fabs(creal(c->dlambda)) + 16 * DBL_EPSILON * fabs(c->value);
    *of_omega = c->omega == 0 ? 0 : noise + *of_value * fabs(cimag(c->dlambda));
}

static void check_position(tc_check *check)
{
    const tc_crossing *c = check->crossing;
    tc_quantity quantity = check->claim->quantity;
    double of_value = 0;
    double of_omega = 0;
    estimate_errors(check, &of_value, &of_omega);
    if (is_position(quantity)) {
        tc_check_compare(check, c->value, of_value);
    } else if (quantity == TC_Q_OMEGA) {
        tc_check_compare(check, c->omega, of_omega);
    } else if (quantity == TC_Q_Z) {
        tc_check_compare(check, c->omega * c->omega, 2 * c->omega * of_omega);
    } else {
        double period = 2 * TC_PI / c->omega;
        tc_check_compare(check, period, period * of_omega / c->omega);
    }
}

static void check_direction(tc_check *check)
{
    static const char *const moves[] = {"cross to the left", "touch the axis and do not cross",
                                        "cross to the right"};
    const tc_crossing *c = check->crossing;
    check->verdict->number = c->direction;
    check->verdict->computed = tc_arena_printf(tc_check_arena(check), "%d", c->direction);
    TC_DECIDE(check, c->direction == check->claim->word ? TC_CLAIM_CONFIRMED : TC_CLAIM_REFUTED,
              "at %s = %.10g the roots %s (Re lambda' = %.6g)", tc_check_scanned(check), c->value,
              moves[c->direction + 1], creal(c->dlambda));
}

static void check_criticality(tc_check *check)
{
    const tc_normal_form *f = &check->crossing->form;
    check->verdict->computed = tc_criticality_name(f->criticality);
    check->verdict->kind =
        (int)f->criticality == check->claim->word ? TC_CLAIM_CONFIRMED : TC_CLAIM_REFUTED;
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
static double form_value(const tc_scaled_form *f, tc_quantity quantity, double *size)
{
    double c1 = cabs(f->c1);
    double rate = cabs(f->dlambda);
    double mu2 = c1 / fabs(creal(f->dlambda));
    const double values[][2] = {
        {creal(f->dlambda), rate}, {cimag(f->dlambda), rate},
        {creal(f->c1), c1},        {cimag(f->c1), c1},
        {f->l1, c1 / f->omega},    {f->mu2, mu2},
        {f->beta2, 2 * c1},        {f->t2, (c1 + fabs(f->mu2) * rate) / f->omega}};
    *size = values[quantity - TC_Q_RE_DLAMBDA][1];
    return values[quantity - TC_Q_RE_DLAMBDA][0];
}

/* C1(0) and omega of one normalization, with another's lambda' put into the formulas. */
static tc_scaled_form mix(tc_scaled_form f, double factor, tc_complex dlambda, double omega)
{
    f.c1 *= factor;
    f.dlambda = dlambda;
    f.omega = omega;
    tc_scaled_form_complete(&f);
    return f;
}

static void compare_forms(tc_check *check, const tc_scaled_form *own, const tc_scaled_form *paper)
{
    enum { FORMS = 4 };
    static const char *const names[FORMS] = {
        "in the model's time with |q| = 1", "with time scaled by the delay and q1 = 1",
        "in the model's time with q1 = 1",
        "with time scaled by the delay and q1 = 1, but lambda' left unscaled"};
    const tc_scaled_form forms[FORMS] = {*own, *paper,
                                         mix(*paper, 1 / paper->delay, own->dlambda, own->omega),
                                         mix(*paper, 1, own->dlambda, paper->omega)};
    const tc_claim *claim = check->claim;
    double values[FORMS];
    double sizes[FORMS];
    int best = claim->normalization == TC_PAPER_FORM;
    for (int k = FORMS - 1; k >= 0; k--) {
        values[k] = form_value(&forms[k], claim->quantity, &sizes[k]);
        /* A bound could be met in some normalization by luck: only the two usual ones count. */
        if (claim->normalization == TC_ANY_FORM &&
            (k < 2 || tc_printed_is_number(&claim->printed)) &&
            tc_printed_judge(&claim->printed, values[k], FORM_ERROR * sizes[k]) != TC_CLAIM_REFUTED)
            best = k;
    }
    check->in_own_form = best == 0;
    tc_check_compare(check, values[best], FORM_ERROR * sizes[best]);
    check->verdict->reason =
        tc_arena_printf(tc_check_arena(check), "%s, %s", check->verdict->reason, names[best]);
    if (claim->normalization != TC_ANY_FORM)
        return;
    int other = best == 0;
    if (check->verdict->kind == TC_CLAIM_CONFIRMED && !tc_printed_is_number(&claim->printed) &&
        tc_printed_judge(&claim->printed, values[other], FORM_ERROR * sizes[other]) ==
            TC_CLAIM_REFUTED)
        tc_check_say(check, "but it is %.10g %s, so say which 'normalization' is meant",
                     values[other], names[other]);
    if (check->verdict->kind != TC_CLAIM_REFUTED)
        return;
    tc_check_say(check, "it is %.10g %s", values[1], names[1]);
    if (tc_printed_is_number(&claim->printed) && claim->printed.value * values[1] > 0 &&
        claim->quantity >= TC_Q_RE_C1)
        tc_check_say(check, "the sign is right, and another scaling of q would give another size");
}

static tc_status check_form(tc_check *check)
{
    const tc_crossing *c = check->crossing;
    tc_quantity quantity = check->claim->quantity;
    tc_scaled_form own;
    tc_scaled_form paper;
    tc_status status =
        tc_scaled_forms_at(check->verifier->solver, &check->facts->derivation, c, &own, &paper);
    if (status != TC_OK)
        return status;
    double size = 0;
    if (own.q && quantity == TC_Q_CRITICALITY)
        check_criticality(check);
    else if (own.q && isfinite(form_value(&own, quantity, &size)))
        compare_forms(check, &own, &paper);
    else if (!own.q && quantity == TC_Q_RE_DLAMBDA && isfinite(creal(c->dlambda)) &&
             check->claim->normalization != TC_PAPER_FORM)
        tc_check_compare(check, creal(c->dlambda), FORM_ERROR * cabs(c->dlambda));
    else
        tc_check_say(check,
                     "the crossing at %s = %.10g is multiple, tangent or resonant, so the "
                     "normal form does not decide",
                     tc_check_scanned(check), c->value);
    return TC_OK;
}

static tc_status check_present(tc_check *check)
{
    tc_quantity quantity = check->claim->quantity;
    if (check->crossing->omega == 0 && quantity == TC_Q_CRITICALITY) {
        /* A pitchfork is supercritical or subcritical too. */
        tc_check_say(check,
                     "a real root crosses at %s = %.10g: it is no Hopf bifurcation, and only "
                     "those are classified",
                     tc_check_scanned(check), check->crossing->value);
    } else if (check->crossing->omega == 0 &&
               (quantity == TC_Q_PERIOD || quantity > TC_Q_RE_DLAMBDA)) {
        check->verdict->computed = "none";
        TC_DECIDE(check,
                  check->claim->printed.form == TC_PRINTED_NONE ? TC_CLAIM_CONFIRMED
                                                                : TC_CLAIM_REFUTED,
                  "a real root crosses at %s = %.10g: it is no Hopf bifurcation",
                  tc_check_scanned(check), check->crossing->value);
    } else if (quantity <= TC_Q_CROSSING) {
        check_position(check);
    } else if (quantity == TC_Q_DIRECTION) {
        check_direction(check);
    } else {
        return check_form(check);
    }
    return TC_OK;
}

/* A paper counts from the natural start of its parameter, which this scan may be past. */
static void allow_for_late_start(tc_check *check)
{
    const tc_claim *claim = check->claim;
    const tc_derivation *d = &check->facts->derivation;
    bool refuted = check->verdict->kind == TC_CLAIM_REFUTED;
    bool below = refuted && is_position(claim->quantity) && tc_printed_is_number(&claim->printed) &&
                 claim->printed.value < d->scan.from && !(d->rate > 0);
    if (check->verdict->kind == TC_CLAIM_INCONCLUSIVE || d->crossings.every_delay ||
        (!below && (claim->index == TC_ANY_CROSSING || !scan_starts_late(check))))
        return;
    if (refuted || !check->crossing)
        check->verdict->kind = TC_CLAIM_INCONCLUSIVE;
    tc_check_say(check, "but the scan starts at %s = %.10g, past %s%s", tc_check_scanned(check),
                 d->scan.from, below ? "the claimed value" : "the first crossing",
                 check->verdict->kind == TC_CLAIM_INCONCLUSIVE ? "; start it earlier" : "");
}

tc_status tc_check_crossing(tc_check *check)
{
    const tc_claim *claim = check->claim;
    const tc_derivation *d = &check->facts->derivation;
    if (check->verifier->scan.parameter < 0)
        return TC_FAIL(check->verifier->context->error, TC_UNCERTAIN,
                       "no parameter sets a delay, so say what to vary: --scan NAME=FROM:TO");
    tc_status status = tc_check_derive(check);
    if (status != TC_OK)
        return status;
    check->crossing = find_crossing(d, claim);
    if (check->crossing)
        status = check_present(check);
    else
        check_absence(check);
    allow_for_late_start(check);
    return status;
}
