/* Resting a ruling on a certificate. */
#include "proof/hearing.h"

static tc_status prove(const tc_hearing *h, tc_proof_request request, tc_certificate **certificate)
{
    request.model = h->court->solver->model;
    request.parameter_texts = h->claim->parameter_texts;
    request.progress = h->court->progress;
    request.user = h->court->user;
    *certificate = TC_NEW(tc_hearing_arena(h), tc_certificate, 1);
    tc_status status =
        *certificate ? tc_certify(&request, *certificate, tc_hearing_arena(h)) : TC_NO_MEMORY;
    return status == TC_UNCERTAIN ? TC_OK : status;
}

static void give_up(tc_hearing *h, const char *reason)
{
    h->verdict->proof_failed = true;
    tc_hearing_say(h, "not proved: %s", reason);
}

/* The certificate has the last word. */
static void settle(tc_hearing *h, tc_ruling ruling)
{
    if (ruling == TC_CLAIM_INCONCLUSIVE) {
        give_up(h, "the enclosure does not decide");
        return;
    }
    if (h->wants_digits)
        h->verdict->reason = "";
    if (ruling != h->verdict->ruling)
        TC_RULE(h, ruling, "the certificate shows that the claim is %s",
                ruling == TC_CLAIM_CONFIRMED ? "right" : "wrong");
    h->verdict->proved = true;
}

static void settle_number(tc_hearing *h, double lower, double upper)
{
    const tc_printed *printed = &h->claim->printed;
    tc_ruling ruling = tc_printed_covers(printed, lower, upper);
    /* No enclosure can prove that two numbers are equal. */
    if (ruling != TC_CLAIM_INCONCLUSIVE || !tc_printed_may_be_exact(printed))
        settle(h, ruling);
}

/* An enclosure of the equilibrium, or of the stability, at the claim's own parameters. */
static tc_status prove_witness(tc_hearing *h, tc_scan witness, tc_certificate **certificate)
{
    const tc_claim *claim = h->claim;
    tc_proof_request request = {.scan = witness};
    double *parameters = TC_COPY(tc_hearing_arena(h), double, claim->parameters,
                                 h->court->solver->model->parameters);
    double *x = NULL;
    if (!parameters)
        return TC_NO_MEMORY;
    request.state = h->state;
    if (witness.from != witness.to) {
        request.from_text = claim->from.text;
        request.to_text = claim->to.text;
    } else if (witness.from == parameters[witness.parameter] && !claim->interval &&
               claim->quantity != TC_Q_ALWAYS_STABLE) {
        request.from_text = request.to_text = claim->parameter_texts[witness.parameter];
    } else {
        parameters[witness.parameter] = witness.from;
        if (tc_hearing_equilibrium(h, parameters, &x) == TC_OK)
            request.state = x;
    }
    return prove(h, request, certificate);
}

static tc_status certify_stability(tc_hearing *h)
{
    tc_certificate *c = NULL;
    tc_status status = prove_witness(h, h->witness, &c);
    if (status == TC_OK && c->proved)
        settle(h, (c->statement == TC_STABLE_THROUGHOUT) == h->claim->word ? TC_CLAIM_CONFIRMED
                                                                           : TC_CLAIM_REFUTED);
    else if (status == TC_OK)
        give_up(h, c->reason);
    return status;
}

static tc_status certify_equilibrium(tc_hearing *h)
{
    int parameter = h->court->scan.parameter < 0 ? 0 : h->court->scan.parameter;
    double value = h->claim->parameters[parameter];
    tc_certificate *c = NULL;
    tc_status status = prove_witness(h, (tc_scan){parameter, value, value}, &c);
    if (status != TC_OK)
        return status;
    const tc_enclosure *e = c->equilibrium ? &c->equilibrium[h->claim->index] : NULL;
    if (e && e->known)
        settle_number(h, e->lower, e->upper);
    else
        give_up(h, c->reason);
    return TC_OK;
}

static bool claims_a_sign(const tc_printed *printed)
{
    return !tc_printed_is_number(printed) && printed->value == 0;
}

