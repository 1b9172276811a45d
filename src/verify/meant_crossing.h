/* Which crossing of the scan a claim is about. */
#ifndef TC_VERIFY_MEANT_CROSSING_H
#define TC_VERIFY_MEANT_CROSSING_H

#include "verify/check.h"

static inline bool tc_is_position(tc_claim_quantity quantity)
{
    return quantity == TC_Q_CRITICAL || quantity == TC_Q_CROSSING;
}

/* omega itself, its square or its period, as the quantity asks. */
static inline double tc_frequency_as(tc_claim_quantity quantity, double omega)
{
    return quantity == TC_Q_Z ? omega * omega : quantity == TC_Q_PERIOD ? 2 * TC_PI / omega : omega;
}

/* Whether the list is complete at every value that the printed number allows. */
bool tc_lies_in_scan(const tc_printed *printed, const tc_crossings *list);

/* NULL if the scan has no such crossing. */
const tc_crossing *tc_meant_crossing(const tc_derivation *d, const tc_claim *claim);

/* A crossing at which the claim's number holds, and which its symbol names in some papers; or NULL.
 */
const tc_crossing *tc_other_reading(const tc_derivation *d, const tc_claim *claim);

/* Whether the number is a value at which the equilibrium ends, or stops being feasible. */
bool tc_is_end_of_branch(const tc_crossings *list, const tc_printed *printed);

/* Those of the formula for the critical delays, or else the different ones in the scan. */
int tc_count_frequencies(const tc_derivation *d);

/* Whether the formula for the critical delays shows that the crossing that the scan lacks comes
 * past its end. */
bool tc_comes_later(const tc_derivation *d, const tc_claim *claim);

/* How far the claims that share this check's scan need it to go: the largest value that one gives
 * to a crossing, or infinity if that is not known. It is the scan's own end if they need no more.
 */
double tc_claims_reach(const tc_check *check);

/* Whether the scan is of a delay, and there is a crossing before its start; with `about_loss`, one
 * at which stability is lost. */
bool tc_scan_starts_late(const tc_check *check, bool about_loss);

/* Whether the scan is of a delay, and the crossing that it lacks is known to come past its end:
 * from the formula for the critical delays, or else from a scan of the model's own range. */
bool tc_scan_ends_early(const tc_check *check);

/* Whether a check that has not been run is sure not to confirm its claim, because the claim gives
 * the value of a crossing and a short scan round that value finds none. This saves the whole scan.
 */
bool tc_check_is_ruled_out(const tc_check *check);

/* From a stable start, "the critical value" is the first loss of stability. From an unstable one
 * an author may also mean the first Hopf point, or the first gain of stability. Returns the one of
 * these readings that the precise numbers of the claims fit best, or NULL if they fit none. */
const tc_crossing *tc_claims_select_crossing(const tc_check *check);

enum { TC_MOST_READINGS = 3 };

/* Lists those readings, unless the claims single one out. Returns their number. */
int tc_open_readings(const tc_check *check, const tc_crossing *readings[TC_MOST_READINGS]);

/* "stability is lost", "stability is regained", and so on. */
const char *tc_crossing_effect(const tc_crossing *crossing);

#endif
