/* Claims of stability: at one value, on an interval, and for every delay. */
#include "hopf/critical.h"
#include "verify/check.h"

/* The widest gap that tc_scan_enter leaves at a singular start, as a part of the range. */
static const double SINGULAR_GAP = 1.001e-4;
static const double SAME_VALUE = 1e-12; /* relative: the rounding of a computed crossing */

static void decide(tc_check *check, bool stable)
{
    check->verdict->computed = stable != check->claim->negated ? "true" : "false";
    check->verdict->kind = tc_verdict_of(stable == check->claim->word);
}

/* Whether the roots of a neutral equation's difference operator are known to lie right of the axis.
 */
static bool is_strongly_unstable(const tc_characteristic *delta)
{
    return !delta->retarded && delta->leading.is_exact && delta->leading.radius > 1 + SAME_VALUE &&
           isfinite(delta->leading.abscissa) && delta->leading.abscissa > 0;
}

static tc_status check_point(tc_check *check)
{
    tc_spectrum *spectrum = check->verifier->solver->spectrum;
    tc_root root;
    tc_status status = tc_check_root(check, &root);
    int unstable = 0;
    if (status == TC_OK) {
        int side = tc_root_side(&root);
        if (side != 0)
            decide(check, side < 0);
        tc_check_say(check, "the rightmost root is %s, %s",
                     tc_root_text(&root, tc_check_arena(check)),
                     side == 0  ? "on the axis to within rounding, so linearization does not decide"
                     : side < 0 ? "so it is stable"
                                : "so it is unstable");
    } else if (status == TC_UNCERTAIN && is_strongly_unstable(spectrum->delta)) {
        decide(check, false);
        tc_check_say(check, "%s", check->facts->context.error->message);
    } else if (status == TC_UNCERTAIN && !tc_spectrum_is_obstructed(spectrum) &&
               tc_spectrum_count(spectrum, 0, &unstable) == TC_OK) {
        decide(check, unstable == 0);
        tc_check_say(check, "%d roots are to the right of the axis", unstable);
    } else {
        return status;
    }
    if (check->verifier->solver->model->parameters > 0)
        check->witness = tc_check_point(check, check->claim->parameters);
    return TC_OK;
}

/* Moves the check to a value inside the stretch. It stays near the start, where the roots are fewer
 * and a proof is quicker, and so does not move with the end of the scan. */
static bool move_inside(tc_check *check, tc_scan stretch)
{
    double size = tc_max(fabs(stretch.from), fabs(check->claim->parameters[stretch.parameter]));
    double value = stretch.from + tc_min(stretch.to - stretch.from, size > 0 ? size : 1) / 2;
    return tc_check_move(check, stretch.parameter, value) == TC_OK;
}

static void take_as_witness(tc_check *check, tc_scan stretch)
{
    int parameter = stretch.parameter;
    if (move_inside(check, stretch))
        check->witness =
            (tc_scan){parameter, check->parameters[parameter], check->parameters[parameter]};
}

/* An end stands for a crossing that it equals, or agrees with to its three or more digits. */
static double read_end(tc_check *check, const tc_claim_end *end, double value,
                       const tc_crossings *list)
{
    for (int k = 0; end->text && k < list->count; k++) {
        if (tc_printed_matches(&end->printed, list->items[k].value) ||
            fabs(list->items[k].value - value) <= SAME_VALUE * fabs(value)) {
            tc_check_say(check, "%s is taken to mean the crossing at %.10g", end->text,
                         list->items[k].value);
            return list->items[k].value;
        }
    }
    return value;
}

/* Whether roots touch the axis strictly inside the range. */
static bool is_touched(const tc_crossings *list, tc_scan range)
{
    for (const tc_crossing *c = list->items; c && c < list->items + list->count; c++)
        if (c->value > range.from && c->value < range.to && c->unstable_after == 0)
            return true;
    return list->marginal;
}

/* Ends that stand for one and the same crossing would leave nothing to judge. */
static tc_scan read_ends(tc_check *check, tc_scan typed, const tc_crossings *list)
{
    const char *reason = check->verdict->reason;
    tc_scan range = typed;
    range.from = read_end(check, &check->claim->from, typed.from, list);
    range.to = read_end(check, &check->claim->to, typed.to, list);
    if (range.from < range.to)
        return range;
    check->verdict->reason = reason;
    return typed;
}