/* Whether the certificate of the first loss of stability encloses what the claim is about. */
static bool is_covered(const tc_hearing *h)
{
    const tc_claim *claim = h->claim;
    const tc_crossings *list = &h->facts->derivation.crossings;
    if (!h->crossing)
        return claim->quantity == TC_Q_CRITICAL && list->count == 0 &&
               strcmp(h->verdict->computed, "none") == 0 &&
               (!list->every_delay || claim->printed.form == TC_PRINTED_NONE ||
                (claim->printed.low >= list->scan.from && claim->printed.high <= list->reached));
    /* That no crossing at all has the value rests on the later ones too. */
    if (claim->index == TC_ANY_CROSSING && h->verdict->ruling != TC_CLAIM_CONFIRMED)
        return false;
    if (h->crossing - list->items != list->critical || list->unstable_at_start > 0 ||
        (h->crossing->omega == 0 && claim->quantity != TC_Q_CRITICAL))
        return false;
    if (claim->quantity <= TC_Q_DIRECTION || claim->quantity == TC_Q_CRITICALITY)
        return true;
    if (claim->quantity == TC_Q_IM_DLAMBDA || claim->quantity == TC_Q_IM_C1 ||
        claim->quantity == TC_Q_T2)
        return false;
    /* The refutation of a size rests on the other normalizations too. */
    return claims_a_sign(&claim->printed) ||
           ((claim->quantity == TC_Q_L1 || claim->quantity == TC_Q_RE_DLAMBDA) && h->in_own_form &&
            (h->verdict->ruling == TC_CLAIM_CONFIRMED || claim->normalization == TC_OWN_FORM));
}

static void settle_from_l1(tc_hearing *h, const tc_enclosure *l1)
{
    tc_criticality proved = l1->upper < 0 ? TC_SUPERCRITICAL : TC_SUBCRITICAL;
    if (!l1->known || (l1->lower <= 0 && l1->upper >= 0))
        give_up(h, "l1 could not be told from zero");
    else if (h->claim->quantity == TC_Q_CRITICALITY)
        settle(h, (int)proved == h->claim->word ? TC_CLAIM_CONFIRMED : TC_CLAIM_REFUTED);
    else if (h->claim->quantity == TC_Q_MU2) /* only its sign is claimed, and Re lambda' > 0 */
        settle_number(h, -l1->upper, -l1->lower);
    else
        settle_number(h, l1->lower, l1->upper);
}

static void settle_crossing(tc_hearing *h, const tc_certificate *c)
{
    const double down = 1 - 4 * DBL_EPSILON;
    const double up = 1 + 4 * DBL_EPSILON;
    const tc_enclosure *w = &c->omega;
    switch (h->claim->quantity) {
    case TC_Q_CRITICAL:
    case TC_Q_CROSSING:
        settle_number(h, c->value.lower, c->value.upper);
        break;
    case TC_Q_OMEGA:
        settle_number(h, w->lower, w->upper);
        break;
    case TC_Q_Z:
        settle_number(h, down * w->lower * w->lower, up * w->upper * w->upper);
        break;
    case TC_Q_PERIOD:
        settle_number(h, down * 2 * TC_PI / w->upper, up * 2 * TC_PI / w->lower);
        break;
    case TC_Q_DIRECTION:
        settle(h, h->claim->word == 1 ? TC_CLAIM_CONFIRMED : TC_CLAIM_REFUTED);
        break;
    case TC_Q_RE_DLAMBDA:
        settle_number(h, c->speed.lower, c->speed.upper);
        break;
    default:
        settle_from_l1(h, &c->l1);
    }
}

static tc_status certify_crossing(tc_hearing *h)
{
    const tc_derivation *d = &h->facts->derivation;
    tc_status status = TC_OK;
    if (!h->facts->certificate)
        status = prove(
            h, (tc_proof_request){.scan = d->scan, .state = d->start, .crossing = h->crossing},
            &h->facts->certificate);
    if (status != TC_OK)
        return status;
    const tc_certificate *c = h->facts->certificate;
    if (!c->proved)
        give_up(h, c->reason);
    else if (h->crossing)
        settle_crossing(h, c);
    else
        settle(h, h->verdict->ruling);
    return TC_OK;
}

tc_status tc_hearing_certify(tc_hearing *h)
{
    tc_quantity quantity = h->claim->quantity;
    /* A ruling that was withheld for any reason but the last digits stays so. */
    if (h->verdict->ruling == TC_CLAIM_INCONCLUSIVE && !h->wants_digits)
        return TC_OK;
    if (h->witness.parameter >= 0)
        return certify_stability(h);
    if (quantity == TC_Q_EQUILIBRIUM && h->court->solver->model->parameters > 0)
        return certify_equilibrium(h);
    if (quantity > TC_Q_H && quantity < TC_Q_STABLE && is_covered(h))
        return certify_crossing(h);
    return TC_OK;
}
