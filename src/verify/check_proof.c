/* Judging a claim from the enclosures of a certificate: to decide its last digits, or to prove its
 * verdict. */
#include "base/number.h"
#include "proof/ball.h"
#include "verify/check.h"

/* The enclosure from which the claim's quantity follows, or NULL if a certificate has none. */
static const tc_enclosure *source_of(const tc_check *check, const tc_certificate *c)
{
    switch (check->claim->quantity) {
    case TC_Q_EQUILIBRIUM:
        return &c->equilibrium[check->claim->index];
    case TC_Q_Z:
    case TC_Q_OMEGA:
    case TC_Q_PERIOD:
        return &c->at.omega;
    case TC_Q_CRITICAL:
    case TC_Q_CROSSING:
        return &c->at.value;
    case TC_Q_RE_DLAMBDA:
        return check->in_own_form ? &c->at.speed : NULL;
    case TC_Q_L1:
        return check->in_own_form ? &c->at.l1 : NULL;
    default:
        return NULL;
    }
}

static void enclose_quantity(arb_t value, tc_claim_quantity quantity, const tc_enclosure *source,
                             arb_t scratch)
{
    if (arb_set_str(value, source->lower_text, TC_PRECISION) != 0 ||
        arb_set_str(scratch, source->upper_text, TC_PRECISION) != 0)
        arb_indeterminate(value);
    arb_union(value, value, scratch, TC_PRECISION);
    if (quantity == TC_Q_Z)
        arb_sqr(value, value, TC_PRECISION);
    if (quantity == TC_Q_PERIOD) {
        arb_const_pi(scratch, TC_PRECISION);
        arb_mul_2exp_si(scratch, scratch, 1);
        arb_div(value, scratch, value, TC_PRECISION);
    }
}

/* Whether the value rounds or cuts off to the decimal, which may have more digits than a double.
 * Their difference is taken in balls, and is then small enough to compare in doubles. */
static bool has_digits(const tc_claim *claim, const arb_t value, arb_t scratch, tc_balls *balls)
{
    const tc_printed *printed = &claim->printed;
    if (printed->form != TC_PRINTED_DECIMAL)
        return false;
    tc_ball_from_text(scratch, claim->text, balls);
    arb_sub(scratch, value, scratch, TC_PRECISION);
    if (printed->value < 0)
        arb_neg(scratch, scratch);
    tc_interval excess = tc_ball_interval(scratch);
    double unit = printed->unit * (1 - 4 * DBL_EPSILON);
    return excess.lower > -unit / 2 && excess.upper < unit;
}

/* What the certificate's enclosure of the claim's own quantity says of it. */
static tc_verdict_kind judge_enclosure(const tc_check *check, const tc_certificate *certificate)
{
    const tc_enclosure *source = source_of(check, certificate);
    if (!source || !source->known)
        return TC_CLAIM_INCONCLUSIVE;
    tc_verdict_kind kind = TC_CLAIM_INCONCLUSIVE;
    tc_balls balls = {0};
    locale_t previous = tc_locale_enter();
    arb_ptr value = tc_balls_real(&balls, 2);
    if (value) {
        enclose_quantity(value, check->claim->quantity, source, value + 1);
        tc_interval bounds = tc_ball_interval(value);
        /* This never refutes a number that is as near as a double can be. */
        kind = tc_printed_covers(&check->claim->printed, bounds.lower, bounds.upper);
        if (kind == TC_CLAIM_INCONCLUSIVE && has_digits(check->claim, value, value + 1, &balls))
            kind = TC_CLAIM_CONFIRMED;
    }
    tc_locale_leave(previous);
    tc_check_arena(check)->failed |= balls.arena.failed;
    tc_balls_release(&balls);
    return kind;
}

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

/* Only the number is enclosed: which crossing it belongs to is still known from floating point
 * alone, so this is no proof. */
tc_status tc_check_digits(tc_check *check)
{
    const tc_claim *claim = check->claim;
    if (check->claims->model->parameters == 0 ||
        (!check->crossing && claim->quantity != TC_Q_EQUILIBRIUM))
        return TC_OK;
    tc_proof_request request = {.scan = tc_check_point(check, check->parameters),
                                .state = check->state,
                                .crossing = check->crossing,
                                .enclose_only = true};
    if (!check->crossing)
        request.from_text = request.to_text = claim->parameter_texts[request.scan.parameter];
    tc_certificate *c = NULL;
    TC_TRY(prove(check, request, &c));
    tc_verdict_kind kind = judge_enclosure(check, c);
    if (kind == TC_CLAIM_INCONCLUSIVE)
        return TC_OK;
    check->wants_digits = false;
    check->verdict->reason = "";
    const char *source =
        claim->quantity == TC_Q_Z || claim->quantity == TC_Q_PERIOD ? "omega = " : "";
    TC_DECIDE(check, kind, "ball arithmetic gives %s%s, so the last digits are %s", source,
              source_of(check, c)->lower_text, kind == TC_CLAIM_CONFIRMED ? "right" : "wrong");
    return TC_OK;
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
    tc_proof_request request = {.scan = witness, .state = check->state};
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
    TC_TRY(prove_witness(check, check->witness, &c));
    if (c->proved)
        decide(check, tc_verdict_of((c->statement == TC_STABLE_THROUGHOUT) == check->claim->word));
    else
        give_up(check, c->reason);
    return TC_OK;
}

static tc_status certify_equilibrium(tc_check *check)
{
    tc_certificate *c = NULL;
    TC_TRY(prove_witness(check, tc_check_point(check, check->claim->parameters), &c));
    if (source_of(check, c)->known)
        decide_number(check, judge_enclosure(check, c));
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
        decide(check, tc_verdict_of((int)proved == check->claim->word));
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
        decide_number(check, judge_enclosure(check, c));
    else if (quantity == TC_Q_DIRECTION)
        decide(check, tc_verdict_of(check->claim->word == 1));
    else if (quantity == TC_Q_RE_DLAMBDA)
        decide_number(check, tc_printed_covers(printed, c->at.speed.lower, c->at.speed.upper));
    else
        decide_from_l1(check, &c->at.l1);
}

static tc_status certify_crossing(tc_check *check)
{
    const tc_derivation *d = &check->facts->derivation;
    tc_proof_request request = {.scan = d->scan, .state = d->start, .crossing = check->crossing};
    if (!check->facts->certificate)
        TC_TRY(prove(check, request, &check->facts->certificate));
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
