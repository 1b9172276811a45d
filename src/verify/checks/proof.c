/* Judging a claim from the enclosures of a certificate: to decide its last digits, or to prove its
 * verdict. */
#include "base/number.h"
#include "proof/ball.h"
#include "verify/check.h"

static const double SAME_VALUE = 1e-8; /* relative: a crossing, and the end of feasibility there */
enum { SHOWN_DIGITS = 23 };

static void read_enclosure(arb_t ball, const tc_enclosure *source)
{
    arb_t upper;
    arb_init(upper);
    if (!source->known || arb_set_str(ball, source->lower_text, TC_PRECISION) != 0 ||
        arb_set_str(upper, source->upper_text, TC_PRECISION) != 0)
        arb_indeterminate(ball);
    arb_union(ball, ball, upper, TC_PRECISION);
    arb_clear(upper);
}

/* The numbers from which all those of a normal form follow, and then scratch. */
enum { OMEGA, RE_RATE, IM_RATE, RE_C1, IM_C1, FACTOR, FORM_LENGTH };

/* Takes them to the check's normalization, as derivation/scaled_form.c and normal_form.c do. */
static void rescale(arb_ptr x, const tc_check *check, const tc_crossing_bounds *b)
{
    if (check->form <= 0)
        return;
    if (b->l1.known)
        read_enclosure(x + FACTOR, &b->squares[check->unit_state]);
    _arb_vec_scalar_div(x + RE_C1, x + RE_C1, 2, x + FACTOR, TC_PRECISION);
    if (!b->l1.known)
        _arb_vec_indeterminate(x, FORM_LENGTH);
    if (!b->l1.known || check->form == 2 || check->unit_term == 0)
        return;
    read_enclosure(x + FACTOR, &b->delays[check->unit_term]);
    _arb_vec_scalar_mul(x + RE_C1, x + RE_C1, 2, x + FACTOR, TC_PRECISION);
    if (check->form == 1) {
        _arb_vec_scalar_mul(x + RE_RATE, x + RE_RATE, 2, x + FACTOR, TC_PRECISION);
        read_enclosure(x + FACTOR, &b->delay_rates[check->unit_term]);
        arb_addmul(x + IM_RATE, x + FACTOR, x + OMEGA, TC_PRECISION);
        read_enclosure(x + FACTOR, &b->delays[check->unit_term]);
    }
    arb_mul(x + OMEGA, x + OMEGA, x + FACTOR, TC_PRECISION);
}

static void enclose_form(arb_t value, const tc_check *check, const tc_crossing_bounds *b)
{
    const tc_enclosure *sources[FACTOR] = {&b->omega, &b->speed, &b->drift, &b->re_c1, &b->im_c1};
    tc_claim_quantity quantity = check->claim->quantity;
    arb_ptr x = _arb_vec_init(FORM_LENGTH);
    for (int k = 0; k < FACTOR; k++)
        read_enclosure(x + k, sources[k]);
    rescale(x, check, b);
    if (quantity <= TC_Q_IM_C1) {
        arb_set(value, x + RE_RATE + (quantity - TC_Q_RE_DLAMBDA));
    } else if (quantity == TC_Q_BETA2) {
        arb_mul_2exp_si(value, x + RE_C1, 1);
    } else {
        arb_div(value, x + RE_C1, x + (quantity == TC_Q_L1 ? OMEGA : RE_RATE), TC_PRECISION);
        arb_mul_si(value, value, quantity == TC_Q_L1 ? 1 : -1, TC_PRECISION);
    }
    if (quantity == TC_Q_T2) {
        arb_addmul(x + IM_C1, value, x + IM_RATE, TC_PRECISION);
        arb_div(value, x + IM_C1, x + OMEGA, TC_PRECISION);
        arb_neg(value, value);
    }
    _arb_vec_clear(x, FORM_LENGTH);
}

