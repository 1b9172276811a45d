/* What a paper's own printed numbers lead to, when it goes on from them and not from exact ones.
 * Its rounding is propagated to first order. An error e in the coefficient of z^k moves the
 * root of h by -e z^k / h'(z). An error in omega moves the delay d = angle / omega both directly
 * and through the angle. An error in a state is put into the linearization, whose root is found
 * again. */
#include "verify/meant_crossing.h"

/* A paper's formulas agree with ours only at the exact values, so they may pass on more error. */
static const double ALLOWANCE = 2;
static const double SMALL_MISS = 2e-3; /* relative: what working to four digits can cause */
static const double LARGE_MISS = 0.25; /* relative: no near miss, whatever was rounded */

/* A claim follows from the printed h if it is within this relative error of its root, and this
 * share of its distance from the truth. */
static const double PRINTED_ROOT_ERROR = 1e-5, SHARE_OF_MISS = 0.1;

static bool is_about(const tc_check *other, const tc_check *check, tc_claim_quantity quantity)
{
    /* Only with discrete delays are the claimed h and ours sure to be scaled alike. */
    return (quantity != TC_Q_H || check->claims->model->discrete) && other->group == check->group &&
           other->claim->quantity == quantity && tc_printed_is_number(&other->claim->printed);
}

bool tc_follows_from_claimed_h(tc_check *check, const tc_check *all, int count)
{
    const tc_algebra *a = &check->facts->derivation.algebra;
    const tc_claim *claim = check->claim;
    double *claimed = a->h ? TC_COPY(tc_check_arena(check), double, a->h, a->degree + 1) : NULL;
    bool any = false;
    for (const tc_check *other = all; claimed && other < all + count; other++) {
        if (is_about(other, check, TC_Q_H)) {
            claimed[a->degree - other->claim->index] = other->claim->printed.value;
            any = true;
        }
    }
    if (!any || !tc_printed_is_number(&claim->printed))
        return false;
    double omega = claim->quantity == TC_Q_Z
                       ? sqrt(claim->printed.value)
                       : tc_frequency_as(claim->quantity, claim->printed.value);
    tc_complex slope = 0;
    tc_complex value = tc_polynomial_at(a->degree, claimed, omega * omega, &slope);
    double root = tc_frequency_as(claim->quantity, sqrt(omega * omega - creal(value / slope)));
    /* The paper may have used more digits of h than it printed. */
    double miss = fabs(root - claim->printed.value);
    if (!(miss <= claim->printed.unit + PRINTED_ROOT_ERROR * root &&
          miss < SHARE_OF_MISS * fabs(check->verdict->number - claim->printed.value)))
        return false;
    tc_check_say(check, "the claimed value does follow from h(z) as printed");
    return true;
}

/* The change in the delay when omega is off by `shift`, and the angle is taken from -P/Q by way of
 * its argument or of its real part, whichever is worse. */
static double delay_change(const tc_derivation *d, const tc_crossing *c, double shift)
{
    const tc_algebra *a = &d->algebra;
    double angle = c->omega * (d->offset + d->rate * c->value);
    double angle_error = 0;
    if (a->h) {
        tc_complex slope = 0;
        tc_complex s = tc_complex_of(0, c->omega + shift);
        tc_complex ratio = -tc_polynomial_at(a->degree, a->terms[0].coefficients, s, &slope) /
                           tc_polynomial_at(a->degree, a->terms[1].coefficients, s, &slope);
        angle_error = tc_max(fabs(acos(creal(ratio)) - acos(cos(angle))),
                             fabs(remainder(carg(ratio) + angle, 2 * TC_PI)));
    }
    return (angle_error + fabs(angle * shift / c->omega)) / c->omega / fabs(d->rate);
}

/* What an error in the frequency does to the claim's quantity. */
static double frequency_effect(const tc_check *check, double shift)
{
    tc_claim_quantity quantity = check->claim->quantity;
    double omega = check->crossing->omega;
    if (quantity >= TC_Q_CRITICAL)
        return delay_change(&check->facts->derivation, check->crossing, shift);
    return fabs(tc_frequency_as(quantity, omega + shift) - tc_frequency_as(quantity, omega));
}

