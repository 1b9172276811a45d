#include "verify/meant_crossing.h"

#include "choice/scan_start.h"

/* How far, relatively, the frequencies of two crossings from one root of h may differ. */
static const double SAME_FREQUENCY = 1e-8;
/* If no formula gives the crossings, a scan grows to a claimed value within so many times its end.
 */
static const double WORTH_A_SCAN = 100;
/* The relative margin of the scan round a claimed value: far more than the error of a crossing. */
static const double WINDOW_MARGIN = 1e-3;

bool tc_lies_in_scan(const tc_printed *printed, const tc_crossings *list)
{
    if (printed->form == TC_PRINTED_BELOW)
        return printed->value > list->scan.from && printed->value <= list->reached;
    return tc_printed_is_number(printed) && printed->value >= list->scan.from &&
           printed->high <= list->reached && !tc_scan_excluded(list, printed->low, printed->high);
}

/* The crossing's value or frequency, as the quantity asks. */
static double number_of(const tc_crossing *c, tc_claim_quantity quantity)
{
    return tc_is_position(quantity) ? c->value : tc_frequency_as(quantity, c->omega);
}

static bool is_eligible(const tc_crossings *list, const tc_crossing *c, const tc_claim *claim)
{
    return tc_scan_counts(list, c) &&
           (claim->sign == 0 || (c->direction == claim->sign && c->omega > 0));
}

static const tc_crossing *first_crossing_of(const tc_crossings *list, const tc_axis_root *root)
{
    for (int k = 0; k < list->count; k++)
        if (tc_axis_root_has_frequency(root, list->items[k].omega))
            return &list->items[k];
    return NULL;
}

/* Whether roots cross in the claimed direction at a frequency that is not in the list. */
static bool lacks_a_frequency(const tc_derivation *d, int sign)
{
    for (int k = 0; d->rate > 0 && k < d->root_count; k++)
        if (d->roots[k].direction == sign && !first_crossing_of(&d->crossings, &d->roots[k]))
            return true;
    return false;
}

/* The crossing that best fits the number; NULL if one outside the scan might fit better. */
static const tc_crossing *nearest_crossing(const tc_derivation *d, const tc_claim *claim)
{
    const tc_crossings *list = &d->crossings;
    const tc_printed *printed = &claim->printed;
    double middle = printed->low + (printed->high - printed->low) / 2;
    const tc_crossing *best = NULL;
    double number = INFINITY;
    for (int k = 0; k < list->count; k++) {
        double own = number_of(&list->items[k], claim->quantity);
        if (is_eligible(list, &list->items[k], claim) &&
            fabs(own - middle) < fabs(number - middle)) {
            best = &list->items[k];
            number = own;
        }
    }
    if (!best ||
        tc_printed_judge(printed, number, TC_USUAL_ERROR * fabs(number)) != TC_CLAIM_REFUTED)
        return best;
    bool complete = tc_is_position(claim->quantity) ? tc_lies_in_scan(printed, list)
                                                    : !lacks_a_frequency(d, claim->sign);
    return complete ? best : NULL;
}

/* The crossing with the claim's index among those from `first` on. With `same_frequency`, only
 * those at the frequency of `first` count. That is ignored where the matrices or several delays
 * move, since no frequency recurs there. */
static const tc_crossing *count_from(const tc_derivation *d, const tc_claim *claim,
                                     const tc_crossing *first, bool same_frequency)
{
    const tc_crossings *list = &d->crossings;
    bool one_frequency = same_frequency && (list->by_frequencies || d->rate > 0);
    int count = 0;
    for (const tc_crossing *c = first; c && c < list->items + list->count; c++)
        if (is_eligible(list, c, claim) &&
            (!one_frequency || fabs(c->omega - first->omega) <= SAME_FREQUENCY * c->omega) &&
            ++count == claim->index)
            return c;
    return NULL;
}

