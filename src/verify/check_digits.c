/* Deciding the last digits of a claim in ball arithmetic. Only the number is enclosed: which
 * crossing it belongs to is still known from floating point alone, so this is no proof. */
#include "base/number.h"
#include "proof/ball_tape.h"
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
        return &c->omega;
    case TC_Q_CRITICAL:
    case TC_Q_CROSSING:
        return &c->value;
    case TC_Q_RE_DLAMBDA:
        return check->in_own_form ? &c->speed : NULL;
    case TC_Q_L1:
        return check->in_own_form ? &c->l1 : NULL;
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

tc_verdict_kind tc_check_enclosure(const tc_check *check, const tc_certificate *certificate)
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

tc_status tc_check_digits(tc_check *check)
{
    const tc_model *model = check->claims->model;
    const tc_claim *claim = check->claim;
    if (model->parameters == 0 || (!check->crossing && claim->quantity != TC_Q_EQUILIBRIUM))
        return TC_OK;
    int parameter = check->claims->scanned < 0 ? 0 : check->claims->scanned;
    const char *text = check->crossing ? NULL : claim->parameter_texts[parameter];
    double value = check->parameters[parameter];
    tc_proof_request request = {.model = model,
                                .parameter_texts = claim->parameter_texts,
                                .scan = {parameter, value, value},
                                .from_text = text,
                                .to_text = text,
                                .state = check->state,
                                .crossing = check->crossing,
                                .enclose_only = true};
    tc_certificate certificate;
    tc_status status = tc_certify(&request, &certificate, tc_check_arena(check));
    if (status != TC_OK && status != TC_UNCERTAIN)
        return status;
    tc_verdict_kind kind = tc_check_enclosure(check, &certificate);
    if (kind == TC_CLAIM_INCONCLUSIVE)
        return TC_OK;
    check->wants_digits = false;
    check->verdict->reason = "";
    const char *source =
        claim->quantity == TC_Q_Z || claim->quantity == TC_Q_PERIOD ? "omega = " : "";
    TC_DECIDE(check, kind, "ball arithmetic gives %s%s, so the last digits are %s", source,
              source_of(check, &certificate)->lower_text,
              kind == TC_CLAIM_CONFIRMED ? "right" : "wrong");
    return TC_OK;
}