/* The claim's quantity, from the equilibrium of a certificate or the bounds of a crossing. */
static void enclose_quantity(arb_t value, const tc_check *check, const tc_certificate *c,
                             const tc_crossing_bounds *b, arb_t scratch)
{
    tc_claim_quantity quantity = check->claim->quantity;
    if (quantity >= TC_Q_RE_DLAMBDA) {
        enclose_form(value, check, b);
        return;
    }
    read_enclosure(value, quantity == TC_Q_EQUILIBRIUM ? &c->equilibrium[check->claim->index]
                          : quantity < TC_Q_CRITICAL   ? &b->omega
                                                       : &b->value);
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

/* What the enclosure of the claim's own quantity says of it. `shown` gets that enclosure. */
static tc_verdict_kind judge_enclosure(const tc_check *check, const tc_certificate *certificate,
                                       const tc_crossing_bounds *crossing, tc_enclosure *shown)
{
    tc_verdict_kind kind = TC_CLAIM_INCONCLUSIVE;
    tc_balls balls = {0};
    locale_t previous = tc_locale_enter();
    arb_ptr value = tc_balls_real(&balls, 2);
    *shown = (tc_enclosure){0};
    if (value) {
        enclose_quantity(value, check, certificate, crossing, value + 1);
        *shown = tc_ball_enclosure(value, SHOWN_DIGITS);
    }
    if (shown->known) {
        /* This never refutes a number that is as near as a double can be. */
        kind = tc_printed_covers(&check->claim->printed, shown->lower, shown->upper);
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
        tc_proof_check_terms(check->claims->model, NULL) != TC_OK ||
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
    tc_enclosure shown;
    tc_verdict_kind kind = judge_enclosure(check, c, &c->at, &shown);
    if (kind == TC_CLAIM_INCONCLUSIVE)
        return TC_OK;
    check->wants_digits = false;
    check->verdict->reason = "";
    TC_DECIDE(check, kind, "ball arithmetic gives %s%s%s, so the last digits are %s",
              shown.lower_text, check->form >= 0 ? " " : "",
              check->form >= 0 ? tc_form_name(check->form) : "",
              kind == TC_CLAIM_CONFIRMED ? "right" : "wrong");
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
    tc_proof_request request = {
        .scan = witness, .state = check->state, .crossing = check->witness_end};
    if (claim->quantity == TC_Q_ALWAYS_STABLE && witness.from != witness.to) {
        request.every_delay = true;
        request.scan.to = witness.from;
    } else if (witness.from != witness.to) {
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
    if (c->proved && check->claim->quantity == TC_Q_ALWAYS_STABLE &&
        c->statement == TC_STABLE_THROUGHOUT && !c->every_delay)
        give_up(check, "a root comes too near the axis at some delay, or the delays move at rates "
                       "that are not whole multiples of one");
    else if (c->proved)
        decide(check, tc_verdict_of((c->unstable_at_start == 0) == check->claim->word));
    else
        give_up(check, c->reason);
    return TC_OK;
}

static tc_status certify_equilibrium(tc_check *check)
{
    tc_certificate *c = NULL;
    TC_TRY(prove_witness(check, tc_check_point(check, check->claim->parameters), &c));
    if (c->equilibrium[check->claim->index].known)
        decide_number(check, judge_enclosure(check, c, &c->at, &(tc_enclosure){0}));
    else
        give_up(check, c->reason);
    return TC_OK;
}

static bool claims_a_sign(const tc_printed *printed)
{
    return !tc_printed_is_number(printed) && printed->value == 0;
}

/* Whether the verdict rests on just the crossings up to the claim's own, and one normalization. */
static bool is_covered(const tc_check *check)
{
    const tc_claim *claim = check->claim;
    const tc_crossings *list = &check->facts->derivation.crossings;
    const tc_crossing *c = check->crossing;
    bool refuted = check->verdict->kind == TC_CLAIM_REFUTED;
    if (tc_scan_excluded(list, -INFINITY, c ? c->value - SAME_VALUE * fabs(c->value) : INFINITY))
        return false;
    if (!c)
        return claim->quantity == TC_Q_CRITICAL && list->count == 0 &&
               strcmp(check->verdict->computed, "none") == 0;
    if (refuted && (claim->index == TC_ANY_CROSSING || claim->any_frequency || claim->sign != 0 ||
                    (claim->index == 0 && list->unstable_at_start > 0)))
        return false;
    if (c->omega == 0 || c->multiplicity > 1)
        return claim->quantity == TC_Q_CRITICAL || claim->quantity == TC_Q_CROSSING ||
               claim->quantity == TC_Q_DIRECTION;
    if (claim->quantity <= TC_Q_DIRECTION || claim->quantity == TC_Q_CRITICALITY)
        return true;
    bool keeps_sign = claim->quantity != TC_Q_IM_DLAMBDA && claim->quantity != TC_Q_T2;
    return isnan(check->verdict->factor) && (!refuted || claim->normalization != TC_ANY_FORM ||
                                             (keeps_sign && claims_a_sign(&claim->printed)));
}

static void decide_crossing(tc_check *check, const tc_certificate *c, const tc_crossing_bounds *b)
{
    const tc_claim *claim = check->claim;
    if (claim->quantity == TC_Q_DIRECTION)
        decide(check,
               tc_verdict_of(claim->word == tc_sign(b->unstable_after - b->unstable_before)));
    else if (claim->quantity != TC_Q_CRITICALITY)
        decide_number(check, judge_enclosure(check, c, b, &(tc_enclosure){0}));
    else if (!b->l1.known || (b->l1.lower <= 0 && b->l1.upper >= 0))
        give_up(check, "l1 could not be told from zero");
    else
        decide(check,
               tc_verdict_of(claim->word == (b->l1.upper < 0 ? TC_SUPERCRITICAL : TC_SUBCRITICAL)));
}

/* A certificate lists every crossing up to its own, and so serves the claims about those too. */
static tc_status certify_crossing(tc_check *check)
{
    tc_facts *facts = check->facts;
    const tc_derivation *d = &facts->derivation;
    const tc_crossings *list = &d->crossings;
    int rank = check->crossing ? (int)(check->crossing - list->items) : 0;
    tc_proof_request request = {.scan = d->scan,
                                .state = d->start,
                                .crossing = check->crossing,
                                .earlier = rank,
                                .every_delay = list->every_delay};
    if (!facts->certificate ||
        (rank >= facts->certificate->crossing_count && facts->certified != check->crossing)) {
        TC_TRY(prove(check, request, &facts->certificate));
        facts->certified = check->crossing;
    }
    const tc_certificate *c = facts->certificate;
    const tc_printed *printed = &check->claim->printed;
    if (rank < c->crossing_count)
        decide_crossing(check, c, &c->crossings[rank]);
    else if (!c->proved)
        give_up(check, c->reason);
    else if (!list->every_delay || c->every_delay ||
             (printed->low >= list->scan.from && printed->high <= list->reached))
        decide(check, check->verdict->kind);
    return TC_OK;
}

tc_status tc_check_certify(tc_check *check)
{
    tc_claim_quantity quantity = check->claim->quantity;
    tc_status (*certify)(tc_check *) = NULL;
    /* A verdict that was withheld for any reason but the last digits stays so. */
    if (check->verdict->kind == TC_CLAIM_INCONCLUSIVE && !check->wants_digits)
        return TC_OK;
    if (check->witness.parameter >= 0)
        certify = certify_stability;
    else if (quantity == TC_Q_EQUILIBRIUM && check->verifier->solver->model->parameters > 0)
        certify = certify_equilibrium;
    else if (quantity > TC_Q_H && quantity < TC_Q_STABLE && is_covered(check))
        certify = certify_crossing;
    tc_error refusal;
    if (!certify || tc_proof_check_terms(check->claims->model, &refusal) == TC_OK)
        return certify ? certify(check) : TC_OK;
    give_up(check, refusal.message);
    return TC_OK;
}