/* With three frequencies or more, several have one direction, and a sign may mean any. */
static const tc_crossing *signed_crossing(const tc_derivation *d, const tc_claim *claim)
{
    const tc_crossing *best = NULL;
    bool complete = true;
    for (int k = 0; k < d->root_count; k++) {
        if (d->roots[k].direction != claim->sign)
            continue;
        const tc_crossing *c =
            count_from(d, claim, first_crossing_of(&d->crossings, &d->roots[k]), true);
        if (c && tc_printed_matches(&claim->printed, c->value))
            return c;
        complete &= c != NULL;
        double claimed = claim->printed.value;
        if (c && (!best || fabs(c->value - claimed) < fabs(best->value - claimed)))
            best = c;
    }
    return complete ? best : NULL;
}

const tc_crossing *tc_meant_crossing(const tc_derivation *d, const tc_claim *claim)
{
    const tc_crossings *list = &d->crossings;
    if (claim->index == TC_ANY_CROSSING)
        return nearest_crossing(d, claim);
    if (claim->sign != 0 && d->rate > 0)
        return signed_crossing(d, claim);
    if (claim->index > 0)
        return count_from(d, claim, claim->same_frequency ? d->selected : list->items,
                          claim->same_frequency);
    bool no_loss = claim->quantity == TC_Q_CRITICAL && list->critical < 0;
    return no_loss && !d->selected_by_claims ? NULL : d->selected;
}

bool tc_comes_later(const tc_derivation *d, const tc_claim *claim)
{
    const tc_crossings *list = &d->crossings;
    int unstable =
        list->count > 0 ? list->items[list->count - 1].unstable_after : list->unstable_at_start;
    for (int k = 0; d->rate > 0 && k < d->root_count; k++) {
        int direction = d->roots[k].direction;
        if (claim->quantity == TC_Q_CRITICAL ? unstable == 0 && direction > 0
                                             : claim->sign == 0 || claim->sign == direction)
            return true;
    }
    return false;
}

static bool is_about_crossings(const tc_check *check, const tc_claim *claim)
{
    return claim->quantity > TC_Q_H && claim->quantity < TC_Q_STABLE &&
           tc_claims_share_scan(check->claims, check->claim, claim);
}

static bool is_claimed_past_end(const tc_derivation *d, const tc_claim *claim)
{
    return tc_is_position(claim->quantity) && tc_printed_is_number(&claim->printed) &&
           !d->crossings.every_delay && claim->printed.high > d->scan.to &&
           claim->printed.high < WORTH_A_SCAN * d->scan.to;
}

bool tc_claims_reach_past_scan(const tc_check *check)
{
    const tc_claims *claims = check->claims;
    const tc_derivation *d = &check->facts->derivation;
    for (const tc_claim *c = claims->items; c < claims->items + claims->count; c++)
        if (is_about_crossings(check, c) && !tc_meant_crossing(d, c) &&
            (tc_comes_later(d, c) || is_claimed_past_end(d, c)))
            return true;
    return false;
}

/* Whether another scan of the delay has a crossing that counts, or with `about_loss` a loss of
 * stability. The user did not ask for it, so its notes and failures are dropped. */
static bool finds_crossing_aside(const tc_check *check, tc_scan scan, bool reach, bool about_loss)
{
    tc_error error = {0};
    tc_facts facts = {.parameters = check->facts->parameters,
                      .state = check->facts->state,
                      .context = {.arena = tc_check_arena(check), .error = &error}};
    tc_check aside = {.verifier = check->verifier, .claim = check->claim, .facts = &facts};
    tc_crossings list = {0};
    if (!tc_parameter_sets_lag(check->claims->model, scan.parameter))
        return false;
    tc_check_scan(&aside, scan, reach, &list);
    return about_loss ? list.critical >= 0 : tc_scan_first(&list) != NULL;
}

