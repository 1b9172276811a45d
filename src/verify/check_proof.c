/* Proving a verdict from the enclosures of a certificate. */
#include "verify/check.h"

static tc_status prove(const tc_check *check, tc_proof_request request,
                       tc_certificate **certificate)
{
    request.model = check->verifier->solver->model;
    request.parameter_texts = check->claim->parameter_texts;
    request.progress = check->verifier->progress;
    request.user = check->verifier->user;
    *certificate = TC_NEW(tc_check_arena(check), tc_certificate, 1);
    tc_status status =
        *certificate ? tc_certify(&request, *certificate, tc_check_arena(check)) : TC_NO_MEMORY;
    return status == TC_UNCERTAIN ? TC_OK : status;
}

static void give_up(tc_check *check, const char *reason)
{
    check->verdict->proof_failed = true;
    tc_check_say(check, "not proved: %s", reason);
}

/* The certificate's verdict replaces that of floating point. */
static void decide(tc_check *check, tc_verdict_kind kind)
{
    if (kind == TC_CLAIM_INCONCLUSIVE) {
        give_up(check, "the enclosure does not decide");
        return;
    }
    if (check->wants_digits)
        check->verdict->reason = "";
    if (kind != check->verdict->kind)
        TC_DECIDE(check, kind, "the certificate shows that the claim is %s",
                  kind == TC_CLAIM_CONFIRMED ? "right" : "wrong");
    check->verdict->proved = true;
}

static void decide_number(tc_check *check, tc_verdict_kind kind)
{
    /* No enclosure can prove that two numbers are equal. */
    if (kind != TC_CLAIM_INCONCLUSIVE || !tc_printed_may_be_exact(&check->claim->printed))
        decide(check, kind);
}

/* An enclosure of the equilibrium, or of the stability, at the claim's own parameters. */
static tc_status prove_witness(tc_check *check, tc_scan witness, tc_certificate **certificate)
{
    const tc_claim *claim = check->claim;
    tc_proof_request request = {.scan = witness};
    request.state = check->state;
    if (witness.from != witness.to) {
        request.from_text = witness.from == claim->from.printed.value ? claim->from.text : NULL;
        request.to_text = claim->to.text;
    } else if (!claim->interval && claim->quantity != TC_Q_ALWAYS_STABLE) {
        request.from_text = request.to_text = claim->parameter_texts[witness.parameter];
    }
    return prove(check, request, certificate);
}

static tc_status certify_stability(tc_check *check)
{
    tc_certificate *c = NULL;
    tc_status status = prove_witness(check, check->witness, &c);
    if (status == TC_OK && c->proved)
        decide(check, (c->statement == TC_STABLE_THROUGHOUT) == check->claim->word
                          ? TC_CLAIM_CONFIRMED
                          : TC_CLAIM_REFUTED);
    else if (status == TC_OK)
        give_up(check, c->reason);
    return status;
}

static tc_status certify_equilibrium(tc_check *check)
{
    int parameter = check->verifier->scan.parameter < 0 ? 0 : check->verifier->scan.parameter;
    double value = check->claim->parameters[parameter];
    tc_certificate *c = NULL;
    tc_status status = prove_witness(check, (tc_scan){parameter, value, value}, &c);
    if (status != TC_OK)
        return status;
    const tc_enclosure *e = c->equilibrium ? &c->equilibrium[check->claim->index] : NULL;
    if (e && e->known)
        decide_number(check, tc_check_enclosure(check, c));
    else
        give_up(check, c->reason);
    return TC_OK;
}

static bool claims_a_sign(const tc_printed *printed)
{
    return !tc_printed_is_number(printed) && printed->value == 0;
}

