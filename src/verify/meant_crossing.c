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
    return tc_scan_counts(list, c) && (claim->mode < 0 || c->mode == claim->mode) &&
           (claim->sign == 0 || (c->direction == claim->sign && c->omega > 0));
}

static const tc_crossing *first_crossing_of(const tc_crossings *list, const tc_axis_root *root)
{
    for (int k = 0; k < list->count; k++)
        if (tc_axis_root_causes(root, &list->items[k]))
            return &list->items[k];
    return NULL;
}

static bool may_be_meant(const tc_axis_root *root, const tc_claim *claim)
{
    return (claim->sign == 0 || root->direction == claim->sign) &&
           (claim->mode < 0 || root->mode == claim->mode);
}

/* Whether a frequency that the claim may mean is not in the list. */
static bool lacks_a_frequency(const tc_derivation *d, const tc_claim *claim)
{
    for (int k = 0; d->rate > 0 && k < d->root_count; k++)
        if (may_be_meant(&d->roots[k], claim) && !first_crossing_of(&d->crossings, &d->roots[k]))
            return true;
    return false;
}

static bool share_frequency(const tc_crossing *a, const tc_crossing *b)
{
    return a->mode == b->mode && fabs(a->omega - b->omega) <= SAME_FREQUENCY * a->omega;
}

/* The number of earlier crossings at its frequency. */
static int rank_of(const tc_crossings *list, const tc_crossing *crossing)
{
    int rank = 0;
    for (const tc_crossing *c = list->items; c < crossing; c++)
        rank += share_frequency(c, crossing);
    return rank;
}

int tc_count_frequencies(const tc_derivation *d)
{
    const tc_crossings *list = &d->crossings;
    int count = 0;
    for (int k = 0; k < list->count; k++)
        count += list->items[k].omega > 0 && rank_of(list, &list->items[k]) == 0;
    return d->rate > 0 ? d->root_count : count;
}

static bool holds_at(const tc_crossing *c, const tc_claim *claim)
{
    double number = number_of(c, claim->quantity);
    return tc_printed_judge(&claim->printed, number, TC_USUAL_ERROR * fabs(number)) !=
           TC_CLAIM_REFUTED;
}

/* A crossing with that rank, of any frequency, at which the claim's number holds. No frequency
 * recurs where the matrices move, so there any rank will do, as it does for a negative one. */
static const tc_crossing *holding_at_rank(const tc_derivation *d, const tc_claim *claim, int rank)
{
    const tc_crossings *list = &d->crossings;
    for (const tc_crossing *c = list->items; c && c < list->items + list->count; c++)
        if (tc_scan_counts(list, c) && holds_at(c, claim) &&
            (rank < 0 || !d->fixed || rank_of(list, c) == rank))
            return c;
    return NULL;
}

const tc_crossing *tc_other_reading(const tc_derivation *d, const tc_claim *claim)
{
    const tc_crossing *other = NULL;
    for (int k = 0; !other && claim->has_other_ranks && claim->quantity <= TC_Q_CROSSING && k < 2;
         k++)
        other = holding_at_rank(d, claim, claim->other_ranks[k]);
    return other;
}

bool tc_is_end_of_branch(const tc_crossings *list, const tc_printed *printed)
{
    bool ends =
        list->branch_ends && printed->low <= list->reached && list->reached <= printed->high;
    for (int k = 0; k < list->infeasible_count; k++)
        ends |=
            printed->low <= list->infeasible[k].from && list->infeasible[k].from <= printed->high;
    return ends;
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
            (!claim->same_frequency || claim->sign != 0 || claim->any_frequency ||
             claim->mode >= 0 || !d->fixed ||
             (d->selected && share_frequency(&list->items[k], d->selected))) &&
            fabs(own - middle) < fabs(number - middle)) {
            best = &list->items[k];
            number = own;
        }
    }
    if (!best || holds_at(best, claim))
        return best;
    bool complete = tc_is_position(claim->quantity) ? tc_lies_in_scan(printed, list)
                                                    : !lacks_a_frequency(d, claim);
    return complete ? best : NULL;
}

/* The crossing with the claim's index among those from `first` on. With `same_frequency`, only
 * those at the frequency of `first` count. That is ignored where the matrices
 * move, since no frequency recurs there. */
static const tc_crossing *count_from(const tc_derivation *d, const tc_claim *claim,
                                     const tc_crossing *first, bool same_frequency)
{
    const tc_crossings *list = &d->crossings;
    bool one_frequency = same_frequency && d->fixed;
    int count = 0;
    for (const tc_crossing *c = first; c && c < list->items + list->count; c++)
        if (is_eligible(list, c, claim) && (!one_frequency || share_frequency(c, first)) &&
            ++count == claim->index)
            return c;
    return NULL;
}

/* With three frequencies or more, several have one direction, and a sign may mean any. So may
 * a subscript, or a mode. */
static const tc_crossing *best_of_frequencies(const tc_derivation *d, const tc_claim *claim)
{
    const tc_crossing *best = NULL;
    bool complete = true;
    for (int k = 0; k < d->root_count; k++) {
        if (!may_be_meant(&d->roots[k], claim))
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
    bool several =
        claim->sign != 0 || claim->any_frequency || (claim->mode >= 0 && claim->same_frequency);
    if (several && d->rate > 0)
        return tc_is_position(claim->quantity) ? best_of_frequencies(d, claim)
                                               : count_from(d, claim, list->items, false);
    if (claim->any_frequency)
        return holding_at_rank(d, claim, claim->index - 1);
    if (several)
        return count_from(d, claim, list->items, false);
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
                                             : may_be_meant(&d->roots[k], claim))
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
           claim->printed.high - d->scan.from < WORTH_A_SCAN * (d->scan.to - d->scan.from);
}

double tc_claims_reach(const tc_check *check)
{
    const tc_claims *claims = check->claims;
    const tc_derivation *d = &check->facts->derivation;
    double reach = d->scan.to;
    for (const tc_claim *c = claims->items; c < claims->items + claims->count; c++) {
        /* A denial is about the scan, if one is given. */
        if (!is_about_crossings(check, c) ||
            (c->printed.form == TC_PRINTED_NONE && !isnan(check->verifier->scan.to)))
            continue;
        const tc_crossing *meant = tc_meant_crossing(d, c);
        bool fails = !meant || ((c->has_other_ranks || c->may_be_bound) && !holds_at(meant, c));
        if (fails && is_claimed_past_end(d, c))
            reach = tc_max(reach, c->printed.high);
        else if (!meant && tc_comes_later(d, c))
            reach = INFINITY;
    }
    return reach;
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
