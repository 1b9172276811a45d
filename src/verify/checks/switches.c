/* Claims about the number of stability switches: the crossings at which stability is lost or
 * gained. */
#include "verify/meant_crossing.h"

enum { MOST_STEPS = 100000 };

typedef struct tally {
    int losses, gains;
    int unstable; /* after the last crossing that has been counted */
} tally;

static void count_crossing(tally *t, int unstable_after)
{
    t->losses += t->unstable == 0 && unstable_after > 0;
    t->gains += t->unstable > 0 && unstable_after == 0;
    t->unstable = unstable_after;
}

/* Counts on past the scan, by the formula for the critical delays. Over any stretch each frequency
 * has within one of its mean number of crossings. So if those to the right are the more frequent,
 * the count of unstable roots never again falls by more than two for each frequency. */
static bool count_to_the_end(const tc_derivation *d, tally *t, tc_arena *arena)
{
    double *next = TC_NEW(arena, double, d->root_count);
    double drift = 0;
    if (!next || !(d->rate > 0) || d->doubt || d->model->boundary == TC_PERIODIC)
        return false;
    for (int k = 0; k < d->root_count; k++) {
        next[k] = tc_derivation_next_crossing(d, &d->roots[k], d->crossings.reached);
        drift += isnan(next[k]) ? NAN : d->roots[k].direction * d->roots[k].omega;
    }
    for (int step = 0; drift > 0 && step < MOST_STEPS && t->unstable <= 2 * d->root_count; step++) {
        int first = 0;
        for (int k = 1; k < d->root_count; k++)
            first = next[k] < next[first] ? k : first;
        count_crossing(t, t->unstable + 2 * d->roots[first].direction);
        next[first] += 2 * TC_PI / (d->roots[first].omega * d->rate);
    }
    return d->root_count == 0 || (drift > 0 && t->unstable > 2 * d->root_count);
}

/* A count is exact, whatever its digits. */
static bool allows(const tc_printed *printed, int count)
{
    return tc_printed_is_number(printed) ? printed->value == count
                                         : printed->low <= count && count <= printed->high;
}

static tally count_in_scan(const tc_crossings *list, double end)
{
    tally t = {.unstable = list->unstable_at_start};
    for (const tc_crossing *c = list->items; c && c < list->items + list->count && c->value <= end;
         c++) {
        if (tc_scan_counts(list, c) &&
            !tc_scan_excluded(list, nextafter(c->value, -INFINITY), nextafter(c->value, INFINITY)))
            count_crossing(&t, c->unstable_after);
        t.unstable = c->unstable_after;
    }
    return t;
}

/* Papers also count only the switches of one direction, or only those in their own range. */
static void allow_for_other_counts(tc_check *check, tally all)
{
    const tc_printed *printed = &check->claim->printed;
    tally in_scan = count_in_scan(&check->facts->derivation.crossings, check->verifier->scan.to);
    if (allows(printed, all.losses) || (all.gains > 0 && allows(printed, all.gains)))
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                  "but it holds if only the switches of one direction count");
    else if (!isnan(check->verifier->scan.to) && allows(printed, in_scan.losses + in_scan.gains))
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE, "but it holds up to the end of the scan");
}

tc_status tc_check_switches(tc_check *check)
{
    const tc_derivation *d = &check->facts->derivation;
    const tc_crossings *list = &d->crossings;
    const tc_printed *printed = &check->claim->printed;
    TC_TRY(tc_check_derive_scan(check));
    if (d->doubt || list->marginal)
        return TC_FAIL(check->facts->context.error, TC_UNCERTAIN, "%s",
                       d->doubt ? d->doubt
                                : "a root stays on the axis, so linearization does not decide");
    tally all = count_in_scan(list, INFINITY);
    tally to_the_end = all;
    bool endless = list->every_delay || count_to_the_end(d, &to_the_end, tc_check_arena(check));
    all = endless ? to_the_end : count_in_scan(list, fmin(check->verifier->scan.to, INFINITY));
    bool settled = endless || list->branch_ends || tc_scan_ends_infeasible(list);
    int count = all.losses + all.gains;
    check->verdict->number = count;
    check->verdict->computed = tc_arena_printf(tc_check_arena(check), "%d", count);
    TC_DECIDE(check, tc_verdict_of(allows(printed, count)),
              "stability is lost %d time%s and gained %d time%s, %s", all.losses,
              all.losses == 1 ? "" : "s", all.gains, all.gains == 1 ? "" : "s",
              endless ? "over all larger delays"
                      : tc_arena_printf(tc_check_arena(check), "for %s up to %.10g",
                                        tc_check_scanned(check),
                                        fmin(list->reached, check->verifier->scan.to)));
    bool refuted = check->verdict->kind == TC_CLAIM_REFUTED;
    if (!settled &&
        (refuted ? printed->high > count
                 : isnan(check->verifier->scan.to) && printed->form != TC_PRINTED_ABOVE))
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                  "but more may follow; give a scan that holds them all");
    else if (tc_scan_starts_late(check, false))
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                  "but the scan starts past the first crossing; start it earlier");
    else if (refuted)
        allow_for_other_counts(check, all);
    return TC_OK;
}
