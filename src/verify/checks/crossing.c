/* Claims about one crossing: where it is, its frequency, its mode and its direction. */
#include "verify/meant_crossing.h"

static const double ROUGH_ERROR = 1e-6; /* relative, for a crossing whose root is not simple */
static const double VALUE_ERROR = 16 * DBL_EPSILON; /* relative: the least for a crossing's value */
static const double POLISH_RADIUS = 1e-6; /* how far Newton may move a root, relative to |Delta| */
static const double NOISE_SAFETY = 4;     /* the rounding error of a root is only an estimate */

static void say_how_far(tc_check *check)
{
    const tc_derivation *d = &check->facts->derivation;
    const tc_printed *printed = &check->claim->printed;
    const tc_infeasible *gap =
        tc_is_position(check->claim->quantity) && tc_printed_is_number(printed)
            ? tc_scan_excluded(&d->crossings, printed->low, printed->high)
            : NULL;
    if (gap)
        tc_check_say_infeasible(check, gap);
    else if (d->doubt)
        tc_check_say(check, "%s", d->doubt);
    else if (d->crossings.branch_ends)
        tc_check_say(check, "the equilibrium ends there");
    else
        tc_check_say(check, "widen the range with --scan");
}

/* Whether the scan has covered all that "none" speaks of. That is the user's scan, or with none
 * given every value at which the equilibrium is feasible. */
static bool is_exhausted(const tc_check *check)
{
    const tc_derivation *d = &check->facts->derivation;
    const tc_crossings *list = &d->crossings;
    if (tc_scan_ends_infeasible(list) && !d->doubt)
        return true;
    return list->reached >= list->scan.to && (d->rate > 0 || !isnan(check->verifier->scan.to));
}

static void say_what_is_there(tc_check *check)
{
    const tc_crossings *list = &check->facts->derivation.crossings;
    const char *name = tc_check_scanned(check);
    int count = 0;
    for (int k = 0; k < list->count; k++)
        count += tc_scan_counts(list, &list->items[k]);
    const char *where = tc_scan_excluded(list, -INFINITY, INFINITY) ? " at a feasible state" : "";
    if (list->every_delay)
        tc_check_say(check, "the equilibrium is %s for every delay %s",
                     list->unstable_at_start ? "unstable" : "stable", name);
    else if (check->claim->quantity == TC_Q_CRITICAL)
        tc_check_say(check,
                     "the equilibrium is %s at %s = %.10g, and stability is not lost%s up to %.10g",
                     list->unstable_at_start ? "already unstable"
                     : list->marginal        ? "marginal"
                                             : "stable",
                     name, list->scan.from, where, list->reached);
    else
        tc_check_say(check, "%s from %.10g to %.10g has %d crossing%s%s", name, list->scan.from,
                     list->reached, count, count == 1 ? "" : "s", where);
}

static void check_absence(tc_check *check)
{
    const tc_claim *claim = check->claim;
    const tc_derivation *d = &check->facts->derivation;
    bool denied = claim->printed.form == TC_PRINTED_NONE;
    bool no_frequency =
        (claim->sign != 0 || claim->mode >= 0) && d->rate > 0 && !tc_comes_later(d, claim);
    bool never = no_frequency || d->crossings.every_delay;
    bool later = denied && !never && tc_scan_ends_early(check);
    if (never || (denied ? is_exhausted(check) && !later
                         : tc_is_position(claim->quantity) &&
                               tc_lies_in_scan(&claim->printed, &d->crossings))) {
        check->verdict->kind = tc_verdict_of(denied);
        check->verdict->computed = "none";
    }
    if (no_frequency)
        tc_check_say(check, "no roots%s cross%s at any delay",
                     claim->mode >= 0 ? " of that mode" : "",
                     claim->sign == 0  ? ""
                     : claim->sign > 0 ? " to the right"
                                       : " to the left");
    else
        say_what_is_there(check);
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
    tc_root root = {.value = tc_complex_of(0, c->omega), .mode = c->mode};
    *of_value = ROUGH_ERROR * fabs(c->value != 0 ? c->value : d->current);
    *of_omega = ROUGH_ERROR * c->omega;
    if (creal(c->dlambda) == 0 || !isfinite(creal(c->dlambda)) ||
        tc_solver_load(solver, check->parameters, check->state) != TC_OK ||
        tc_root_polish(solver->spectrum->delta, POLISH_RADIUS * solver->spectrum->delta->norm,
                       &root) != TC_OK)
        return;
    double noise = NOISE_SAFETY * root.noise + cabs(root.value - tc_complex_of(0, c->omega));
    *of_value = noise / fabs(creal(c->dlambda)) + VALUE_ERROR * fabs(c->value);
    *of_omega = c->omega == 0 ? 0 : noise + *of_value * fabs(cimag(c->dlambda));
}