/* Linearizes with one state as printed, and sees where the coefficient or the root has gone. */
static double state_effect(const tc_check *check, const tc_claim *printed)
{
    const tc_derivation *d = &check->facts->derivation;
    const tc_crossing *c = check->crossing;
    tc_solver *solver = check->verifier->solver;
    tc_arena *arena = tc_check_arena(check);
    double *x = TC_COPY(arena, double, d->state, d->model->states);
    const double *parameters = c ? tc_derivation_parameters(d, c->value, arena) : d->parameters;
    if (!x || !parameters || !d->fixed)
        return 0;
    x[printed->index] = printed->printed.value;
    if (tc_solver_load(solver, parameters, x) != TC_OK)
        return 0;
    if (!c) {
        if (!d->model->discrete || !d->algebra.h || check->claim->quantity != TC_Q_H)
            return 0;
        tc_algebra a;
        int k = d->algebra.degree - check->claim->index;
        bool found =
            tc_algebra_find(solver->system, d->algebra.mode, d->undelayed, &a, arena) == TC_OK &&
            a.h;
        return found ? fabs(a.h[k] - d->algebra.h[k]) : 0;
    }
    tc_root root = {.value = tc_complex_of(0, c->omega), .mode = c->mode};
    if (tc_root_polish(solver->spectrum->delta, c->omega / 2, &root) != TC_OK)
        return 0;
    double move = -creal(root.value) / creal(c->dlambda);
    return check->claim->quantity >= TC_Q_CRITICAL
               ? fabs(move)
               : frequency_effect(check, cimag(root.value) + move * cimag(c->dlambda) - c->omega);
}

static double coefficient_effect(const tc_check *check, const tc_check *printed)
{
    const tc_algebra *a = &check->facts->derivation.algebra;
    double omega = check->crossing->omega;
    tc_complex slope = 0;
    tc_polynomial_at(a->degree, a->h, omega * omega, &slope);
    double change = (printed->claim->printed.value - printed->verdict->number) *
                    pow(omega, 2 * printed->claim->index);
    return frequency_effect(check, -change / creal(slope) / (2 * omega));
}

/* How far the rounding of one earlier claim, which holds, moves this one. */
static double effect_of(const tc_check *other, const tc_check *check)
{
    tc_claim_quantity quantity = check->claim->quantity;
    if (other->verdict->kind != TC_CLAIM_CONFIRMED || other->claim->quantity >= quantity ||
        quantity > TC_Q_CROSSING || (quantity > TC_Q_H && !check->crossing))
        return 0;
    if (is_about(other, check, TC_Q_EQUILIBRIUM))
        return state_effect(check, other->claim);
    if (is_about(other, check, TC_Q_H) && check->facts->derivation.algebra.h)
        return coefficient_effect(check, other);
    if (!other->crossing || other->crossing->omega != check->crossing->omega)
        return 0;
    if (is_about(other, check, TC_Q_Z))
        return frequency_effect(check, sqrt(other->claim->printed.value) - check->crossing->omega);
    if (is_about(other, check, TC_Q_OMEGA))
        return frequency_effect(check, other->claim->printed.value - check->crossing->omega);
    return 0;
}

static double relative_miss(const tc_check *check)
{
    return fabs(check->claim->printed.value / check->verdict->number - 1);
}

void tc_explain_near_miss(tc_check *check, const tc_check *all, int count)
{
    const tc_printed *printed = &check->claim->printed;
    double miss = fabs(printed->value - check->verdict->number);
    double relative = relative_miss(check);
    if (printed->form != TC_PRINTED_DECIMAL || !(relative < LARGE_MISS))
        return;
    const tc_check *chief = NULL;
    double largest = 0;
    double total = 0;
    for (const tc_check *other = all; other < all + count; other++) {
        /* One coefficient that is far off shows a mistake in the algebra. */
        if (check->claim->quantity == TC_Q_H && is_about(other, check, TC_Q_H) &&
            other->verdict->kind == TC_CLAIM_REFUTED && relative_miss(other) > LARGE_MISS)
            return;
        double effect = effect_of(other, check);
        total += isfinite(effect) ? effect : 0;
        if (isfinite(effect) && effect > largest) {
            largest = effect;
            chief = other;
        }
    }
    if (chief && miss <= ALLOWANCE * total + printed->unit / 2)
        tc_check_say(check,
                     "a near miss of %.2g%%, which the rounded intermediate values would "
                     "explain, above all %s = %s",
                     100 * relative, chief->claim->name, chief->claim->text);
    else if (relative < SMALL_MISS)
        tc_check_say(check, "a near miss of %.2g%%, as rounding an intermediate value can cause",
                     100 * relative);
}