bool tc_scan_starts_late(const tc_check *check, bool about_loss)
{
    const tc_derivation *d = &check->facts->derivation;
    tc_scan skipped = {d->scan.parameter, d->rate > 0 ? tc_max(0, -d->offset / d->rate) : 0,
                       check->verifier->scan.from};
    return skipped.from < skipped.to && finds_crossing_aside(check, skipped, false, about_loss);
}

bool tc_scan_ends_early(const tc_check *check)
{
    const tc_derivation *d = &check->facts->derivation;
    if (d->rate > 0)
        return tc_comes_later(d, check->claim);
    bool about_loss = check->claim->quantity == TC_Q_CRITICAL;
    return (about_loss || !d->selected) && finds_crossing_aside(check, d->scan, true, about_loss);
}

bool tc_check_is_ruled_out(const tc_check *check)
{
    const tc_printed *printed = &check->claim->printed;
    const tc_facts *facts = check->facts;
    if (check->verdict || facts->derived || !facts->state || check->claims->scanned < 0 ||
        !tc_is_position(check->claim->quantity) || !tc_printed_is_number(printed) ||
        printed->value == 0)
        return false;
    double margin = WINDOW_MARGIN * fabs(printed->value);
    tc_scan window = {check->claims->scanned, printed->low - margin, printed->high + margin};
    tc_crossings list = {0};
    return tc_scan_other(check->verifier->solver, facts->parameters, facts->state, window, 0,
                         &list) == TC_OK &&
           list.count == 0 && list.infeasible_count == 0 && list.scan.from == window.from &&
           list.reached >= window.to;
}

int tc_open_readings(const tc_check *check, const tc_crossing *readings[TC_MOST_READINGS])
{
    const tc_crossings *list = &check->facts->derivation.crossings;
    const tc_crossing *hopf = NULL;
    const tc_crossing *gain = NULL;
    /* A scan of a delay may start unstable only because it starts past the critical value. */
    if (check->facts->derivation.selected_by_claims || list->count == 0 ||
        list->unstable_at_start == 0 || tc_scan_starts_late(check, false))
        return 0;
    for (int k = list->count - 1; k >= 0; k--) {
        const tc_crossing *c = &list->items[k];
        if (!tc_scan_counts(list, c))
            continue;
        hopf = c->kind == TC_HOPF ? c : hopf;
        gain = c->unstable_after == 0 ? c : gain;
    }
    int count = 0;
    if (list->critical >= 0)
        readings[count++] = &list->items[list->critical];
    if (hopf)
        readings[count++] = hopf;
    if (gain)
        readings[count++] = gain;
    return count;
}

/* A critical value names a crossing better than a frequency does, which many crossings share. */
static int count_votes(const tc_check *check, const tc_crossing *crossing)
{
    const tc_claims *claims = check->claims;
    int votes = 0;
    for (const tc_claim *c = claims->items; c < claims->items + claims->count; c++)
        if (is_about_crossings(check, c) && c->index == 0 && c->quantity <= TC_Q_CRITICAL &&
            tc_claim_is_precise(c) &&
            tc_printed_matches(&c->printed, number_of(crossing, c->quantity)))
            votes += c->quantity == TC_Q_CRITICAL ? 2 : 1;
    return votes;
}

const tc_crossing *tc_claims_select_crossing(const tc_check *check)
{
    const tc_crossing *readings[TC_MOST_READINGS];
    const tc_crossing *best = NULL;
    int most = 0;
    int count = tc_open_readings(check, readings);
    for (int k = 0; k < count; k++) {
        int votes = count_votes(check, readings[k]);
        best = votes > most ? readings[k] : best;
        most = votes > most ? votes : most;
    }
    return best;
}

const char *tc_crossing_effect(const tc_crossing *c)
{
    if (c->direction == 0)
        return "roots only touch the axis";
    if (c->unstable_before == 0)
        return "stability is lost";
    return c->unstable_after > 0 ? "the equilibrium is already unstable" : "stability is regained";
}