static void check_position(tc_check *check)
{
    const tc_crossing *c = check->crossing;
    tc_claim_quantity quantity = check->claim->quantity;
    double of_value = 0;
    double of_omega = 0;
    estimate_errors(check, &of_value, &of_omega);
    double number = tc_frequency_as(quantity, c->omega);
    if (tc_is_position(quantity))
        tc_check_compare(check, c->value, of_value);
    else if (quantity == TC_Q_PERIOD)
        tc_check_compare(check, number, number * of_omega / c->omega);
    else
        tc_check_compare(check, number, quantity == TC_Q_Z ? 2 * c->omega * of_omega : of_omega);
}

static void check_mode(tc_check *check)
{
    const tc_printed *printed = &check->claim->printed;
    int mode = check->crossing->mode;
    check->verdict->number = mode;
    check->verdict->computed = tc_arena_printf(tc_check_arena(check), "%d", mode);
    TC_DECIDE(check, tc_verdict_of(printed->low <= mode && mode <= printed->high),
              "the crossing at %s = %.10g is in mode %d", tc_check_scanned(check),
              check->crossing->value, mode);
}

static void check_direction(tc_check *check)
{
    static const char *const moves[] = {"cross to the left", "touch the axis and do not cross",
                                        "cross to the right"};
    const tc_crossing *c = check->crossing;
    check->verdict->number = c->direction;
    check->verdict->computed = tc_arena_printf(tc_check_arena(check), "%d", c->direction);
    TC_DECIDE(check, tc_verdict_of(c->direction == check->claim->word),
              "at %s = %.10g the roots %s (Re lambda' = %.6g)", tc_check_scanned(check), c->value,
              moves[c->direction + 1], creal(c->dlambda));
}

static tc_status check_at_crossing(tc_check *check)
{
    tc_claim_quantity quantity = check->claim->quantity;
    const tc_derivation *d = &check->facts->derivation;
    check->state = tc_crossing_state(&d->crossings, check->crossing);
    check->parameters = tc_derivation_parameters(d, check->crossing->value, tc_check_arena(check));
    if (!check->parameters)
        return TC_NO_MEMORY;
    if (check->crossing->omega == 0 && quantity == TC_Q_CRITICALITY) {
        /* A pitchfork is supercritical or subcritical too. */
        tc_check_say(check,
                     "a real root crosses at %s = %.10g: it is no Hopf bifurcation, and only "
                     "those are classified",
                     tc_check_scanned(check), check->crossing->value);
    } else if (check->crossing->omega == 0 &&
               (quantity == TC_Q_PERIOD || quantity > TC_Q_RE_DLAMBDA)) {
        check->verdict->computed = "none";
        TC_DECIDE(check, tc_verdict_of(check->claim->printed.form == TC_PRINTED_NONE),
                  "a real root crosses at %s = %.10g: it is no Hopf bifurcation",
                  tc_check_scanned(check), check->crossing->value);
    } else if (quantity <= TC_Q_CROSSING) {
        check_position(check);
    } else if (quantity == TC_Q_MODE) {
        check_mode(check);
    } else if (quantity == TC_Q_DIRECTION) {
        check_direction(check);
    } else {
        return tc_check_form(check);
    }
    return TC_OK;
}

/* A paper counts from the natural start of its parameter, which this scan may be past. */
static void allow_for_late_start(tc_check *check)
{
    const tc_claim *claim = check->claim;
    const tc_derivation *d = &check->facts->derivation;
    bool refuted = check->verdict->kind == TC_CLAIM_REFUTED;
    bool about_loss =
        claim->quantity == TC_Q_CRITICAL || (claim->index == 0 && d->crossings.critical >= 0);
    bool below = refuted && tc_is_position(claim->quantity) &&
                 tc_printed_is_number(&claim->printed) && claim->printed.value < d->scan.from &&
                 !(d->rate > 0);
    if (check->verdict->kind == TC_CLAIM_INCONCLUSIVE || d->crossings.every_delay ||
        (!below && (claim->index == TC_ANY_CROSSING || !tc_scan_starts_late(check, about_loss))))
        return;
    /* An index counts within the scan, but a subscript as in tau_1 counts from the natural start.
     */
    if (refuted || !check->crossing || claim->same_frequency || claim->sign != 0)
        check->verdict->kind = TC_CLAIM_INCONCLUSIVE;
    tc_check_say(check, "but the scan starts at %s = %.10g, past %s%s", tc_check_scanned(check),
                 d->scan.from, below ? "the claimed value" : "the first crossing",
                 check->verdict->kind == TC_CLAIM_INCONCLUSIVE ? "; start it earlier" : "");
}