/* Whether the roots of h(z) show that no root ever crosses in that direction, or touches the axis.
 */
static bool never_crosses(const tc_check *check, int direction)
{
    const tc_derivation *d = &check->facts->derivation;
    if (tc_check_derive(check) != TC_OK || !(d->rate > 0 || d->crossings.every_delay))
        return false;
    for (int k = 0; k < d->root_count; k++)
        if (d->roots[k].direction != -direction)
            return false;
    return true;
}

static void say_stretch(tc_check *check, bool stable, tc_scan stretch)
{
    tc_check_say(check, "it is %s for %s from %.10g to %.10g", stable ? "stable" : "unstable",
                 tc_check_scanned(check), stretch.from, stretch.to);
}

/* `other` is a stretch that is not as claimed. */
static void check_exception(tc_check *check, const tc_crossings *list, tc_scan range, tc_scan other)
{
    const tc_claim *claim = check->claim;
    tc_scan same;
    say_stretch(check, !claim->word, other);
    if (claim->denial && tc_scan_find_stretch(list, claim->word, range, &same)) {
        say_stretch(check, claim->word, same);
        move_inside(check, other);
        tc_check_say(check, "so 'false' holds as 'not throughout', and fails as 'nowhere'");
        return;
    }
    decide(check, !claim->word);
    take_as_witness(check, other);
}

/* All of the range is as claimed. */
static void check_agreement(tc_check *check, const tc_crossings *list, tc_scan range,
                            bool unbounded)
{
    bool stable = check->claim->word;
    bool partly_infeasible = tc_scan_excluded(list, -INFINITY, INFINITY);
    if (partly_infeasible)
        move_inside(check, range);
    say_stretch(check, stable,
                (tc_scan){range.parameter, tc_max(range.from, list->scan.from), range.to});
    if (unbounded && !never_crosses(check, stable ? 1 : -1)) {
        tc_check_say(check,
                     "but that does not settle every larger value; give the interval an end");
        return;
    }
    decide(check, stable);
    if (unbounded)
        tc_check_say(check, "no root ever crosses to the %s", stable ? "right" : "left");
    if (unbounded || partly_infeasible || range.from != list->scan.from)
        return;
    if (list->count > 0 && list->items->value == range.to)
        check->witness_end = list->items;
    if (list->count == 0 || check->witness_end)
        check->witness = range;
}

/* The interval as typed. An end that is left out is the scan's. */
static tc_status find_interval(tc_check *check, bool unbounded, tc_scan *typed)
{
    const tc_claim *claim = check->claim;
    tc_scan scan = check->verifier->scan;
    if (unbounded) {
        /* The model's own range is searched for an exception, and so is the rest of the scan unless
         * the roots of h(z) rule one out. */
        double first = claim->from.text ? claim->from.printed.value : scan.from;
        scan.to =
            first + tc_default_scan_end(check->verifier->solver, check->parameters, check->state,
                                        scan.parameter, check->parameters[scan.parameter]);
        if (!never_crosses(check, claim->word ? 1 : -1))
            scan.to = fmax(scan.to, check->verifier->scan.to);
    }
    *typed = (tc_scan){scan.parameter, claim->from.text ? claim->from.printed.value : scan.from,
                       claim->to.text ? claim->to.printed.value : scan.to};
    if (typed->from < typed->to)
        return TC_OK;
    return TC_FAIL(check->facts->context.error, TC_BAD_INPUT,
                   "the interval from %g to %g is empty; give both ends", typed->from, typed->to);
}

/* A scan steps just inside a start that is singular, which an open interval leaves out anyway. */
static bool starts_too_late(const tc_crossings *list, tc_scan range)
{
    return list->scan.from - range.from > SINGULAR_GAP * (range.to - range.from);
}