/* Whether the certificate of the first loss of stability encloses what the claim is about. */
static bool is_covered(const tc_check *check)
{
    const tc_claim *claim = check->claim;
    const tc_crossings *list = &check->facts->derivation.crossings;
    if (tc_scan_excluded(list, -INFINITY, check->crossing ? check->crossing->value : INFINITY))
        return false;
    if (!check->crossing)
        return claim->quantity == TC_Q_CRITICAL && list->count == 0 &&
               strcmp(check->verdict->computed, "none") == 0 &&
               (!list->every_delay || claim->printed.form == TC_PRINTED_NONE ||
                (claim->printed.low >= list->scan.from && claim->printed.high <= list->reached));
    /* That no crossing at all has the value rests on the later ones too. */
    if (claim->index == TC_ANY_CROSSING && check->verdict->kind != TC_CLAIM_CONFIRMED)
        return false;
    if (check->crossing - list->items != list->critical || list->unstable_at_start > 0 ||
        (check->crossing->omega == 0 && claim->quantity != TC_Q_CRITICAL))
        return false;
    if (claim->quantity <= TC_Q_DIRECTION || claim->quantity == TC_Q_CRITICALITY)
        return true;
    if (claim->quantity == TC_Q_IM_DLAMBDA || claim->quantity == TC_Q_IM_C1 ||
        claim->quantity == TC_Q_T2)
        return false;
    /* The refutation of a size rests on the other normalizations too. */
    return claims_a_sign(&claim->printed) ||
           ((claim->quantity == TC_Q_L1 || claim->quantity == TC_Q_RE_DLAMBDA) &&
            check->in_own_form &&
            (check->verdict->kind == TC_CLAIM_CONFIRMED || claim->normalization == TC_OWN_FORM));
}

static void decide_from_l1(tc_check *check, const tc_enclosure *l1)
{
    tc_criticality proved = l1->upper < 0 ? TC_SUPERCRITICAL : TC_SUBCRITICAL;
    if (!l1->known || (l1->lower <= 0 && l1->upper >= 0))
        give_up(check, "l1 could not be told from zero");
    else if (check->claim->quantity == TC_Q_CRITICALITY)
        decide(check, (int)proved == check->claim->word ? TC_CLAIM_CONFIRMED : TC_CLAIM_REFUTED);
    else if (check->claim->quantity == TC_Q_MU2) /* only its sign is claimed, and Re lambda' > 0 */
        decide_number(check, tc_printed_covers(&check->claim->printed, -l1->upper, -l1->lower));
    else
        decide_number(check, tc_printed_covers(&check->claim->printed, l1->lower, l1->upper));
}

static void decide_crossing(tc_check *check, const tc_certificate *c)
{
    tc_claim_quantity quantity = check->claim->quantity;
    const tc_printed *printed = &check->claim->printed;
    if (quantity <= TC_Q_CROSSING || (check->in_own_form && !claims_a_sign(printed)))
        decide_number(check, tc_check_enclosure(check, c));
    else if (quantity == TC_Q_DIRECTION)
        decide(check, check->claim->word == 1 ? TC_CLAIM_CONFIRMED : TC_CLAIM_REFUTED);
    else if (quantity == TC_Q_RE_DLAMBDA)
        decide_number(check, tc_printed_covers(printed, c->speed.lower, c->speed.upper));
    else
        decide_from_l1(check, &c->l1);
}

static tc_status certify_crossing(tc_check *check)
{
    const tc_derivation *d = &check->facts->derivation;
    tc_status status = TC_OK;
    if (!check->facts->certificate)
        status = prove(
            check,
            (tc_proof_request){.scan = d->scan, .state = d->start, .crossing = check->crossing},
            &check->facts->certificate);
    if (status != TC_OK)
        return status;
    const tc_certificate *c = check->facts->certificate;
    if (!c->proved)
        give_up(check, c->reason);
    else if (check->crossing)
        decide_crossing(check, c);
    else
        decide(check, check->verdict->kind);
    return TC_OK;
}

tc_status tc_check_certify(tc_check *check)
{
    tc_claim_quantity quantity = check->claim->quantity;
    /* A verdict that was withheld for any reason but the last digits stays so. */
    if (check->verdict->kind == TC_CLAIM_INCONCLUSIVE && !check->wants_digits)
        return TC_OK;
    if (check->witness.parameter >= 0)
        return certify_stability(check);
    if (quantity == TC_Q_EQUILIBRIUM && check->verifier->solver->model->parameters > 0)
        return certify_equilibrium(check);
    if (quantity > TC_Q_H && quantity < TC_Q_STABLE && is_covered(check))
        return certify_crossing(check);
    return TC_OK;
}