/* After an unstable start "the" crossing may be one of several. If no precise number shows which,
 * a claim that holds at any of them is not refuted. */
static tc_status allow_for_unstable_start(tc_check *check)
{
    const tc_crossing *readings[TC_MOST_READINGS];
    int count = tc_open_readings(check, readings);
    for (int k = 0; k < count && check->verdict->kind == TC_CLAIM_REFUTED; k++) {
        tc_verdict verdict = *check->verdict;
        tc_check other = *check;
        other.verdict = &verdict;
        other.crossing = readings[k];
        TC_TRY(check_at_crossing(&other));
        if (verdict.kind == TC_CLAIM_CONFIRMED)
            TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                      "but it holds at the crossing at %.10g, where %s; say which is meant",
                      readings[k]->value, tc_crossing_effect(readings[k]));
    }
    return TC_OK;
}

/* Where papers differ in what a symbol means, one reading that fails does not refute it. */
static void allow_for_other_readings(tc_check *check)
{
    const tc_claim *claim = check->claim;
    const tc_derivation *d = &check->facts->derivation;
    const tc_crossing *other = tc_other_reading(d, claim);
    if (claim->sign != 0 && !(d->rate > 0))
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                  "but the sign was read as the direction of the crossing, which is sure only if "
                  "the scan moves nothing but a delay");
    else if (claim->may_mean_other_delay)
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                  "but its number may name another delay; give the claim its 'scan'");
    else if (other)
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                  "but it holds at the crossing at %.10g, which some papers name so; say which is "
                  "meant with 'index'",
                  other->value);
    else if (claim->any_frequency && !tc_is_position(claim->quantity) && !(d->rate > 0))
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                  "but a crossing past the scan may have that frequency");
    else if (claim->may_be_bound && tc_is_end_of_branch(&d->crossings, &claim->printed))
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                  "but the equilibrium ends there, which some papers name so");
}

/* Papers number the frequencies in any order, so only their count can be held against a subscript.
 */
static void weigh_subscript(tc_check *check)
{
    const tc_derivation *d = &check->facts->derivation;
    int count = tc_count_frequencies(d);
    if (check->claim->frequency_number > count)
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                  "but the subscript names frequency %d, and there %s only %d",
                  check->claim->frequency_number, count == 1 ? "is" : "are", count);
    else if (check->crossing && count > 1)
        tc_check_say(check, "of the %d frequencies, the subscript is taken to name %.10g", count,
                     check->crossing->omega);
}

tc_status tc_check_crossing(tc_check *check)
{
    const tc_claim *claim = check->claim;
    const tc_derivation *d = &check->facts->derivation;
    TC_TRY(tc_check_derive_scan(check));
    check->crossing = tc_meant_crossing(d, claim);
    if (check->crossing)
        TC_TRY(check_at_crossing(check));
    else
        check_absence(check);
    if (check->wants_digits)
        TC_TRY(tc_check_digits(check));
    if (check->crossing && claim->index == 0 && d->crossings.unstable_at_start > 0)
        tc_check_say(
            check, "the scan starts unstable, and this is the crossing at %s = %.10g, where %s",
            tc_check_scanned(check), check->crossing->value, tc_crossing_effect(check->crossing));
    if (claim->index == 0)
        TC_TRY(allow_for_unstable_start(check));
    if (check->crossing && claim->printed.form == TC_PRINTED_NONE &&
        check->verdict->kind == TC_CLAIM_REFUTED &&
        tc_scan_turns_infeasible(&d->crossings, check->crossing))
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                  "but there the equilibrium only stops being feasible");
    if (check->crossing && claim->printed.form == TC_PRINTED_NONE &&
        check->crossing->value > check->verifier->scan.to)
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                  "but that is further on than the scan that was given");
    if (claim->any_frequency)
        weigh_subscript(check);
    if (check->verdict->kind == TC_CLAIM_REFUTED)
        allow_for_other_readings(check);
    allow_for_late_start(check);
    return TC_OK;
}