static tc_status check_interval(tc_check *check)
{
    const tc_claim *claim = check->claim;
    /* The end of a scan that the user never chose cannot be what was meant. */
    bool unbounded = claim->unbounded || (!claim->to.text && isnan(check->verifier->scan.to));
    tc_scan typed;
    tc_crossings list = {0};
    TC_TRY(find_interval(check, unbounded, &typed));
    tc_status status = tc_check_scan(check, typed, false, &list);
    if (status != TC_OK && status != TC_UNCERTAIN)
        return status;
    tc_scan range = read_ends(check, typed, &list);
    const tc_infeasible *gap = tc_scan_excluded(&list, range.from, range.to);
    tc_scan other;
    if (tc_scan_find_stretch(&list, !claim->word, range, &other) &&
        !(list.marginal && !claim->word))
        check_exception(check, &list, range, other);
    else if (status != TC_OK)
        return status;
    else if (gap)
        tc_check_say_infeasible(check, gap);
    else if (list.reached < range.to)
        tc_check_say(check, "the equilibrium ends at %s = %.8g", tc_check_scanned(check),
                     list.reached);
    else if (starts_too_late(&list, range))
        tc_check_say(check, "the equilibrium begins only at %s = %.8g", tc_check_scanned(check),
                     list.scan.from);
    else if (is_touched(&list, range) && tc_scan_find_stretch(&list, true, range, &other))
        tc_check_say(check, "roots touch the axis, where linearization does not decide");
    else
        check_agreement(check, &list, range, unbounded);
    return TC_OK;
}

/* h(z) sees further than a scan does where the model is stiff, or where the sum of several delays
 * acts. Gives the first value at which roots cross to the right: infinite for never, NaN if
 * unknown. */
static double predict_loss(const tc_check *check, int parameter)
{
    const tc_derivation *d = &check->facts->derivation;
    if (parameter != check->verifier->scan.parameter || tc_check_derive(check) != TC_OK ||
        !d->fixed)
        return NAN;
    if (d->all_frequencies && d->root_count == 0)
        return INFINITY;
    double first = NAN;
    for (int k = 0; k < d->root_count; k++)
        if (d->roots[k].direction > 0)
            first = fmin(first, tc_derivation_next_crossing(d, &d->roots[k], 0));
    return first;
}

static tc_status check_every_delay(tc_check *check)
{
    const tc_model *model = check->verifier->solver->model;
    tc_scan scan = check->verifier->scan;
    if (scan.parameter < 0 || !tc_parameter_sets_lag(model, scan.parameter))
        scan = (tc_scan){
            tc_default_scan_parameter(model, check->claim->parameters, tc_check_arena(check)), 0,
            NAN};
    if (scan.parameter < 0)
        return TC_FAIL(check->verifier->context->error, TC_UNCERTAIN, "no parameter sets a delay");
    const char *name = model->parameter_names[scan.parameter];
    double loss = predict_loss(check, scan.parameter);
    tc_crossings list = {0};
    tc_status status = tc_check_scan(check, (tc_scan){scan.parameter, 0, scan.to}, true, &list);
    /* 0 may make a delay negative, or the equations singular. */
    if (status != TC_OK && status != TC_UNCERTAIN && status != TC_NO_MEMORY && scan.from != 0)
        status = tc_check_scan(check, scan, true, &list);
    tc_scan unstable;
    if (status != TC_OK && status != TC_UNCERTAIN)
        return status == TC_BAD_INPUT ? TC_UNCERTAIN : status;
    if (tc_scan_find_stretch(&list, false, list.scan, &unstable)) {
        decide(check, false);
        take_as_witness(check, unstable);
        tc_check_say(check, "it is unstable just past %s = %.10g", name, unstable.from);
    } else if (list.critical >= 0 && tc_scan_turns_infeasible(&list, &list.items[list.critical])) {
        tc_check_say(check, "it is stable up to %s = %.10g, and infeasible just past that", name,
                     list.items[list.critical].value);
    } else if (list.critical >= 0 || isfinite(loss)) {
        decide(check, false);
        tc_check_say(check, "it is unstable just past %s = %.10g", name,
                     list.critical >= 0 ? list.items[list.critical].value : loss);
    } else if (status != TC_OK) {
        return status;
    } else if (!list.marginal && (list.every_delay || isinf(loss))) {
        decide(check, true);
        check->witness = list.scan;
        tc_check_say(check, "it is stable at %s = %g, and no value of %s puts a root on the axis",
                     name, list.scan.from, name);
    } else {
        tc_check_say(check,
                     "no root crosses for %s up to %.10g, but that does not settle every delay",
                     name, list.reached);
    }
    return TC_OK;
}

tc_status tc_check_stability(tc_check *check)
{
    if (check->claim->quantity == TC_Q_ALWAYS_STABLE)
        return check_every_delay(check);
    return check->claim->interval ? check_interval(check) : check_point(check);
}
